"""What the scheme keeps on stretched and curved meshes, however they are split."""

import numpy as np
import pytest

import curved_setups as curved
from curved_setups import imbalance, warped_box
from harness import assert_same_fields
from setups import ACCURATE, keys, lumpy, mhd, run_state, total

CELLS = {1: "40", 2: "20 18", 3: "10 9 8"}
FRICTION = "physics.resistivity=0.02"
BLAST = "problem.p_ion=hypot(x - 0.5, y - 0.5) < 0.2 ? 3 : 0.01"


def shell(inner, outer, geometry="kerr"):
    """Lumps of plasma in a twisted field around a hole or a star."""
    lumps = "(1 + 0.3*sin(r)*cos(3*theta))"
    return [*mhd(lumps, f"0.3/{lumps}", ("0.2*cos(theta)", "0.1*sin(theta)", "0.3*sin(theta)"),
                 (0, 0, "0.2*sin(2*theta)"), 300, 25), "problem.az=3*sin(theta)/r^2",
            f"geometry.name={geometry}", *["geometry.spin=0.7"] * (geometry == "kerr"),
            "mesh.cells=20 18", "mesh.lower=2.5 0", "mesh.upper=8 pi", "mesh.map_x=log",
            "mesh.map_y=s + 0.03*sin(2*pi*s)", f"boundary.x_lower={inner}", "time.end=3",
            f"boundary.x_upper={outer}", *["boundary.spin=0.05*sin(t + theta)"] * (inner == "star")]


@pytest.mark.parametrize("more", [[], [FRICTION], [BLAST], ["scheme.flux_once=false"],
                                  [ACCURATE, "fluid.name=hll", "integrator.name=imex_ars2", BLAST]])
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_periodic_spacetime_keeps_its_totals(relplasma, dimension, more):
    blast = [key.replace("y - 0.5", "0") if dimension == 1 else key for key in more]
    run = run_state(relplasma, *lumpy(), *warped_box(dimension), f"mesh.cells={CELLS[dimension]}",
                    "output.history_every=2", "problem.ey=0", "problem.bz=0", *blast)
    history = run.history()
    kept = ["mass_ion", "mass_electron", "energy_total", *["angular_momentum"] * (dimension < 3)]
    for name in kept:
        assert np.ptp(history[name]) < 1e-12 * history["energy_total"][0], name
    assert history["div_b_max"].max() < 1e-11
    assert (history["repaired_cells"][-1] > 0) == (BLAST in more)


@pytest.mark.parametrize("inner, outer, more", [
    ("conducting", "conducting", [FRICTION]), ("radiating", "radiating", []),
    ("outflow", "problem", ["sources.use=force", "force.z=0.1*sin(theta)"]),
    ("star", "absorbing", ["sources.use=cooling pairs", "cooling.rate=p", "pairs.sigma=0.1"])])
def test_the_budget_closes_around_a_hole(relplasma, inner, outer, more):
    history = run_state(relplasma, *shell(inner, outer), *more, "output.history_every=2").history()
    assert imbalance(history) < 1e-10
    assert abs(history["energy_outflow"][-1]) > 1e-9 * history["energy_total"][0]


def test_a_metric_of_constants_only_changes_the_units(relplasma):
    """With twice the lengths, and half the lapse."""
    more = [FRICTION, "sources.use=cooling", "cooling.rate=p^2", "mesh.cells=16 16"]
    flat = run_state(relplasma, *lumpy(), *more).snapshot()
    state = [key.replace("2*pi*", "4*pi*") for key in lumpy()]
    last = run_state(relplasma, *state, *more, "mesh.upper=0.5", "time.end=0.6",
                     *keys("geometry", name="custom", hx=2, hy=2, hz=2, lapse=0.5)).snapshot()
    assert max(np.abs(last[name] - flat[name]).max() for name in flat) < 1e-9


