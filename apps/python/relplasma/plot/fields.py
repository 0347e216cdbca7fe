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

from .. import quantities
from ..analysis import flux_function as flux_function  # noqa: F401 (scripts import it from here)
from ..errors import InputError
from ..quantities import Array, Quantity
from ..snapshot import Snapshot
from . import labels
from .canvas import Extent, Style, legend, line_style, literal, panels, replacing
from .field_lines import draw_field_lines
from .plane import Plane

Frame = Mapping[str, Snapshot]  # the snapshots of one picture, by label


def draw_fields(frame: Frame, names: Sequence[str], style: Style = Style()) -> Figure:
    """1-D snapshots are overlaid; 2-D ones stand side by side on one colour scale."""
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


@dataclasses.dataclass(frozen=True)
class Scale:
    quantity: Quantity
    norm: Any
    diverging: bool

    def colormap(self, style: Style) -> str:
        return style.colormap or ("RdBu_r" if self.diverging else "viridis")


def _scales(frames: Iterable[Frame], names: Sequence[str], style: Style) -> list[Scale]:
    snapshots = [snapshot for frame in frames for snapshot in frame.values()]
    if len({len(snapshot.axes) for snapshot in snapshots}) > 1:
        raise InputError("the runs differ in dimension; plot them apart")
    if len(snapshots[0].axes) not in (1, 2):
        raise InputError(f"the slices leave {len(snapshots[0].axes)} axes; a plot needs 1 or 2")
    if style.view and len(snapshots[0].axes) == 1:
        raise InputError("a view is for maps, and these are profiles")
    return [_scale(quantities.find(name), snapshots, style) for name in names]


def _scale(quantity: Quantity, snapshots: Sequence[Snapshot], style: Style) -> Scale:
    extent, steep = Extent(), False
    for snapshot in snapshots:
        values = quantity.compute(snapshot)
        if style.view:
            values = values[Plane(snapshot, style.view).visible_cells()]
        extent = extent.including(values)
        steep = steep or snapshot.mesh.is_curved and _is_steep(values)
    if steep and style.scale == "auto" and len(snapshots[0].axes) == 2:
        style = dataclasses.replace(style, scale="log")
        if not quantity.signed and "|" in quantity.title:  # it may pass through zero
            extent = dataclasses.replace(extent, low=max(extent.low, 1e-6 * extent.high))
    # Beyond a field's edge lie its rounding errors.
    if quantity.name == "sigma" and style.scale == "auto" and len(snapshots[0].axes) == 2:
        extent = dataclasses.replace(extent, low=max(extent.low, 1e-6 * extent.high))
    return choose_scale(quantity, extent, len(snapshots[0].axes) == 2, style)


def _is_steep(values: Array) -> bool:
    """Like a star's field, of which a linear scale would show only the innermost cells."""
    size = np.abs(values)
    return bool(1e-5 * size.max() < np.median(size) < 0.03 * size.max())


def choose_scale(quantity: Quantity, extent: Extent, is_map: bool, style: Style) -> Scale:
    low, high = style.limits or ((extent.low, extent.high) if extent.low <= extent.high else (0, 0))
    diverging = is_map and quantity.signed and low < 0 < high and not style.limits
    if diverging:
        low, high = -max(-low, high), max(-low, high)
    if high - low <= 1e-12 * abs(high):  # uniform, to rounding
        margin = 0.05 * abs(high) or 1
        return Scale(quantity, colors.Normalize(low - margin, high + margin), quantity.signed)

    # A magnitude passes through zero, so its range says nothing about the scale that suits it.
    spans_decades = 0 < 100 * low < high and not quantity.signed and "|" not in quantity.title
    if style.scale == "linear" or (style.scale == "auto" and not spans_decades):
        return Scale(quantity, colors.Normalize(low, high), diverging)
    if low > 0:
        return Scale(quantity, colors.LogNorm(low, high), False)
    linear = 10 ** np.round(np.log10(1e-3 * max(-low, high)))  # so that no ticks crowd at zero
    return Scale(quantity, colors.SymLogNorm(linear, vmin=low, vmax=high, base=10), diverging)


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
        for index, (label, snapshot) in enumerate(frame.items()):
            axis.plot(snapshot.coordinates(snapshot.axes[0]), scale.quantity.compute(snapshot),
                      **line_style(index))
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
    planes = {label: Plane(snapshot, style.view) for label, snapshot in frame.items()}
    first = next(iter(planes.values()))
    shape = first.shape or 0.75
    columns = 0 if len(frame) == 1 else len(frame) if len(frame) <= 4 or len(scales) > 1 else 3
    if first.is_bent and shape > 1.5 and len(frame) == 1:  # half discs stand in a row
        columns = min(len(scales), 4)
    side = 3.3 / np.sqrt(shape)
    figure, axes = panels(len(scales) * len(frame), columns, (side + 1.4, side * shape + 0.7))
    places = iter(axes)
    for scale in scales:
        for label, snapshot in frame.items():
            axis, plane = next(places), planes[label]
            image = plane.paint(axis, scale.quantity.compute(snapshot), norm=scale.norm,
                                cmap=scale.colormap(style))
            figure.colorbar(image, cax=axis.inset_axes([1.03, 0, 0.13 / side, 1]))
            if style.field_lines:
                draw_field_lines(axis, plane, "black" if scale.diverging else "white")
            plane.finish(axis, equal=first.shape is not None)
            axis.set_title(labels.title(scale.quantity, snapshot)
                           + (f": {literal(label)}" if len(frame) > 1 else ""), fontsize="medium")
    return figure
