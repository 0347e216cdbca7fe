"""Tracers follow the mass: conserved, bounded, of third order, and without effect on the rest."""

import random

import numpy as np
import pytest

import curved_setups
from setups import ACCURATE, PAPER, centres, lumpy, mhd, run_state, total

ROUGH = "sin(4321*x + 987*y*(1 + x) + 65*z)"
MARKS = ["tracers.edge=sin(2*pi*(x + y + z)) > 0.2", f"tracers.rough={ROUGH}", "tracers.flat=0.3"]
STREAMS = mhd(1, 1e-4, ("0.99*sign(sin(2*pi*(x + y) + 0.1))", "0.13*cos(2*pi*x)", 0), (0.5, 0, 30),
              r=30, mass_ratio=25)


def assert_bounded(run, slack=0):
    first, last = run.snapshot(0), run.snapshot()
    for name in ("tracer_edge", "tracer_rough"):
        assert first[name].min() - slack <= last[name].min()
        assert last[name].max() <= first[name].max() + slack
    assert (last["tracer_flat"] == 0.3).all()


def assert_conserved(run):
    """The solver holds rounding within the bounds, so a true overshoot would show here."""
    history = run.history()
    mass = history["mass_ion"] + history["mass_electron"]
    for name in ("tracer_edge", "tracer_rough"):
        assert np.abs(history[name] - history[name][0]).max() < 1e-12 * mass[0]
    np.testing.assert_allclose(history["tracer_flat"], 0.3 * mass, 1e-13)


def differing(one, other):
    return [name for name in one if one[name].tobytes() != other[name].tobytes()]


def order(errors):
    return np.log2(errors[0] / errors[1])


@pytest.mark.parametrize("dimension, cells, more", [
    (1, 64, []), (1, 64, [f"mesh.map_x={curved_setups.NINEFOLD}"]), (2, 32, []), (3, 12, [])])
def test_a_wave_in_uneven_plasma_converges_at_third_order(relplasma, dimension, cells, more):
    v, end = (0.6, -0.5, 0.4)[:dimension], 1 if dimension == 1 else 0.25
    errors = []
    for count in (cells, 2 * cells):
        run = run_state(relplasma, *mhd("2 + cos(2*pi*(x - y))", 1, (*v, 0, 0)[:3], r=0), *more,
                        "tracers.a=sin(2*pi*(x + y + z) + 1)", f"time.end={end}",
                        f"mesh.cells={f'{count} ' * dimension}", "output.fields=tracer_a")
        line = centres(count, 0, 1)
        line += 0.8 * np.sin(2 * np.pi * line) / (2 * np.pi) * bool(more)
        phase = sum(np.meshgrid(*[line] * dimension)) - sum(v) * end
        errors.append(np.abs(run.snapshot()["tracer_a"] - np.sin(2 * np.pi * phase + 1)).mean())
    assert order(errors) > 2.8, errors


@pytest.mark.parametrize("curved", [False, True])
def test_it_follows_the_entropy_of_an_unsteady_flow(relplasma, curved):
    """Both keep their values along the flow, but the fluids' scheme carries the entropy."""
    entropy = "(2 + sin(2*pi*(x + y))/2)"
    rho = "(1 + 0.3*cos(2*pi*x)*sin(2*pi*y))"
    mesh = [key for key in curved_setups.warped_box() if key.startswith(("geometry", "mesh.map"))]
    errors = []
    for cells in (32, 64):
        last = run_state(relplasma, *mhd(rho, f"{entropy}*{rho}^(4/3)/10", r=0,
                                         v=("0.3 + 0.2*sin(2*pi*y)", "0.2*cos(2*pi*x)", 0)),
                         *mesh * curved, f"tracers.a={entropy}", f"mesh.cells={cells} {cells}",
                         "time.end=0.3").snapshot()
        errors.append(np.abs(
            last["tracer_a"] - 10 * total(last, "p") / total(last, "rho")**(4 / 3)).mean())
    assert order(errors) > 2.8, errors


