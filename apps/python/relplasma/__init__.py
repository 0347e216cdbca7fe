"""Loads the results of relplasma into numpy arrays.

    run = relplasma.load("orszag_tang")
    last = run.snapshots[-1]
    last["rho"], last.coordinates("x"), run.history["energy_field"]
"""

from .errors import InputError
from .run import Run, load
from .snapshot import Snapshot

__all__ = ["InputError", "Run", "Snapshot", "load"]
