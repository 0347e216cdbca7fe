"""The long validations of the paper's schemes. Each prints its values beside their targets.

    build/pytest -s tests/problems/validate.py [-k "not paper_size"]

With RELPLASMA_VALIDATION_DIR set, the runs are kept there, and a later call goes on from them
unless the solver has been rebuilt.
"""

import numpy as np
import pytest

import reference_figures as reference
from convergence import MC, converge, last_order
from relplasma.paper import cases, measures
from relplasma.paper.cases import EXPLICIT, IMEX, SIX_SCHEMES, Scheme

six_schemes = pytest.mark.parametrize("scheme", SIX_SCHEMES.values(), ids=list(SIX_SCHEMES))


@pytest.mark.parametrize("row, scheme, dimension", [
    ("explicit", EXPLICIT, 1), ("imex", IMEX, 1), ("mc", Scheme(limiter="mc"), 1), ("2d", IMEX, 2)])
def test_smooth_wave_errors(run, targets, row, scheme, dimension):
    for level, target in enumerate(reference.SMOOTH_WAVE[row]):
        result = run(cases.SMOOTH_WAVE.on(*[32 << level] * dimension).using(scheme))
        targets.near("L1 of the ion density", measures.smooth_wave_error(result), target, 0.03)


@six_schemes
def test_smooth_wave_constraints(run, targets, scheme):
    result = run(cases.SMOOTH_WAVE.on(32, 32).using(scheme))
    targets.constraints(result, ["div_b_l1"])
    targets.masses(result)


def test_brio_wu_cost_does_not_grow_with_stiffness(run, targets):
    costs = []
    for power in range(2, 9):
        summary = run(cases.brio_wu(f"1e{power}").on(1600).for_timing()).summary
        targets.near("steps, at CFL 0.8", summary["steps"], 800, 0)
        costs.append(summary["step_seconds"] / summary["steps"])
    targets.below("dearest step over cheapest", max(costs) / min(costs), 1.5)


@six_schemes
def test_current_sheet(run, targets, scheme):
    targets.below("greatest error of By",
                  measures.sheet_error(run(cases.CURRENT_SHEET.using(scheme))), 2e-3)


@six_schemes
def test_orszag_tang(run, targets, scheme):
    result = run(cases.ORSZAG_TANG.on(200, 200).using(scheme))
    history = result.history
    if scheme.maxwell == "multid":
        for name, value in measures.extremes(result).items():
            targets.near(name, value, reference.ORSZAG_TANG[name], 0.01)
        targets.below("greatest div_b_max", measures.greatest(result, "div_b_max"), 1e-10)
    else:
        targets.near("div_b_l1 at the end", history["div_b_l1"][-1],
                     reference.ORSZAG_TANG_DIV_B[scheme.maxwell], 0.3)
    targets.constraints(result)
    targets.masses(result)
    targets.below("greatest change of entropy", np.diff(history["entropy"]).max(), 0)


@six_schemes
@pytest.mark.parametrize("units, b0", reference.BLAST)
def test_blast(run, targets, units, b0, scheme):
    case = cases.blast(b0).on(200, 200).using(scheme)
    result = run(case if units == "gaussian" else case.varied(units, {"physics.units": units}))
    targets.constraints(result)
    targets.near("greatest ion Lorentz factor", result.at()["lorentz_ion"].max(),
                 reference.BLAST[units, b0], 0.02)


def check_gem(targets, result, cells):
    fluxes = measures.reconnected_flux(result, reference.GEM_TIMES)
    for time, flux, target in zip(reference.GEM_TIMES, fluxes, reference.GEM_FLUX[cells]):
        targets.near(f"reconnected flux at t = {time}", flux, target, 0.03)
    targets.constraints(result)
    targets.masses(result)


@six_schemes
def test_gem(run, targets, scheme):
    # The figures are multid's. plain smears the normal field, and is 14% below them on 128 x 64.
    cells = 256 if scheme.maxwell == "plain" else 128
    check_gem(targets, run(cases.GEM.on(cells, cells // 2).using(scheme)), cells)


def test_gem_gauss_law(run, targets):
    result = run(cases.with_flux_current(cases.GEM.on(128, 64).using(IMEX)))
    targets.below("greatest gauss_max", measures.greatest(result, "gauss_max"), 1e-12)
    targets.constraints(result)


def test_gem_at_the_paper_size(run, targets):
    result = run(cases.GEM.on(512, 256).using(IMEX))
    check_gem(targets, result, 512)
    targets.near("greatest electron |vx| at t = 80", np.abs(result.at(80)["vx_electron"]).max(),
                 reference.GEM_ELECTRON_SPEED, 0.03)


def test_circular_wave_along_the_diagonal(relplasma, targets):
    errors = converge(relplasma, "circular_wave", [32, 64], "mesh.cells=8x8x8", "time.end=0.25",
                      *MC)
    for name in ("bx", "by", "bz"):
        targets.above(f"order of {name}, 32 to 64 cells", last_order(errors[name]), 1.7)