STRESS = {
    "collision": [*mhd(1, 0.01, ("x < 0.5 ? 0.99995 : -0.99995", 0, 0)), "mesh.cells=100"],
    "blast": [*mhd(1, "x < 0.5 ? 1000 : 1e-7", gamma="5/3"), "mesh.cells=100"],
    "contact": [*mhd("abs(x - 0.5) < 0.2 ? 1e6 : 1", 1, (0.99, 0, 0)), "mesh.cells=100"],
    "streams": [*STREAMS, "mesh.cells=28 20"],
    "friction": [*lumpy(), "physics.resistivity=0.01", "mesh.cells=10 9 7"],
    "point": [*mhd(1, "hypot(x - 0.5, y - 0.5) < 0.01 ? 1e4 : 1e-4", r=1), "mesh.cells=21 21"]}


@pytest.mark.parametrize("preset", [ACCURATE, PAPER])
@pytest.mark.parametrize("name", STRESS)
def test_hard_flows_keep_the_mass_and_the_bounds(relplasma, name, preset):
    settings = [*STRESS[name], preset, "time.end=9", "time.max_steps=40", "output.history_every=1"]
    plain = run_state(relplasma, *settings, out="plain")
    run = run_state(relplasma, *settings, *MARKS)
    assert_conserved(run)
    assert_bounded(run)
    assert name in ("friction", "point") or run.summary()["repaired_cells"] > 0
    assert differing(plain.snapshot(), run.snapshot()) == []
    assert differing(plain.history(), run.history()) == []


def test_steps_inside_the_range_do_not_ring(relplasma):
    last = run_state(relplasma, *mhd(1, 1, (0.5, 0, 0)), "mesh.cells=200", "time.end=2",
                     "tracers.a=floor(4*x)").snapshot()["tracer_a"]
    assert np.diff(last[20:180]).min() > -1e-3
    assert np.abs(last - np.floor(4 * centres(200, 0, 1))).mean() < 0.08


@pytest.mark.parametrize("mesh", [
    ["geometry.name=cylindrical", "boundary.x=mirror", "boundary.y_upper=mirror"],
    ["geometry.name=spherical", "mesh.lower=1 0", "mesh.upper=3 pi", "mesh.map_x=log",
     "boundary.x=mirror"]])
def test_a_closed_curved_box_keeps_the_mass(relplasma, mesh):
    run = run_state(relplasma, *mhd(1, "hypot(x - 1, y) < 0.5 ? 100 : 1e-3", r=0), *mesh, *MARKS,
                    "mesh.cells=16 20", "time.end=1", "scheme.charge_flux=false")
    assert run.summary()["repaired_cells"] > 0
    assert_conserved(run)
    assert_bounded(run)


@pytest.mark.parametrize("kind", ["mirror", "conducting", "outflow", "diode", "problem",
                                  "absorbing", "radiating"])
@pytest.mark.parametrize("seed", range(2))
def test_random_flows_beside_each_kind_of_side(relplasma, kind, seed):
    chance = random.Random(f"{kind} {seed}").random
    v = [f"{chance() - 0.5}*(1 + 0.1*noise4)" for _ in "xyz"]
    settings = [*mhd(10**-chance(), 1e-3**chance(), v, (0, chance(), 0), 1e3**chance(), 25,
                     noise=0.3), f"problem.noise_seed={seed}", f"boundary.y={kind}",
                "mesh.cells=9 16", "time.end=0.5"]
    plain = run_state(relplasma, *settings, out="plain")
    run = run_state(relplasma, *settings, *MARKS, "tracers.new=t > 0", "tracers.old=t == 0")
    assert differing(plain.snapshot(), run.snapshot()) == []
    assert_bounded(run, slack=0.05)  # what enters may lie beyond the values at the start
    last, history = run.snapshot(), run.history()
    assert 0 <= last["tracer_new"].min() and last["tracer_new"].max() <= 1
    assert np.abs(last["tracer_new"] + last["tracer_old"] - 1).max() < 1e-9
    assert np.diff(history["tracer_old"]).max() < 1e-12 * history["tracer_old"][0]
    if kind == "mirror":
        assert_conserved(run)
    elif kind in ("problem", "absorbing"):
        assert last["tracer_new"].max() > 0.1


