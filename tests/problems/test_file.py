"""The problem `file`: starts from snapshots and from other writers' openPMD files."""

import shutil

import h5py
import numpy as np
import pytest

from harness import Program, assert_same_fields

SOURCE = ("orszag_tang", "mesh.cells=21 16", "mesh.lower=-0.3 0.1", "mesh.upper=0.7 1.1",
          "boundary.y=outflow", "physics.resistivity=0.01", "electron.charge_to_mass=-700",
          "time.end=0.2", "output.interval=0.1", "scheme.preset=paper")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("source")).run(*SOURCE)


@pytest.fixture
def start(source, tmp_path):
    return shutil.copy(source.snapshot_files()[1], tmp_path / "start.h5")


def meshes(file):
    return next(iter(file["data"].values()))["meshes"]


def assert_close(one, other, tolerance):
    assert one.keys() == other.keys()
    for name in one:
        np.testing.assert_allclose(one[name], other[name], tolerance, tolerance, err_msg=name)


def test_a_snapshot_carries_its_mesh_time_and_physics_on(relplasma, source, start):
    case = ("file", f"problem.path={start}", "time.end=0.2", "scheme.preset=paper")
    folder = relplasma.run(*case)
    assert folder.snapshot(0).time == 0.1
    assert_close(folder.snapshot(0), source.snapshot(1), 1e-13)
    assert_close(folder.snapshot(), source.snapshot(), 1e-9)
    assert_same_fields(relplasma.run(*case, ranks=3, threads=2, out="split").snapshot(),
                       folder.snapshot())


@pytest.mark.parametrize("boundary", ["problem", "conducting", "absorbing"])
def test_ranks_have_what_their_boundaries_ask_for(relplasma, start, boundary):
    case = ("file", f"problem.path={start}", "time.max_steps=3", f"boundary.y={boundary}",
            *["boundary.absorbing_width=0.2"] * (boundary == "absorbing"))
    assert_same_fields(relplasma.run(*case, ranks=4, out="split").snapshot(),
                       relplasma.run(*case).snapshot())


def test_a_high_lorentz_factor_keeps_its_digits_and_an_edit_of_v_holds(relplasma):
    first = relplasma.run("custom", "problem.ux_ion=1000", "time.max_steps=0", "mesh.cells=8", *(
        f"problem.{name}_{s}=1" for name in ("rho", "p") for s in ("ion", "electron")), out="a")
    with h5py.File(first.snapshot_files()[0], "r+") as file:
        meshes(file)["v_ion/x"][0] = 0.6
    second = relplasma.run("file", f"problem.path={first.snapshot_files()[0]}", "time.max_steps=0")
    assert second.snapshot()["lorentz_ion"] == pytest.approx(
        [1.25, *first.snapshot()["lorentz_ion"][1:]], rel=1e-8)


@pytest.mark.parametrize("order", ["C", "F"])
def test_another_writers_file(relplasma, order):
    """Axes z, y, x, values on the nodes, floats, constants, several iterations, h5py's strings."""
    z, y, x = np.meshgrid(3 + 0.5 * np.arange(4), 2 + 0.25 * np.arange(6), 1 + np.arange(14),
                          indexing="ij")
    listed = (lambda values: values) if order == "C" else (lambda values: values[::-1])
    with h5py.File(relplasma.directory / "other.h5", "w") as file:
        file.attrs["meshesPath"] = "fields/"
        file.create_group("data/9")
        fields = file.create_group("data/10/fields")
        fields.parent.attrs["time"] = 5.0
        fields["rho_ion"] = (x + 10 * y + 100 * z).astype(">f4")
        fields["rho_electron"] = x.astype(int)
        for name in ["p_ion", "p_electron", *(f"{record}/{axis}" for axis in "xyz" for record in (
                "u_ion", "v_electron", "B", "E"))]:
            fields.create_group(name).attrs.update(value=0.5, shape=x.shape)
        fields.visititems(lambda _, item: item.attrs.update(
            position=[0, 0, 0], dataOrder=order, axisLabels=listed(["z", "y", "x"]),
            gridSpacing=listed([0.5, 0.25, 1]), gridGlobalOffset=listed([3, 2, 1])))
    case = ("file", "problem.path=other.h5", "time.max_steps=0")
    folder = relplasma.run(*case, ranks=2)
    first = folder.snapshot()
    assert "rho_ion is in single precision" in folder.process.stderr
    assert "lower = 0.5 1.875 2.75" in (folder.path / "config.ini").read_text() and first.time == 5
    np.testing.assert_allclose(first["rho_ion"], (x + 10 * y + 100 * z).T, rtol=1e-12)
    np.testing.assert_allclose(first["rho_electron"], x.T, rtol=1e-12)
    np.testing.assert_allclose(first["lorentz_ion"], 1.75 ** 0.5, rtol=1e-12)
    np.testing.assert_allclose(first["lorentz_electron"], 2, rtol=1e-12)
    assert "rho_ion is missing" in relplasma.run(*case, "problem.iteration=9", out="no",
                                                 status=2).process.stderr


