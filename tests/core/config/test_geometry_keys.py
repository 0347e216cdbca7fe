"""Maps, geometries and their boundaries in a config: what they mean, and what is refused."""

import h5py
import numpy as np
import pytest

from curved_setups import merged
from setups import PAPER, mhd, run_state

GAS = [*mhd(1, 1), "mesh.cells=16 16", "time.max_steps=0"]
SPHERE = ["geometry.name=spherical", "mesh.lower=1 0", "mesh.upper=3 pi", "boundary.x=outflow"]
HOLE = [*SPHERE, "geometry.name=kerr", "mesh.lower=2.1 0"]
OPEN = ["boundary.x=outflow"]


def edges(run, axis="x"):
    with h5py.File(run.snapshot_files()[0]) as file:
        return file[f"relplasmaMesh/{axis}_edges"][...]


@pytest.mark.parametrize("settings, expected", [
    ([*OPEN, "mesh.map_x=log", "mesh.lower=1", "mesh.upper=100"], np.geomspace(1, 100, 17)),
    ([*HOLE, "mesh.map_x=log"], 2 + np.geomspace(0.1, 1, 17)),
    ([*OPEN, "mesh.map_x=5 + 2*exp(k*s)", "constants.k=2"],
     np.expm1(np.linspace(0, 2, 17)) / np.expm1(2))])
def test_where_the_cells_lie(relplasma, settings, expected):
    run = run_state(relplasma, *GAS, *settings)
    assert edges(run) == pytest.approx(expected, abs=1e-13)
    again = relplasma.run(run.path / "config.ini", out="again")
    assert np.array_equal(edges(again), edges(run))


@pytest.mark.parametrize("kind", ["periodic", "conducting"])
@pytest.mark.parametrize("place", [0, 2.5, -1])
def test_cells_that_are_finer_at_a_place(relplasma, kind, place):
    run = run_state(relplasma, *GAS, "mesh.cells=2 2000", "mesh.lower=-1", "mesh.upper=3",
                    f"boundary.y={kind}", f"mesh.map_y=finer 20 at {place}")
    faces = edges(run, "y")
    widths = np.diff(faces)
    assert widths.max() / widths.min() == pytest.approx(20, rel=0.005)
    distance = faces[widths.argmin()] - place
    assert abs((distance + 2) % 4 - 2) < 2 * widths.min()


@pytest.mark.parametrize("place", [0, 0.3, 1.5708, 3])
def test_finer_cells_leave_a_field_along_an_axis_alone(relplasma, place):
    run = run_state(relplasma, *GAS, *SPHERE, "mesh.cells=16 128", "problem.bx=5/r^2",
                    f"mesh.map_y=finer 4 at {place}", "time.max_steps=40")
    faces = edges(run, "y")
    widths = np.diff(faces)
    assert widths.max() / widths.min() == pytest.approx(4, rel=0.01)
    assert abs(faces[widths.argmin()] - place) < 2 * widths.min()
    assert run.snapshot()["p_ion"] == pytest.approx(0.5, rel=1e-5)


def test_formulas_take_the_names_of_the_coordinates(relplasma):
    named = run_state(relplasma, *GAS, *SPHERE, "problem.p_ion=r + theta").snapshot()["p_ion"]
    plain = run_state(relplasma, *GAS, *SPHERE, "problem.p_ion=x + y").snapshot()["p_ion"]
    assert np.array_equal(named, plain)
    run = run_state(relplasma, *GAS, *SPHERE, "problem.p_ion=r", "constants.r=2")
    assert run.snapshot()["p_ion"] == pytest.approx(2)
    assert "r is constants.r here, not the coordinate" in run.process.stderr


def test_naming_the_defaults_changes_nothing(relplasma):
    plain = run_state(relplasma, *GAS, PAPER, "time.max_steps=2").snapshot()
    run = run_state(relplasma, *GAS, PAPER, "time.max_steps=2", "geometry.name=cartesian",
                    "mesh.map_x=uniform")
    assert all(np.array_equal(run.snapshot()[name], plain[name]) for name in plain)
    with h5py.File(run.snapshot_files()[0]) as file:
        assert file.attrs["relplasmaSnapshotVersion"] == 1 and "relplasmaMesh" not in file


