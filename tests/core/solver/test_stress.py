"""States that end other codes in NaN: cold, ultra-relativistic, strongly magnetised, stiff."""

import numpy as np
import pytest

from setups import ACCURATE, PAPER, TUBE, keys, mhd, run_state


def neutral_tube(gamma, left, right):
    """Two equal, nearly uncharged fluids; a side is (rho, vx, vy, p)."""
    settings = ["ion.charge_to_mass=1e-9", "electron.charge_to_mass=-1e-9"]
    for species in ("ion", "electron"):
        settings.append(f"{species}.gamma={gamma}")
        for side, (rho, vx, vy, p) in (("left", left), ("right", right)):
            settings += [f"problem.rho_{species}_{side}={rho}", f"problem.p_{species}_{side}={p}",
                         f"problem.v_{species}_{side}={vx} {vy} 0"]
    return settings


def brio_wu(mass_ratio, r):
    settings = [f"ion.charge_to_mass={r}", f"electron.charge_to_mass={-mass_ratio * r}",
                "ion.gamma=2", "electron.gamma=2", "problem.b_left=0.5 1 0",
                "problem.b_right=0.5 -1 0"]
    for side, rho, p in (("left", 1, 0.5), ("right", 0.125, 0.05)):
        for species, share in (("ion", mass_ratio), ("electron", 1)):
            settings += [f"problem.rho_{species}_{side}={rho * share / (mass_ratio + 1)}",
                         f"problem.p_{species}_{side}={p}"]
    return settings


TUBES = {
    "cold": neutral_tube("5/3", (5, 0, 0, 20), (1, 0, 0, 1e-7)),
    "strong": neutral_tube("5/3", (1, 0, 0, 1000), (1, 0, 0, 0.01)),
    "sheared": neutral_tube("5/3", (1, 0, 0.9, 1000), (1, 0, 0.9, 0.01)),
    "receding": neutral_tube("5/3", (1, -0.9, 0, 0.01), (1, 0.9, 0, 0.01)),
    "gamma_10": neutral_tube("4/3", (1, 0.995, 0, 0.01), (1, -0.995, 0, 0.01)),
    "gamma_100": neutral_tube("4/3", (1, 0.99995, 0, 0.01), (1, -0.99995, 0, 0.01)),
}
SHOCKED_DENSITY = {"gamma_10": 43.0, "gamma_100": 403.0}


def assert_finished(run, end):
    assert (run.summary()["status"], run.summary()["time"]) == ("finished", end)
    last = run.snapshot()
    assert all(np.isfinite(values).all() for values in last.values())
    assert all(last[f"{v}_{s}"].min() > 0 for v in ("rho", "p") for s in ("ion", "electron"))


@pytest.mark.parametrize("scheme", ["integrator.name=imex_ssp2", "integrator.name=ssp_rk2",
                                    "integrator.name=imex_ars2", "fluid.name=hll", ACCURATE])
@pytest.mark.parametrize("name", TUBES)
def test_extreme_tube_finishes(relplasma, name, scheme):
    run = relplasma.run("shock_tube", *TUBES[name], scheme, "output.interval=0")
    assert_finished(run, 0.4)
    assert scheme != ACCURATE or run.summary()["steps"] <= 300
    if name in SHOCKED_DENSITY:
        x = (np.arange(400) + 0.5) / 400 - 0.5
        plateau = run.snapshot()["rho_ion"][(x > -0.1) & (x < -0.025)]
        assert np.median(plateau) == pytest.approx(SHOCKED_DENSITY[name], rel=0.02)


@pytest.mark.parametrize("name, cells", [("cold", "400"), ("gamma_10", "400"),
                                         ("gamma_100", "400"), ("gamma_10", "100 12")])
