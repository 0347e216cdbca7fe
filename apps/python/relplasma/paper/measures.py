"""Figures of merit of finished runs."""

import math
from collections.abc import Sequence

import numpy as np

from ..quantities import Array
from ..run import Run


def l1(values: Array, reference: Array) -> float:
    """The mean absolute difference; a finer 1-D reference is averaged over each cell."""
    if reference.shape != values.shape:
        reference = reference.reshape(len(values), -1).mean(axis=1)
    return float(np.abs(values - reference).mean())


def smooth_wave_error(run: Run) -> float:
    """L1 of the ion density at t = 2, when the exact solution is back at its start."""
    return l1(run.at(2)["rho_ion"], run.at(0)["rho_ion"])


def sheet_solution(run: Run) -> Array:
    """By of the current sheet at the end of the run."""
    width = math.sqrt(4 * float(run.config["physics.resistivity"]) * run.at().time)
    return np.array([math.erf(x / width) for x in run.at().coordinates("x")])


def sheet_error(run: Run) -> float:
    return float(np.abs(run.at()["by"] - sheet_solution(run)).max())


def extremes(run: Run) -> dict[str, float]:
    """Of the last snapshot of a 2-D run."""
    last = run.at()
    area = math.prod(float(np.ptp(last.edges(axis))) for axis in last.axes)
    return {"least density": last["rho"].min(), "greatest density": last["rho"].max(),
            "greatest ion Lorentz factor": last["lorentz_ion"].max(),
            "magnetic energy": area * last["magnetic_pressure"].mean()}


def reconnected_flux(run: Run, times: Sequence[float]) -> Array:
    return np.interp(times, run.history["time"], run.history["reconnected_flux"])


def greatest(run: Run, column: str) -> float:
    """The greatest value in the history."""
    return float(run.history[column].max())
