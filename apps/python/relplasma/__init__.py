"""Runs relplasma, and loads its results into numpy arrays.

    run = relplasma.simulate({"problem.name": "orszag_tang"})    # or relplasma.load(folder)
    last = run.snapshots[-1]
    last["rho"], last.coordinates("x"), run.history["energy_field"]
    k, energy = relplasma.spectrum(last, "b")
"""

from .analysis import dispersion, growth_rate, spacetime, spectrum
from .drive import simulate, sweep
from .errors import Failure, InputError, MissingField, RunWarning, SolutionError, Stopped
from .run import Run, load
from .snapshot import Snapshot
from .tables import Probe

__version__ = "0.3.0"
__all__ = ["Failure", "InputError", "MissingField", "Probe", "Run", "RunWarning", "Snapshot",
           "SolutionError", "Stopped", "dispersion", "growth_rate", "load", "simulate",
           "spacetime", "spectrum", "sweep"]
