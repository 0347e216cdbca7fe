"""However a run is interrupted, a restart gives the bits of the straight run."""

import itertools
import os
import random
import shutil
import signal
import time
import zlib

import h5py
import numpy as np
import pytest

from harness import (MPIEXEC, Folder, Program, assert_same_fields, contents, kill, rank_ids,
                     wait_until)

CASE = ("orszag_tang", "mesh.cells=24 18", "time.end=0.5", "output.interval=0.1",
        "output.history_every=7")
CHECKPOINTS = "output.checkpoint_interval=0.13"


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("straight")).run(*CASE)


@pytest.fixture(scope="module")
def interrupted_once(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("half")).run(*CASE, CHECKPOINTS, "time.max_steps=33")


@pytest.fixture
def interrupted(relplasma, interrupted_once):
    """A folder with two checkpoints, in the test's own directory."""
    shutil.copytree(interrupted_once.path, relplasma.directory / "out")
    return Folder(relplasma.directory / "out")


def assert_same_results(folder, straight):
    assert contents(folder.path / "snapshots") == contents(straight.path / "snapshots")
    for name in "history.csv", "snapshots.xdmf":
        assert (folder.path / name).read_text() == (straight.path / name).read_text()


def edit_header(path, old, new, checksum=True):
    with h5py.File(path, "r+") as file:
        text = file["header"][()]
        assert old in text
        del file["header"]
        file["header"] = np.bytes_(text.replace(old, new))
        if checksum:
            file.attrs["headerCrc32"] = np.uint32(zlib.crc32(file["header"][()]))


def test_checkpoints_change_nothing_and_the_last_two_are_kept(relplasma, straight):
    folder = relplasma.run(*CASE, CHECKPOINTS)
    assert_same_results(folder, straight)
    older, newest = folder.checkpoint_files()
    assert int(newest.stem[-10:]) == folder.summary()["steps"]
    dt = folder.history()["dt"].max()
    with h5py.File(older) as file:
        entries = dict(line.split(b"\t")[1:] for line in file["header"][()].splitlines())
    assert 0.39 <= float(entries[b"time"]) < 0.39 + dt


def test_checkpoints_by_the_wall_clock(relplasma):
    folder = relplasma.run(*CASE, "output.checkpoint_wall_interval=1e-9", "time.max_steps=4")
    assert [int(path.stem[-10:]) for path in folder.checkpoint_files()] == [3, 4]


def test_a_finished_run_can_be_extended(relplasma, straight):
    folder = relplasma.run(*CASE[:2], *CASE[3:], "time.end=0.3")
    relplasma.run(*CASE, "--restart")
    assert 'time.end was "0.3" and is now "0.5"' in folder.log()
    assert "end = 0.5" in (folder.path / "config.ini").read_text()
    assert_same_results(folder, straight)
    relplasma.run(*CASE, "--restart")
    assert_same_results(folder, straight)
    assert folder.summary()["steps"] == straight.summary()["steps"]


def test_max_steps_leaves_its_snapshot_and_no_row(relplasma, interrupted, straight):
    last = interrupted.snapshot_files()[-1]
    relplasma.run(*CASE, "--restart")
    assert last.name in (interrupted.path / "snapshots.xdmf").read_text()
    last.unlink()
    relplasma.run(*CASE, "--restart")
    assert_same_results(interrupted, straight)


def test_a_wall_limit_stops_with_a_checkpoint(relplasma, straight):
    for steps in 1, 2, 3:
        folder = relplasma.run(*CASE, "time.wall_limit=1e-9", "--restart", status=4)
        assert (folder.summary()["status"], folder.summary()["steps"]) == ("stopped", steps)
        assert list(folder.history()["step"]) == [0, steps]
        assert folder.history()["ampere_l1"][-1] < 1e-11
    assert_same_results(relplasma.run(*CASE, "--restart"), straight)


def undo_nohup():
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.mark.parametrize("name, ranks", [
    ("SIGTERM", 0), ("SIGINT", 0), ("SIGHUP", 0), ("SIGTERM", 3), ("SIGUSR1", 2)])
