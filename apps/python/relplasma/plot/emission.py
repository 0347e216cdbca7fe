"""Synchrotron maps: the intensity with the electric vectors, and the degree of polarisation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colors, patheffects
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ..analysis.emission import SynchrotronMap, greatest_degree
from ..errors import InputError
from .canvas import Style, heading, literal, panels

DECADES = 3  # of intensity that are shown
TICKS = 44  # along the longer side of a picture
View = tuple[float, float, float, float]


def _bright_part(maps: Sequence[SynchrotronMap], floor: float) -> View:
    ends = []
    for light in maps:
        lit = light.i > floor
        columns, rows = np.nonzero(lit if lit.any() else ~lit)
        ends.append([light.x[columns.min()], light.x[columns.max()],
                     light.y[rows.min()], light.y[rows.max()]])
    lower, upper = np.min(ends, axis=0)[::2], np.max(ends, axis=0)[1::2]
    longest = (upper - lower).max()
    half = np.maximum(upper - lower, longest / 4) / 2 + 0.04 * longest + maps[0].beam
    (left, bottom), (right, top) = (lower + upper) / 2 - half, (lower + upper) / 2 + half
    return left, right, bottom, top


def _paint(axis: Any, light: SynchrotronMap, values: Any, **colours: Any) -> Any:
    half = (light.x[1] - light.x[0]) / 2
    return axis.imshow(values.T, origin="lower", interpolation="bilinear", **colours, extent=(
        light.x[0] - half, light.x[-1] + half, light.y[0] - half, light.y[-1] + half))


def _draw_vectors(axis: Any, light: SynchrotronMap, view: View, floor: float) -> None:
    """A tick is as long as the light is polarised."""
    pixel = light.x[1] - light.x[0]
    stride = max(1, round(max(view[1] - view[0], view[3] - view[2]) / TICKS / pixel))
    on_grid = [np.rint(line / pixel) % stride == 0 for line in (light.x, light.y)]
    chosen = np.outer(*on_grid) & (light.i > floor)
    middles = np.stack(np.meshgrid(light.x, light.y, indexing="ij"), axis=-1)[chosen]
    angle = np.radians(light.angle[chosen])
    length = 0.45 * stride * pixel * light.degree[chosen] / greatest_degree(light.spectral_index)
    arms = length[:, None] * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    axis.add_collection(LineCollection(
        np.stack([middles - arms, middles + arms], axis=1), colors="white", linewidths=1.1,
        path_effects=[patheffects.withStroke(linewidth=2.1, foreground="black", alpha=0.55)]))


def _draw_beam(axis: Any, beam: float, view: View) -> None:
    inset = beam / 2 + 0.02 * (view[1] - view[0])
    centre = view[0] + inset, view[2] + inset
    axis.add_patch(Circle(centre, beam / 2, facecolor="white", linewidth=0, zorder=4))
    axis.annotate("beam", (centre[0] + beam / 2, centre[1]), (4, 0), textcoords="offset points",
                  color="white", va="center", fontsize="small")


def _direction(light: SynchrotronMap) -> str:
    return (f"{light.inclination:g}° from the axis"
            + f", azimuth {light.azimuth:g}°" * bool(light.azimuth))


def draw_synchrotron(maps: Mapping[str, SynchrotronMap], style: Style = Style()) -> Figure:
    """The maps, by label, on one scale. By default the view closes in on the bright part."""
    lights = list(maps.values())
    peak = max(float(light.i.max()) for light in lights) or 1
    floor, top = style.limits or (peak / 10 ** DECADES, peak)
    if floor <= 0 and style.scale != "linear":
        raise InputError("the scale of the intensity is logarithmic, so its range must be above 0")
    norm = (colors.Normalize(floor if style.limits else 0, top) if style.scale == "linear"
            else colors.LogNorm(floor, top))
    faint = floor if floor > 0 else top / 10 ** DECADES
    view = style.view or _bright_part(lights, faint)
    shape = float(np.clip((view[3] - view[2]) / (view[1] - view[0]), 0.2, 3))
    width = min(4.4 / np.sqrt(shape), 8)
    is_stacked = shape < 0.6  # then each map has a column, and otherwise a row
    figure, axes = panels(2 * len(maps), len(maps) if is_stacked else 2,
                          (width + 1.9, width * shape + 0.8))
    pairs = zip(axes[:len(maps)], axes[len(maps):]) if is_stacked else zip(axes[::2], axes[1::2])
    colormap = style.colormap or "inferno"
    for (label, light), (bright, polarised) in zip(maps.items(), pairs):
        images = [_paint(bright, light, np.maximum(light.i, norm.vmin), norm=norm, cmap=colormap),
                  _paint(polarised, light, 100 * light.degree, cmap="viridis", vmin=0,
                         vmax=100 * greatest_degree(light.spectral_index))]
        bright.set_facecolor(images[0].cmap(0.0))
        _draw_vectors(bright, light, view, faint)
        _draw_beam(bright, light.beam, view)
        # A cover on the faint part, since a mask's edge would show the pixels.
        polarised.contourf(light.x, light.y, light.i.T, [-top, faint], colors="white")
        if light.i.max() > faint:
            polarised.contour(light.x, light.y, light.i.T, np.geomspace(faint, top, 7)[:-1],
                              colors="black", linewidths=0.5, alpha=0.6)
        total, q, u = light.flux
        titles = [f"intensity and electric vectors; flux {total:.3g}",
                  "polarisation in %"
                  + (f"; {np.hypot(q, u) / total:.1%} for the whole source" if total else "")]
        for axis, image, title in zip((bright, polarised), images, titles):
            figure.colorbar(image, cax=axis.inset_axes([1.02, 0, 0.15 / width, 1]))
            axis.set(xlim=view[:2], ylim=view[2:], aspect="equal",
                     xlabel="along the projected axis", ylabel="across it")
            axis.set_title(f"{literal(label)}: " * (len(maps) > 1) + title, fontsize="medium")
    return heading(figure, style, *(" and ".join(dict.fromkeys(texts)) for texts in (
        [f"t = {light.time:.6g}" for light in lights], map(_direction, lights),
        [f"α = {light.spectral_index:g}" for light in lights])))
