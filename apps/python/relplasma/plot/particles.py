"""The energy spectra of test particles."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib import cm, colors
from matplotlib.figure import Figure

from ..errors import InputError, MissingField
from ..particles import Particles
from ..quantities import Array
from ..snapshot import Snapshot
from .canvas import Style, heading, legend, panels

MOST_TIMES = 12
COLDEST = 1e-3  # this share of each set may lie below the first bin
DECADES = 12  # of energy, at most


def _edges(sets: Sequence[Particles]) -> Array | None:
    energies = [moving for particles in sets
                if (moving := particles.kinetic_energy[particles.kinetic_energy > 0]).size]
    if not energies:
        return None
    high = 1.05 * max(values.max() for values in energies)
    low = min(np.quantile(values, COLDEST) for values in energies) / 1.05
    low = min(max(low, high / 10 ** DECADES), high / 3)
    bins = int(np.clip(2 * max(map(len, energies)) ** (1 / 3), 10, 60))
    return np.geomspace(low, high, bins + 1)


def _draw(axis: Any, particles: Particles, edges: Array | None, **look: Any) -> Any:
    if edges is None:
        return axis.plot([], [], **look)[0]
    energy, density, _ = particles.spectrum(edges)
    filled = np.pad(density > 0, 1)
    alone = filled[1:-1] & ~filled[:-2] & ~filled[2:]  # no line would show these bins
    return axis.plot(energy, np.where(density > 0, density, np.nan), marker=".", markersize=4,
                     markevery=list(alone), **look)[0]


def _with_particles(label: str, series: Sequence[Snapshot]) -> list[Snapshot]:
    if not (found := [snapshot for snapshot in series if snapshot.has_particles]):
        raise MissingField(f"these snapshots of '{label}' have no test particles; the config's "
                           "[particles] adds them")
    return found


def draw_particle_spectra(runs: Mapping[str, Sequence[Snapshot]], style: Style = Style()) -> Figure:
    """dN/dγ, from each run's snapshots by its label. One run has up to 12 of them, coloured by
    time; of several, each has its last. Dashes are the particles that have escaped by then."""
    if style.limits and style.limits[0] <= 0 and style.scale != "linear":
        raise InputError("the scale of dN/dγ is logarithmic, so its range must be above 0")
    series = {label: _with_particles(label, snapshots) for label, snapshots in runs.items()}
    lasts = {label: snapshots[-1] for label, snapshots in series.items()}
    figure, (axis,) = panels(1, size=(4.8, 3.3))
    curves: list[tuple[str, Particles, dict[str, Any]]] = []
    if len(runs) == 1 and len(only := next(iter(series.values()))) > 1:
        picks = np.unique(np.linspace(0, len(only) - 1, MOST_TIMES).round().astype(int))
        # Without the colour map's pale end, which would hide the last spectrum.
        shades = colors.ListedColormap(
            matplotlib.colormaps[style.colormap or "plasma"](np.linspace(0, 0.85, 256)))
        scale = cm.ScalarMappable(colors.Normalize(only[0].time, only[-1].time), shades)
        figure.colorbar(scale, ax=axis, label="t")
        curves += [("", only[n].particles, {"color": scale.to_rgba(only[n].time), "linewidth": 1.1})
                   for n in picks[:-1]]
        shown = [(scale.to_rgba(only[-1].time), "black")]
    else:
        shown = [(f"C{n % 10}",) * 2 for n in range(len(runs))]
    for (label, last), (inside, outside) in zip(lasts.items(), shown):
        whose = f"{label}: " * (len(runs) > 1)
        particles, escaped = last.particles, last.escaped_particles
        curves.append((f"{whose}{len(particles)} in the box at t = {last.time:.6g}", particles,
                       {"color": inside, "linewidth": 2}))
        if len(escaped):
            curves.append((f"{whose}{len(escaped)} escaped", escaped,
                           {"color": outside, "linestyle": "--", "linewidth": 1.5}))
    edges = _edges([particles for _, particles, _ in curves])
    lines = [(label, _draw(axis, particles, edges, **look)) for label, particles, look in curves]
    if edges is None:
        axis.text(0.5, 0.5, "no particle moves", transform=axis.transAxes, ha="center")
    else:
        axis.set(xscale="log", yscale="linear" if style.scale == "linear" else "log")
    axis.set(xlabel="γ − 1", ylabel="dN/dγ")
    if style.limits:
        axis.set_ylim(style.limits)
    legend(axis, [line for label, line in lines if label], [label for label, _ in lines if label])
    return heading(figure, style, "test particles")
