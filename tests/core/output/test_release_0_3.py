"""What release 0.3 wrote on curved meshes: a snapshot of version 3, of a dipole on 8 x 6 spherical
cells, and a checkpoint at t = 0.5 of a stream on 16 x 6 cylindrical ones."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from relplasma import flux, load

FIXTURES = Path(__file__).parent / "release_0.3"
SNAPSHOT = FIXTURES / "snapshot_0000000000.h5"
R = 2 ** ((np.arange(8)[:, None] + 0.5) / 8)
THETA = np.pi * (np.arange(6) + 0.5) / 6


def test_it_opens(tmp_path):
    (tmp_path / "snapshots").mkdir()
    shutil.copy(SNAPSHOT, tmp_path / "snapshots")
    first = load(tmp_path).at()
    assert first.coordinates("r") == approx(R[:, 0]) and first.coordinates("theta") == approx(THETA)
    assert first["rho_ion"] == approx(R + 10 * THETA)
    assert first.boundaries("r") == ["star", "radiating"]
    assert first.volumes().sum() == approx(28 * np.pi / 3, rel=5e-3)
    assert flux(first, "unsigned_b").values == approx(4 * np.pi / R[:, 0], rel=0.03)
    assert first.vertices()[-1, 3] == approx([2, 0])


def test_it_starts_a_run(relplasma):
    folder = relplasma.run("file", f"problem.path={SNAPSHOT}", "time.max_steps=2")
    assert folder.snapshot(0)["B/y"] == approx(np.sin(THETA) / R ** 3)
    assert folder.snapshot().step == 2


def test_a_restart_gives_its_snapshot_the_unit_vectors(relplasma):
    folder = relplasma.run(FIXTURES / "dipole.ini")
    shutil.copy(SNAPSHOT, folder.snapshot_files()[0])
    for file in folder.path.glob("snapshots.xdmf*"):
        file.unlink()
    relplasma.run(FIXTURES / "dipole.ini", "--restart")
    assert folder.snapshot_files()[0].read_bytes() == SNAPSHOT.read_bytes()
    assert (folder.path / "snapshots.xdmf").read_text().count('Name="unit_x"') == 1


def test_a_new_snapshot_has_all_that_it_has(relplasma):
    with h5py.File(SNAPSHOT) as old, h5py.File(
            relplasma.run(FIXTURES / "dipole.ini").snapshot().path) as new:
        assert old.attrs["relplasmaSnapshotVersion"] == new.attrs["relplasmaSnapshotVersion"] == 3

        def compare(name, item):
            for key in item.attrs.keys() - {"dt"}:
                assert np.array_equal(new[name].attrs[key], item.attrs[key]), (name, key)
            if isinstance(item, h5py.Dataset):
                assert new[name][...] == approx(item[...]), name

        old.visititems(compare)


@pytest.mark.parametrize("config", ["stream.ini", "config.ini"])
def test_its_checkpoint_restarts(relplasma, tmp_path, config):
    (tmp_path / "out/checkpoints").mkdir(parents=True)
    shutil.copy(*FIXTURES.glob("checkpoint_*.h5"), tmp_path / "out/checkpoints")
    folder = relplasma.run(FIXTURES / config, "time.end=1.5", "--restart")
    assert "at t = 0.5\n" in folder.process.stdout
    height = (np.arange(16)[:, None] + 0.5) / 16
    r = 2 * np.sinh((np.arange(6) + 0.5) / 6) / np.sinh(1)
    # The exact solution is the pattern, moved by 0.75.
    pattern = 0.3 * np.sin(2 * np.pi * (height - 0.75)) * np.exp(-r ** 2)
    last = folder.snapshot()
    assert last["rho_ion"] == approx(1 + pattern, abs=0.01)
    assert last["p_electron"] == approx(1, abs=0.01) and last["B/x"] == approx(1, abs=0.01)
