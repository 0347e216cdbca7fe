"""`relplasma plot`."""

import argparse
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib

from .. import options, quantities
from ..errors import InputError, unknown
from ..run import Run
from ..snapshot import Snapshot
from .canvas import Style, save
from .fields import animate, draw_fields
from .histories import default_columns, draw_histories

Cut = tuple[str, float | None]


def _cut(text: str) -> Cut:
    axis, equals, position = (part.strip() for part in text.lower().partition("="))
    if axis not in ("x", "y", "z"):
        raise argparse.ArgumentTypeError(f"'{text}' is not like z or z=0.25")
    return axis, options.number(position) if equals else None


def _parser() -> options.Parser:
    parser = options.Parser(
        "plot", "Draws runs into DIR/plots: by default an overview of the last snapshot, and the "
        "history. Several runs are compared, in the first one's folder.")
    add = parser.add_argument
    add("folders", nargs="*", metavar="DIR", type=Path, help="a run's folder")
    add("-q", "--quantity", type=options.names, action="extend", default=[], metavar="NAME,...",
        help="draw these quantities, one file each")
    add("--history", type=options.names, action="extend", default=[], metavar="COLUMN,...",
        help="draw these columns of history.csv, one file each")
    add("--list", action="store_true", help="list the quantities")
    when = parser.add_mutually_exclusive_group().add_argument
    when("-t", "--time", type=options.number, help="the snapshot nearest to this time")
    when("--all", action="store_true", help="every snapshot")
    when("--animate", action="store_true", help="every snapshot, as a GIF")
    add("--fps", type=options.whole_number(1, 50), default=5, help="frames a second (default 5)")
    add("--slice", type=_cut, action="append", default=[], metavar="AXIS[=POSITION]",
        help="cut a plane from 3-D (default: the middle of z) or a line from 2-D; may be repeated")
    add("--scale", choices=["auto", "linear", "log"], default="auto", help="of the values")
    add("--range", type=options.number, nargs=2, metavar=("LOW", "HIGH"), help="of the values")
    add("--colormap", metavar="NAME", help="one of matplotlib's")
    add("--no-field-lines", action="store_true", help="leave them off the colour maps")
    add("--label", action="append", default=[], help="a run's label; give one for each DIR")
    add("--title", help="the heading (default: the run's label)")
    add("-o", "--output", type=Path, metavar="FOLDER", help="in place of DIR/plots")
    add("--format", choices=["png", "pdf", "svg"], default="png", help="of still pictures")
    add("--dpi", type=options.whole_number(20, 600), help="default 120, and 80 for a GIF")
    return parser


def _labelled(folders: Sequence[Path], labels: Sequence[str]) -> dict[str, Run]:
    runs = [Run(folder) for folder in folders]
    if not labels:
        labels = [os.path.basename(os.path.abspath(folder)) for folder in folders]
        if len(set(labels)) < len(labels):
            labels = [str(folder) for folder in folders]
    if len(labels) != len(runs):
        raise InputError(f"--label was given {len(labels)} time(s) for {len(runs)} run(s)")
    if len(set(labels)) < len(labels):
        raise InputError("a folder or a label is given twice")
    return dict(zip(labels, runs))


def _style(given: argparse.Namespace, runs: Mapping[str, Run]) -> Style:
    limits = (given.range[0], given.range[1]) if given.range else None
    if limits and limits[0] >= limits[1]:
        raise InputError("--range needs LOW below HIGH")
    if given.colormap and given.colormap not in matplotlib.colormaps:
        raise unknown("colour map", given.colormap,
                      (name for name in matplotlib.colormaps if not name.endswith("_r")))
    title = next(iter(runs)) if given.title is None and len(runs) == 1 else given.title
    return Style(given.scale, limits, given.colormap, not given.no_field_lines, title or "")


def _sliced(snapshot: Snapshot, cuts: Sequence[Cut]) -> Snapshot:
    for axis, position in cuts:
        if axis in snapshot.cuts:
            raise InputError(f"--slice names the axis {axis} twice")
        snapshot = snapshot.slice(axis, position)
    return snapshot.slice("z") if len(snapshot.axes) == 3 else snapshot


def _frames(given: argparse.Namespace, runs: Mapping[str, Run]) -> list[dict[str, Snapshot]]:
    times = [given.time]
    if given.all or given.animate:
        end = min(run.at().time for run in runs.values())
        start = max(run.snapshots[0].time for run in runs.values())
        times = [s.time for s in next(iter(runs.values())).snapshots if start <= s.time <= end]
        if not times:
            raise InputError("the runs have no time in common")
    return [{label: _sliced(run.at(time), given.slice) for label, run in runs.items()}
            for time in times]


def _overview(snapshot: Snapshot) -> list[str]:
    if len(snapshot.axes) != 1:
        return ["rho", "p", "lorentz_ion", "b"]
    along, second, third = ("xyz"[("xyz".index(snapshot.axes[0]) + i) % 3] for i in range(3))
    return ["rho", "p", f"v{along}", "lorentz_ion", f"b{second}", f"e{third}"]


def _plot_fields(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                 stem: str) -> None:
    frames = _frames(given, runs)
    first = next(iter(frames[0].values()))
    pictures = {quantities.find(name).name: [name] for name in given.quantity}
    cuts = "".join(f"_{axis}{first.cuts[axis]}" for axis, _ in given.slice)
    for name, shown in (pictures or {"overview": _overview(first)}).items():
        if given.animate:
            path = f"{stem}{name}{cuts}.gif"
            animate(frames, shown, path, style, given.dpi or 80, given.fps)
            print(path)
            continue
        for frame in frames:
            step = next(iter(frame.values())).step
            when = f"_{step:010d}" if given.all or given.time is not None else ""
            path = f"{stem}{name}{cuts}{when}.{given.format}"
            save(draw_fields(frame, shown, style), path, given.dpi or 120)
            print(path)


def _plot_histories(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                    stem: str) -> None:
    pictures = {"history_" + re.sub(r"\W", "_", name): [name] for name in given.history}
    if not pictures:  # --scale and --range were meant for the fields
        style = Style(title=style.title)
    for name, shown in (pictures or {"history": default_columns(list(runs.values()))}).items():
        path = f"{stem}{name}.{given.format}"
        save(draw_histories(runs, shown, style), path, given.dpi or 120)
        print(path)


def main(arguments: Sequence[str]) -> None:
    parser = _parser()
    given = parser.parse_intermixed_args(arguments)
    if given.list:
        for quantity in quantities.QUANTITIES.values():
            print(f"{quantity.name:22}{quantity.title}")
        return
    if not given.folders:
        parser.error("give the folder of a run")
    matplotlib.rcParams["text.usetex"] = False  # labels are not TeX
    runs = _labelled(given.folders, given.label)
    style = _style(given, runs)
    stem = os.path.join(given.output or given.folders[0] / "plots",
                        "compare_" if len(runs) > 1 else "")
    picks_fields = (given.quantity or given.slice or given.all or given.animate
                    or given.time is not None)
    if picks_fields or not given.history:
        _plot_fields(given, runs, style, stem)
    if given.history or not picks_fields:
        _plot_histories(given, runs, style, stem)
