"""A plane of symmetry: half a box is the whole."""

import numpy as np
import pytest

from curved_setups import merged
from harness import assert_same_fields
from setups import ACCURATE, PAPER, books, keys, lumpy, mhd, run_state


def symmetric(n):
    """Hydrogen with every component in play, and its own image in the plane where axis `n` is 0."""
    s, t = "xyz"[n], "xyz"[n == 0]
    even, odd = f"cos(2*{s})*(1 + 0.3*sin(2*pi*{t}))", f"sin(3*{s})*cos(2*pi*{t})"
    v = [f"{size}*{odd if k == n else even}" for k, size in enumerate((0.3, -0.2, 0.25))]
    b = [f"{size}*{even if k == n else odd}" for k, size in enumerate((0.4, 0.6, -0.5))]
    return [*mhd(f"1 + 0.4*{even}", f"0.5 - 0.2*{even}", v, b, 30, 1836), "time.end=0.3",
            "sources.use=force", f"force.{s}=-0.5*{s}"]


def difference(half, whole, part):
    return max(np.abs(half[name] - whole[name][part]).max() / np.abs(whole[name]).max()
               for name in whole if whole[name].any())


@pytest.mark.parametrize("n, dimension, more", [
    (0, 2, [ACCURATE]), (1, 2, ["physics.resistivity=0.01"]), (2, 3, [ACCURATE]), (1, 2, [PAPER]),
    (0, 2, ["maxwell.name=phm"]), (0, 2, ["mesh.map_x=sinh(MAP)"])])
@pytest.mark.parametrize("end", ["lower", "upper"])
def test_half_a_box_is_the_whole(relplasma, end, n, dimension, more):
    def run(cells, lower, upper, stretch, *sides):
        def row(value, others):
            return " ".join(str(value if k == n else others) for k in range(dimension))

        return run_state(
            relplasma, *symmetric(n), *(key.replace("MAP", stretch) for key in more),
            *keys("mesh", cells=row(cells, 6), lower=row(lower, 0), upper=row(upper, 1)),
            f"boundary.{'xyz'[n]}=conducting", *sides).snapshot()

    whole = run(24, -1, 1, "2*s - 1")
    box, part = ((0, 1, "s"), slice(12, 24)) if end == "lower" else ((-1, 0, "s - 1"), slice(12))
    half = run(12, *box, f"boundary.{'xyz'[n]}_{end}=mirror")
    assert difference(half, whole, (slice(None),) * n + (part,)) < 1e-11


@pytest.mark.parametrize("problem, settings, columns", [
    ("pulsar", ["ion.charge_to_mass=100", "electron.charge_to_mass=-183600"],
     ["luminosity_star", "open_flux"]),
    ("accretion", ["problem.flow=torus"], ["accretion_rate", "density_change"])])
def test_a_hemisphere_is_the_whole(relplasma, problem, settings, columns):
    def run(cells, edge, stretch):
        return relplasma.run(problem, *settings, f"mesh.cells=24 {cells}", f"mesh.upper=30 {edge}",
                             f"mesh.map_y={stretch}", "time.max_steps=40", out=f"on {cells}")

    whole = run(24, "pi", "s + sin(2*pi*s)/20")
    half = run(12, "pi/2", "s/2 + sin(pi*s)/20")
    assert difference(half.snapshot(), whole.snapshot(), np.s_[:, :12]) < 1e-8
    for name in columns:
        assert half.history()[name][-1] == pytest.approx(whole.history()[name][-1], rel=1e-8)


def test_half_a_jet_is_the_whole(relplasma):
    whole = relplasma.run("jet", "mesh.cells=32 32", "time.end=3", out="whole").snapshot()
    half = relplasma.run("jet", "mesh.cells=32 16", "time.end=3", "mesh.lower=0 0",
                         "boundary.y_lower=mirror").snapshot()
    assert difference(half, whole, np.s_[:, 16:]) < 1e-9


@pytest.mark.parametrize("sigma", [0, 1])
def test_michels_inflow_stays_in_a_wedge(relplasma, sigma):
    run = relplasma.run("accretion", f"problem.sigma={sigma}", "mesh.cells=32 8", "time.end=10",
                        "mesh.lower=3 pi/3", "mesh.upper=20 0.6*pi")
    assert run.history()["density_change"][-1] < 2e-3
    assert "boundary." not in run.process.stderr


CLOSED = {
    "flat": [*lumpy(), "mesh.cells=12 10"],
    "thin": [*lumpy(), "mesh.cells=4 4 4", "boundary.z=mirror"],
    "shell": [*lumpy(), "problem.az=0", "problem.ey=0", "geometry.name=kerr", "geometry.spin=0.7",
              "time.end=3", "mesh.cells=14 12", "mesh.lower=3 0.4", "mesh.upper=5 1.9",
              "mesh.map_x=log"]}


@pytest.mark.parametrize("name", CLOSED)
def test_mirrors_close_a_box_with_the_same_bits_on_ranks_and_after_a_restart(relplasma, mpi, name):
    state = [*CLOSED[name], "boundary.x=mirror", "boundary.y=mirror"]
    run = run_state(relplasma, *state, out="straight")
    assert books(run.history()) < 1e-12
    for column in ("mass_ion_outflow", "mass_electron_outflow", "energy_outflow"):
        assert not run.history()[column].any()
    run_state(relplasma, *state, "time.max_steps=2", ranks=4)
    assert_same_fields(relplasma.run("custom", *merged(state), "--restart", threads=2).snapshot(),
                       run.snapshot())


@pytest.mark.parametrize("field, warning", [
    ("by=1", "B along the mirror"), ("ex=0.1", "E through the mirror"), ("by=sin(pi*x)", None),
    ("bx=1", None)])
def test_a_field_that_is_not_its_own_image_is_warned_of(relplasma, field, warning):
    said = run_state(relplasma, *mhd(1, 1, r=10), f"problem.{field}", "mesh.cells=16",
                     "boundary.x=mirror", "time.max_steps=1").process.stderr
    assert f"boundary.x_upper: the initial {warning}" in said if warning else "boundary" not in said


@pytest.mark.parametrize("edge", [1.5708, 1])
def test_a_part_of_a_monopole_stands_for_the_whole_sphere(relplasma, edge):
    run = relplasma.run("black_hole", "mesh.cells=24 8", f"mesh.upper=30 {edge}",
                        "time.max_steps=1")
    assert run.history()["horizon_flux"][0] == pytest.approx(1, rel=0.01)


def test_half_a_torus_needs_a_map_of_its_own(relplasma):
    half = ["accretion", "problem.flow=torus", "mesh.cells=96 24", "mesh.upper=60 pi/2",
            "time.max_steps=1"]
    assert "mesh.map_y = finer 3 at pi/2" in relplasma.run(*half, out="plain").process.stderr
    assert relplasma.run(*half, "mesh.map_y=finer 3 at pi/2").process.stderr == ""
