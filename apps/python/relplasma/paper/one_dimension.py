"""The convergence tables and the paper's 1-D problems."""

import math
from collections.abc import Sequence

from ..plot import Style, draw_fields
from ..plot.canvas import legend
from . import cases, measures
from .cases import EXPLICIT, IMEX, MULTID
from .page import Section
from .runner import Runner

# The paper's L1 errors, explicit and IMEX, from 32 cells a side to 2048.
PAPER_ERRORS = {
    1: ([1.29481e-1, 4.83174e-2, 1.52820e-2, 4.25288e-3, 1.16120e-3, 3.13057e-4, 8.27499e-5],
        [1.29676e-1, 4.83361e-2, 1.52902e-2, 4.25412e-3, 1.16151e-3, 3.13114e-4, 8.27657e-5]),
    2: ([1.29620e-1, 4.83174e-2, 1.52820e-2, 4.25288e-3, 1.16120e-3, 3.13057e-4, 8.27499e-5],
        [1.29620e-1, 4.83262e-2, 1.52890e-2, 4.25412e-3, 1.16150e-3, 3.13113e-4, 8.27656e-5])}
# The paper's explicit time over its IMEX time, and its explicit CFL number.
PAPER_TIMING = {
    ("1e4", 256): (11.07 / 2.85, 0.02), ("1e5", 256): (201.68 / 2.81, 0.0011),
    ("1e4", 512): (20.34 / 9.39, 0.04), ("1e5", 512): (331.81 / 9.34, 0.0025),
    ("1e4", 1024): (39.99 / 38.93, 0.08), ("1e5", 1024): (1172.85 / 34.35, 0.0049)}


def convergence(section: Section, run: Runner, dimension: int, finest: int) -> None:
    sizes = [32 << level for level in range(7) if 32 << level <= finest]
    heading = ["cells a side"]
    columns: list[Sequence[object]] = [sizes]
    for (name, scheme), printed in zip(MULTID.items(), PAPER_ERRORS[dimension]):
        errors = [measures.smooth_wave_error(
            run(cases.SMOOTH_WAVE.on(*[size] * dimension).using(scheme))) for size in sizes]
        heading += [name, "order", "paper"]
        columns += [[f"{error:.3e}" for error in errors],
                    ["", *(f"{math.log2(a / b):.2f}" for a, b in zip(errors, errors[1:]))],
                    [f"{error:.3e}" for error in printed]]
    section.table("errors", f"L1 error of the ion density at t = 2, in {dimension}-D.", heading,
                  zip(*columns))


def brio_wu(section: Section, run: Runner) -> None:
    sizes = (400, 800, 1600) if section.quick else (400, 1600, 6400)
    limit = {"MHD limit": run(cases.brio_wu("1e5").on(sizes[-1]).using(IMEX)).at()}
    section.text(f"The MHD limit is O2IMEX-MultiD on {sizes[-1]} cells with r√(4π) = 1e5.")
    frame = {f"{name}, {size} cells": run(cases.brio_wu("1e3").on(size).using(scheme)).at()
             for size in sizes for name, scheme in MULTID.items()}
    section.figure("resolutions", "Total density at three resolutions, with r√(4π) = 1e3.",
                   draw_fields({**frame, **limit}, ["rho"]))
    for place, size in (("coarse", sizes[0]), ("fine", sizes[-1])):
        frame = {f"r√(4π) = {coupling}": run(cases.brio_wu(coupling).on(size).using(IMEX)).at()
                 for coupling in ("1e3", "1e4", "1e5")}
        section.figure(f"skin_depths_{place}", f"Total density at three skin depths, {size} cells.",
                       draw_fields({**frame, **limit}, ["rho"], Style(title=f"{size} cells")))


def timing(section: Section, run: Runner) -> None:
    rows = []
    for coupling, size in sorted(PAPER_TIMING):
        if section.quick and size > (512 if coupling == "1e4" else 256):
            continue
        imex, explicit = (run(cases.brio_wu(coupling).on(size).using(scheme).for_timing()).summary
                          for scheme in (IMEX, EXPLICIT))
        row: list[object] = [coupling, size]
        for summary in (imex, explicit):
            row += [f"{summary['step_seconds']:.3g}",
                    f"{summary['time'] / summary['steps'] * size:.2g}"]
        ratio, cfl = PAPER_TIMING[coupling, size]
        rows.append([*row, cfl, f"{explicit['step_seconds'] / imex['step_seconds']:.1f}",
                     f"{ratio:.1f}"])
    section.table(
        "seconds", "Seconds of stepping on one thread, and the mean CFL number, on Brio-Wu.",
        ["r√(4π)", "cells", "IMEX", "CFL", "explicit", "CFL", "paper's CFL", "explicit / IMEX",
         "paper's ratio"], rows)


def current_sheet(section: Section, run: Runner) -> None:
    runs = {name: run(cases.CURRENT_SHEET.using(scheme)) for name, scheme in MULTID.items()}
    figure = draw_fields({name: result.at() for name, result in runs.items()}, ["by"])
    axis, first = figure.axes[0], next(iter(runs.values()))
    axis.plot(first.at().coordinates("x")[::8], measures.sheet_solution(first)[::8], "k.")
    legend(axis, axis.lines, [*runs, "erf solution"])
    section.figure("by", "By on 400 cells, with the solution of the diffusion equation.", figure)
    section.table("errors", "Greatest error of By at t = 9.", ["scheme", "error"],
                  [[name, f"{measures.sheet_error(result):.2e}"] for name, result in runs.items()])
