"""Snapshots with chosen fields, in single precision, and compressed."""

from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

import orientation
from harness import Snapshot, contents

CASE = (orientation.CONFIG, *orientation.mesh(2), "electron.charge_to_mass=-7")
LEAN = ("output.precision=single", "output.compression=gzip")


def version(path):
    with h5py.File(path) as file:
        return file.attrs["relplasmaSnapshotVersion"]


def test_records_and_components_by_name(relplasma):
    full = relplasma.run(*CASE, out="full").snapshot()
    folder = relplasma.run(*CASE, "output.fields=charge, Bz E/x vy_ion current p_ion")
    chosen = folder.snapshot()
    assert set(chosen) == {"charge", "B/z", "E/x", "v_ion/y", "J/x", "J/y", "J/z", "p_ion"}
    for name in chosen.keys() & full.keys():
        assert np.array_equal(chosen[name], full[name])
    ions, electrons = (r * full[f"rho_{s}"] * full[f"lorentz_{s}"]
                       for r, s in [(1, "ion"), (-7, "electron")])
    np.testing.assert_allclose(chosen["charge"], ions + electrons, rtol=1e-14)
    np.testing.assert_allclose(chosen["J/z"], ions * full["v_ion/z"]
                               + electrons * full["v_electron/z"], rtol=1e-14)
    assert (version(full.path), version(chosen.path)) == (1, 2)
    again = relplasma.run(folder.path / "config.ini", out="again")
    assert contents(again.path / "snapshots") == contents(folder.path / "snapshots")


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_the_gauss_error_of_a_known_field(relplasma, preset):
    first = relplasma.run(
        *CASE, f"scheme.preset={preset}", "output.fields=default gauss_error", "boundary.x=outflow",
        "boundary.y=outflow", "problem.rho_ion=20", "problem.vx_ion=0", "problem.ex=3*x+y",
        "problem.ey=-y", "physics.units=gaussian", "physics.background_charge=-3.9",
        "time.max_steps=0").snapshot(0)
    charge = 20 / np.sqrt(0.87) - 7 * 2 * 1.25 - 3.9  # a larger error would be kept as a charge
    assert len(first) == 19
    np.testing.assert_allclose(first["gauss_error"][3:-3, 3:-3], 2 - 4 * np.pi * charge, rtol=1e-11)


@pytest.mark.parametrize("dimension, cells", [(1, (70001,)), (2, (301, 259)), (3, (43, 41, 39))])
def test_lean_files_have_the_same_values_and_bytes_on_any_ranks(relplasma, dimension, cells):
    case = (orientation.CONFIG, *orientation.mesh(dimension, cells), "time.max_steps=0",
            "output.fields=rho_ion v_ion")
    plain = relplasma.run(*case, out="plain").snapshot()
    packed = relplasma.run(*case, LEAN[1], out="packed").snapshot()
    lean = relplasma.run(*case, *LEAN)
    assert len(plain) == 4 and packed.path.stat().st_size < 0.8 * plain.path.stat().st_size
    for name, values in lean.snapshot().items():
        assert np.array_equal(packed[name], plain[name])
        assert values.dtype == np.float32 and np.array_equal(values, plain[name].astype("f4"))
    split = relplasma.run(*case, *LEAN, ranks=3, out="split")
    assert contents(split.path / "snapshots") == contents(lean.path / "snapshots")


def test_two_fields_in_single_precision_take_a_tenth(relplasma):
    case = ("orszag_tang", "mesh.cells=256 256", "time.max_steps=0")
    full = relplasma.run(*case, out="full").snapshot_files()[0]
    small = relplasma.run(*case, "output.fields=rho_ion jz", LEAN[0]).snapshot_files()[0]
    assert small.stat().st_size < 0.06 * full.stat().st_size


def test_values_beyond_the_range_of_floats_stay_doubles(relplasma):
    first = relplasma.run(*CASE, "problem.bx=1e45", "problem.ez=1e-45", "problem.ey=0", LEAN[0],
                          "time.max_steps=0").snapshot()
    assert (first["B/x"] == 1e45).all() and (first["E/z"] == 1e-45).all()
    assert first["B/y"].dtype == first["E/y"].dtype == np.float32


def test_the_index_follows_each_file_through_a_change_at_a_restart(relplasma):
    relplasma.run(*CASE, "time.end=0.001")
    folder = relplasma.run(*CASE, "--restart", "output.fields=by charge", *LEAN)
    grids = ElementTree.parse(folder.path / "snapshots.xdmf").findall("Domain/Grid/Grid")
    assert len(grids) == 3
    for grid, path in zip(grids, folder.snapshot_files()):
        assert {item.get("Name"): int(item[0].get("Precision")) for item in grid.iter("Attribute")
                } == {name.replace("/", "_"): v.itemsize for name, v in Snapshot(path).items()}
    assert set(folder.snapshot()) == {"B/y", "charge"}


@pytest.mark.parametrize("fault, cause", [
    ("output.fields=rho_ion chrage", "mean 'charge'"), ("output.fields=", "missing"),
    ("output.precision=half", "double, single"), ("output.compression=zip", "gzip")])
def test_refusals(relplasma, fault, cause):
    folder = relplasma.run(*CASE, fault, status=2)
    assert cause in folder.process.stderr and not folder.path.exists()
