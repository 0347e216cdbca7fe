"""The tracks of test particles: their paths over a map, and what gave them their energy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colors
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..errors import InputError, MissingField
from ..lookup import lookup
from ..particles import Track
from ..quantities import Array, Quantity
from ..snapshot import Snapshot
from . import labels, outlines
from .canvas import Extent, Style, heading, legend, note_gaps, thinned
from .field_lines import draw_field_lines
from .overview import overview
from .plane import Plane
from .scales import choose_scale

MOST = 6  # that are drawn by default
CURVES = {"kinetic_energy": "γ − 1", "work_parallel": "work of E along B",
          "work_perpendicular": "work of E across B"}
COLOURS = ["C0", "C1", "C2", "C3", "C4", "C9", "C6", "C8", "C5"]  # no grey, which the map has
PALE = colors.LinearSegmentedColormap.from_list("pale", ["white", "0.55"])


def most_energetic(tracks: Mapping[int, Track], count: int = MOST) -> list[Track]:
    return sorted(tracks.values(), key=lambda track: -float(track.kinetic_energy.max()))[:count]


def path_segments(track: Track, snapshot: Snapshot, names: Sequence[str]) -> Array:
    """The straight stretches between samples: [stretch, its two ends, the two `names`].

    One that crosses a periodic side is drawn out of the box there, and into it at the other side.
    Samples so far apart that the particle may have gone either way round are not joined.
    """
    points = np.stack([track[name] for name in names], axis=-1)
    moves = np.diff(points, axis=0)
    speed = np.linalg.norm(track.momentum, axis=-1) / track.lorentz
    reach = np.maximum(speed[:-1], speed[1:]) * np.diff(track.time)
    known, wraps = np.ones(len(moves), bool), np.zeros_like(moves)
    for n, name in enumerate(names):
        if name in snapshot.axes and snapshot.boundaries(name)[0] == "periodic":
            period = np.ptp(snapshot.edges(name))
            wraps[:, n] = period * np.rint(moves[:, n] / period)
            known &= reach < period / 2
    leaving = np.stack([points[:-1], points[1:] - wraps], axis=1)
    entering = np.stack([points[:-1] + wraps, points[1:]], axis=1)
    return np.concatenate([leaving[known], entering[known & wraps.any(axis=1)]])


def _backdrop(name: str | None, snapshots: Sequence[Snapshot]) -> Quantity:
    """By default the current, where particles gain their energy, or else what varies."""
    if name:
        return lookup(name, *snapshots)
    current = lookup("j_builtin", *snapshots)
    try:
        if np.ptp(current.compute(snapshots[-1])) > 0:
            return current
    except MissingField:
        pass
    return lookup(overview(snapshots[-1:])[0], *snapshots)


def _draw_map(axis: Any, series: Sequence[Snapshot], name: str | None, style: Style) -> list[str]:
    """The last snapshot, or in 1-D all against time. Returns what the picture's axes are."""
    last = series[-1]
    quantity = _backdrop(name, series if len(last.axes) == 1 else [last])
    title = labels.title(quantity, last)
    if len(last.axes) == 1:
        values = np.stack([quantity.compute(snapshot) for snapshot in series])
        seen = values[:, ~last.in_body()]
    else:
        plane = Plane(last, style.view)
        values = plane.values(quantity)
        seen = values[plane.visible_cells()]
    scale = choose_scale(quantity, Extent().including(seen), True, style)
    look = {"norm": scale.norm,
            "cmap": scale.colormap(style) if style.colormap or scale.diverging else PALE}
    if len(last.axes) == 1:
        times = np.array([snapshot.time for snapshot in series])
        bands = np.concatenate([times[:1], (times[:-1] + times[1:]) / 2, times[-1:]])
        image = axis.pcolormesh(last.edges(last.axes[0]), bands, values, rasterized=True, **look)
        outlines.shade(axis, last)
        axis.set(xlabel=last.axes[0], ylabel="t", xlim=last.edges(last.axes[0])[[0, -1]])
    else:
        image = plane.paint(axis, values, **look)
        if style.field_lines:
            draw_field_lines(axis, plane, "0.3")
        plane.finish(axis, equal=plane.shape is not None)
        title += f" at t = {last.time:.6g}"
    note_gaps(axis, seen)
    axis.figure.colorbar(image, cax=axis.inset_axes([1.02, 0, 0.025, 1]), extend=scale.extend)
    axis.set_title(", ".join([f"paths over {title}", *labels.cuts(last)]), fontsize="medium")
    return [*last.axes, "time"][:2]


def _draw_path(axis: Any, track: Track, snapshot: Snapshot, names: Sequence[str],
               colour: str) -> None:
    across, upwards = (track[name] for name in names)
    segments = path_segments(track, snapshot, names)
    axis.add_collection(LineCollection(segments, colors=colour, linewidths=1.2, zorder=4,
                                       capstyle="round"), autolim=False)
    look = {"color": colour, "linestyle": "", "zorder": 5, "scalex": False,
            "scaley": names[1] == "time"}
    if len(segments) < len(track) - 1:
        axis.plot(across, upwards, marker=".", markersize=3, **look)
    axis.plot(across[0], upwards[0], marker="o", markerfacecolor="white", **look)
    axis.plot(across[-1], upwards[-1], marker="o", markeredgecolor="black", **look)


def draw_tracks(tracks: Sequence[Track], series: Sequence[Snapshot], name: str | None = None,
                style: Style = Style()) -> Figure:
    """Each path runs from an open circle to a full one, over the quantity `name` in the last of the
    snapshots. In 1-D the map has all of them, against time. In 3-D they must be sliced, and the
    paths are projected on that plane."""
    if not tracks:
        raise InputError("there are no tracks to draw; particles.tracks says how many a run keeps")
    if len(series[-1].axes) not in (1, 2):
        raise InputError(f"the slices leave {len(series[-1].axes)} axes; a plot needs 1 or 2")
    if style.view and len(series[-1].axes) == 1:
        raise InputError("a view is for maps, and these paths are along a line")
    figure = Figure(figsize=(12.5, 5.8), constrained_layout=True)
    grid = figure.add_gridspec(len(CURVES), 2, width_ratios=[1.7, 1], wspace=0.05)
    paths = figure.add_subplot(grid[:, 0])
    names = _draw_map(paths, series, name, style)
    axes = [figure.add_subplot(grid[0, 1])]
    axes += [figure.add_subplot(grid[n, 1], sharex=axes[0]) for n in range(1, len(CURVES))]
    axes[2].sharey(axes[1])  # so that the two works can be compared
    for index, track in enumerate(tracks):
        colour = COLOURS[index % len(COLOURS)]
        _draw_path(paths, track, series[-1], names, colour)
        for axis, column in zip(axes, CURVES):
            axis.plot(*thinned(track.time, track[column]), color=colour, linewidth=1.2,
                      marker="." if len(track) < 5 else None)
    for axis, title in zip(axes, CURVES.values()):
        axis.set(ylabel=title, xmargin=0)
        axis.tick_params(labelbottom=axis is axes[-1])
    axes[-1].set_xlabel("t")
    if len(tracks) <= len(COLOURS):
        legend(axes[0], axes[0].lines, [f"id {track.id}" for track in tracks],
               ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return heading(figure, style)