@pytest.mark.parametrize("settings, cause", [
    ([*SPHERE, PAPER], "needs a Maxwell scheme with a face_stencil()"),
    (["mesh.map_x=finer 2 at 0", "maxwell.name=phm"], "with a face_stencil()"),
    (["boundary.x=radiating", PAPER], "star or radiating needs a Maxwell scheme"),
    (["mesh.map_x=sin(5*s)", *OPEN], "does not increase near s = 0.314"),
    (["mesh.map_x=log(s)", *OPEN], "not finite near s = 0"),
    (["mesh.map_x=(s + 0.1)^2", *OPEN], "must go on increasing through five ghost cells"),
    (["mesh.map_x=s + 0.1*abs(s - 0.3)", *OPEN], "has a kink at s = 0.3"),
    (["mesh.map_x=sinh(2*s - 1)"], "does not fit a periodic axis"),
    ([*SPHERE, "mesh.map_y=exp(s)"], "have a kink on the axis at s = 0"),
    ([*SPHERE, "mesh.map_y=sinh(s)"], "have a kink on the axis at s = 1"),
    (["geometry.name=polar", "mesh.lower=1 0", "mesh.upper=2 2*pi", "boundary.x=star",
      "boundary.spin=0.1", "problem.az=r*sin(phi)"], "the star can't turn it"),
    (["mesh.map_x=s + y"], "a formula in s alone"),
    (["mesh.map_x=log", *OPEN], "log needs a mesh that starts above 0"),
    (["mesh.map_x=finer 20"], "is not like 'finer 20 at 0'"),
    (["mesh.map_x=finer 20 at 7"], "7 is outside the mesh"),
    (["mesh.map_x=finer 0.5 at 0"], "must be above 1"),
    ([*HOLE, "mesh.lower=1.5 0"], "reaches the horizon"),
    ([*HOLE], "in a ghost cell; move the boundary"),
    ([*HOLE, "geometry.spin=1"], "geometry.spin"),
    (["geometry.name=custom", "geometry.lapse=x - 0.5", *OPEN], "reaches a horizon"),
    ([*SPHERE, "mesh.upper=3 4", "boundary.y_upper=outflow"], "crosses an axis"),
    ([*SPHERE, "mesh.upper=3 3.1416", "boundary.y_upper=outflow"], "crosses an axis"),
    ([*SPHERE, "mesh.cells=8 8 8", "mesh.lower=1 0 0", "mesh.upper=3 1 1"], "a 3-D mesh must keep"),
    ([*SPHERE, "mesh.lower=0"], "in the centre"),
    ([*SPHERE, "boundary.y=outflow"], "boundary.y_lower must be axis"),
    ([*SPHERE, "boundary.x=axis"], "x = 1 is no axis"),
    ([*SPHERE, "boundary.x=periodic"], "does not repeat along x"),
    (["geometry.name=polar", *OPEN], "take a Cartesian mesh"),
    (["geometry.name=cylindrical", "mesh.cells=8"], "changes along y"),
    (["geometry.name=custom", "geometry.hx=1 + z"], "changes along z"),
    (["geometry.name=custom", "geometry.drag=0.1", "mesh.cells=4 4 4"], "frame dragging"),
    (["geometry.name=sperical"], "did you mean 'spherical'"),
    (["geometry.mass=1"], "geometry.mass"),
    ([*SPHERE, "boundary.x_lower=star", "boundary.spin=1.5*t"], "faster than light"),
    ([*SPHERE, "problem.bz=sin(theta)", "physics.background_field=true"], "carries a current"),
    (["problem.bx=1", "problem.by=1e-6*sin(2*pi*x)", "physics.background_field=true"],
     "carries a current")])
def test_what_is_refused(relplasma, settings, cause):
    assert cause in run_state(relplasma, *GAS, *settings, status=2).process.stderr


def test_a_problem_that_asks_for_the_one_spacing_gets_an_error(relplasma):
    run = relplasma.run("smooth_wave", "scheme.preset=accurate", "mesh.map_x=finer 2 at 0",
                        status=2)
    assert "asks for the mesh's one spacing or volume" in run.process.stderr


def test_an_abrupt_map_is_warned_of(relplasma):
    run = run_state(relplasma, *GAS, *OPEN, "mesh.map_x=s + tanh(20*(s - 0.5))/10")
    assert "change so abruptly" in run.process.stderr


@pytest.mark.parametrize("change", ["mesh.map_x=finer 2 at 0", "geometry.name=custom",
                                    "physics.background_field=true"])
def test_a_restart_keeps_its_mesh(relplasma, change):
    for before, after in ([], [change]), ([change], []):
        run_state(relplasma, *GAS, "time.max_steps=1", *before)
        run = relplasma.run("custom", *merged([*GAS, "time.max_steps=2", *after]), "--restart",
                            status=2)
        assert change.split("=")[0] in run.process.stderr
