"""The mesh of a config. Only the program knows the maps and the geometries, so it is asked."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..mesh import Mesh
from ..quantities import SPECIES
from ..run import Run
from ..snapshot import Snapshot
from .program import Config, Request

REQUIRED = [f"{name}_{species}" for species in SPECIES for name in ("rho", "p")]


def at_rest(request: Request) -> Request:
    """With a uniform plasma for the problem."""
    return request.with_settings({"problem.name": "custom",
                                  **{f"problem.{name}": 1 for name in REQUIRED}})


def box(resolved: Mapping[str, str]) -> list[Any]:
    """The cells, and the lower and the upper corner."""
    return [np.array(resolved[f"mesh.{key}"].split(), float) for key in ("cells", "lower", "upper")]


def plain_mesh(resolved: Mapping[str, str]) -> Mesh | None:
    """That of a resolved config, if it has neither a map nor a geometry."""
    if (resolved.get("geometry.name", "cartesian") != "cartesian"
            or any(key.startswith("mesh.map_") for key in resolved)):
        return None
    cells, lower, upper = box(resolved)
    return Mesh.even(cells.astype(int), lower, (upper - lower) / cells)


@contextlib.contextmanager
def trial_snapshot(request: Request) -> Iterator[Snapshot]:
    """Of a run without a step, whose files last as long as the context."""
    settings = {key: value for key, value in request.settings.items() if key != "output.directory"}
    trial = Request(request.file, settings, request.ranks).with_settings(
        {"time.max_steps": 0, "output.fields": "rho_ion"})
    if "particles.count" in trial.resolve():  # their density may be 0 all over the trial's plasma
        trial = trial.with_settings({"particles.count": 0})
    with tempfile.TemporaryDirectory(prefix=".relplasma_mesh_",
                                     dir=request.scratch_folder) as folder:
        trial.output("run", "-o", folder, "--quiet", "--threads", "1")
        yield Run(folder).at()


def requested_mesh(request: Request) -> Mesh:
    if mesh := plain_mesh(request.resolve()):
        return mesh
    with trial_snapshot(request) as snapshot:
        return snapshot.mesh


def mesh_of(config: Config, ranks: int | None = None, *,
            overrides: Mapping[str, Any] | None = None) -> Mesh:
    """The mesh on which `simulate` lays the arrays of `initial`, given the same arguments.

        r, theta = mesh_of(config).centres()
    """
    return requested_mesh(at_rest(Request.of(config, ranks).with_settings(overrides or {})))
