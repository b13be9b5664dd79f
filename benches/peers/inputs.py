"""Inputs that several comparisons share."""

import numpy as np
import scipy
from timing import Array, Inputs


def waves(rows: int) -> Inputs:
    phi, lam = np.meshgrid(
        np.linspace(0.5, -0.5, rows) * np.pi, np.arange(2 * rows - 2) * np.pi / (rows - 1), indexing="ij"
    )
    return {"u": np.cos(phi) * (20 + 15 * np.sin(5 * lam + 7 * phi)), "v": np.cos(phi) * 12 * np.cos(4 * lam - 6 * phi)}


def red_record(times: int = 3600) -> Array:
    """At 4096 points, with eigenvalues that fall as the square of their rank."""
    generator = np.random.default_rng(0)
    return np.asarray(scipy.fft.idct(generator.standard_normal((times, 4096)) / np.arange(1, 4097), norm="ortho"))
