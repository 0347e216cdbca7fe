"""Where the cells of a map lie in its picture, with the bodies, star or hole among them."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..quantities import Array, Mask, Quantity
from ..rotator import RADIUS, rotator_of
from ..snapshot import Snapshot
from . import labels, outlines
from .cuts import fan_of, has_lengths

STAR = outlines.GREY
HOLE = "black"
ARC = np.radians(3)  # the longest that is drawn as a straight line, in a layer of a 3-D mesh


def _alike(one: Array, other: Array) -> bool:
    return bool(np.abs(one - other).max() <= 1e-9 * np.abs(one).max())


class Plane:
    """A 2-D mesh has its true shape. So has a layer of a 3-D one, if it is flat or a cone."""

    title = ""

    def __init__(self, snapshot: Snapshot, view: tuple[float, ...] | None = None,
                 mirror: bool = False) -> None:
        self.snapshot = snapshot
        mesh = snapshot.mesh
        self.is_even = all(mesh.lines[axis].is_even for axis in snapshot.axes)
        x, y = np.meshgrid(*map(snapshot.edges, snapshot.axes), indexing="ij", copy=False)
        self.corners = [x, y]  # across and upwards, each indexed like the cells
        self._names = [labels.coordinate(snapshot, axis) for axis in snapshot.axes]
        self.is_bent = self._is_round = False
        self.fan = fan_of(snapshot)
        if self.fan:
            self.corners, self._names = self.fan.place(x, y), list(self.fan.names)
            self.is_bent, self._is_round = True, self.fan.shrink == 1 and snapshot.axes[0] == "x"
        elif mesh.is_curved and not snapshot.cuts:
            self._bend(x, y)
        self._signs = [[1, 1]]  # of the picture's axes, in each half
        if mirror:
            across = self._off_axis()
            self._signs.append([-1 if n == across else 1 for n in (0, 1)])
            self._names[across] = "± " + self._names[across]
        spans = [(min(float(half[n].min()) for half in self.halves(self._drawn_corners())),
                  max(float(half[n].max()) for half in self.halves(self._drawn_corners())))
                 for n in (0, 1)]
        if self._centre():  # a wedge's star reaches to the origin
            spans = [(min(low, 0), max(high, 0)) for low, high in spans]
        self._is_whole = view is None
        self.view = left, right, bottom, top = view or (*spans[0], *spans[1])
        shape = (top - bottom) / (right - left)
        is_true = not snapshot.cuts or self.fan or has_lengths(snapshot)
        # The height over the width, if both axes are to have one scale.
        self.shape: float | None = shape if is_true and 0.2 < shape < 5 else None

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

    def _sides(self, kind: str) -> list[tuple[int, int]]:
        """Those with this boundary, as the index of their axis and of their corners along it."""
        return [(n, end) for n, name in enumerate(self.snapshot.axes)
                for end, own in zip((0, -1), self.snapshot.boundaries(name)) if own == kind]

    def _off_axis(self) -> int:
        """Which of the picture's axes is the distance from the axis of symmetry."""
        mesh = self.snapshot.mesh
        for n, end in self._sides("axis"):
            for index, place in enumerate(self.corners):
                if np.abs(place.take(end, n)).max() <= 1e-9 * np.abs(place).max():
                    return index
        if mesh.dimension == 2 and mesh.names["z"] == "phi" and 0 in mesh.picture_plane:
            return mesh.picture_plane.index(0)
        raise InputError(f"--mirror needs an axisymmetric 2-D run, but '{self.snapshot.path}' is "
                         f"{mesh.dimension}-D in the geometry {mesh.geometry}")

    def halves(self, places: list[Array]) -> list[list[Array]]:
        """These places in the picture, and their mirror image if it is shown."""
        return [[sign * place for sign, place in zip(signs, places)] for signs in self._signs]

    def _splits(self) -> int:
        """Into how many parts each cell is drawn along the second axis, to look round."""
        angles = np.diff(self.snapshot.edges(self.snapshot.axes[1]))
        return int(np.ceil(angles.max() / ARC)) if self.fan else 1

    def _drawn_corners(self) -> list[Array]:
        if not self.fan:
            return self.corners
        radii, angles = map(self.snapshot.edges, self.snapshot.axes)
        steps = np.arange((len(angles) - 1) * self._splits() + 1) / self._splits()
        return self.fan.place(radii[:, None], np.interp(steps, np.arange(len(angles)), angles))

    def _centre(self) -> tuple[float, str] | None:
        """The radius and the colour of what a round mesh surrounds."""
        if not self._is_round:
            return None
        if self.snapshot.boundaries("x")[0] == "star":
            return float(self.snapshot.edges("x")[0]), STAR
        horizon = self.snapshot.mesh.horizon
        return None if horizon is None else (horizon, HOLE)

    def visible_cells(self) -> Mask:
        """Those in the view that no body covers."""
        plasma = ~self.snapshot.in_body()
        if self._is_whole:
            return plasma
        seen = np.zeros_like(plasma)
        for half in self.halves(self.corners):
            inside = np.ones_like(plasma)
            for place, (low, high) in zip(half, (self.view[:2], self.view[2:])):
                four = [place[:-1, :-1], place[1:, :-1], place[:-1, 1:], place[1:, 1:]]
                inside &= (np.max(four, axis=0) > low) & (np.min(four, axis=0) < high)
            seen |= inside
        if not seen.any():
            raise InputError(f"the view holds no cell of '{self.snapshot.path}'")
        return seen & plasma

    def values(self, quantity: Quantity) -> Array:
        return quantity.compute(self.snapshot)

    def paint(self, axis: Any, values: Array, **colours: Any) -> Any:
        values = outlines.continued(values, self.snapshot.in_body())
        if self.is_bent or not self.is_even or len(self._signs) > 1:
            values = np.repeat(values, self._splits(), axis=1)
            return [axis.pcolormesh(*half, values, shading="flat", rasterized=True, **colours)
                    for half in self.halves(self._drawn_corners())][0]
        x, y = self.corners
        return axis.imshow(values.T, origin="lower", extent=(x[0, 0], x[-1, 0], y[0, 0], y[0, -1]),
                           **colours)

    def _draw_bodies(self, axis: Any) -> None:
        if not (body := self.snapshot.in_body()).any():
            return
        if rotator_of(self.snapshot):
            (name, index), = self.snapshot.cuts.items()
            height = self.snapshot.coordinates(name)[index]
            outlines.draw_disc(axis, np.sqrt(max(RADIUS ** 2 - height ** 2, 0)))
            return
        for half in self.halves(self.corners):
            outlines.draw_outline(axis, half, body)

    def finish(self, axis: Any, equal: bool) -> None:
        """Adds the bodies and the star or the hole, and sets the axes."""
        self._draw_bodies(axis)
        halves = self.halves(self._drawn_corners())
        if centre := self._centre():
            shrink = centre[0] / self.snapshot.edges("x")[0]
            # One polygon, as two would show their seam.
            outline = [[shrink * place[0, ::way] for place in half]
                       for half, way in zip(halves, (1, -1))]
            axis.fill(*(np.concatenate([[0, *arc[n]] for arc in outline]) for n in (0, 1)),
                      color=centre[1], linewidth=0, zorder=3)
        for n, end in self._sides("star"):
            for x, y in halves if not (centre and (n, end) == (0, 0)) else []:
                axis.plot(x.take(end, n), y.take(end, n), color=STAR, linewidth=6, zorder=3)
        axis.set(xlabel=self._names[0], ylabel=self._names[1], xlim=self.view[:2],
                 ylim=self.view[2:], aspect="equal" if equal else "auto")
