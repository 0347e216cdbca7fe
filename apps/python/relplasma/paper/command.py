"""`relplasma paper`."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import options
from ..errors import Failure, InputError, unknown
from . import cost, one_dimension, two_dimensions
from .page import Section, write_index
from .runner import SOLUTION_FAILED, Runner

MARKER = ".relplasma-paper"
Sections = dict[str, tuple[str, Callable[[Section, Runner], None]]]


def _sections(finest_2d: int) -> Sections:
    return {
        "convergence_1d": ("Accuracy in 1-D", lambda section, run: one_dimension.convergence(
            section, run, 1, 2048)),
        "brio_wu": ("Brio-Wu shock tube", one_dimension.brio_wu),
        "timing": ("IMEX against explicit time stepping", one_dimension.timing),
        "current_sheet": ("Self-similar current sheet", one_dimension.current_sheet),
        "convergence_2d": ("Accuracy in 2-D", lambda section, run: one_dimension.convergence(
            section, run, 2, finest_2d)),
        "smooth_wave": ("Constraints on the 2-D smooth wave", two_dimensions.smooth_wave),
        "orszag_tang": ("Orszag-Tang vortex", two_dimensions.orszag_tang),
        "blast": ("Blast", two_dimensions.blast),
        "gem": ("GEM reconnection", two_dimensions.gem),
        "gauss": ("Beyond the paper: Gauss's law", two_dimensions.gauss),
        "cost": ("Beyond the paper: error against CPU time", cost.cost)}


def _parser() -> options.Parser:
    parser = options.Parser(
        "paper", "Redoes the paper's tables and figures into a folder with an index page. Finished "
        "runs are kept and interrupted ones resumed.")
    add = parser.add_argument
    add("--quick", action="store_true", help="coarser meshes, which take a few minutes")
    add("-o", "--output", type=Path, metavar="DIR", help="default: paper, or paper-quick")
    add("--only", type=options.names, action="extend", metavar="SECTION,...",
        help=f"some of: {', '.join(_sections(0))}")
    add("--finest-2d", type=int, choices=[32 << level for level in range(7)], metavar="CELLS",
        help="where the 2-D convergence table ends: 32, 64 ... 2048 (default 512, or 128 if quick)")
    add("--threads", type=options.whole_number(1, 4096), metavar="N",
        help="for each run that is not timed (default: all cores)")
    add("--overwrite", action="store_true", help="redo finished runs too")
    return parser


def _claim(folder: Path) -> None:
    """Makes sure that whatever will be replaced in the folder is this command's own."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"'{folder}' is not a folder")
    if not (folder / MARKER).exists():
        for name in ("index.html", "runs", "figures", "tables", "sections"):
            if (folder / name).exists():
                raise InputError(f"'{folder / name}' was not written by this command; choose "
                                 "another folder with -o")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARKER).touch()


def main(arguments: Sequence[str]) -> None:
    given = _parser().parse_args(arguments)
    sections = _sections(given.finest_2d or (128 if given.quick else 512))
    for name in given.only or []:
        if name not in sections:
            raise unknown("section", name, sections)
    folder = given.output or Path("paper-quick" if given.quick else "paper")
    _claim(folder)
    runner = Runner(Path(os.environ["RELPLASMA_PROGRAM"]), Path(os.environ["RELPLASMA_EXAMPLES"]),
                    folder / "runs", given.threads, given.overwrite)

    failures = []
    for name in dict.fromkeys(given.only or sections):
        section = Section(folder, name, given.quick)
        try:
            sections[name][1](section, runner)
        except Failure as failure:
            if failure.status != SOLUTION_FAILED:
                raise
            failures.append(str(failure))  # the other sections are still worth having
            section.text(f"This section is incomplete: {failure}")
        section.save()
        write_index(folder, {key: title for key, (title, _) in sections.items()})
    print(folder / "index.html")
    if failures:
        raise Failure("\n".join(failures), SOLUTION_FAILED)
