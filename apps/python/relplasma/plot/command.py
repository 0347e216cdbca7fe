"""`relplasma plot`."""

import argparse
import dataclasses
import hashlib
import math
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .. import options, quantities
from ..analysis import SynchrotronMap, synchrotron
from ..errors import InputError, unknown
from ..lookup import lookup, own_quantities
from ..rotator import rotator_of
from ..run import Run
from ..snapshot import Snapshot
from .bodies import draw_luminosity, has_luminosity, inner_view, surrounds_a_body
from .canvas import Style, save
from .emission import draw_synchrotron
from .fields import animate, draw_fields
from .histories import default_columns, draw_growth, draw_histories, draw_probes
from .overview import overview
from .particles import draw_particle_spectra
from .tracks import draw_tracks, most_energetic
from .waves import draw_dispersion, draw_spacetime, draw_spectra

Cut = tuple[str, float | None]
OF_SYNCHROTRON = ("azimuth", "axis", "emitters", "species", "spectral_index", "beam")


def _cut(text: str) -> Cut:
    axis, equals, position = (part.strip() for part in text.lower().partition("="))
    if not axis.isidentifier():
        raise argparse.ArgumentTypeError(f"'{text}' is not like z or z=0.25")
    if angle := re.fullmatch(r"(?:(-?[\d.]+)\*)?pi(?:/([1-9]\d*))?", position):
        return axis, options.number(angle[1] or "1") * math.pi / options.number(angle[2] or "1")
    return axis, options.number(position) if equals else None


def _parser() -> options.Parser:
    parser = options.Parser(
        "plot", "Draws runs into DIR/plots: by default an overview of the last snapshot, and the "
        "history. Several runs are compared, in the first one's folder.")
    add = parser.add_argument
    add("folders", nargs="*", metavar="DIR", type=Path, help="a run's folder")
    for *flags, kind, meaning in [
            ("-q", "--quantity", "NAME", "draw these quantities or formulas, one file each"),
            ("--history", "COLUMN", "draw these columns of history.csv, one file each"),
            ("--growth", "COLUMN", "fit an exponential to these columns of history.csv"),
            ("--spectrum", "NAME", "power spectra; those of b and e sum to the field's energy"),
            ("--spacetime", "NAME", "these quantities along a line against time"),
            ("--dispersion", "NAME", "their power against wave number and frequency"),
            ("--probes", "NAME", "these quantities at the run's probes against time")]:
        add(*flags, type=options.names, action="extend", default=[], metavar=f"{kind},...",
            help=meaning)
    add("--luminosity", action="store_true",
        help="the energy that passes each sphere; a default around a star or a hole")
    add("--particles", action="store_true",
        help="the test particles' spectra and tracks; a default for a run that has them")
    add("--tracks", type=options.names, action="extend", default=[], metavar="ID,...",
        help="the tracks of these particles, over the first --quantity if one is given")
    add("--window", type=options.number, nargs=2, metavar=("START", "END"),
        help="the times for --growth, --spacetime and --dispersion")
    add("--series", metavar="NAME", help="take a slice that the run wrote in place of snapshots")
    add("--list", action="store_true", help="list the quantities, with those of DIR's own")
    when = parser.add_mutually_exclusive_group().add_argument
    when("-t", "--time", type=options.number, help="the snapshot nearest to this time")
    when("--all", action="store_true", help="every snapshot")
    when("--animate", action="store_true", help="every snapshot, as a GIF")
    add("--fps", type=options.whole_number(1, 50), default=5, help="frames a second (default 5)")
    add("--slice", type=_cut, action="append", default=[], metavar="AXIS[=POSITION]",
        help="cut a plane from 3-D (default: the middle of z) or a line from 2-D; may be repeated")
    add("--scale", choices=["auto", "linear", "log"], default="auto", help="of the values")
    add("--range", type=options.number, nargs=2, metavar=("LOW", "HIGH"), help="of the values")
    add("--view", type=options.number, nargs=4, metavar=("LEFT", "RIGHT", "BOTTOM", "TOP"),
        help="the part of a colour map to show")
    add("--mirror", action="store_true", help="show an axisymmetric run on both sides of its axis")
    add("--colormap", metavar="NAME", help="one of matplotlib's")
    add("--no-field-lines", action="store_true", help="leave them off the colour maps")
    add("--label", action="append", default=[], help="a run's label; give one for each DIR")
    add("--title", help="the heading (default: the run's label)")
    add("-o", "--output", type=Path, metavar="FOLDER", help="in place of DIR/plots")
    add("--format", choices=["png", "pdf", "svg"], default="png", help="of still pictures")
    add("--dpi", type=options.whole_number(20, 600), help="default 120, and 80 for a GIF")
    add = parser.add_argument_group("synchrotron maps").add_argument
    add("--synchrotron", type=lambda text: [*map(options.number, options.names(text))],
        action="extend", default=[], metavar="DEGREES,...",
        help="the polarised light seen at these angles from the axis, one file each")
    add("--azimuth", type=options.number, metavar="DEGREES", help="of the observer (default 0)")
    add("--axis", choices=["x", "y", "z"], help="of a 3-D run (default x, and z for a pulsar)")
    add("--emitters", metavar="FORMULA", help="their comoving density (default p_electron)")
    add("--species", choices=["electron", "ion", "both"],
        help="the fluid that they move with (default electron, and both in a pair plasma)")
    add("--spectral-index", type=options.number, metavar="ALPHA",
        help="the flux falls as frequency^-ALPHA (default 0.7)")
    add("--beam", type=options.number, metavar="WIDTH",
        help="the full width at half maximum of the blur (default: 1.5 typical cells)")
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
    view = given.view and (given.view[0], given.view[1], given.view[2], given.view[3])
    if view and not (view[0] < view[1] and view[2] < view[3]):
        raise InputError("--view needs LEFT below RIGHT, and BOTTOM below TOP")
    if given.colormap and given.colormap not in matplotlib.colormaps:
        raise unknown("colour map", given.colormap,
                      (name for name in matplotlib.colormaps if not name.endswith("_r")))
    title = next(iter(runs)) if given.title is None and len(runs) == 1 else given.title
    return Style(given.scale, limits, given.colormap, not given.no_field_lines, title or "", view,
                 given.mirror)


