"""What the files in a run's folder hold."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

import orientation
from harness import Folder, Snapshot, assert_same_fields

FIXTURES = Path(__file__).parent / "release_0.1"
COLUMNS = ("step,time,dt,mass_ion,mass_electron,energy_fluid,energy_field,entropy,div_b_l1,"
           "div_b_l2,div_b_max,ampere_l1,ampere_l2,gauss_l1,gauss_l2,gauss_max,repaired_cells")
BUDGET = ("energy_total,energy_debt,momentum_x,momentum_y,momentum_z,energy_electric,"
          "energy_magnetic,energy_ion,energy_electron,e_dot_j,lorentz_max,energy_outflow,"
          "mass_ion_outflow,mass_electron_outflow,grid_noise")


def assert_openpmd(path, dimension):
    # h5py gives bytes only for strings of fixed length, which the standard demands.
    with h5py.File(path) as file:
        for name, value in {"openPMD": b"1.1.0", "basePath": b"/data/%T/", "meshesPath": b"meshes/",
                            "iterationEncoding": b"fileBased", "iterationFormat": b"snapshot_%T.h5",
                            "openPMDextension": 0, "relplasmaSnapshotVersion": 1}.items():
            assert file.attrs[name] == value
        assert file.attrs["openPMDextension"].dtype == np.uint32
        assert dict(file["data/0"].attrs) == {"time": 0, "dt": 0, "timeUnitSI": 1}
        for record in file["data/0/meshes"].values():
            assert (record.attrs["geometry"], record.attrs["dataOrder"]) == (b"cartesian", b"C")
            assert list(record.attrs["axisLabels"]) == [b"x", b"y", b"z"][:dimension]
            assert list(record.attrs["gridSpacing"]) == [1 / 4, 1 / 7, 2 / 5][:dimension]
            assert list(record.attrs["gridGlobalOffset"]) == [1, 2, 3][:dimension]
            assert (record.attrs["gridUnitSI"], record.attrs["timeOffset"]) == (1, 0)
            assert list(record.attrs["unitDimension"]) == [0] * 7
            for part in record.values() if isinstance(record, h5py.Group) else [record]:
                assert part.attrs["unitSI"] == 1
                assert list(part.attrs["position"]) == [0.5] * dimension


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_snapshots_and_their_xdmf_index(relplasma, dimension):
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(dimension))
    orientation.assert_initial_state(folder.snapshot(0), dimension)
    assert_openpmd(folder.snapshot_files()[0], dimension)

    def read(item):
        name, dataset = item.text.split(":")
        with h5py.File(folder.path / name) as file:
            assert file[dataset].shape == tuple(map(int, item.get("Dimensions").split()))
            return file[dataset][...]

    grids = ElementTree.parse(folder.path / "snapshots.xdmf").findall("Domain/Grid/Grid")
    assert [float(grid.find("Time").get("Value")) for grid in grids] == [0, 0.001, 0.002]
    shown = {item.get("Name"): read(item[0]) for item in grids[-1].findall("Attribute")}
    for name, values in folder.snapshot().items():
        np.testing.assert_array_equal(shown[name.replace("/", "_")], values)
    shape = tuple(count + 1 for count in (*orientation.CELLS[:dimension], 1)[:max(dimension, 2)])
    if dimension < 3:
        assert tuple(map(int, grids[0].find("Topology").get("Dimensions").split())) == shape
    vertices = read(grids[0].find("Geometry/DataItem")).reshape(*shape, len(shape))
    middles = (vertices[(slice(1, None),) * len(shape)] + vertices[(slice(-1),) * len(shape)]) / 2
    for axis, centres in enumerate(orientation.centres(dimension)):
        np.testing.assert_allclose(middles[..., axis].reshape(centres.shape), centres)


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_mesh_of_several_slabs(relplasma, ranks):
    # Of two ranks, one has exactly one slab of 2^18 cells and the other a little more.
    cells = (512, 1025)
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(2, cells), "time.max_steps=0",
                           ranks=ranks)
    orientation.assert_initial_state(folder.snapshot(), 2, cells)
    shutil.rmtree(folder.path)


@pytest.mark.parametrize("start, end, interval, times", [
    (0, 0.4, 0.1, [0, 0.1, 0.2, 0.3, 0.4]),
    (0, 0.25, 0.1, [0, 0.1, 0.2, 0.25]),
    (0.13, 0.35, 0.1, [0.13, 0.2, 0.3, 0.35]),
    (-0.2, 0.1, 0.1, [-0.2, -0.1, 0, 0.1]),
    (0, "0.1*3", 0.1, [0, 0.1, 0.2, 0.1 * 3]),
    (0, 0.3, 0, [0, 0.3]),
    (0, 0.3, 5, [0, 0.3])])
def test_snapshot_times(relplasma, start, end, interval, times):
    folder = relplasma.run("brio_wu", "mesh.cells=37", f"time.start={start}", f"time.end={end}",
                           f"output.interval={interval}", "output.history_every=1")
    assert [Snapshot(path).time for path in folder.snapshot_files()] == times
    history = folder.history()
    np.testing.assert_allclose(np.diff(history["time"]), history["dt"][1:], rtol=1e-12)
    assert history["dt"][1:].min() > 0.4 * history["dt"].max()


def test_history_and_summary(relplasma):
    folder = relplasma.run("gem", "mesh.cells=16 8", "time.max_steps=11", "output.history_every=4",
                           threads=2)
    history, summary, last = folder.history(), folder.summary(), folder.snapshot()
    assert ",".join(history) == COLUMNS + ",reconnected_flux,retried_steps," + BUDGET
    assert list(history["step"]) == [0, 4, 8, 11]
    assert (history["ampere_l1"] < 1e-11).all()
    with h5py.File(last.path) as file:
        volume = file["data/11/meshes/B"].attrs["gridSpacing"].prod()
    assert history["mass_ion"][-1] == pytest.approx(
        volume * (last["rho_ion"] * last["lorentz_ion"]).sum(), rel=1e-12)
    assert history["energy_field"][-1] == pytest.approx(
        volume * sum((last[f"{field}/{axis}"]**2).sum() for field in "BE" for axis in "xyz") / 2,
        rel=1e-13)

    assert summary["time"] == history["time"][-1] == last.time
    for key, value in {"status": "finished", "reason": "time.max_steps", "steps": 11, "threads": 2,
                       "ranks": 1, "repaired_cells": 0, "retried_steps": 0}.items():
        assert summary[key] == value
    assert summary["cell_updates_per_second"] == pytest.approx(128 * 11 / summary["step_seconds"])
    assert f"relplasma {summary['version']}\n" == relplasma("--version").stdout
    assert summary["plugins"]["problem"] == {"name": "gem", "version": summary["version"]}
    assert f"SIMD: {summary['simd']}" in folder.log()


def test_the_resolved_config_repeats_the_run(relplasma):
    first = relplasma.run("orszag_tang", "mesh.cells=12 9", "time.end=1/7", "maxwell.name=phm")
    second = relplasma.run(first.path / "config.ini", out="again")
    assert_same_fields(first.snapshot(), second.snapshot())


def test_the_first_release_s_snapshot_has_the_documented_form():
    path = FIXTURES / "snapshot_0000000000.h5"
    orientation.assert_initial_state(Snapshot(path), 2)
    assert_openpmd(path, 2)


def test_the_first_release_s_checkpoint_restarts(relplasma):
    # A circular wave on 32 cells at t = 0.1, checked against the exact solution at t = 0.2.
    folder = Folder(relplasma.directory / "out")
    (folder.path / "checkpoints").mkdir(parents=True)
    checkpoint, = FIXTURES.glob("checkpoint_*.h5")
    shutil.copy(checkpoint, folder.path / "checkpoints")
    done = relplasma.run(FIXTURES / "wave.ini", "time.end=0.2", "--restart").process
    assert "at t = 0.1\n" in done.stdout and "will have a gap" in done.stderr
    phase = 2 * np.pi * (np.arange(32) + 0.5) / 32 - 3.262203042090325 * 0.2
    assert np.abs(folder.snapshot()["B/y"] - 0.5 * np.cos(phase)).mean() < 0.01
    assert folder.history()["mass_ion"][-1] == pytest.approx(0.5, rel=1e-13)
