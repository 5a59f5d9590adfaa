"""Nested dissection of a finite-element system, down to a dense one on the unknowns that are kept.

Halving the elements again and again leaves only dense eliminations, which LAPACK does several
times faster than a general sparse solver, and gives the matrix that boundary elements couple to.
"""

import numpy as np
from scipy.linalg import lapack

from coastwaves.core import SolverError

_LEAF = 12  # elements that are summed at once


class Condensed:
    """The system of element `matrices` on `dofs`, as `matrix` u[kept] = `forcing`.

    `centres` are the elements' positions, and `load` has a row for every unknown. `kept` is sorted;
    `present` are those of them that the elements touch, and number the rows of `matrix`.
    """

    def __init__(
        self,
        matrices: np.ndarray,
        dofs: np.ndarray,
        centres: np.ndarray,
        kept: np.ndarray,
        load: np.ndarray,
    ) -> None:
        self._matrices, self._dofs, self._centres, self._load = matrices, dofs, centres, load
        self._uses = np.bincount(dofs.ravel(), minlength=len(load))
        self._uses[kept] = -1
        self._steps: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.present, _, front = self._eliminate(np.arange(len(dofs)))
        self.matrix = front[:, : self.present.size]
        self.forcing = front[:, self.present.size :] + load[self.present]
        del self._matrices

    def _eliminate(self, elements: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The unknowns left by some elements, how often they were met, and [matrix | forcing]."""
        halves = []
        if elements.size <= _LEAF:
            met = self._dofs[elements].ravel()
            times = None
        else:
            z = self._centres[elements]
            order = np.argsort(z.real if np.ptp(z.real) > np.ptp(z.imag) else z.imag)
            halves = [self._eliminate(half) for half in np.array_split(elements[order], 2)]
            met, times = (np.concatenate([half[i] for half in halves]) for i in (0, 1))
        dofs, place = np.unique(met, return_inverse=True)
        count = np.bincount(place, times)
        remains = count != self._uses[dofs]
        order = np.argsort(remains, kind="stable")
        place = np.argsort(order)[place]
        dofs, count, gone = dofs[order], count[order], dofs.size - int(remains.sum())
        width = dofs.size + self._load.shape[1]
        front = np.zeros((dofs.size, width), complex)
        if halves:
            extra = np.arange(dofs.size, width)
            for rows, (_, _, part) in zip(np.split(place, [halves[0][0].size]), halves):
                index = rows[:, None] * width + np.append(rows, extra)
                np.add.at(front.reshape(-1), index.ravel(), part.ravel())
        else:
            rows = place.reshape(elements.size, -1)
            index = rows[:, :, None] * width + rows[:, None]
            np.add.at(front.reshape(-1), index.ravel(), self._matrices[elements].ravel())
        if not gone:
            return dofs, count, front
        front[:gone, dofs.size :] += self._load[dofs[:gone]]
        factors, pivots, singular = lapack.zgetrf(front[:gone, :gone])
        if singular:
            raise SolverError("The finite elements are singular: enclosed water is at resonance.")
        rule = lapack.zgetri(factors, pivots)[0] @ front[:gone, gone:]
        self._steps.append((dofs[:gone], dofs[gone:], rule))
        return dofs[gone:], count[gone:], front[gone:, gone:] - front[gone:, :gone] @ rule

    def complete(self, solution: np.ndarray, columns: slice) -> None:
        """Fill in the eliminated rows of `solution`, for those `columns` of the load."""
        columns = columns if self._load.shape[1] > 1 else slice(None)
        for gone, left, rule in reversed(self._steps):
            solution[gone] = (
                rule[:, left.size :][:, columns] - rule[:, : left.size] @ solution[left]
            )