def _sliced(snapshot: Snapshot, cuts: Sequence[Cut], most_axes: int = 2) -> Snapshot:
    """Cuts the middle of the last axes, while too many are left."""
    for axis, position in cuts:
        if snapshot.mesh.axis(axis) in snapshot.cuts:
            raise InputError(f"the axis {axis} is sliced twice")
        snapshot = snapshot.slice(axis, position)
    while len(snapshot.axes) > most_axes:
        snapshot = snapshot.slice(snapshot.axes[-1])
    return snapshot


def _frames(given: argparse.Namespace, runs: Mapping[str, Run],
            most_axes: int = 2) -> list[dict[str, Snapshot]]:
    times = [given.time]
    if given.all or given.animate:
        series = [run.series(given.series) for run in runs.values()]
        start, end = max(s[0].time for s in series), min(s[-1].time for s in series)
        times = [s.time for s in series[0] if start <= s.time <= end]
        if not times:
            raise InputError("the runs have no time in common")
    return [{label: _sliced(run.series(given.series)[-1] if time is None
                            else run.at(time, given.series), given.slice, most_axes)
             for label, run in runs.items()} for time in times]


def _place(given: argparse.Namespace, snapshot: Snapshot) -> str:
    """For a file's name."""
    return (f"_{given.series}" if given.series else "") + "".join(
        f"_{axis}{snapshot.cuts[snapshot.mesh.axis(axis)]}" for axis, _ in given.slice)


def _when(given: argparse.Namespace, snapshot: Snapshot) -> str:
    return f"_{snapshot.step:010d}" if given.all or given.time is not None else ""


def _write(given: argparse.Namespace, figure: Figure, name: str) -> None:
    save(figure, f"{name}.{given.format}", given.dpi or 120)
    print(f"{name}.{given.format}")


def _word(column: str) -> str:
    return re.sub(r"\W", "_", column)


def _stems(texts: Sequence[str], *sources: quantities.Source) -> dict[str, str]:
    """The quantities, by their part of a file's name. That of a formula has its words, and a digest
    which tells a + b from a - b."""
    found = {}
    for text in texts:
        name = lookup(text, *sources).name
        if not re.fullmatch(r"[a-z_]\w*", name, re.ASCII):
            words = "_".join(re.findall(r"\w+", name, re.ASCII))[:48]
            name = f"{words}_{hashlib.sha256(name.replace(' ', '').encode()).hexdigest()[:6]}"
        found[name] = text
    return found