def test_a_signal_stops_with_a_checkpoint(relplasma, name, ranks):
    case = ("brio_wu", "mesh.cells=32", "time.end=1e9", "output.interval=0")
    with relplasma.running(*case, ranks=ranks, preexec_fn=undo_nohup) as folder:
        assert wait_until(folder.snapshot_files, folder.process)
        # mpirun passes SIGUSR1 on to all ranks; the other signals go to the last rank alone.
        receiver = folder.process.pid if name == "SIGUSR1" else rank_ids(folder.process)[-1]
        os.kill(receiver, getattr(signal, name))
        _, errors = folder.process.communicate()
    assert folder.process.returncode == 4 and errors.count(f"stopped by {name}") == 1
    summary = folder.summary()
    assert (summary["status"], summary["reason"]) == ("stopped", name)
    assert folder.history()["step"][-1] == summary["steps"]
    assert not np.isnan(folder.history()["ampere_l1"]).any()
    more = f"time.max_steps={summary['steps'] + 15}"
    relplasma.run(*case, more, "--restart")
    whole = relplasma.run(*case, more, out="straight")
    if ranks:
        assert_same_fields(folder.snapshot(), whole.snapshot())
    else:
        assert_same_results(folder, whole)


@pytest.mark.parametrize("rank_counts", [[0], [0, 2, 3]], ids=["serial", "changing_ranks"])
@pytest.mark.parametrize("preset, cells", [("paper", "48 36"), ("accurate", "32 24")])
def test_sigkill_at_twenty_moments(relplasma, rank_counts, preset, cells):
    if len(rank_counts) > 1 and not MPIEXEC:
        pytest.skip("built without MPI")
    case = ("orszag_tang", f"mesh.cells={cells}", "time.end=0.6", "output.interval=0.02",
            "output.history_every=3", f"scheme.preset={preset}", "--restart")
    straight = relplasma.run(*case, out="straight")
    case += ("output.checkpoint_interval=0.013",)
    chance = random.Random(5)
    kills = during_a_write = 0
    attempts = itertools.count()
    log = relplasma.directory / "out/run.log"

    def log_size():
        return log.stat().st_size if log.exists() else 0

    def finish():
        folder = relplasma.run(*case, ranks=rank_counts[-1])
        assert contents(folder.path / "snapshots") == contents(straight.path / "snapshots")
        for name in "step", "time", "div_b_max", "ampere_l1", "mass_ion":
            # Sums over ranks differ in their rounding.
            np.testing.assert_allclose(folder.history()[name], straight.history()[name],
                                       rtol=1e-12 if rank_counts[-1] else 0)
        assert not list(folder.path.rglob("*partial")) and "damaged" not in folder.log()
        shutil.rmtree(folder.path)

    while kills < 20 or during_a_write < 4:
        size = log_size()
        with relplasma.running(*case, ranks=chance.choice(rank_counts)) as folder:
            wait_until(lambda: log_size() > size, folder.process)
            # The first kills strike the first snapshot and the first checkpoint.
            time.sleep(chance.uniform(0, 0.02) * (kills >= 2))
            writing = ["snapshots", "checkpoints", None][kills % 3]
            if writing:
                wait_until(lambda: any(folder.path.glob(f"{writing}/*partial")), folder.process)
            kill(folder.process)
        assert next(attempts) < 100
        if folder.process.returncode == 0:
            finish()
            continue
        assert folder.process.returncode in (-9, 128 + 9)
        kills += 1
        during_a_write += any(folder.path.glob("*/*partial"))
    finish()


def truncate(path):
    path.write_bytes(path.read_bytes()[:-5000])


def empty(path):
    path.write_bytes(b"")


def flip_a_bit(path):
    with h5py.File(path) as file:
        offset = next(iter(file["conserved"].values())).id.get_offset()
    data = bytearray(path.read_bytes())
    data[offset + 800] ^= 1
    path.write_bytes(data)


def swap_two_cells(path):
    with h5py.File(path, "r+") as file:
        values = next(iter(file["conserved"].values()))
        values[3, 4], values[4, 3] = values[4, 3], values[3, 4]


def change_the_clock(path):
    edit_header(path, b"run\ttime\t0.", b"run\ttime\t0.0", checksum=False)


