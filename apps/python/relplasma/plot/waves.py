"""Power spectra, space-time diagrams and diagrams of frequency against wave number."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colors
from matplotlib.figure import Figure

from .. import analysis
from ..analysis.spectra import is_field
from ..errors import InputError
from ..lookup import lookup
from ..quantities import Quantity
from ..snapshot import Snapshot
from . import labels, outlines
from .canvas import Extent, Style, heading, legend, line_style, literal, panels
from .fields import Frame
from .scales import choose_scale

Lines = Mapping[str, Sequence[Snapshot]]  # a series of 1-D snapshots, by label
DECADES = 6  # of power that a dispersion diagram shows


def _require_positive(style: Style) -> None:
    if style.limits and style.limits[0] <= 0 and style.scale != "linear":
        raise InputError("the scale of the power is logarithmic, so its range must be above 0")


def _quantity(name: str, lines: Lines) -> Quantity:
    return lookup(name, *(snapshot for series in lines.values() for snapshot in series))


def _bare_title(quantity: Quantity) -> str:
    return quantity.title.replace("|", "") if quantity.components else quantity.title


def draw_spectra(frame: Frame, name: str = "b", style: Style = Style()) -> Figure:
    """Without the mean, and without the shells that hold only rounding."""
    _require_positive(style)
    quantity = lookup(name, *frame.values())
    figure, (axis,) = panels(1)
    for index, snapshot in enumerate(frame.values()):
        k, power = analysis.spectrum(snapshot, name)
        shown = (k > 0) & (power > 1e-28 * power.sum())
        axis.plot(k[shown], power[shown], **line_style(index),
                  marker="." if shown.sum() < 40 else None)
    title = _bare_title(quantity)
    axis.set(xlabel="|k|",
             ylabel=f"{'energy' if is_field(quantity) else 'power'} of {title} in a shell")
    if style.scale != "linear" and any(len(line.get_xdata()) for line in axis.lines):
        axis.set(xscale="log", yscale="log")
    if style.limits:
        axis.set_ylim(style.limits)
    times = [f"t = {snapshot.time:.6g}" for snapshot in frame.values()]
    if len(frame) > 1:
        legend(axis, axis.lines, [f"{label}, {time}" for label, time in zip(frame, times)])
    return heading(figure, style, times[0] if len(frame) == 1 else "")


def _finish(figure: Figure, axes: Sequence[Any], lines: Lines, style: Style, title: str,
            extend: str = "neither") -> Figure:
    for axis, (label, series) in zip(axes, lines.items()):
        figure.colorbar(axis.collections[0], ax=axis, extend=extend)
        whose = [literal(label)] if len(lines) > 1 else []
        axis.set_title(", ".join([title, *labels.cuts(series[0]), *whose]), fontsize="medium")
    return heading(figure, style)


def draw_spacetime(lines: Lines, name: str, style: Style = Style()) -> Figure:
    """Position across and time upwards, on one colour scale."""
    diagrams = [analysis.spacetime(series, name) for series in lines.values()]
    extent = Extent()
    for diagram, series in zip(diagrams, lines.values()):
        extent = extent.including(diagram.values[:, ~series[0].in_body()])
    scale = choose_scale(_quantity(name, lines), extent, True, style)
    figure, axes = panels(len(lines), size=(4.6, 3.6))
    for axis, series, (time, position, values) in zip(axes, lines.values(), diagrams):
        axis.pcolormesh(position, time, values, shading="nearest", norm=scale.norm,
                        cmap=scale.colormap(style), rasterized=True)
        outlines.shade(axis, series[0], zorder=3)
        axis.set(xlabel=labels.coordinate(series[0], series[0].axes[0]), ylabel="t",
                 ylim=(time[0], time[-1]))
    return _finish(figure, axes, lines, style,
                   labels.title(scale.quantity, next(iter(lines.values()))[0]), scale.extend)


def draw_dispersion(lines: Lines, name: str, style: Style = Style()) -> Figure:
    """The view closes in on the wave numbers and frequencies that have power."""
    _require_positive(style)
    diagrams = [analysis.dispersion(series, name) for series in lines.values()]
    top = max(diagram.power.max() for diagram in diagrams) or 1
    low, high = style.limits or (top / 10 ** DECADES, top)
    norm = (colors.Normalize if style.scale == "linear" else colors.LogNorm)(low, high)
    figure, axes = panels(len(lines), size=(4.6, 3.6))
    for axis, series, (k, omega, power) in zip(axes, lines.values(), diagrams):
        axis.pcolormesh(k, omega, np.maximum(power, low), shading="nearest", norm=norm,
                        cmap=style.colormap or "inferno", rasterized=True)
        axis.set(xlabel=f"k{series[0].axes[0]}", ylabel="ω", ylim=(0, omega[-1]))
        rows, columns = np.nonzero(power > 100 * low)
        if rows.size and len(k) > 1:
            reach = 1.15 * np.abs(k[columns]).max() + 3 * (k[1] - k[0])
            axis.set(xlim=(max(k[0], -reach), min(k[-1], reach)),
                     ylim=(0, min(omega[-1], 1.15 * omega[rows.max()] + 3 * omega[1])))
    return _finish(figure, axes, lines, style, "power of " + _bare_title(_quantity(name, lines)))
