"""What a run around a star or a black hole adds to the default pictures."""

import itertools
from collections.abc import Mapping

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from ..analysis import flux
from ..errors import InputError, MissingField
from ..rotator import rotator_of
from ..run import Run
from ..snapshot import Snapshot
from . import labels
from .canvas import Style, heading, legend, line_style, panels

PARTS = {"poynting": "field", "energy_fluid": "plasma", "energy": "total"}


def surrounds_a_body(snapshot: Snapshot) -> bool:
    """Whether it is a meridional plane around a star or a hole, or a part of one."""
    return (snapshot.axes == ["x", "y"] and not snapshot.cuts
            and snapshot.mesh.names["y"] == "theta"
            and (snapshot.boundaries("x")[0] == "star" or snapshot.mesh.horizon is not None))


def _hemisphere(snapshot: Snapshot) -> int:
    """1 for a mesh north of the equator that ends on it, -1 for one south of it, or else 0."""
    lower, upper = np.isclose(snapshot.edges("y")[[0, -1]], np.pi / 2, rtol=1e-2)
    return int(upper) - int(lower)


def inner_view(snapshot: Snapshot,
               mirror: bool = False) -> tuple[float, float, float, float] | None:
    """A far edge is there to keep its reflections away, and would dwarf the body."""
    inner, outer = snapshot.edges("x")[[0, -1]]
    reach = 0.4 * float(outer)
    half = _hemisphere(snapshot)
    view = -reach * mirror, reach, -reach * (half < 1), reach * (half > -1)
    return view if reach > 4 * inner else None


def _has_spheres(snapshot: Snapshot) -> bool:
    return surrounds_a_body(snapshot) or not snapshot.cuts and rotator_of(snapshot) is not None


def has_luminosity(snapshot: Snapshot) -> bool:
    try:
        return _has_spheres(snapshot) and bool(flux(snapshot).values.any())
    except MissingField:
        return False


def _unit(run: Run, snapshot: Snapshot) -> float | None:
    if not (run.path / "history.csv").exists() or "luminosity_unit" not in run.history:
        return None
    unit = float(np.interp(snapshot.time, run.history["time"], run.history["luminosity_unit"]))
    if not surrounds_a_body(snapshot):
        return unit
    lower, upper = np.cos(snapshot.edges("y")[[0, -1]])
    return unit * float(lower - upper) / 2  # the mesh's share of the sphere


def draw_luminosity(runs: Mapping[str, Run], frame: Mapping[str, Snapshot],
                    style: Style = Style()) -> Figure:
    """The energy that passes each surface of flux(): its parts for one run, and the field's
    for several. It is over the history's luminosity_unit, if all runs have that."""
    figure, (axis,) = panels(1)
    units = {label: _unit(runs[label], snapshot) for label, snapshot in frame.items()}
    scaled = all(units.values())
    parts = PARTS if len(frame) == 1 else ["poynting"]
    for index, (label, part) in enumerate(itertools.product(frame, parts)):
        position, values = flux(frame[label], part)
        axis.plot(position, values / (scaled and units[label] or 1), **line_style(index))
    if style.scale == "log" and not any((line.get_ydata() > 0).any() for line in axis.lines):
        raise InputError("no luminosity is above 0, so the scale can't be logarithmic")
    first = next(iter(frame.values()))
    legend(axis, axis.lines, list(frame) if len(frame) > 1 else list(PARTS.values()))
    axis.set(xlabel="r" if rotator_of(first) and not first.cuts else labels.coordinate(first, "x"),
             xmargin=0, xscale="log" if _has_spheres(first) else "linear",
             yscale="log" if style.scale == "log" else "linear",
             ylabel=("luminosity" if len(frame) == 1 else "Poynting flux")
             + f" over the {'aligned ' * bool(rotator_of(first))}force-free value" * scaled)
    if axis.get_xscale() == "log":
        axis.xaxis.set(major_locator=ticker.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                       minor_formatter=ticker.NullFormatter())
    if style.limits:
        axis.set_ylim(style.limits)
    return heading(figure, style, " and ".join(sorted({f"t = {s.time:.6g}"
                                                       for s in frame.values()})))
