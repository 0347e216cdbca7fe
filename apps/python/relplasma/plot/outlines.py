"""Draws the cells of a conducting body as one solid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from ..quantities import Array, Mask
from ..snapshot import Snapshot

GREY = "0.6"


def _blurred(values: Array) -> Array:
    padded = np.pad(values, 1, mode="edge")
    rows = (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4
    blurred: Array = (rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]) / 4
    return blurred


def continued(values: Array, body: Mask) -> Array:
    """With the plasma's values in the body's outer cells, which show beside a smooth outline."""
    for _ in range(2 * bool(body.any())):
        weights = _blurred(1.0 - body)
        near = _blurred(np.where(body, 0, values)) / np.where(weights > 0, weights, np.nan)
        values, body = np.where(body, near, values), weights == 0
    return values


def draw_outline(axis: Any, corners: Sequence[Array], body: Mask) -> None:
    """The outline passes between the same centres as the cells' staircase."""
    def middles(place: Array) -> Array:  # of the cells, and around them of the mesh's sides
        padded = np.pad(place, 1, mode="edge")
        total: Array = padded[:-1, :-1] + padded[1:, :-1] + padded[:-1, 1:] + padded[1:, 1:]
        return total / 4

    smooth = _blurred(_blurred(1.0 * body))
    smooth = np.where(body, np.maximum(smooth, 0.55), np.minimum(smooth, 0.45))
    axis.contourf(*map(middles, corners), np.pad(smooth, 1, mode="edge"), [0.5, 2], colors=[GREY],
                  zorder=3, antialiased=True)


def draw_disc(axis: Any, radius: float) -> None:
    axis.add_patch(Circle((0, 0), radius, color=GREY, linewidth=0, zorder=3))


def shade(axis: Any, line: Snapshot, **look: Any) -> None:
    """The stretches of a 1-D snapshot that lie in a body."""
    changes = np.flatnonzero(np.diff(np.pad(line.in_body(), 1)))
    for start, end in line.edges(line.axes[0])[changes].reshape(-1, 2):
        axis.axvspan(start, end, color=GREY, linewidth=0, **look)
