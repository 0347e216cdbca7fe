"""The paper's 2-D problems, each with all six schemes."""

from collections.abc import Sequence

from ..plot import Style, draw_fields, draw_histories
from ..run import Run
from . import cases, measures
from .cases import IMEX, MULTID, SIX_SCHEMES, Case
from .page import Section
from .runner import Runner

CONSTRAINTS = ["div_b_l1", "div_b_l2", "ampere_l1", "ampere_l2"]


def _six_runs(section: Section, run: Runner, case: Case, tag: str = "") -> dict[str, Run]:
    """Runs the six schemes and shows how they keep the constraints."""
    runs = {name: run(case.using(scheme)) for name, scheme in SIX_SCHEMES.items()}
    cells = " × ".join(next(iter(runs.values())).config["mesh.cells"].split())
    section.figure(
        f"constraints{tag}", f"Norms of div B and of the Ampère residual on {cells} cells. The "
        "paper calls the second its Gauss's law error.", draw_histories(runs, CONSTRAINTS))
    section.table(f"constraints{tag}", f"Greatest value of each norm during {case.name}.",
                  ["scheme", *CONSTRAINTS],
                  [[name, *(f"{measures.greatest(result, norm):.2e}" for norm in CONSTRAINTS)]
                   for name, result in runs.items()])
    return runs


def _maps(section: Section, runs: dict[str, Run], names: Sequence[str], tag: str = "",
          time: float | None = None, scale: str = "auto") -> None:
    for name in MULTID:
        section.figure(f"{name.lower()}{tag}", f"{name}; the lines follow the magnetic field.",
                       draw_fields({name: runs[name].at(time)}, names, Style(scale, title=name)))


def _extremes(section: Section, runs: dict[str, Run], tag: str = "") -> None:
    found = {name: measures.extremes(result) for name, result in runs.items()}
    section.table(
        f"extremes{tag}", "At the end of the run.", ["scheme", *next(iter(found.values()))],
        [[name, *(f"{value:.4g}" for value in row.values())] for name, row in found.items()])


def smooth_wave(section: Section, run: Runner) -> None:
    size = 32 if section.quick else 100
    section.text("The forcing drives div E here, so the Ampère residual is not zero.")
    _six_runs(section, run, cases.SMOOTH_WAVE.on(size, size))


def orszag_tang(section: Section, run: Runner) -> None:
    size = 100 if section.quick else 200
    runs = _six_runs(section, run, cases.ORSZAG_TANG.on(size, size))
    _maps(section, runs, ["rho", "p", "lorentz_ion", "b"])
    _extremes(section, runs)


def blast(section: Section, run: Runner) -> None:
    size = 100 if section.quick else 200
    for tag, b0 in (("_weak", 0.1), ("_strong", 1.0)):
        section.text(f"With B0 = {b0:g}:")
        runs = _six_runs(section, run, cases.blast(b0).on(size, size), tag)
        _maps(section, runs, ["rho", "p", "lorentz_ion", "magnetic_pressure"], tag, scale="log")
        _extremes(section, runs, tag)


def gem(section: Section, run: Runner) -> None:
    runs = _six_runs(section, run, cases.GEM.on(*((64, 32) if section.quick else (512, 256))))
    _maps(section, runs, ["rho", "bz", "vx_ion", "vx_electron"], time=80)
    section.figure("flux", "Reconnected flux.", draw_histories(runs, ["reconnected_flux"]))
    times = range(0, 101, 20)
    section.table(
        "flux", "Reconnected flux, and the greatest electron |vx| at t = 80 (the paper has 0.6).",
        ["scheme", *(f"t = {time}" for time in times), "|vx|"],
        [[name, *(f"{flux:.4g}" for flux in measures.reconnected_flux(result, times)),
          f"{abs(result.at(80)['vx_electron']).max():.2f}"] for name, result in runs.items()])


def gauss(section: Section, run: Runner) -> None:
    case = cases.GEM.on(*((64, 32) if section.quick else (128, 64))).using(IMEX)
    runs = {"current = cell (the paper's)": run(case),
            "current = flux": run(cases.with_flux_current(case))}
    section.figure("gem", "The error of Gauss's law itself on GEM, and the reconnected flux.",
                   draw_histories(runs, ["gauss_max", "reconnected_flux"]))
    section.table(
        "gem", f"Gauss's law during {case.name}.",
        ["", "greatest |div E − κ ρc|", "greatest |ρc| at the end", "flux at the end"],
        [[name, f"{measures.greatest(result, 'gauss_max'):.2e}",
          f"{abs(result.at()['charge']).max():.2e}",
          f"{result.history['reconnected_flux'][-1]:.4g}"] for name, result in runs.items()])
