import numpy as np

from coastwaves.numerics.skyline import Skyline, condense, recover


def test_condensed_elements_solve_as_the_dense_system_does():
    random = np.random.default_rng(0)
    K = random.standard_normal((6, 5, 5))
    K = K + K.swapaxes(1, 2) + 4 * np.eye(5)
    kept = np.array([[0, 1, 2], [1, 2, 3], [3, 3, 4], [-1, 4, 5], [2, 5, 6], [6, 7, 5]])
    every = np.hstack([kept, 8 + np.arange(12).reshape(6, 2)])
    dense = np.zeros((21, 21))  # the last row gathers what is dropped
    for unknowns, matrix in zip(every, K):
        np.add.at(dense, np.ix_(unknowns, unknowns), matrix)
    load = np.r_[random.standard_normal(8), np.zeros(12)]
    exact = np.append(np.linalg.solve(dense[:20, :20], load), 0)

    condense(K, 3)
    skyline, u = Skyline(8, kept), load[None, :8].copy()
    skyline.add(values := np.zeros(skyline.entries), kept, K)
    skyline.solve(values, u)
    np.testing.assert_allclose(recover(K, np.append(u, 0)[kept]), exact[every], atol=1e-11)
