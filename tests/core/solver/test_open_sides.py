"""Sides through which plasma and light leave, or enter."""

import numpy as np
import pytest

from curved_setups import merged
from harness import assert_same_fields
from setups import PAPER, books, collision, keys, lumpy, mhd, mhd_tube, run_state, total

# Slower than its waves, so the outer side acts on it.
WIND = [*mhd("1/r^2", "0.01*r^(-8/3)", (0.45, 0, 0), (0, 0, "1.1/r")), "geometry.name=spherical",
        *keys("mesh", cells=48, lower=1, upper=4, map_x="log"), "boundary.x_lower=problem",
        "time.end=50"]
FALL = [*mhd("exp(-2*x)", "0.2*exp(-2*x)", r=1e4), "sources.use=force", "force.x=-0.4",
        "mesh.cells=32", "boundary.x_lower=conducting", "time.end=8"]
FEEDS = "boundary.x_upper = outflow feeds on its own copy"


@pytest.mark.parametrize("kind", ["absorbing", "conducting", "problem", "outflow", "diode"])
def test_a_resistive_flow_along_the_sides_stays_uniform(relplasma, kind):
    last = run_state(relplasma, *mhd(1, 0.1, (0, 0.99, 0), r=1e3, gamma="5/3", noise=1e-7),
                     "physics.resistivity=0.06", "mesh.cells=64", f"boundary.x={kind}",
                     "time.end=60").snapshot()
    assert last["p_ion"] == pytest.approx(0.05, rel=1e-5)


@pytest.mark.parametrize("kind", ["absorbing", "problem", "outflow", "diode", "radiating"])
@pytest.mark.parametrize("mesh", [[], ["geometry.name=cylindrical", "mesh.lower=0 1",
                                       "mesh.upper=1 2"]], ids=["flat", "curved"])
def test_the_budgets_close_with_what_has_crossed(relplasma, kind, mesh):
    history = run_state(relplasma, *lumpy(), "mesh.cells=16 16", *mesh, f"boundary.x={kind}",
                        f"boundary.y={kind}").history()
    assert books(history) < 1e-12
    assert abs(history["mass_ion_outflow"][-1]) > 1e-4 * history["mass_ion"][0]


def test_the_masses_close_in_the_papers_scheme(relplasma):
    history = run_state(relplasma, *lumpy(), PAPER, "mesh.cells=16 16", "boundary.x=outflow",
                        "boundary.y=absorbing").history()
    kept = history["mass_ion"] + history["mass_ion_outflow"] + history["mass_ion_absorbed"]
    assert kept == pytest.approx(kept[0], rel=1e-13)


def test_a_slow_wind_holds_with_a_given_state_outside(relplasma):
    last = run_state(relplasma, *WIND, "boundary.x_upper=problem").snapshot()
    assert total(last, "rho")[23:25].mean() == pytest.approx(0.26, rel=0.04)


@pytest.mark.parametrize("case", [WIND, FALL], ids=["wind", "atmosphere"])
def test_an_outflow_that_feeds_on_its_copy_is_warned_of_and_a_diode_does_not(relplasma, case):
    said = run_state(relplasma, *case, "boundary.x_upper=outflow").process.stderr
    assert said.count(FEEDS) == 1 and "diode" in said
    history = run_state(relplasma, *case, "boundary.x_upper=diode").history()
    assert history["mass_ion"].max() < 10 * history["mass_ion"][0]
    assert history["energy_field"].max() <= 10 * history["energy_field"][0] + 1e-20


def test_streams_that_enter_are_not_warned_of_until_a_shock_meets_them_at_the_side(relplasma):
    """The copy then feeds twice the shocked density into the box, at 0.7 of light's speed."""
    streams = collision(2, 0.1, 1, cells=100)
    run = run_state(relplasma, *streams, "time.end=1.2")
    assert run.history()["mass_ion_outflow"][-1] < -run.history()["mass_ion"][0]
    assert "own copy" not in run.process.stderr
    assert FEEDS in run_state(relplasma, *streams, "time.end=2").process.stderr


def test_the_waves_of_a_tube_leave_without_a_warning(relplasma):
    run = run_state(relplasma, *mhd_tube(25, 1e4, cells=100), "time.end=2",
                    "sources.use=cooling", "cooling.rate=1e-9*p")
    assert abs(run.history()["mass_ion_outflow"][-1]) > 0.1
    assert "own copy" not in run.process.stderr


