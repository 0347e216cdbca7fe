"""What all figures share: the grid of panels, scales, users' text and saving."""

import math
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..quantities import Array

LINE_STYLES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Style:
    scale: str = "auto"  # or linear, log
    limits: tuple[float, float] | None = None  # of the values
    colormap: str | None = None
    field_lines: bool = True
    title: str = ""
    view: tuple[float, float, float, float] | None = None  # of a map: left, right, bottom, top
    mirror: bool = False  # an axisymmetric map is shown on both sides of its axis


def literal(text: str) -> str:
    """Users' text, safe from mathtext and from bytes that are not UTF-8."""
    return "".join(c if c.isprintable() else "?" for c in text).replace("$", r"\$")


def panels(count: int, columns: int = 0,
           size: tuple[float, float] = (4.2, 3.0)) -> tuple[Figure, list[Any]]:
    columns = columns or (2 if count == 4 else min(count, 3))
    rows = math.ceil(count / columns)
    zoom = 1.5 if count == 1 else 1
    figure = Figure(figsize=(zoom * columns * size[0], zoom * rows * size[1] + 0.3),
                    constrained_layout=True)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def heading(figure: Figure, style: Style, *details: str) -> Figure:
    if text := ", ".join(filter(None, [style.title, *details])):
        figure.suptitle(literal(text))
    return figure


def line_style(index: int) -> dict[str, Any]:
    """Dashes keep curves apart that lie on each other."""
    return {"color": f"C{index % 10}", "linestyle": LINE_STYLES[index % 4], "linewidth": 1.2}


def thinned(x: Array, y: Array, stretches: int = 5000) -> tuple[Array, Array]:
    """Of a long curve, the lowest and the highest point of each stretch, which look the same."""
    length = len(y) // stretches
    if length < 4:
        return x, y
    whole = length * (len(y) // length)
    blocks, starts = y[:whole].reshape(-1, length), np.arange(0, whole, length)
    lowest, highest = (np.where(np.isfinite(blocks), sign * blocks, np.inf).argmin(1)
                       for sign in (1, -1))
    kept = np.unique(np.concatenate([[0], starts + lowest, starts + highest,
                                     np.arange(whole - 1, len(y))]))
    return x[kept], y[kept]


def legend(axis: Any, lines: Sequence[Any], labels: Sequence[str], **look: Any) -> None:
    # Labels are set afterwards, since matplotlib drops those that start with an underscore.
    box = axis.legend(lines, ["run"] * len(lines), fontsize="small", **look)
    for text, label in zip(box.get_texts(), labels):
        text.set_text(literal(label))


def note_gaps(axis: Any, values: Array, what: str = "cells") -> None:
    """Says how many values can't be drawn, as a few would go unseen."""
    if count := np.count_nonzero(~np.isfinite(values)):
        axis.text(0.02, 0.02, f"not finite in {count} of {values.size} {what}", fontsize="small",
                  transform=axis.transAxes, va="bottom", zorder=5,
                  bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 2})


@dataclass(frozen=True)
class Extent:
    """The range of some finite values."""
    low: float = math.inf
    high: float = -math.inf
    sample: Array = field(default_factory=lambda: np.empty(0), compare=False)  # of those above 0

    def including(self, values: Array) -> "Extent":
        finite = values[np.isfinite(values)]
        positive = np.sort(finite[finite > 0])
        stride = 1 + finite.size // 10000
        return Extent(float(finite.min(initial=self.low)), float(finite.max(initial=self.high)),
                      np.append(self.sample, positive[stride // 2::stride]))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write aside, which takes the place of `path` once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    aside = path.with_name(f".{os.getpid()}{path.suffix}")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield aside
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)


def save(figure: Figure, path: str | os.PathLike[str], dpi: int = 120) -> None:
    with replacing(Path(path)) as aside:
        figure.savefig(aside, dpi=dpi)