def test_an_atmosphere_stands_around_a_hole(relplasma):
    """At a uniform temperature as seen from afar, in a gas without rest mass to speak of."""
    def change(cells):
        gas = mhd("1e-9/(1 - 2/r)^1.5", "1/(1 - 2/r)^2", mass_ratio=25, r=1e9)
        run = run_state(relplasma, *gas,
                        "geometry.name=kerr", f"mesh.cells={cells}", "mesh.lower=3", "mesh.upper=9",
                        "mesh.map_x=log", "boundary.x=conducting", "time.end=40")
        return np.abs(total(run.snapshot(), "p") / total(run.snapshot(0), "p") - 1).max()

    assert change(64) < min(1e-3, change(32) / 3)


def test_light_leaves_through_a_radiating_boundary(relplasma):
    pulse = "0.01*exp(-(x/0.05)^2)"
    history = run_state(relplasma, *mhd(1, 1, b=(0, pulse, 0), r=1e-9), "mesh.cells=200",
                        "mesh.lower=-0.5", "mesh.upper=0.5", "boundary.x=radiating",
                        "time.end=0.9").history()
    assert history["energy_field"][-1] < 1e-4 * history["energy_field"][0]


def test_a_background_field_stays_on_a_stretched_mesh(relplasma):
    state = [*mhd(1, 0.01, b=(30, 40, 50)), "mesh.cells=12 12", "mesh.map_x=finer 4 at 0.3"]
    last = run_state(relplasma, *state, "physics.background_field=true").snapshot()
    assert last["p_ion"] == pytest.approx(0.005, rel=1e-10)


def test_a_constant_drag_changes_nothing_between_walls(relplasma):
    state = [*lumpy(), "problem.bx=1", "problem.ey=0", "mesh.cells=16 16", "boundary.x=conducting",
             "geometry.name=custom", "problem.az=0", "problem.rho_electron=rho_ion",
             "electron.charge_to_mass=-10"]
    still = run_state(relplasma, *state).snapshot()
    run = run_state(relplasma, *state, "geometry.drag=0.2")
    assert max(np.abs(run.snapshot()[name] - still[name]).max() for name in still) < 1e-3
    assert imbalance(run.history()) < 1e-12


@pytest.mark.parametrize("kind", ["outflow", "radiating"])
def test_radial_fields_pass_an_open_boundary(relplasma, kind):
    run = run_state(relplasma, *mhd(1, 1, b=("3/r^2", 0, 0), r=1e-9), "problem.ex=1/r^2",
                    "geometry.name=spherical", "mesh.cells=32", "mesh.lower=1", "mesh.upper=3",
                    f"boundary.x={kind}", "time.end=10")
    for name in ("p_ion", "B/x", "E/x"):
        assert run.snapshot()[name] == pytest.approx(run.snapshot(0)[name], rel=1e-8)


@pytest.mark.parametrize("kind", ["outflow", "radiating"])
def test_a_background_field_passes_an_open_boundary(relplasma, kind):
    run = run_state(relplasma, *curved.dipole(), "problem.az=r*sin(theta)/2", f"boundary.x={kind}")
    assert np.abs(run.snapshot()["B/x"] - run.snapshot(0)["B/x"]).max() < 1e-10


SPLIT = {
    "kerr": [*shell("radiating", "absorbing"), FRICTION, "sources.use=pairs", "pairs.sigma=0.1",
             "problem.p_ion=abs(r - 4) < 0.5 ? 50 : 0.1"],
    "star": [*shell("star", "conducting", "spherical"), "problem.bz=0",
             "physics.background_field=true"],
    "thin": [*shell("star", "radiating", "spherical"), "mesh.cells=4 6", "mesh.map_y=uniform"],
    "box": [*lumpy(), *warped_box(3), f"mesh.cells={CELLS[3]}", BLAST, "boundary.z=conducting"]}


@pytest.mark.parametrize("name", SPLIT)
def test_threads_ranks_and_a_restart_keep_the_bits(relplasma, mpi, name):
    straight = run_state(relplasma, *SPLIT[name], out="straight").snapshot()
    assert_same_fields(run_state(relplasma, *SPLIT[name], ranks=6 if name == "thin" else 4,
                                 threads=2).snapshot(), straight)
    run_state(relplasma, *SPLIT[name], "time.max_steps=2", ranks=3)
    assert_same_fields(relplasma.run("custom", *curved.merged(SPLIT[name]), "--restart",
                                     threads=2).snapshot(), straight)
