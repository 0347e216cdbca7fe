"""Test particles from arrays, as an openPMD file for the key particles.path."""

import contextlib
import hashlib
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..mesh import AXES
from ..particles import Particles
from ..quantities import Array
from . import start_files
from .program import Request

KEY = "particles.path"
VECTORS = {"position": AXES, "momentum": ("ux", "uy", "uz")}
NAMES = [*VECTORS, *VECTORS["position"], *VECTORS["momentum"]]


def _numbers(name: str, value: Any) -> Array:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise InputError(f"particles['{name}'] has masked values")
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"particles['{name}'] has rows of different lengths") from None
    if array.dtype.kind not in "fiu":
        raise InputError(f"particles['{name}'] must hold real numbers, not {array.dtype}")
    if count := np.count_nonzero(~np.isfinite(array)):
        raise InputError(f"particles['{name}'] has {count} value(s) that are not finite")
    return array.astype(float)


def _columns(given: Mapping[str, Any]) -> dict[str, Array]:
    """By the names of the components; each is a number or a 1-D array."""
    columns = {}
    for name, value in given.items():
        if name not in NAMES:
            raise unknown("quantity of particles", str(name), NAMES)
        array = _numbers(name, value)
        if name not in VECTORS:
            if array.ndim > 1:
                raise InputError(f"particles['{name}'] must be a number or a 1-D array, not of "
                                 f"shape {array.shape}")
            columns[name] = array
            continue
        if both := [part for part in VECTORS[name] if part in given]:
            raise InputError(f"particles has both '{name}' and '{both[0]}': give one of them")
        if array.ndim != 2 or array.shape[1] not in ((1, 2, 3) if name == "position" else (3,)):
            raise InputError(f"particles['{name}'] must have the shape (particles, 3), not "
                             f"{array.shape}; {', '.join(VECTORS[name])} take numbers too")
        columns.update(zip(VECTORS[name], array.T))
    return columns


class InitialParticles:
    def __init__(self, given: Mapping[str, Any] | Particles, request: Request) -> None:
        if isinstance(given, Particles):
            given = {name: given[name] for name in VECTORS}
        if not isinstance(given, Mapping):
            raise InputError("particles must be a dict of arrays or a snapshot's particles, not "
                             f"{type(given).__name__}; their number is the key particles.count")
        for key in KEY, "particles.count":
            if key in request.settings:
                raise InputError(f"the arrays of `particles` say which there are, so {key} can't")
        columns = _columns(given)
        lengths = {name: len(array) for name, array in columns.items() if array.ndim}
        if len(set(lengths.values())) > 1:
            raise InputError("the arrays of `particles` differ in length: "
                             + ", ".join(f"{name} has {count}" for name, count in lengths.items()))
        self._count = max(lengths.values(), default=1)
        if not self._count:
            raise InputError("the arrays of `particles` are empty")
        self._lacking = [axis for axis in AXES if axis not in columns]
        self._datasets = {f"{vector}/{axis}": np.full(self._count, columns.get(part, 0.0))
                          for vector, parts in VECTORS.items() for axis, part in zip(AXES, parts)}
        self._require_axes(1)

    def _require_axes(self, dimension: int) -> None:
        if lacking := [axis for axis in self._lacking if axis in AXES[:dimension]]:
            raise InputError(f"particles lacks the position along {' and '.join(lacking)}, which "
                             "the mesh has")

    def check_mesh(self, request: Request) -> None:
        """Only along an axis that the mesh lacks may the position be left out."""
        if self._lacking:
            self._require_axes(len(request.resolve()["mesh.cells"].split()))

    @contextlib.contextmanager
    def trial(self, request: Request) -> Iterator[Request]:
        """For questions to the program before the run's folder is known. Without its particles the
        config may be incomplete."""
        with tempfile.TemporaryDirectory(prefix=".relplasma_particles_",
                                         dir=request.scratch_folder) as folder:
            yield request.with_settings({KEY: self.write(Path(folder))[0]})

    def write(self, folder: Path) -> tuple[Path, bool]:
        """Returns the file, and whether it is new."""
        digest = hashlib.sha256()
        for array in self._datasets.values():
            digest.update(array.data)
        return start_files.write(folder, "particles", digest.hexdigest(), self._fill)

    def _fill(self, file: Any) -> None:
        species = start_files.add_iteration(file, "particles", 0.0).create_group("test")
        for place, array in self._datasets.items():
            species[place] = array
        for axis in AXES:
            species.create_group(f"positionOffset/{axis}").attrs.update(
                value=0.0, shape=np.array([self._count], "u8"))
        for record in species.values():
            record.attrs.update(unitDimension=np.zeros(7), timeOffset=0.0)
            for component in record.values():
                component.attrs["unitSI"] = 1.0
