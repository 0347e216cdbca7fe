"""Unbroken lines of a field in a plane, from a star at the origin and from the space around it."""

from collections.abc import Sequence

import numpy as np

from ..analysis.sampling import interpolate
from ..quantities import Array

FEET = 40  # lines that start on the star
GAP = 1 / 14  # of the picture's width; a wider one gets a line of its own
TOUCH = 1 / 200  # of that width; a line ends this near another, or a sheet would fill with them
STEPS = 900  # at most, each way


def _follow(grid: Sequence[Array], field: Sequence[Array], seeds: Array, signs: Array,
            radius: float) -> list[Array]:
    """By the midpoint rule, until a line meets the star, the picture's edge or a reversal."""
    def direction(points: Array) -> Array:
        vector = np.stack([interpolate(grid, part, list(points.T)) for part in field], axis=-1)
        size = np.hypot(*vector.T)
        unit: Array = vector * (signs / np.where(size > 0, size, np.nan))[:, None]
        return np.nan_to_num(unit)

    step = max(np.ptp(line) for line in grid) / 300
    lower, upper = ([line[end] for line in grid] for end in (0, -1))
    path, lengths, going = [seeds], np.ones(len(seeds), int), np.ones(len(seeds), bool)
    while going.any() and len(path) < STEPS:
        first = direction(path[-1])
        second = direction(path[-1] + step / 2 * first)
        going &= (first * second).sum(axis=1) > 0.5
        path.append(path[-1] + step * second)
        lengths += going
        going &= (np.hypot(*path[-1].T) > radius) & ((lower < path[-1])
                                                     & (path[-1] < upper)).all(axis=1)
    return [line[:length] for line, length in zip(np.swapaxes(path, 0, 1), lengths)]


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others."""
    squares = (points ** 2).sum(1)[:, None] - 2 * points @ others.T + (others ** 2).sum(1)
    distances: Array = np.sqrt(np.abs(squares.min(axis=1, initial=np.inf)))
    return distances


def lines_around_a_star(grid: Sequence[Array], field: Sequence[Array], radius: float,
                        first_angle: float) -> list[Array]:
    """`field` has its two components on the `grid`. The feet are evenly spaced in angle."""
    angles = first_angle + 2 * np.pi * (np.arange(FEET) + 0.5) / FEET
    feet = 1.15 * radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    width = max(np.ptp(line) for line in grid)
    spots = np.stack(np.meshgrid(*(np.linspace(line[0], line[-1], 15)[1:-1] for line in grid)),
                     axis=-1).reshape(-1, 2)
    spots = spots[np.argsort(np.hypot(*spots.T))]
    seeds = np.concatenate([feet, spots[np.hypot(*spots.T) > 2 * radius]])
    both = _follow(grid, field, np.tile(seeds, (2, 1)), np.repeat([1.0, -1.0], len(seeds)), radius)
    lines, drawn = [], np.empty((0, 2))

    def until_it_touches(half: Array) -> Array:
        touches = (_distances(half, drawn) < TOUCH * width) & (np.hypot(*half.T) > 2.5 * radius)
        return half[:int(np.append(touches, True).argmax()) + 1]

    for n, (forth, back) in enumerate(zip(both, both[len(seeds):])):
        # A closed line has two feet, and is drawn once.
        if _distances(forth[:1], drawn) > (0.6 * 2 * np.pi * radius / FEET if n < FEET
                                           else GAP * width):
            lines.append(np.concatenate([until_it_touches(back)[:0:-1], until_it_touches(forth)]))
            drawn = np.concatenate([drawn, lines[-1][::2]])
    return [line for line in lines if len(line) > 2]
