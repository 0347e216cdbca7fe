"""Profiles of 1-D snapshots and colour maps of 2-D ones, still or animated."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colors
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..analysis import flux_function as flux_function  # noqa: F401 (scripts import it from here)
from ..errors import InputError
from ..lookup import lookup
from ..quantities import Array, Quantity
from ..rotator import rotator_of
from ..snapshot import Snapshot
from . import labels, outlines
from .canvas import Extent, Style, legend, line_style, literal, note_gaps, panels, replacing
from .field_lines import draw_field_lines
from .plane import Plane
from .scales import Scale, choose_scale
from .sections import Section

Frame = Mapping[str, Snapshot]  # the snapshots of one picture, by label


def draw_fields(frame: Frame, names: Sequence[str], style: Style = Style()) -> Figure:
    """1-D snapshots are overlaid; 2-D ones stand side by side on one colour scale.

    A 3-D snapshot must be sliced, unless it is a pulsar's, which is shown in two planes.
    """
    return _draw(frame, _scales([frame], names, style), style)


def animate(frames: Sequence[Frame], names: Sequence[str], path: str | os.PathLike[str],
            style: Style = Style(), dpi: int = 80, fps: float = 5) -> None:
    """Writes a GIF whose scales hold all frames."""
    scales = _scales(frames, names, style)

    def picture(frame: Frame) -> Any:
        figure = _draw(frame, scales, style)
        figure.set_dpi(dpi)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    with replacing(Path(path)) as aside:
        picture(frames[0]).save(aside, save_all=True, append_images=map(picture, frames[1:]),
                                duration=round(1000 / fps), loop=0)


def _planes(snapshot: Snapshot, style: Style) -> list[Plane | Section]:
    if not snapshot.cuts and (star := rotator_of(snapshot)):
        return [Section(snapshot, star, is_equator, style.view) for is_equator in (False, True)]
    return [Plane(snapshot, style.view, style.mirror)]


def _scales(frames: Iterable[Frame], names: Sequence[str], style: Style) -> list[Scale]:
    snapshots = [snapshot for frame in frames for snapshot in frame.values()]
    if len({len(snapshot.axes) for snapshot in snapshots}) > 1:
        raise InputError("the runs differ in dimension; plot them apart")
    count = len(snapshots[0].axes)
    if count not in (1, 2) and not (count == 3 and all(map(rotator_of, snapshots))):
        raise InputError(f"the slices leave {count} axes; a plot needs 1 or 2")
    if style.view and count == 1:
        raise InputError("a view is for maps, and these are profiles")
    if style.mirror and count != 2:
        raise InputError("--mirror needs a map of an axisymmetric 2-D run, but "
                         + ("these are profiles" if count == 1 else "this one is 3-D"))
    return [_scale(lookup(name, *snapshots), snapshots, style) for name in names]


def _shown(quantity: Quantity, snapshot: Snapshot, style: Style) -> Array:
    """The values that the scale must hold."""
    if quantity.name == "body":
        return np.array([0.0, 1.0])
    if len(snapshot.axes) == 1:
        return quantity.compute(snapshot)[~snapshot.in_body()]
    return np.concatenate([plane.values(quantity)[plane.visible_cells()]
                           for plane in _planes(snapshot, style)])


def _scale(quantity: Quantity, snapshots: Sequence[Snapshot], style: Style) -> Scale:
    extent, steep, is_map = Extent(), False, len(snapshots[0].axes) > 1
    for snapshot in snapshots:
        values = _shown(quantity, snapshot, style)
        extent = extent.including(values)
        has_centre = snapshot.mesh.is_curved or rotator_of(snapshot) is not None
        steep = steep or has_centre and _is_steep(values)
    if steep and style.scale == "auto" and is_map and quantity.name != "r2j":
        style = dataclasses.replace(style, scale="log")
    return choose_scale(quantity, extent, is_map, style)


def _is_steep(values: Array) -> bool:
    """Like a star's field, of which a linear scale would show only the innermost cells."""
    size = np.abs(values[np.isfinite(values)])
    return bool(size.size and 1e-5 * size.max() < np.median(size) < 0.03 * size.max())


