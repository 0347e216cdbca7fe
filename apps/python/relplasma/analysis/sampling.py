"""Values between the centres of cells."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..quantities import Array, Mask


def interpolate(centres: Sequence[Array], values: Array, points: Sequence[Array],
                skipped: Mask | None = None) -> Array:
    """Linear along each axis, and constant beyond the last centres.

    The `skipped` cells have no weight. A point with no other neighbours gets nan.
    """
    sides = []
    for line, place in zip(centres, points):
        index = np.interp(place, line, np.arange(len(line)))
        below = index.astype(int)
        sides.append([(below, 1 - (index - below)),
                      (np.minimum(below + 1, len(line) - 1), index - below)])
    total = weights = np.zeros(())
    for corner in itertools.product(*sides):
        cell = tuple(index for index, _ in corner)
        weight = np.ones(()) if skipped is None else 1.0 - skipped[cell]
        for _, share in corner:
            weight = weight * share
        total = total + weight * np.where(weight > 0, values[cell], 0)
        weights = weights + weight
    found: Array = total / np.where(weights > 0, weights, np.nan)
    return found
