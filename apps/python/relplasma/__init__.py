"""Runs relplasma, and loads its results into numpy arrays.

    run = relplasma.simulate({"problem.name": "orszag_tang"})    # or relplasma.load(folder)
    last = run.snapshots[-1]
    last["rho"], last.coordinates("x"), run.history["energy_field"]
    k, energy = relplasma.spectrum(last, "b")
"""

from .analysis import (SynchrotronMap, dispersion, flux, flux_function, growth_rate, spacetime,
                       spectrum, synchrotron)
from .drive import mesh_of, regrid, simulate, sweep
from .errors import Failure, InputError, MissingField, RunWarning, SolutionError, Stopped
from .mesh import Mesh
from .particles import Particles, Track
from .run import Run, load
from .snapshot import Snapshot
from .tables import Probe

__version__ = "0.4.0"
__all__ = ["Failure", "InputError", "Mesh", "MissingField", "Particles", "Probe", "Run",
           "RunWarning", "Snapshot", "SolutionError", "Stopped", "SynchrotronMap", "Track",
           "dispersion", "flux", "flux_function", "growth_rate", "load", "mesh_of", "regrid",
           "simulate", "spacetime", "spectrum", "sweep", "synchrotron"]