def _place(snapshot: Snapshot) -> str:
    return ", ".join([f"t = {snapshot.time:.6g}", *labels.cuts(snapshot)])


def _draw(frame: Frame, scales: Sequence[Scale], style: Style) -> Figure:
    places = [_place(snapshot) for snapshot in frame.values()]
    heading = [style.title] if style.title else []
    if len(set(places)) == 1:
        heading.append(places[0])
    else:
        frame = {f"{label}, {place}": frame[label] for label, place in zip(frame, places)}
    is_profile = len(next(iter(frame.values())).axes) == 1
    figure = _profiles(frame, scales) if is_profile else _maps(frame, scales, style)
    figure.suptitle(literal(", ".join(heading)))
    return figure


def _profiles(frame: Frame, scales: Sequence[Scale]) -> Figure:
    figure, axes = panels(len(scales))
    for axis, scale in zip(axes, scales):
        shown = []
        for index, snapshot in enumerate(frame.values()):
            hidden = snapshot.in_body() & (scale.quantity.name != "body")
            values = scale.quantity.compute(snapshot)
            axis.plot(snapshot.coordinates(snapshot.axes[0]), np.where(hidden, np.nan, values),
                      **line_style(index))
            outlines.shade(axis, snapshot, alpha=0.5)
            shown.append(values[~hidden])
        if not scale.quantity.is_builtin:
            note_gaps(axis, np.concatenate(shown))
        if isinstance(scale.norm, colors.LogNorm):
            axis.set_yscale("log")
        elif isinstance(scale.norm, colors.SymLogNorm):
            axis.set_yscale("symlog", linthresh=scale.norm.linthresh)
        axis.set_ylim(scale.norm.inverse(-0.04), scale.norm.inverse(1.04))
        across = {labels.coordinate(s, s.axes[0]) for s in frame.values()}
        titles = {labels.title(scale.quantity, s) for s in frame.values()}
        axis.set(xlabel=" or ".join(sorted(across)), ylabel=" or ".join(sorted(titles)), xmargin=0)
        axis.autoscale(axis="x")
    if len(frame) > 1:
        legend(axes[0], axes[0].lines, list(frame))
    return figure


def _maps(frame: Frame, scales: Sequence[Scale], style: Style) -> Figure:
    planes = [(label, plane) for label, snapshot in frame.items()
              for plane in _planes(snapshot, style)]
    first = planes[0][1]
    shape, count = first.shape or 0.75, len(planes)
    columns = 0 if count == 1 else count if count <= 4 or len(scales) > 1 else 3
    if first.is_bent and shape > 1.5 and count == 1:  # half discs stand in a row
        columns = min(len(scales), 4)
    side = 3.3 / np.sqrt(shape)
    if isinstance(first, Section):
        columns, side = 2, 1.3 * side
    figure, axes = panels(len(scales) * count, columns, (side + 1.4, side * shape + 0.7))
    places = iter(axes)
    for scale in scales:
        for label, plane in planes:
            axis = next(places)
            values = plane.values(scale.quantity)
            image = plane.paint(axis, values, norm=scale.norm, cmap=scale.colormap(style))
            if not scale.quantity.is_builtin:
                note_gaps(axis, values[plane.visible_cells()],
                          "cells" if isinstance(plane, Plane) else "points")
            figure.colorbar(image, cax=axis.inset_axes([1.03, 0, 0.13 / side, 1]),
                            extend=scale.extend)
            if style.field_lines:
                draw_field_lines(axis, plane, "black" if scale.diverging else "white",
                                 [other for _, other in planes])
            plane.finish(axis, equal=first.shape is not None)
            title = ", ".join(filter(None, [labels.title(scale.quantity, plane.snapshot),
                                            plane.title]))
            axis.set_title(title + (f": {literal(label)}" if len(frame) > 1 else ""),
                           fontsize="medium")
    return figure