@pytest.mark.parametrize("mesh", [["mesh.cells=40"], ["mesh.cells=16 12", "boundary.y=diode"],
                                  ["mesh.cells=40", "mesh.map_x=sinh(s)"],
                                  ["mesh.cells=40", PAPER]])
def test_a_diode_lets_nothing_in(relplasma, mesh):
    history = run_state(relplasma, *lumpy(), "problem.vx_ion=0.5*sin(2*pi*x + 1)", *mesh,
                        "boundary.x=diode", "output.history_every=1").history()
    for name in ("mass_ion_outflow", "mass_electron_outflow"):
        assert np.diff(history[name]).min() >= 0 and history[name][-1] > 0


def test_a_diode_lets_an_oblique_stream_out_untouched(relplasma):
    run = run_state(relplasma, *mhd(1, 0.1, (0.3, -0.6, 0.1), (1, 0.8, 0.2), 100, 25),
                    "mesh.cells=16", "boundary.x_lower=problem", "boundary.x_upper=diode")
    first, last = run.snapshot(0), run.snapshot()
    assert max(np.abs(last[name] - first[name]).max() for name in first) < 1e-11


@pytest.mark.parametrize("cells, ranks", [("6", 3), ("4 4", 4), ("12 10", 4)])
def test_open_sides_keep_the_bits_on_ranks_and_after_a_restart(relplasma, mpi, cells, ranks):
    state = [*lumpy(), f"mesh.cells={cells}", "boundary.x_lower=diode", "boundary.x_upper=problem",
             *["boundary.y_lower=mirror", "boundary.y_upper=diode"] * (" " in cells)]
    straight = run_state(relplasma, *state, out="straight")
    run_state(relplasma, *state, "time.max_steps=1", ranks=ranks)
    again = relplasma.run("custom", *merged(state), "--restart", threads=2)
    assert_same_fields(again.snapshot(), straight.snapshot())
    assert again.history()["mass_ion_outflow"][-1] == pytest.approx(
        straight.history()["mass_ion_outflow"][-1], rel=1e-12)


@pytest.mark.parametrize("field, warned", [
    (["problem.by=1"], ["lower", "upper"]), (["problem.bx=1"], []),
    (["problem.by=1", "physics.background_field=true"], []),
    (["problem.by=1", "problem.ez=-1"], ["lower"])])
def test_a_field_that_radiating_would_drain_is_warned_of(relplasma, field, warned):
    said = run_state(relplasma, *mhd(1, 1, r=1e-3), *field, "mesh.cells=16",
                     "boundary.x=radiating", "time.max_steps=1").process.stderr
    assert [end for end in ("lower", "upper") if f"boundary.x_{end}: " in said] == warned
    assert said.count("radiating will drain it") == len(warned)


@pytest.mark.parametrize("kind", ["radiating", "absorbing"])
def test_a_constant_drag_does_not_turn_div_b_into_a_field(relplasma, kind):
    """It is a mere change of frame. The side makes div B as it drains the field along it."""
    state = [*mhd(1, 0.1, b=("1 + 0.3*cos(2*pi*y)", 0.5, 0), r=100), "mesh.cells=32 12",
             "problem.p_ion=0.05 + exp(-50*((x - 0.3)^2 + (y - 0.5)^2))", f"boundary.x={kind}",
             "geometry.name=custom", "time.end=1"]
    still = run_state(relplasma, *state).snapshot()
    run = run_state(relplasma, *state, "geometry.drag=0.3")
    assert np.abs(run.snapshot()["B/z"] - still["B/z"]).max() < 1e-3
    assert books(run.history()) < 1e-11


@pytest.mark.parametrize("kind, speed, warned", [
    ("outflow", 0, True), ("diode", 0, True), ("outflow", -0.9, False), ("problem", 0, False)])
def test_a_curved_field_that_a_copy_would_drain_is_warned_of(relplasma, kind, speed, warned):
    run = run_state(relplasma, *mhd(1, 0.1, (speed, 0, 0), (0, "0.5/x", 0)), "geometry.name=polar",
                    *keys("mesh", cells=32, lower=1, upper=3), f"boundary.x_lower={kind}",
                    "boundary.x_upper=problem", "time.max_steps=1")
    assert ("boundary.x_lower: the initial state has a strong" in run.process.stderr) == warned
