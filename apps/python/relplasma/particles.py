"""Test particles: those of a snapshot with their spectrum, and the tracks of a run."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, unknown
from .quantities import Array

WORKS = ("work_parallel", "work_perpendicular")
_VECTORS = {"position": ("x", "y", "z"), "momentum": ("ux", "uy", "uz"),
            "e": ("ex", "ey", "ez"), "b": ("bx", "by", "bz")}
STATE = (*_VECTORS["position"], *_VECTORS["momentum"], *WORKS)


class EnergySpectrum(NamedTuple):
    kinetic_energy: Array  # γ − 1 at each bin's geometric middle
    dn_dgamma: Array
    edges: Array  # of the bins, in γ − 1


class _Columns:
    """Arrays of one length, by attribute and by key. `momentum` is the four-velocity, and
    `kinetic_energy` is γ − 1. The works are gains in γ since the start."""

    x: Array
    y: Array
    z: Array
    ux: Array
    uy: Array
    uz: Array
    position: Array  # [n, 3]
    momentum: Array
    lorentz: Array
    kinetic_energy: Array
    work_parallel: Array
    work_perpendicular: Array
    time: Array

    def __init__(self, columns: Mapping[str, Any]) -> None:
        found = dict(columns)
        for name, parts in _VECTORS.items():
            if set(parts) <= set(found):
                found[name] = np.stack([found[part] for part in parts], axis=-1)
        square = (found["momentum"] ** 2).sum(axis=-1)
        found["lorentz"] = np.sqrt(1 + square)
        found["kinetic_energy"] = square / (1 + found["lorentz"])  # γ − 1 would cancel
        vars(self).update(found)

    def keys(self) -> list[str]:
        return list(vars(self))

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise unknown("quantity of particles", str(name), self.keys())
        return vars(self)[name]

    def __len__(self) -> int:
        return len(self.x)


class Particles(_Columns):
    """In the order of `id`. Those that have escaped also have the `time` at which they did."""

    id: NDArray[np.uint64]

    def __repr__(self) -> str:
        return f"<Particles: {len(self)}>"

    def spectrum(self, bins: int | ArrayLike = 40) -> EnergySpectrum:
        """dN/dγ in this many bins, even in log(γ − 1), or between these edges in γ − 1.

        Particles at rest lie in no logarithmic bin, and are left out.
        """
        if isinstance(bins, (int, np.integer)) and bins > 0:
            moving = self.kinetic_energy[self.kinetic_energy > 0]
            low, high = (moving.min(), moving.max()) if moving.size else (1, 1)
            margin = 1.1 if high < 1.01 * low else 1 + 1e-9
            edges = np.geomspace(low / margin, high * margin, int(bins) + 1)
        else:
            edges = np.asarray(bins, dtype=float)
            if not (edges.ndim == 1 and len(edges) > 1 and np.isfinite(edges).all()
                    and edges[0] >= 0 and (np.diff(edges) > 0).all()):
                raise InputError("bins must be a whole number from 1, or rising edges in γ − 1 "
                                 "that are not negative")
        counts, _ = np.histogram(self.kinetic_energy, edges)
        return EnergySpectrum(np.sqrt(edges[:-1] * edges[1:]), counts / np.diff(edges), edges)


class Track(_Columns):
    """One particle at each sampled `step` and `time`, with the fields `e` and `b` that it feels."""

    id: int
    step: Array
    e: Array  # [n, 3]
    b: Array

    def __repr__(self) -> str:
        return f"<Track: particle {self.id}, {len(self)} samples>"


def _component(record: Any) -> Array:
    """openPMD may store one value for all."""
    if isinstance(record, h5py.Group):
        return np.full(record.attrs["shape"], record.attrs["value"], dtype=float)
    return np.asarray(record, dtype=float)


def read_species(group: Any, with_time: bool) -> Particles:
    """From a snapshot's group, which is None if it has no particle."""
    places = {**{axis: f"position/{axis}" for axis in "xyz"},
              **{f"u{axis}": f"momentum/{axis}" for axis in "xyz"},
              **{name: name for name in (*WORKS, *["time"] * with_time)}}
    if group is None:
        return Particles({"id": np.empty(0, np.uint64), **{name: np.empty(0) for name in places}})
    columns: dict[str, Any] = {name: _component(group[place]) for name, place in places.items()}
    columns["id"] = np.asarray(group["id"], dtype=np.uint64)
    if len({values.shape for values in columns.values()}) > 1:
        raise ValueError("its particles' records differ in length")
    return Particles(columns)


def split_tracks(table: Mapping[str, Array]) -> dict[int, Track]:
    """From the columns of tracks.csv."""
    order = np.argsort(table["id"], kind="stable")
    ids, starts = np.unique(table["id"][order], return_index=True)
    return {int(number): Track({**{name: values[rows] for name, values in table.items()},
                                "id": int(number)})
            for number, rows in zip(ids, np.split(order, starts[1:]))}