def test_an_inflow_brings_the_formula(relplasma):
    run = run_state(relplasma, *mhd(2, 0.01, (0.8, 0, 0)), "boundary.x_lower=problem",
                    "boundary.x_upper=outflow", "mesh.cells=100", "time.end=0.5",
                    "tracers.a=x < 0", "tracers.age=t")
    assert run.history()["tracer_a"][-1] == pytest.approx(2 / 0.6 * 0.8 * 0.5, 1e-12)
    x = centres(100, 0, 1)
    assert np.abs(run.snapshot()["tracer_age"] - (0.5 - x / 0.8))[5:30].max() < 2e-4


def test_a_source_brings_the_formula(relplasma):
    history = run_state(relplasma, *mhd("1 + sin(2*pi*x)/2", 0.1, (0.3, 0, 0), (0, 0, 10)),
                        "sources.use=pairs", "pairs.sigma=50", "mesh.cells=32", "time.end=1",
                        "tracers.made=t > 0").history()
    assert history["mass_pairs"][-1] > 0.3
    np.testing.assert_allclose(history["tracer_made"], history["mass_pairs"], 1e-11)


@pytest.mark.parametrize("more", [[], [PAPER], ["mesh.map_x=s + sin(2*pi*s)/20"]])
def test_a_source_sees_the_tracer_at_its_own_time(relplasma, more):
    """In a uniform flow the tracer is a known function of x and t. A lag would give order 1."""
    errors = []
    for cells in (32, 64):
        found, exact = (
            run_state(relplasma, *mhd(1, 1, (0.9, 0, 0)), *more, f"mesh.cells={cells}",
                      "time.end=0.3", "tracers.a=0", "tracers.b=sin(2*pi*x)",
                      "sources.use=cooling force", f"cooling.rate=1e-6*p*{law}",
                      f"force.y=1e-6*{law}").snapshot()
            for law in ("tracer_b", "sin(2*pi*(x - 0.9*t))"))
        errors.append([np.abs(found[name] - exact[name]).mean() for name in ("p_ion", "v_ion/y")])
    assert order(np.array(errors)).min() > 1.6, errors


@pytest.mark.parametrize("settings, ranks", [
    ([*STREAMS, "mesh.cells=28 20"], 4),
    ([*STREAMS, "mesh.cells=10 4", PAPER], 5),
    ([*STRESS["contact"], "mesh.cells=12 2"], 4),  # cells lose more than they hold
    ([*lumpy(), *curved_setups.warped_box(), "mesh.cells=12 10", "sources.use=force",
      "force.x=tracer_rough/10"], 2),
    ([*lumpy(), "mesh.cells=6 20 9", "boundary.y=absorbing", "boundary.z=conducting",
      "sources.use=pairs force", "pairs.sigma=0.3", "force.z=tracer_edge/10"], 2)])
def test_ranks_threads_and_restarts_give_the_same_bits(relplasma, mpi, settings, ranks):
    settings = [*settings, *MARKS, "tracers.late=t*(1 + x)", "time.end=9", "time.max_steps=12"]
    whole = run_state(relplasma, *settings, out="whole").snapshot()
    assert differing(whole, run_state(relplasma, *settings, threads=3).snapshot()) == []
    run_state(relplasma, *settings, "time.max_steps=5", ranks=ranks)
    again = relplasma.run(relplasma.directory / "out/config.ini", "time.max_steps=12", "--restart")
    assert differing(whole, again.snapshot()) == []


def test_tiles_leave_no_seams(relplasma):
    """The mesh has several tiles along both axes, and the state repeats along x and y."""
    last = run_state(relplasma, *mhd("1 + sin(4*pi*x)/2", 1, (0.5, "0.4*cos(4*pi*x)", 0), r=0),
                     "tracers.a=(sin(4*pi*x)*cos(4*pi*y) > 0.3) + sin(4*pi*y)", "mesh.cells=300 34",
                     "time.max_steps=10", "time.end=1").snapshot()["tracer_a"]
    assert np.abs(last - np.roll(last, (150, 17), (0, 1))).max() < 1e-10
