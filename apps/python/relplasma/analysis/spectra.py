"""Fourier transforms of snapshots, in space and in time. They take the box as periodic."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..lookup import BUILTIN, lookup
from ..quantities import Array, Quantity
from ..snapshot import Snapshot


class Spectrum(NamedTuple):
    k: Array
    power: Array


class Spacetime(NamedTuple):
    time: Array
    position: Array
    values: Array  # [time, position]


class Dispersion(NamedTuple):
    k: Array
    omega: Array
    power: Array  # [omega, k]


def is_field(quantity: Quantity) -> bool:
    return quantity.is_builtin and quantity.name.removesuffix(BUILTIN) in [
        field + axis for field in "be" for axis in ["", *"xyz"]]


def _transformable(quantity: Quantity, snapshot: Snapshot) -> Array:
    """With 0 in a body. One value that is not finite would spoil every mode."""
    values = np.where(snapshot.in_body(), 0, quantity.compute(snapshot))
    if count := np.count_nonzero(~np.isfinite(values)):
        raise InputError(f"{quantity.name} has no Fourier transform: it is not finite in {count} "
                         f"cell(s) of '{snapshot.path}', at t = {snapshot.time:g}")
    return values


def _wave_numbers(snapshot: Snapshot, axis: str) -> Array:
    mesh = snapshot.mesh
    if mesh.is_curved or not mesh.lines[axis].is_even:
        cause = (f"has the geometry {mesh.geometry}" if mesh.is_curved else
                 f"is stretched along {axis}; a slice at one {axis} is without that axis")
        raise InputError("a Fourier transform needs even Cartesian cells, but "
                         f"'{snapshot.path}' {cause}")
    edges = snapshot.edges(axis)
    cells = len(edges) - 1
    return 2 * np.pi * np.fft.fftfreq(cells, (edges[-1] - edges[0]) / cells)


def spectrum(snapshot: Snapshot, name: str = "b") -> Spectrum:
    """The power in shells of |k|, from k = 0 in steps of 2π over the box's longest side.

    For B, E and their components it sums to their energy. For any other quantity it sums to the
    integral of its square. A vector's components are transformed, not its magnitude. A body's
    cells count as 0.
    """
    if not snapshot.axes:
        raise InputError("a single cell has no spectrum")
    lengths = [float(np.ptp(snapshot.edges(axis))) for axis in snapshot.axes]
    grids = np.meshgrid(*(_wave_numbers(snapshot, axis) for axis in snapshot.axes),
                        indexing="ij", sparse=True)
    width = 2 * np.pi / max((side for side, k in zip(lengths, grids) if k.size > 1), default=1)
    shells = np.rint(np.sqrt(sum(k ** 2 for k in grids)) / width).astype(int).ravel()
    power = np.zeros(shells.max() + 1)
    quantity = lookup(name, snapshot)
    for part in quantity.components or [quantity]:
        modes = np.fft.fftn(_transformable(part, snapshot), norm="forward")
        power += np.bincount(shells, np.abs(modes).ravel() ** 2)
    scale = math.prod(lengths) / (2 * snapshot.physics.kappa if is_field(quantity) else 1)
    return Spectrum(width * np.arange(len(power), dtype=float), scale * power)


def _times(series: Sequence[Snapshot]) -> Array:
    if len(series) < 2:
        raise InputError(f"a diagram against time needs several snapshots, not {len(series)}")
    if len(series[0].axes) != 1:
        raise InputError(f"'{series[0].path}' has {len(series[0].axes)} axes; slice it to a line")
    return np.array([s.time for s in series])


def spacetime(series: Sequence[Snapshot], name: str) -> Spacetime:
    """A quantity along a line against time, from 1-D snapshots or slices."""
    time, quantity = _times(series), lookup(name, *series)
    return Spacetime(time, series[0].coordinates(series[0].axes[0]),
                     np.stack([quantity.compute(s) for s in series]))


def _evenly_spaced(time: Array, values: Array) -> tuple[float, Array]:
    """The steps before a snapshot are short, so samples by the step are not quite even."""
    step = float(np.median(np.diff(time)))
    even = time[0] + step * np.arange(int((time[-1] - time[0]) / step + 1e-6) + 1)
    return step, np.stack([np.interp(even, time, column) for column in values.T], axis=1)


def dispersion(series: Sequence[Snapshot], name: str) -> Dispersion:
    """The power of waves exp(i k x - i ω t) with ω >= 0; those with k > 0 run up the axis.

    The mean is taken off, and a Hann window applied in time. Steady waves sum to their mean square.
    """
    least = 8
    if len(series) < least:
        raise InputError(f"frequencies need at least {least} snapshots, not {len(series)}; "
                         "[slices] in the config samples a run often")
    powers, plasma = [], ~series[0].in_body()
    if not plasma.any():
        raise InputError(f"the line of '{series[0].path}' lies wholly in a body")
    time, quantity = _times(series), lookup(name, *series)
    for part in quantity.components or [quantity]:
        step, values = _evenly_spaced(time, np.stack([_transformable(part, s) for s in series]))
        waves = np.where(plasma, values - values[:, plasma].mean(), 0)
        window = np.hanning(len(values) + 1)[:-1, None]
        # With real values, the conjugate in time gives the sign of exp(-i ω t).
        in_time = np.fft.rfft(window * waves, axis=0, norm="forward").conj()
        power = np.abs(np.fft.fft(in_time, axis=1, norm="forward")) ** 2 / np.mean(window ** 2)
        power[1:(len(values) + 1) // 2] *= 2  # for the negative frequencies
        powers.append(power)
    return Dispersion(np.fft.fftshift(_wave_numbers(series[0], series[0].axes[0])),
                      2 * np.pi * np.fft.rfftfreq(len(values), step),
                      np.fft.fftshift(np.sum(powers, axis=0), axes=1))
