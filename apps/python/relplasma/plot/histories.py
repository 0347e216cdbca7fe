"""Columns of history.csv and probes against time."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ..analysis import growth_rate
from ..errors import InputError, unknown
from ..lookup import lookup
from ..quantities import Array
from ..run import Run
from ..tables import Probe
from .canvas import Style, heading, legend, line_style, literal, note_gaps, panels, thinned

ERROR_NORMS = ("div_b_", "ampere_", "gauss_")
REMEDIES = ("repaired_cells", "retried_steps")
PARTICLES = ("particles_energy", "particles_lorentz_max", "particles_escaped")


def _total_name(history: Mapping[str, Array]) -> str:
    """A problem's own column keeps its name, so that of the total energy may have a suffix."""
    name = "energy_total"
    while name in _problem_columns(history):
        name += "_builtin"
    return name


def _problem_columns(history: Mapping[str, Array]) -> list[str]:
    names = list(history)
    start = names.index("repaired_cells") + 1 if "repaired_cells" in names else len(names)
    return names[start:names.index("retried_steps") if "retried_steps" in names else None]


def columns(run: Run) -> dict[str, Array]:
    """The history, with the total energy also in the rows that release 0.1 wrote."""
    history = run.history
    if "energy_fluid" not in history or "energy_field" not in history:
        return history
    name = _total_name(history)
    total = history["energy_fluid"] + history["energy_field"]
    if name in history:
        total = np.where(np.isnan(history[name]), total, history[name])
    return {"energy": total, **history, name: total}


def default_columns(runs: Sequence[Run]) -> list[str]:
    """Energies, entropy, constraints, remedies if used, the problems' own, and particles."""
    names = [_total_name(run.history) for run in runs]
    names += ["energy_fluid", "energy_field", "entropy", "div_b_l1", "ampere_l1", "gauss_l1"]
    for run in runs:
        names += [name for name in REMEDIES if name in run.history and run.history[name].any()]
        names += _problem_columns(run.history)
        names += [name for name in PARTICLES if name in run.history and run.history[name].any()]
    return list(dict.fromkeys(names))


def draw_histories(runs: Mapping[str, Run], names: Sequence[str], style: Style = Style()) -> Figure:
    """One panel for each column, with a curve for each run that has it."""
    histories = {label: columns(run) for label, run in runs.items()}
    known = list(dict.fromkeys(name for history in histories.values() for name in history))
    figure, axes = panels(len(names))
    for axis, name in zip(axes, names):
        if name not in known:
            raise unknown("history column", name, known)
        curves = [history.get(name, history["time"] * np.nan) for history in histories.values()]
        wants_log = style.scale == "log" or (style.scale == "auto" and name.startswith(ERROR_NORMS))
        log = wants_log and any((values > 0).any() for values in curves)
        if log and style.limits and style.limits[0] <= 0:
            raise InputError(f"the scale of '{name}' is logarithmic, so its range must be above 0; "
                             "or choose the linear scale")
        for index, (history, values) in enumerate(zip(histories.values(), curves)):
            shown = values > 0 if log else np.isfinite(values)
            axis.plot(*thinned(history["time"][shown], values[shown]), **line_style(index),
                      marker="." if shown.sum() < 5 else None)
        axis.set(xlabel="t", ylabel=literal(name), yscale="log" if log else "linear")
        if style.limits:
            axis.set_ylim(style.limits)
    if len(runs) > 1:
        legend(axes[0], axes[0].lines, list(runs))
    return heading(figure, style)


def draw_growth(runs: Mapping[str, Run], name: str, window: tuple[float, float] | None = None,
                style: Style = Style()) -> Figure:
    """A column on a logarithmic scale, with the exponential that growth_rate() fits to it."""
    figure, (axis,) = panels(1)
    fits, labels = [], []
    for index, (label, run) in enumerate(runs.items()):
        history = columns(run)
        if name not in history:
            raise unknown("history column", name, history)
        time, values = history["time"], np.abs(history[name])
        growth = growth_rate(time, values, window)
        axis.plot(*thinned(time[values > 0], values[values > 0]), color=f"C{index % 10}",
                  linewidth=1.2)
        ends = np.array(growth.window)
        fits += axis.plot(ends, growth(ends), color=f"C{index % 10}", linewidth=6, alpha=0.3)
        labels.append(f"{label}: " * (len(runs) > 1) + str(growth))
    axis.set(xlabel="t", ylabel=literal(name), yscale="log")
    if style.limits:
        axis.set_ylim(style.limits)
    legend(axis, fits, labels)
    return heading(figure, style)


def draw_probes(probes: Mapping[str, Probe], names: Sequence[str],
                style: Style = Style()) -> Figure:
    """One panel for each quantity, with a curve for each probe."""
    figure, axes = panels(len(names))
    for axis, name in zip(axes, names):
        quantity = lookup(name, *probes.values())
        curves = [quantity.compute(probe) for probe in probes.values()]
        for index, (probe, values) in enumerate(zip(probes.values(), curves)):
            axis.plot(*thinned(probe.time, values), **line_style(index))
        axis.set(xlabel="t", ylabel=quantity.title, xmargin=0)
        note_gaps(axis, np.concatenate(curves), "samples")
        if style.scale == "log":
            axis.set_yscale("log")
        if style.limits:
            axis.set_ylim(style.limits)
    legend(axes[0], axes[0].lines, list(probes))
    return heading(figure, style)