def write_other(path, labels, order, cells, records):
    """`labels` and `cells` are as the writer lists them. Records that are left out are uniform."""
    with h5py.File(path, "w") as file:
        fields = file.create_group("data/0/meshes")
        for name in [*(f"{name}_{s}" for name in ("rho", "p") for s in ("ion", "electron")), *(
                f"{record}/{axis}" for axis in "xyz" for record in ("u_ion", "u_electron", *"BE"))]:
            value = records.get(name, float("/" not in name))
            if np.ndim(value):
                fields[name] = value.T if order == "F" else value
            else:
                fields.create_group(name).attrs.update(value=value, shape=cells)
        fields.visititems(lambda _, item: item.attrs.update(
            position=[0.5] * len(cells), dataOrder=order, axisLabels=list(labels),
            gridSpacing=[{"x": 1, "y": 0.5, "z": 0.25}[axis] for axis in labels],
            gridGlobalOffset=[0] * len(cells)))


@pytest.mark.parametrize("array", ["rho_ion", "p_electron", None])
def test_constants_in_fortran_order(relplasma, array):
    ramp = 1.0 + np.arange(54).reshape(9, 6)
    write_other(relplasma.directory / "f.h5", "xy", "F", (9, 6), {array: ramp})
    folder = relplasma.run("file", "problem.path=f.h5", "time.max_steps=0")
    assert "cells = 9 6\nlower = 0 0\nupper = 9 3\n" in (folder.path / "config.ini").read_text()
    assert array is None or folder.snapshot()[array] == pytest.approx(ramp)


@pytest.mark.parametrize("labels, order, becomes", [
    ("zx", "C", "zxy"), ("xz", "F", "zxy"), ("z", "C", "zxy"), ("zy", "C", "yzx")])
def test_other_axes_are_rotated_onto_x_and_y(relplasma, labels, order, becomes):
    cells = (9, 6)[:len(labels)]
    ramp = 1.0 + np.arange(np.prod(cells)).reshape(cells)
    parts = {"x": 0.1, "y": 0.2, "z": 0.3}
    write_other(relplasma.directory / "w.h5", labels, order, cells, {"p_ion": ramp, **{
        f"{record}/{axis}": parts[axis] for record in ("B", "E", "u_ion") for axis in "xyz"}})
    folder = relplasma.run("file", "problem.path=w.h5", "time.max_steps=0", ranks=2)
    first = folder.snapshot()
    assert "the file's {}, {} and {} become".format(*becomes) in folder.process.stderr
    assert first["p_ion"] == pytest.approx(ramp if labels[0] == becomes[0] else ramp.T)
    for own, theirs in zip("xyz", becomes):
        for values in first[f"B/{own}"], first[f"E/{own}"], first[f"v_ion/{own}"] * 1.14 ** 0.5:
            assert values == pytest.approx(parts[theirs])


def test_units_and_offsets_in_time_are_not_passed_over(relplasma, start):
    case = ("file", f"problem.path={start}", "time.max_steps=0", "--overwrite")
    assert "problem file" not in relplasma.run(*case).process.stderr
    with h5py.File(start, "r+") as file:
        meshes(file).parent.attrs["timeUnitSI"] = 1e-15
        for name, record in meshes(file).items():
            record.attrs.update(gridUnitSI=1e-6, timeOffset=0.25 if name == "B" else 0.5)
    folder = relplasma.run(*case)
    assert folder.snapshot().time == 0.6
    for words in "gridUnitSI of 1e-06", "timeUnitSI of 1e-15", "B/x has a timeOffset of 0.25":
        assert words in folder.process.stderr


