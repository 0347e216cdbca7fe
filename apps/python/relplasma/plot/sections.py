"""The two planes in which an oblique pulsar is shown: that of its two axes, and the equator."""

from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.patches import Circle

from ..analysis.sampling import interpolate
from ..errors import InputError
from ..quantities import Array, Mask, Quantity
from ..rotator import RADIUS, Rotator
from ..snapshot import Snapshot
from . import outlines

REACH = 3  # light cylinders, in the default view
SHARE = 0.8  # of the box, at most: the outer cells are wide, and disturbed by the sides
POINTS = 400  # along each side of a picture
MARKS = "deepskyblue"
HALO = [patheffects.withStroke(linewidth=3, foreground="black", alpha=0.6)]


class Section:
    """A plane through the star's centre, sampled on an even grid. It is drawn like a Plane."""

    is_bent = False

    def __init__(self, snapshot: Snapshot, star: Rotator, is_equator: bool,
                 view: tuple[float, ...] | None = None) -> None:
        self.snapshot, self.star, self.is_equator = snapshot, star, is_equator
        self.title = "equatorial plane" if is_equator else "plane of Ω and μ"
        x, y, z = np.eye(3)
        self.basis = (x, y) if is_equator else (star.heading, z)
        ends = [snapshot.edges(axis)[[0, -1]] for axis in "xyz"]
        reach = min(REACH * star.light_cylinder, SHARE * float(np.abs(ends).min()))
        self.view = left, right, bottom, top = view or (-reach, reach, -reach, reach)
        shape = (top - bottom) / (right - left)
        self.shape: float | None = shape if 0.2 < shape < 5 else None
        middles = (np.arange(POINTS) + 0.5) / POINTS
        self.grid = [left + (right - left) * middles, bottom + (top - bottom) * middles]
        across, upwards = np.meshgrid(*self.grid, indexing="ij")
        self._points = [across * a + upwards * b for a, b in zip(*self.basis)]
        self._in_mesh: Mask = np.all([(low <= place) & (place <= high)
                                      for place, (low, high) in zip(self._points, ends)], axis=0)
        self._in_star: Mask = np.hypot(across, upwards) < RADIUS
        self._sampled: dict[Quantity, Array] = {}
        if not self._in_mesh.any():
            raise InputError(f"the view holds no cell of '{snapshot.path}'")

    def visible_cells(self) -> Mask:
        return self._in_mesh & ~self._in_star

    def values(self, quantity: Quantity) -> Array:
        # Derived in the cells: a current from interpolated velocities would lose its digits.
        if quantity not in self._sampled:
            values = interpolate([self.snapshot.coordinates(axis) for axis in "xyz"],
                                 quantity.compute(self.snapshot), self._points,
                                 self.snapshot.in_body())
            self._sampled[quantity] = np.where(self._in_mesh, values, np.nan)
        return self._sampled[quantity]

    def paint(self, axis: Any, values: Array, **colours: Any) -> Any:
        return axis.imshow(values.T, origin="lower", extent=self.view, **colours)

    def _arrow(self, axis: Any, name: str, direction: Array, offset: float) -> None:
        """A unit vector, of which the part in the plane is drawn. `offset` moves its name aside."""
        tip = 0.85 * max(self.star.light_cylinder, 3) * (np.array(self.basis) @ direction)
        length = float(np.hypot(*tip))
        if length < 1.3 * RADIUS:  # it points out of the page
            if name == "Ω":
                axis.plot(0, 0, marker=r"$\odot$", markersize=9, markeredgewidth=0.3, color="black",
                          zorder=4)
            return
        axis.annotate("", tip, (0, 0), zorder=4, arrowprops={
            "arrowstyle": "-|>", "color": MARKS, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0,
            "path_effects": HALO})
        axis.annotate(name, tip, 9 * tip / length + [offset, 0], textcoords="offset points",
                      color=MARKS, ha="center", va="center", fontsize="large", weight="bold",
                      path_effects=HALO, zorder=4)

    def finish(self, axis: Any, equal: bool) -> None:
        """Adds the star, its axes and its light cylinder, and sets the picture's axes."""
        star, up = self.star, np.array([0, 0, 1.0])
        outlines.draw_disc(axis, RADIUS)
        dashes = {"color": MARKS, "linestyle": "--", "linewidth": 1.1, "zorder": 3,
                  "path_effects": [patheffects.withStroke(linewidth=2, foreground="black")]}
        if self.is_equator:
            axis.add_patch(Circle((0, 0), star.light_cylinder, fill=False, **dashes))
        else:
            for side in -1, 1:
                axis.axvline(side * star.light_cylinder, **dashes)
            axis.annotate("light cylinder", (-star.light_cylinder, 0.98), (-4, 0),
                          xycoords=("data", "axes fraction"), textcoords="offset points",
                          color=MARKS, rotation=90, ha="right", va="top",
                          bbox={"color": "black", "alpha": 0.6, "linewidth": 0, "pad": 1.5})
        aside = 7 * (np.sin(star.inclination) < 0.25)
        self._arrow(axis, "Ω", up, -aside)
        self._arrow(axis, "μ", np.sin(star.inclination) * star.heading
                    + np.cos(star.inclination) * up, aside)
        names = ("x", "y") if self.is_equator else ("distance from the spin axis, towards μ", "z")
        axis.set(xlabel=names[0], ylabel=names[1], xlim=self.view[:2], ylim=self.view[2:],
                 aspect="equal" if equal else "auto")