@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
def test_repair_conserves_mass_and_energy(relplasma, preset, name, cells):
    run = relplasma.run("shock_tube", *TUBES[name], "boundary.x=periodic", f"mesh.cells={cells}",
                        preset, "output.interval=0")
    history = run.history()
    assert history["repaired_cells"][-1] == run.summary()["repaired_cells"] > 0
    for mass in ("mass_ion", "mass_electron"):
        assert np.abs(history[mass] / history[mass][0] - 1).max() < 1e-13
    energy = history["energy_fluid"] + history["energy_debt"]
    assert np.abs(energy / energy[0] - 1).max() < 1e-11


@pytest.mark.parametrize("r", [1, 10, 100, 1e3, 1e4, 1e6])
@pytest.mark.parametrize("mass_ratio", [1, 25, 100, 1836])
def test_brio_wu_with_unequal_masses_finishes(relplasma, mass_ratio, r):
    run = relplasma.run("shock_tube", *brio_wu(mass_ratio, r), PAPER, "output.interval=0")
    assert_finished(run, 0.4)
    assert run.summary()["retried_steps"] < 70


@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
def test_blast_in_a_very_strong_field_needs_no_retry(relplasma, preset):
    run = relplasma.run("blast", "mesh.cells=100 100", "physics.units=heaviside", "problem.b0=10",
                        preset, "output.interval=0")
    assert_finished(run, 4)
    assert run.summary()["retried_steps"] == 0


@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
def test_without_the_remedies_the_failure_is_named(relplasma, preset):
    run = relplasma.run("shock_tube", *TUBES["gamma_100"], preset, "robustness.repair=false",
                        "robustness.max_retries=0", status=3)
    message = run.process.stderr
    for part in ("at step 1,", "cell (", "at x = ", "the ion state", "D = ", "energy = "):
        assert part in message
    assert run.summary()["status"] == "failed"


@pytest.mark.parametrize("cells", ["41 41", "15 15 15"])
def test_a_point_explosion_leaves_no_checkerboard(relplasma, cells):
    """At CFL 1 the repair would keep the even cells apart from the odd ones."""
    state = [*mhd(1, "x^2 + y^2 + z^2 < 1e-6 ? 1e4 : 1e-4", r=1, gamma="5/3"), "time.end=0.25",
             *keys("mesh", cells=cells, lower=-0.5, upper=0.5)]
    found, slow = (run_state(relplasma, *state, *more).snapshot()["p_ion"]
                   for more in ([], ["time.cfl=0.7"]))
    even = np.indices(found.shape).sum(axis=0) % 2 == 0
    assert found[even].sum() / found[~even].sum() == pytest.approx(
        slow[even].sum() / slow[~even].sum(), rel=0.03)


@pytest.mark.parametrize("place, shortened", [(0, True), (0.3, False)])
def test_marks_shorten_the_step_only_in_narrow_cells(relplasma, place, shortened):
    """The cells are narrowest in the middle."""
    mesh = [*keys("mesh", cells=200, lower=-0.5, upper=0.5, map_x="finer 3 at 0"),
            "boundary.x=outflow", "time.cfl=1", "time.max_steps=5"]
    calm, marked = (run_state(relplasma, *mhd(1, f"x < {place} ? {p} : 1e-2", r=1, gamma="5/3"),
                              *mesh).history() for p in (1e-2, 1e2))
    assert calm["repaired_cells"][-1] == 0 < marked["repaired_cells"][-1]
    assert marked["time"][-1] / calm["time"][-1] == pytest.approx(0.8 if shortened else 1, rel=0.02)


def test_a_shock_into_cold_gas_overshoots_little(relplasma):
    """Marti and Mueller's first tube, whose exact shell moves at 0.714."""
    last = run_state(relplasma, *mhd("x < 0 ? 10 : 1", "x < 0 ? 13.3 : 1e-6", gamma="5/3"), *TUBE,
                     "mesh.cells=100").snapshot()
    assert last["lorentz_ion"].max() == pytest.approx((1 - 0.714**2)**-0.5, rel=0.02)
