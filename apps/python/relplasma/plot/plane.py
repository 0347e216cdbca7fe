"""Where the cells of a map lie in its picture, with the star or the hole that they surround."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..quantities import Array
from ..snapshot import Snapshot
from . import labels

STAR = "0.6"
HOLE = "black"


def _alike(one: Array, other: Array) -> bool:
    return bool(np.abs(one - other).max() <= 1e-9 * np.abs(one).max())


class Plane:
    """A 2-D mesh has its true shape, and a slice of a 3-D one lies in its coordinates."""

    def __init__(self, snapshot: Snapshot, view: tuple[float, ...] | None = None) -> None:
        self.snapshot = snapshot
        mesh = snapshot.mesh
        self.is_even = all(mesh.lines[axis].is_even for axis in snapshot.axes)
        x, y = np.meshgrid(*map(snapshot.edges, snapshot.axes), indexing="ij", copy=False)
        self.corners = [x, y]  # across and upwards, each indexed like the cells
        self._names = [labels.coordinate(snapshot, axis) for axis in snapshot.axes]
        self.is_bent = self._is_round = False
        if mesh.is_curved and not snapshot.cuts:
            self._bend(x, y)
        spans = [(float(place.min()), float(place.max())) for place in self.corners]
        if self._body():  # a wedge's body reaches to the centre
            spans = [(min(low, 0), max(high, 0)) for low, high in spans]
        self._is_whole = view is None
        self._view = left, right, bottom, top = view or (*spans[0], *spans[1])
        shape = (top - bottom) / (right - left)
        has_lengths = not (mesh.is_curved and snapshot.cuts)
        # The height over the width, if both axes are to have one scale.
        self.shape: float | None = shape if has_lengths and 0.2 < shape < 5 else None

    def _bend(self, x: Array, y: Array) -> None:
        across, upwards = np.moveaxis(self.snapshot.vertices(), -1, 0)
        self.corners = [across, upwards]
        self.is_bent = not (_alike(across, x) and _alike(upwards, y))
        self._is_round = self.is_bent and _alike(np.hypot(across, upwards), x)
        first, second = self._names
        usual = {first: x, second: y, f"{first} sin {second}": x * np.sin(y),
                 f"{first} cos {second}": x * np.cos(y)}
        self._names = [next((name for name in usual if _alike(place, usual[name])), "XYZ"[axis])
                       for place, axis in zip(self.corners, self.snapshot.mesh.picture_plane)]

    def _body(self) -> tuple[float, str] | None:
        """The radius and the colour of what a round mesh surrounds."""
        if not self._is_round:
            return None
        if self.snapshot.boundaries("x")[0] == "star":
            return float(self.snapshot.edges("x")[0]), STAR
        horizon = self.snapshot.mesh.horizon
        return None if horizon is None else (horizon, HOLE)

    def visible_cells(self) -> NDArray[np.bool_]:
        seen = np.ones(self.corners[0][1:, 1:].shape, bool)
        if self._is_whole:
            return seen
        for place, (low, high) in zip(self.corners, (self._view[:2], self._view[2:])):
            four = [place[:-1, :-1], place[1:, :-1], place[:-1, 1:], place[1:, 1:]]
            seen = seen & (np.max(four, axis=0) > low) & (np.min(four, axis=0) < high)
        if not seen.any():
            raise InputError(f"the view holds no cell of '{self.snapshot.path}'")
        return seen

    def paint(self, axis: Any, values: Array, **colours: Any) -> Any:
        x, y = self.corners
        if self.is_bent or not self.is_even:
            return axis.pcolormesh(x, y, values, shading="flat", rasterized=True, **colours)
        return axis.imshow(values.T, origin="lower", extent=(x[0, 0], x[-1, 0], y[0, 0], y[0, -1]),
                           **colours)

    def finish(self, axis: Any, equal: bool) -> None:
        """Adds the star or the hole, and sets the axes."""
        x, y = self.corners
        if body := self._body():
            shrink = body[0] / self.snapshot.edges("x")[0]
            axis.fill([0, *shrink * x[0]], [0, *shrink * y[0]], color=body[1], linewidth=0,
                      zorder=3)
        for n, name in enumerate(self.snapshot.axes):
            for end, kind in zip((0, -1), self.snapshot.boundaries(name)):
                if kind == "star" and not (body and (n, end) == (0, 0)):
                    axis.plot(x.take(end, n), y.take(end, n), color=STAR, linewidth=6, zorder=3)
        axis.set(xlabel=self._names[0], ylabel=self._names[1], xlim=self._view[:2],
                 ylim=self._view[2:], aspect="equal" if equal else "auto")
