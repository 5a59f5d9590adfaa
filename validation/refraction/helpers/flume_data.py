"""The two flumes with irregular waves: bed, sea, gauge positions and measured Hm0."""

import numpy as np

import coastwaves as cw
from validation.harness import measured


def boers():
    """Boers (1996), test 1C, with the JONSWAP sea that XBeach's test bed gives it."""
    folder = measured("lab/boers-1996-1c")
    depth = np.loadtxt(folder / "boers.dep")[0]
    x, hm0 = np.loadtxt(folder / "Hm0_tot.asc", comments="%").T
    sea = cw.Spectrum.jonswap(0.103, 1 / 0.3, gamma=3.33)
    return cw.Profile(0.1 * np.arange(depth.size), depth), sea, x, hm0


def mase_kirby():
    """Mase and Kirby (1992), run 2, driven by the spectrum at the deepest gauge."""
    from scipy.signal import welch

    files = sorted(measured("lab/mase-kirby-1992").glob("r2d*.dat"), reverse=True)
    depth = np.array([int(file.stem[3:]) for file in files]) / 1000
    records = np.array([np.loadtxt(file) for file in files]) / 100
    frequency, density = welch(records[0], fs=20, nperseg=256)
    sea = cw.Spectrum(frequency[frequency < 4], density[frequency < 4])
    return cw.Profile([0, 10.4], [0.47, -0.05]), sea, 20 * (0.47 - depth), 4 * records.std(axis=1)