def test_a_restart_knows_the_file_by_its_content(relplasma, start):
    def restart(path, **options):
        return relplasma.run("file", f"problem.path={path}", "time.max_steps=2", "--restart",
                             **options).process.stderr

    restart(start)
    moved = shutil.copy(start, relplasma.directory / "moved.h5")
    assert "has changed" not in restart(moved)
    with h5py.File(start, "r+") as file:
        meshes(file)["p_ion"][0, 0] = 2
    assert "has changed" in restart(start)
    assert "problem.path was" in restart(moved, status=2)


def test_the_first_releases_snapshot_starts_with_a_warning(relplasma, source_dir):
    path = source_dir / "tests/core/output/release_0.1/snapshot_0000000000.h5"
    folder = relplasma.run("file", f"problem.path={path}", "time.max_steps=0")
    assert "[ion]" in folder.process.stderr
    assert folder.snapshot()["rho_ion"][0, 0] == pytest.approx(1.125 + 10 * (2 + 1 / 14))


def test_a_restart_does_without_the_file(relplasma, start):
    case = ("file", f"problem.path={start}")
    straight = relplasma.run(*case, "time.max_steps=8", out="straight")
    folder = relplasma.run(*case, "time.max_steps=4")
    start.unlink()
    relplasma.run(folder.path / "config.ini", "time.max_steps=8", "--restart")
    assert_same_fields(folder.snapshot(), straight.snapshot())
    for config in case, [folder.path / "config.ini"]:
        assert "start.h5" in relplasma.run(*config, "--overwrite", status=2).process.stderr
    assert folder.snapshot().step == 8


def drop_a_component(records):
    del records["E/y"]


def shorten_a_record(records):
    attributes = dict(records["p_ion"].attrs)
    del records["p_ion"]
    records.create_dataset("p_ion", data=np.ones((21, 15))).attrs.update(attributes)


def stagger(records):
    records["B/x"].attrs["position"] = [0, 0.5]


def bend(records):
    records["B"].attrs["geometry"] = "thetaMode"


def turn(records):
    records["E"].attrs["axisLabels"] = ["z", "x"]


def empty_a_cell(records):
    records["rho_electron"][20, 3] = 0


def outrun_light(records):
    records["v_ion/y"][2, 15] = 1.5


def spoil_a_field(records):
    records["E/z"][10, 0] = np.nan


@pytest.mark.parametrize("edit, causes", [
    (drop_a_component, ["E/y is missing"]), (shorten_a_record, ["p_ion", "21 x 15", "21 x 16"]),
    (stagger, ["B/x is staggered"]), (bend, ["B/x", "cartesian"]),
    (turn, ["E/x has other axisLabels"]),
    (empty_a_cell, ["rho_electron is 0", "cell (20, 3)", "x = 0.67619"]),
    (outrun_light, ["v_ion", "cell (2, 15)"]), (spoil_a_field, ["E is not", "cell (10, 0)"])])
def test_bad_data_is_refused_by_name_and_position(relplasma, start, edit, causes):
    with h5py.File(start, "r+") as file:
        edit(meshes(file))
    folder = relplasma.run("file", f"problem.path={start}", status=2,
                           ranks=3 * (edit is empty_a_cell))
    assert all(cause in folder.process.stderr for cause in causes) and not folder.path.exists()


@pytest.mark.parametrize("words, cause", [
    ([], "problem.path is missing"), (["problem.path=nowhere.h5"], "no file 'nowhere.h5'"),
    (["problem.path=case.ini"], "not an HDF5 file"),
    (["problem.path=start.h5", "mesh.cells=16 21"], "21 x 16, but mesh.cells is 16 x 21"),
    (["problem.path=start.h5", "problem.iteration=9999"], "no iteration 9999")])
def test_a_wrong_file_is_refused(relplasma, start, words, cause):
    errors = relplasma.run("file", *words, status=2).process.stderr
    assert cause in errors and "HDF5-DIAG" not in errors
