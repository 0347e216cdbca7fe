"""Columns of history.csv against time."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError, unknown
from ..quantities import Array
from ..run import Run
from .canvas import Style, legend, line_style, literal, panels

ERROR_NORMS = ("div_b_", "ampere_", "gauss_")
REMEDIES = ("repaired_cells", "retried_steps")


def columns(run: Run) -> dict[str, Array]:
    """The history, with the total energy."""
    history = run.history
    if "energy_fluid" in history and "energy_field" in history:
        return {"energy": history["energy_fluid"] + history["energy_field"], **history}
    return history


def default_columns(runs: Sequence[Run]) -> list[str]:
    """Energies, entropy, constraints, remedies if any were used, and the problems' own."""
    names = ["energy_fluid", "energy_field", "entropy", "div_b_l1", "ampere_l1", "gauss_l1"]
    for run in runs:
        present = list(run.history)
        if "repaired_cells" in present:
            names += [name for name in present[present.index("repaired_cells"):]
                      if name not in REMEDIES or run.history[name].any()]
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
            axis.plot(history["time"][shown], values[shown], **line_style(index),
                      marker="." if shown.sum() < 5 else None)
        axis.set(xlabel="t", ylabel=literal(name), yscale="log" if log else "linear")
        if style.limits:
            axis.set_ylim(style.limits)
    if len(runs) > 1:
        legend(axes[0], axes[0].lines, list(runs))
    if style.title:
        figure.suptitle(literal(style.title))
    return figure
