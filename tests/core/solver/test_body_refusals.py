"""What a run says to a conducting body that it can't have, or should not."""

import pytest

from bodies import replaced, turning_magnet
from harness import compile_plugin
from setups import keys

PLASMA = [*keys("problem", rho=1, p=1), "mesh.cells=20 20", "time.end=1"]
DISC = "body.inside=(x - 0.5)^2 + (y - 0.5)^2 < 0.05"
MAGNET = [*turning_magnet(), "time.end=4"]


@pytest.mark.parametrize("settings, cause", [
    ([*PLASMA, DISC, "scheme.preset=paper"], "set scheme.preset = accurate"),
    ([*PLASMA, DISC, "body.vx=0.8", "body.vz=0.6"], "speed is 1 at t = 0"),
    ([*PLASMA, DISC, "body.vy=1.5*t"], "below 1, the speed of light"),
    ([*PLASMA, "body.inside=x > 2"], "at the centre of no cell"),
    ([*PLASMA, "body.inside=x^2 + y^2 - 1"], "fills the whole mesh"),
    ([*PLASMA, "body.inside=abs(x - 0.5) < 0.05"], "under three cells across"),
    ([*PLASMA, DISC + " || x > 0.85 && x < 0.95 && y < 0.1"], "across in cell (17, 0)"),
    ([*PLASMA, "body.inside=x < t"], "unknown name 't'"),
    ([*PLASMA, "body.vx=0.1"], "give body.inside"),
    ([*PLASMA, DISC, "body.velocity=0.1"], "unknown key"),
    ([*PLASMA, "body.inside=problem"], "no body of its own"),
    ([*turning_magnet(spin=0.29), "time.end=1"], "not frozen into the body"),
    ([*turning_magnet("y*ff"), "time.end=1"], "not frozen into the body"),
    ([*MAGNET, "problem.bx=0.5"], "only a vector potential can move"),
    (replaced(MAGNET, "body.vx=-0.3*y*(t < 3)", "body.vy=0.3*x*(t < 3)"), "at t = 3."),
    (replaced(MAGNET, "body.vx=-0.3*y*(r2 < 1)", "body.vy=0.3*x*(r2 < 1)"), "velocity jumps"),
    ([*turning_magnet("(cos(0.3*t)*y - sin(0.3*t)*x)*(ff + 0.1*r2)"), "time.end=1"],
     "carries a current outside the body"),
    (replaced(MAGNET, "problem.az=y*ff", "body.vx=0", "body.vy=0", "problem.bz=3 + 0.1*sin(x)"),
     "carries a current outside the body"),
    (replaced(MAGNET, "problem.az=y*ff", "body.vx=0", "body.vy=0.3*(x > 1.3)", "mesh.cells=130 120",
              "body.inside=r2 < 1 || (x - 2)^2 + y^2 < 0.011"), "not frozen into the body")])
def test_refusals(relplasma, settings, cause):
    assert cause in relplasma.run("custom", *settings, status=2).process.stderr


@pytest.mark.parametrize("settings, cause", [
    ([*PLASMA, DISC + " || abs(y - 0.5) < 0.05"], "a plate or a spike"),
    ([*PLASMA, "body.inside=x < 0.2", "body.vy=0.1", "boundary.x=conducting"], "touches a side"),
    (replaced(MAGNET, "physics.background_field=false"), "carries a current in the body")])
def test_warnings(relplasma, settings, cause):
    assert cause in relplasma.run("custom", *settings, "time.max_steps=1").process.stderr


@pytest.mark.parametrize("velocity, cause", [
    ("0.3*x*(1 + 9*(abs(t - 1.3) < 0.15))", "speed of light"),
    ("0.3*x*(1 + 0.5*(abs(t - 3) < 1.5))", "not frozen")])
def test_a_fault_between_the_times_that_were_checked_ends_the_run(relplasma, velocity, cause):
    run = relplasma.run("custom", *replaced(MAGNET, f"body.vy={velocity}", "time.end=1000"),
                        status=3)
    assert cause in run.process.stderr and 0 < run.snapshot().time < 4.5


def test_so_does_a_current_that_appears_outside(relplasma):
    pulse = "max(0, 1 - 10*(t - 0.6)^2)*max(0, 1 - (x - 2.5)^2 - y^2)^4"
    run = relplasma.run("custom", *replaced(MAGNET, f"problem.az=y*ff + {pulse}", "body.vx=0",
                                            "body.vy=0"), status=3)
    assert "a current outside the body" in run.process.stderr


@pytest.mark.parametrize("angle, spin", [
    ("0.3*(t - tanh(t))", "0.3*tanh(t)^2"), ("0.05*(1 - exp(-9*t))", "0.45*exp(-9*t)"),
    ("0.003*max(0, t - 0.6)^3", "0.009*max(0, t - 0.6)^2")])
def test_a_body_may_start_and_stop_smoothly(relplasma, angle, spin):
    settings = turning_magnet(f"(cos({angle})*y - sin({angle})*x)*ff", f"({spin})")
    assert relplasma.run("custom", *settings, "time.end=5", "time.max_steps=1",
                         "--quiet").process.stderr == ""


def test_a_restart_neither_adds_a_body_nor_changes_it(relplasma):
    relplasma.run("custom", *PLASMA, "time.max_steps=1")
    assert "body.inside was" in relplasma.run("custom", *PLASMA, DISC, "--restart",
                                              status=2).process.stderr


OLD_SOURCE = """
#include "relplasma/plain_source.hpp"
using namespace relplasma;
struct Body {
  explicit Body(Parameters& parameters) : gain(parameters.real("gain", 0, "")) {}
  CellRates operator()(const SourceCell&) const { return {{{{0, 0, 0, 0, gain}}}}; }
  double gain;
};
RELPLASMA_PLUGIN(PlainSourceOf<Body>, "body", "");
"""


@pytest.mark.parametrize("name", ["body", "particles", "quantities"])
def test_a_source_of_an_earlier_release_keeps_its_name(relplasma, source_dir, build_dir, name):
    (relplasma.directory / "mine").mkdir()
    compile_plugin(OLD_SOURCE.replace('"body"', f'"{name}"'), relplasma.directory / "mine/old.so",
                   source_dir, build_dir)
    run = relplasma.run("custom", *PLASMA, f"sources.use={name}", f"{name}.gain=0.25",
                        "--plugin-path", "mine")
    assert run.history()[f"energy_{name}"][-1] == pytest.approx(0.25)
    relplasma("check", run.path / "config.ini")
