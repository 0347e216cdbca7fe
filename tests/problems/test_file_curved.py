"""The problem `file` on stretched and curved meshes."""

import shutil

import h5py
import numpy as np
import pytest

from harness import Program, assert_same_fields

CONFIG = """
[constants]
bend = 1.5
[geometry]
name = kerr
mass = 0.4
spin = 0.5
[problem]
name = custom
rho_ion = (2 + cos(theta))/r^2
rho_electron = rho_ion
p_ion = 0.1*rho_ion
p_electron = p_ion
az = 0.3*sin(theta)/r^2
[mesh]
cells = 24 12
lower = 2 0
upper = 6 pi
map_x = exp(bend*s)
[boundary]
x_lower = star
x_upper = problem
spin = 0.05*sin(theta)^2
[time]
end = 0.2
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("source")).run(CONFIG)


@pytest.fixture
def start(source, tmp_path):
    return shutil.copy(source.snapshot_files()[0], tmp_path / "start.h5")


def test_a_snapshot_brings_its_geometry_maps_and_star(relplasma, source, start):
    case = ("file", f"problem.path={start}", "time.end=0.2")
    folder = relplasma.run(*case)
    for index, tolerance in (0, 1e-13), (-1, 1e-5):
        for name, values in source.snapshot(index).items():
            np.testing.assert_allclose(folder.snapshot(index)[name], values, 0, tolerance, name)
    assert folder.history()["mass_ion"][0] == pytest.approx(source.history()["mass_ion"][0], 1e-13)
    assert_same_fields(relplasma.run(*case, ranks=4, out="split").snapshot(), folder.snapshot())


@pytest.mark.parametrize("words, causes", [
    (["geometry.spin=0.6"], ["its geometry is kerr, with a scale_x of"]),
    (["geometry.name=spherical"], ["its geometry is kerr"]),
    (["mesh.map_x=uniform"], ["its cell 0 lies at x = 2.036", "mesh.map_x puts it at 2.083"]),
    (["constants.bend=1.501"], ["mesh.map_x"]),
    (["mesh.upper=7 pi"], ["its x goes from 2 to 6", "give 2 to 7"]),
    (["mesh.cells=12 24"], ["24 x 12, but mesh.cells is 12 x 24"])])
def test_another_mesh_is_refused(relplasma, start, words, causes):
    errors = relplasma.run("file", f"problem.path={start}", *words, status=2).process.stderr
    assert all(cause in errors for cause in causes), errors


@pytest.mark.parametrize("word", ["mesh.map_x=finer 3 at 0.5", "geometry.name=custom"])
def test_a_uniform_file_is_not_laid_on_other_cells(relplasma, word):
    path = relplasma.run("brio_wu", "mesh.cells=32", "time.max_steps=0", out="even").snapshot().path
    done = relplasma.run("file", f"problem.path={path}", word, status=2).process
    assert "lies on a uniform Cartesian mesh" in done.stderr


def test_a_jump_beside_a_boundary_is_not_continued_beyond_it(relplasma):
    """In a run from formulas, the ghost cells have the values of the last cell."""
    words = ("brio_wu", "mesh.cells=32", "mesh.lower=-0.05", "mesh.upper=0.5", "boundary.x=problem",
             "mesh.map_x=exp(s)", "time.max_steps=4", "scheme.preset=accurate")
    first = relplasma.run(*words, out="first")
    density = first.snapshot(0)["rho_ion"]
    assert density[0] > density[7]
    again = relplasma.run("file", f"problem.path={first.snapshot(0).path}", "time.max_steps=4")
    for name, values in first.snapshot().items():
        np.testing.assert_allclose(again.snapshot()[name], values, 0, 1e-9, name)


@pytest.mark.parametrize("lost, cause", [
    ("relplasmaMesh", "geometry is not cartesian"), ("relplasmaMesh/y_edges", "y_edges is missing"),
    ("relplasmaMesh/drag", "drag is missing"), (None, "version 4")])
def test_a_file_that_does_not_tell_its_mesh_is_refused(relplasma, start, lost, cause):
    with h5py.File(start, "r+") as file:
        if lost:
            del file[lost]
        else:
            file.attrs["relplasmaSnapshotVersion"] = 4
    errors = relplasma.run("file", f"problem.path={start}", status=2).process.stderr
    assert cause in errors and "HDF5-DIAG" not in errors