@pytest.mark.parametrize("damage, ranks", [
    (truncate, 0), (empty, 0), (flip_a_bit, 0), (swap_two_cells, 0), (change_the_clock, 0),
    (truncate, 2), (flip_a_bit, 2)])
def test_a_damaged_checkpoint_is_passed_over(relplasma, interrupted, straight, damage, ranks):
    older, newest = interrupted.checkpoint_files()
    damage(newest)
    done = relplasma.run(*CASE, "--restart", ranks=ranks).process
    warning, = (line for line in done.stderr.splitlines() if "scheme.preset" not in line)
    assert "damaged" in warning and newest.name in warning and older.name in done.stdout
    assert contents(interrupted.path / "snapshots") == contents(straight.path / "snapshots")
    assert list(interrupted.history()["time"]) == list(straight.history()["time"])
    assert interrupted.checkpoint_files()[0] == older and not newest.exists()


def test_damage_anywhere_in_the_structure_is_found_or_harmless(relplasma, interrupted, straight):
    newest = interrupted.checkpoint_files()[-1]
    whole = newest.read_bytes()
    chance = random.Random(3)
    with h5py.File(newest) as file:
        structure = min(values.id.get_offset() for values in file["conserved"].values())
    for trial in range(12):
        data = bytearray(whole)
        data[chance.randrange(structure)] ^= chance.randrange(1, 256)
        copy = shutil.copytree(interrupted.path, relplasma.directory / str(trial))
        (copy / "checkpoints" / newest.name).write_bytes(data)
        assert_same_fields(relplasma.run(*CASE, "--restart", out=copy).snapshot(),
                           straight.snapshot())


def test_a_run_is_never_discarded_for_want_of_a_checkpoint(relplasma, interrupted):
    for path in interrupted.checkpoint_files():
        flip_a_bit(path)
    before = contents(interrupted.path)
    assert "no checkpoint" in relplasma.run(*CASE, "--restart", status=1).process.stderr
    assert contents(interrupted.path) == before

    shutil.rmtree(interrupted.path / "checkpoints")
    before = contents(interrupted.path)
    assert "--overwrite" in relplasma.run(*CASE, "--restart", status=2).process.stderr
    assert contents(interrupted.path) == before

    # This is what a kill before the first checkpoint leaves: only the same case may start over.
    (interrupted.path / "summary.json").unlink()
    assert "ion.gamma" in relplasma.run(*CASE, "ion.gamma=2", "--restart", status=2).process.stderr
    assert "from the beginning" in relplasma.run(*CASE, "--restart").process.stderr


@pytest.mark.parametrize("change", [
    "mesh.cells=24 20", "mesh.upper=2 1", "ion.gamma=2", "electron.charge_to_mass=-1",
    "physics.units=heaviside", "boundary.x=outflow", "maxwell.name=phm", "time.start=0.01",
    "time.end=0.1", "problem.name=blast"])
def test_a_senseless_change_is_refused_by_name(relplasma, interrupted, change):
    key = change.split("=")[0]
    before = contents(interrupted.path)
    case = [word for word in CASE if not word.startswith(key)]
    assert key in relplasma.run(*case, change, "--restart", status=2).process.stderr
    assert contents(interrupted.path) == before


def test_the_method_may_change(relplasma, interrupted):
    changes = ["time.cfl=0.3", "fluid.limiter=mc", "integrator.name=imex_ars2"]
    relplasma.run(*CASE, *changes, "--restart")
    for change in changes:
        assert change.split("=")[0] + " was" in interrupted.log()
    assert interrupted.summary()["time"] == 0.5


def test_keys_of_other_releases_do_no_harm(relplasma, interrupted):
    newest = interrupted.checkpoint_files()[-1]
    edit_header(newest, b"config\tphysics.resistivity", b"future\tentry\t1\nconfig\tphysics.old")
    done = relplasma.run(*CASE, "--restart").process
    assert "physics.resistivity is new" in done.stdout and newest.name in done.stdout


def test_a_later_format_is_refused(relplasma, interrupted):
    with h5py.File(interrupted.checkpoint_files()[-1], "r+") as file:
        file.attrs["relplasmaCheckpointVersion"] = np.uint32(4)
    assert "format version 4" in relplasma.run(*CASE, "--restart", status=2).process.stderr
