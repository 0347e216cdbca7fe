"""Boxes that go too far around an angle, miss an axis, or have too few cells for their volume."""

import re

import numpy as np
import pytest

from curved_setups import imbalance
from setups import keys, run_state

GAS = [*keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1), "time.max_steps=0"]


def box(geometry, cells, lower, upper, **sides):
    return [*GAS, f"geometry.name={geometry}", *keys("mesh", cells=cells, lower=lower, upper=upper),
            *keys("boundary", **sides)]


def mass(run):
    return run.history()["mass_ion"][0]


def refusal(relplasma, *settings):
    return run_state(relplasma, *settings, status=2).process.stderr


@pytest.mark.parametrize("settings", [
    box("polar", "8 8", "3 0", "4 360", r="outflow"),
    box("polar", "8 8", "3 -pi", "4 3.2", r="outflow"),
    box("cylindrical", "4 8 8", "0 3 0", "1 4 90", r="outflow"),
    box("spherical", "8 8", "3 0", "4 180", r="outflow"),
    box("kerr", "8 8 8", "3 1 0", "4 2 360", r="outflow", theta="outflow")])
def test_more_than_a_turn_is_refused(relplasma, settings):
    assert "more than a whole turn; angles are in radians" in refusal(relplasma, *settings)


@pytest.mark.parametrize("lower, upper, span, warning", [
    (0, "2*pi", 2 * np.pi, ""), ("-pi", "pi", 2 * np.pi, ""), (0, 1, 1, ""),
    (0, 6.2832, 6.2832, "2*pi"), (0, 6.28, 6.28, "2*pi"), (89, 91, 2, "radians")])
def test_up_to_a_turn_runs(relplasma, lower, upper, span, warning):
    run = run_state(relplasma, *box("polar", "8 8", f"3 {lower}", f"4 {upper}", r="outflow"))
    assert mass(run) == pytest.approx(3.5 * span)
    assert warning in run.process.stderr and bool(warning) == bool(run.process.stderr)


@pytest.mark.parametrize("more", [[], ["boundary.theta=axis"], ["boundary.theta=outflow"],
                                  ["boundary.theta_upper=mirror"],
                                  ["mesh.map_theta=finer 2 at 1"],
                                  ["mesh.map_theta=finer 2 at 1", "boundary.theta_upper=outflow"]])
@pytest.mark.parametrize("end", [3.14159, 3.1416, 3.14])
def test_a_rounded_pi_gets_one_message(relplasma, end, more):
    message = refusal(relplasma, *box("spherical", "8 16", "3 0", f"4 {end}", r="outflow"), *more)
    assert "mesh.upper: " in message and f"theta ends at {end}" in message
    assert "write pi to end on the axis" in message


@pytest.mark.parametrize("settings, advice", [
    (box("kerr", "8 8", "3 0.001", "4 pi", r="outflow"), "write 0 to end on the axis"),
    (box("spherical", "8 8", "3 -pi/2", "4 pi/2", r="outflow"), "write 0 to end on the axis"),
    (box("spherical", "8 8", "3 0", "4 2*pi", r="outflow"), "write pi to end on the axis"),
    (box("spherical", "8", "1e-6", "1", r="outflow"), "write 0 to end on the axis"),
    (box("cylindrical", "8 8", "0 1e-6", "1 1", r="outflow"), "write 0 to end on the axis"),
    (box("polar", "8 8", "1e-6 0", "1 1", r="outflow"), "Nor can the mesh end on an axis"),
    (box("spherical", "8 8 8", "3 1 0", "4 3.14159 1"), "Nor can the mesh end on an axis")])
def test_any_side_that_misses_its_axis(relplasma, settings, advice):
    assert advice in refusal(relplasma, *settings)


def test_narrow_cells_may_come_close_to_an_axis(relplasma):
    run = run_state(relplasma, *box("polar", "128", "1e-3", "1", r="outflow"), "mesh.map_r=log")
    assert mass(run) == pytest.approx(np.pi, rel=1e-3)


@pytest.mark.parametrize("geometry", ["polar", "cylindrical"])
def test_the_advice_for_a_radius_from_0_works(relplasma, geometry):
    message = refusal(relplasma, *box(geometry, 32, 0, 2))
    advice = [f"{key}={value}".replace("N", "32").replace("R", "2") for key, value in
              re.findall(r"(\w+\.\w+) = (cylindrical|\w \w)\b", message)]
    side, = re.findall(r"boundary\.\w+", message)
    run = run_state(relplasma, *box(geometry, 32, 0, 2), *advice, f"{side}=outflow")
    assert mass(run) == pytest.approx(4 * np.pi, rel=1e-3) and not run.process.stderr


@pytest.mark.parametrize("settings, volume", [
    (box("spherical", "64 1", "1 0", "2 pi", r="conducting"), 28 * np.pi / 3),
    (box("spherical", "64 1", "1 0", "2 pi/2", r="conducting", theta_upper="mirror"),
     14 * np.pi / 3),
    (box("cylindrical", "64 1", "1 0", "2 3", height="conducting", r_upper="conducting"),
     9 * np.pi)])
def test_one_cell_beside_an_axis_has_the_true_volume(relplasma, settings, volume):
    run = run_state(relplasma, *settings, "time.max_steps=20")
    assert run.history()["mass_ion"] == pytest.approx(volume, rel=1e-4)
    assert run.snapshot()["p_ion"] == pytest.approx(1, rel=1e-12)
    assert ("take a 1-D mesh" in run.process.stderr) == ("mesh.upper=2 pi" in settings)


def test_one_cell_in_theta_follows_the_1_d_sphere(relplasma):
    lump = ["problem.p_ion=1 + exp(-50*(r - 1.5)^2)", "problem.p_electron=p_ion", "time.end=1.5",
            "time.max_steps=none"]
    line = run_state(relplasma, *box("spherical", 64, 1, 2, r="outflow"), *lump)
    pressure, history = line.snapshot()["p_ion"], line.history()
    run = run_state(relplasma, *box("spherical", "64 1", "1 0", "2 pi", r="outflow"), *lump)
    assert run.snapshot()["p_ion"].ravel() == pytest.approx(pressure, rel=1e-3)
    for name in "energy_total", "energy_outflow":
        assert run.history()[name][-1] == pytest.approx(history[name][-1], rel=1e-3)
    assert imbalance(run.history()) < 1e-12


def test_too_few_cells_for_the_volume_are_warned_of(relplasma):
    run = run_state(relplasma, *box("spherical", "32 1", "1 0.5", "2 pi-0.5", r="outflow",
                                    theta="mirror"))
    assert mass(run) / (28 * np.pi / 3 * np.cos(0.5)) == pytest.approx(1.22, abs=0.005)
    assert "with only 1 along theta" in run.process.stderr
    assert "22% too large" in run.process.stderr
