"""Runs the program from Python. It stays a process of its own, so any Python and MPI will do."""

from .meshes import mesh_of
from .regrid import regrid
from .runs import simulate, sweep

__all__ = ["mesh_of", "regrid", "simulate", "sweep"]