def _plot_fields(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                 stem: str) -> None:
    # A pulsar has planes of its own, which are not layers of the mesh.
    whole = not given.slice and all(rotator_of(run.series(given.series)[0])
                                    for run in runs.values())
    frames = _frames(given, runs, 3 if whole else 2)
    first = next(iter(frames[0].values()))
    pictures = {name: [text] for name, text in _stems(
        given.quantity, *(snapshot for frame in frames for snapshot in frame.values())).items()}
    cuts = _place(given, first)
    if not pictures and not style.view and surrounds_a_body(first):
        style = dataclasses.replace(style, view=inner_view(first, style.mirror))
    for name, shown in (pictures or {"overview": overview(list(frames[-1].values()))}).items():
        if given.animate:
            path = f"{stem}{name}{cuts}.gif"
            animate(frames, shown, path, style, given.dpi or 80, given.fps)
            print(path)
            continue
        for frame in frames:
            when = _when(given, next(iter(frame.values())))
            _write(given, draw_fields(frame, shown, style), f"{stem}{name}{cuts}{when}")


def _plot_spectra(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                  stem: str) -> None:
    if given.animate:
        raise InputError("--spectrum is not animated; --all draws each snapshot's")
    for frame in _frames(given, runs, 3):
        first = next(iter(frame.values()))
        for name, text in _stems(given.spectrum, *frame.values()).items():
            _write(given, draw_spectra(frame, text, style),
                   f"{stem}spectrum_{name}{_place(given, first)}{_when(given, first)}")


def _plot_luminosity(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                     stem: str) -> None:
    if given.animate:
        raise InputError("--luminosity is not animated; --all draws each snapshot's")
    for frame in _frames(given, runs, 3):
        if given.luminosity or all(map(has_luminosity, frame.values())):
            # Otherwise --scale and --range were meant for the fields.
            figure = draw_luminosity(runs, frame,
                                     style if given.luminosity else Style(title=style.title))
            _write(given, figure, f"{stem}luminosity{_when(given, next(iter(frame.values())))}")


def _plot_synchrotron(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                      stem: str) -> None:
    if given.animate:
        raise InputError("--synchrotron is not animated; --all draws each snapshot's")
    chosen = {key: value for key in OF_SYNCHROTRON if (value := getattr(given, key)) is not None}
    around = f"_{given.azimuth:g}" if given.azimuth else ""
    for frame in _frames(given, runs, 3):
        first = next(iter(frame.values()))
        if given.emitters:
            lookup(given.emitters, *frame.values())  # it must mean the same in all
        for inclination in given.synchrotron:
            maps: dict[str, SynchrotronMap] = {}
            for label, snapshot in frame.items():
                shared = {"beam": light.beam for light in maps.values()}
                maps[label] = synchrotron(snapshot, inclination, **{**chosen, **shared})
            _write(given, draw_synchrotron(maps, style), f"{stem}synchrotron_{inclination:g}"
                   f"{around}{_place(given, first)}{_when(given, first)}")


def _until(given: argparse.Namespace, run: Run) -> list[Snapshot]:
    """The snapshots up to that of --time."""
    if given.time is None:
        return run.snapshots
    return run.snapshots[:run.snapshots.index(run.at(given.time)) + 1]


def _plot_particles(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                    stem: str) -> None:
    series = {label: _until(given, run) for label, run in runs.items()}
    if not given.particles:  # by default, and then --scale and --range were meant for the fields
        style = Style(field_lines=style.field_lines, title=style.title, view=style.view)
        if not all(snapshots and snapshots[-1].has_particles for snapshots in series.values()):
            return
    _write(given, draw_particle_spectra(series, style),
           f"{stem}particle_spectra{_when(given, next(iter(series.values()))[-1])}")
    run, *others = runs.values()
    if not (others or given.tracks) and (run.path / "tracks.csv").exists() and run.tracks:
        _plot_tracks(given, runs, dataclasses.replace(style, scale="auto", limits=None), stem)


def _plot_tracks(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                 stem: str) -> None:
    run, *others = runs.values()
    if others:
        raise InputError("--tracks draws one run at a time")
    known = {str(number): track for number, track in run.tracks.items()}
    if lacking := [name for name in given.tracks if name not in known]:
        raise InputError(f"'{run.path}' has no track of the particle {lacking[0]}; it has "
                         f"{', '.join(list(known)[:20]) or 'none'}{', ...' * (len(known) > 20)}")
    tracks = [known[name] for name in given.tracks] or most_energetic(run.tracks)
    if len(tracks) < len(known) and not given.tracks:
        which = f"the {len(tracks)} most energetic of {len(known)} tracks"
        style = dataclasses.replace(style, title=", ".join(filter(None, [style.title, which])))
    files = run.series(given.series)
    last = _sliced(files[-1] if given.time is None else run.at(given.time, given.series),
                   given.slice)
    series = [_sliced(file, given.slice) for file in files] if len(last.axes) == 1 else [last]
    _write(given, draw_tracks(tracks, series, next(iter(given.quantity), None), style),
           f"{stem}tracks{_place(given, last)}{_when(given, last)}")


def _plot_waves(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                stem: str) -> None:
    start, end = given.window or (-math.inf, math.inf)
    lines = {label: [_sliced(s, given.slice, 1) for s in run.series(given.series)
                     if start <= s.time <= end] for label, run in runs.items()}
    every = [snapshot for series in lines.values() for snapshot in series]
    if not every:
        raise InputError("the --window holds no snapshot")
    for kind, draw in ("spacetime", draw_spacetime), ("dispersion", draw_dispersion):
        for name, text in _stems(getattr(given, kind), *every).items():
            figure = draw(lines, text, style)
            _write(given, figure,
                   f"{stem}{kind}_{name}{_place(given, next(iter(lines.values()))[0])}")


def _plot_curves(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                 stem: str) -> None:
    for column in given.growth:
        figure = draw_growth(runs, column, given.window, style)
        _write(given, figure, f"{stem}growth_{_word(column)}")
        for text in figure.axes[0].get_legend().get_texts():
            print(f"  {text.get_text()}")
    if given.probes:
        probes = {f"{label}: " * (len(runs) > 1) + place: probe
                  for label, run in runs.items() for place, probe in run.probes.items()}
        if not probes:
            raise InputError("there are no probes to draw; the config's [probes] places them")
        for name, text in _stems(given.probes, *probes.values()).items():
            _write(given, draw_probes(probes, [text], style), f"{stem}probes_{name}")


def _plot_histories(given: argparse.Namespace, runs: Mapping[str, Run], style: Style,
                    stem: str) -> None:
    pictures = {f"history_{_word(name)}": [name] for name in given.history}
    if not pictures:  # --scale and --range were meant for the fields
        style = Style(title=style.title)
    for name, shown in (pictures or {"history": default_columns(list(runs.values()))}).items():
        _write(given, draw_histories(runs, shown, style), stem + name)


def _list_quantities(given: argparse.Namespace) -> None:
    titles = {name: quantity.title
              for name, quantity in (quantities.QUANTITIES | quantities.ON_REQUEST).items()}
    titles["tracer_NAME"] = "a tracer of the run"
    for folder in given.folders:
        records = Run(folder).series(given.series)[-1].records
        titles.update(dict.fromkeys(own_quantities(records), f"stored in {folder}"))
    for name, title in titles.items():
        print(f"{name:21} {title}")


def main(arguments: Sequence[str]) -> None:
    parser = _parser()
    given = parser.parse_intermixed_args(arguments)
    if given.list:
        _list_quantities(given)
        return
    if not given.folders:
        parser.error("give the folder of a run")
    matplotlib.rcParams["text.usetex"] = False  # labels are not TeX
    runs = _labelled(given.folders, given.label)
    style = _style(given, runs)
    stem = os.path.join(given.output or given.folders[0] / "plots",
                        "compare_" if len(runs) > 1 else "")
    waves = given.spacetime or given.dispersion
    if given.window and not (waves or given.growth):
        parser.error("--window goes with --growth, --spacetime or --dispersion")
    # Options that choose a time or a place imply the overview, unless another picture uses them.
    picks_time = given.all or given.animate or given.time is not None
    of_a_time = (given.spectrum or given.luminosity or given.synchrotron or given.particles
                 or given.tracks)
    picks_fields = given.quantity or not of_a_time and (
        picks_time or (given.slice or given.series) and not waves)
    default = not (picks_fields or of_a_time or waves or given.history or given.growth
                   or given.probes)
    for key in OF_SYNCHROTRON:
        if getattr(given, key) is not None and not given.synchrotron:
            parser.error(f"--{key.replace('_', '-')} goes with --synchrotron")
    if (given.particles or given.tracks) and (given.all or given.animate):
        parser.error("--particles and --tracks show all times in one picture, so they go with "
                     "neither --all nor --animate")
    if given.mirror and not (picks_fields or default):
        parser.error("--mirror goes with colour maps: the overview, or those of --quantity")
    if given.time is None and (picks_fields or default or of_a_time or waves):
        for lag in filter(None, (run.lag(given.series) for run in runs.values())):
            print(f"warning: {lag}", file=sys.stderr)
    for wanted, plot in [(picks_fields or default, _plot_fields),
                         (given.history or default, _plot_histories),
                         (given.luminosity or default, _plot_luminosity),
                         (given.particles or default, _plot_particles),
                         (given.tracks, _plot_tracks), (given.synchrotron, _plot_synchrotron),
                         (given.spectrum, _plot_spectra), (waves, _plot_waves),
                         (given.growth or given.probes, _plot_curves)]:
        if wanted:
            plot(given, runs, style, stem)
