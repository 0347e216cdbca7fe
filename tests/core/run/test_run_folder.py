"""What a run says, and how it treats its folder and a failing disk."""

import contextlib
import ctypes
import fcntl
import os
import pty
import resource
import signal

import h5py
import pytest

from harness import Folder, Snapshot, assert_same_fields, contents, cores, wait_until

SMALL = ("brio_wu", "mesh.cells=32")
ENDLESS = (*SMALL, "time.end=1e9", "output.interval=0")
UNIFORM = """
[problem]
name = custom
rho_ion = 1
rho_electron = 1
p_ion = 1
p_electron = 1
[mesh]
cells = 16
lower = 0
upper = 1
[ion]
charge_to_mass = 0.1
[electron]
charge_to_mass = -0.1
"""


def file_size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def obey_permissions():
    """Takes from root its right to write anywhere: PR_CAPBSET_DROP of CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) != 0:
        os._exit(77)


def test_results_are_not_overwritten_unasked(relplasma):
    folder = relplasma.run(*SMALL)
    before = contents(folder.path)
    message = relplasma.run(*SMALL, status=2).process.stderr
    assert "--overwrite" in message and "--restart" in message
    assert "only one" in relplasma.run(*SMALL, "--restart", "--overwrite", status=2).process.stderr
    assert contents(folder.path) == before


@pytest.mark.parametrize("fault", ["problem.p_ion=0.5-x", "mesh.celss=8", "output.interval=1e-300"])
def test_bad_input_writes_and_removes_nothing(relplasma, fault):
    assert not relplasma.run(UNIFORM, fault, status=2).path.exists()
    assert not relplasma.run(UNIFORM, fault, "--restart", status=2).path.exists()
    before = contents(relplasma.run(UNIFORM).path)
    assert contents(relplasma.run(UNIFORM, fault, "--overwrite", status=2).path) == before


def test_overwrite_removes_only_the_program_s_files(relplasma):
    folder = relplasma.run(*SMALL, "output.interval=0.1", "output.checkpoint_interval=0.1")
    (folder.path / "plots").mkdir()
    own = ["notes.txt", "figure.png", "snapshots/mine.hdf5", "snapshots/snapshot_1.h5",
           "checkpoints/checkpoint_0000000001.h5.keep", "plots/draw.py"]
    for name in [*own, "plots/history.png"]:
        (folder.path / name).write_text("text")
    relplasma.run(folder.path / "config.ini", "time.max_steps=1", "--overwrite")
    assert sorted(contents(folder.path)) == sorted([
        *own, ".lock", "config.ini", "history.csv", "run.log", "summary.json", "snapshots.xdmf",
        "snapshots.xdmf.h5", "snapshots/snapshot_0000000000.h5", "snapshots/snapshot_0000000001.h5",
        "checkpoints/checkpoint_0000000001.h5", "provenance.ini"])
    assert list(folder.history()["step"]) == [0, 1]
    assert folder.log().count("finished") == 1


def test_the_user_s_own_config_ini_is_left_alone(relplasma):
    config = relplasma.directory / "config.ini"
    text = "; my notes\n[problem]\nname = brio_wu\n"
    config.write_text(text)
    for options in [], ["--overwrite"], ["--restart"]:
        relplasma.run(config, "mesh.cells=32", *options, out=".")
        assert config.read_text() == text
    assert "cells = 32" in (relplasma.directory / "config.resolved.ini").read_text()


@pytest.mark.parametrize("name", ["a b; #c", "'q'", "~", "x=y/\u03b3 <&>:", "a/b/"])
def test_any_folder_name_is_taken_to_the_letter(relplasma, name):
    folder = relplasma.run(*SMALL, "output.directory=elsewhere", out=name,
                           env={"HOME": str(relplasma.directory / "home")})
    assert folder.summary()["status"] == "finished"
    # The resolved config names the same folder.
    done = relplasma("run", folder.path / "config.ini", status=2,
                     env={"HOME": str(relplasma.directory / "home")})
    assert "already has results" in done.stderr


def test_the_default_folder_and_threads(relplasma):
    relplasma("run", relplasma.config("brio_wu"), "time.max_steps=1", env={"OMP_NUM_THREADS": "3"})
    folder = Folder(relplasma.directory / "case")
    assert folder.summary()["threads"] == 3
    relplasma("run", "case.ini", "time.max_steps=1", "--overwrite")
    assert folder.summary()["threads"] == cores()


def test_two_runs_can_t_write_one_folder(relplasma):
    with relplasma.running(*ENDLESS) as folder:
        assert wait_until(folder.snapshot_files, folder.process)
        for options in [], ["--overwrite"], ["--restart"]:
            assert "another run" in relplasma.run(*ENDLESS, *options, status=1).process.stderr
        folder.process.terminate()
        assert folder.process.wait() == 4
    assert folder.history()["step"][0] == folder.snapshot(0).step == 0


def test_readers_can_t_stop_a_run(relplasma):
    straight = relplasma.run(*SMALL, "output.interval=0.1", out="straight")
    folder = relplasma.run(*SMALL, "output.interval=0.1", "output.checkpoint_interval=0.3")
    folder.checkpoint_files()[-1].unlink()
    with contextlib.ExitStack() as held:
        readers = [held.enter_context(h5py.File(path)) for path in folder.snapshot_files()]
        # The lock that HDF5 takes for a program which opens a file to write it.
        fcntl.flock(held.enter_context(open(folder.checkpoint_files()[0])), fcntl.LOCK_EX)
        for option in "--restart", "--overwrite":
            relplasma.run(*SMALL, "output.interval=0.1", option)
            assert_same_fields(folder.snapshot(), straight.snapshot())
        last, = readers[-1]["data"].values()
        assert (last["meshes/rho_ion"][...] == straight.snapshot()["rho_ion"]).all()


def restart_on_a_full_disk(relplasma, case, limit):
    """LLVM's OpenMP writes a file as it starts, so the limit comes only once the config is read."""
    text = relplasma.config(case[0]).read_text()
    os.mkfifo(pipe := relplasma.directory / "pipe.ini")
    with relplasma.running(pipe, *case[1:], "--restart", env={"OMP_NUM_THREADS": "1"}) as folder:
        with open(pipe, "w") as config:
            resource.prlimit(folder.process.pid, resource.RLIMIT_FSIZE, (limit, limit))
            config.write(text)
        errors = folder.process.communicate(timeout=300)[1]
    assert folder.process.returncode == 1, errors
    return errors


@pytest.mark.parametrize("limit", [0, 500, 2000, 9000, 20000])
def test_a_full_disk_leaves_earlier_files_whole(relplasma, limit):
    case = (*SMALL, "output.interval=0.1", "output.history_every=1")
    straight = relplasma.run(*case, out="straight")
    folder = relplasma.run(*case, "time.end=0.2")
    snapshots = contents(folder.path / "snapshots")
    errors = restart_on_a_full_disk(relplasma, case, limit)
    assert errors.count("error") == 1 and "can't write out/" in errors
    assert "File too large" in errors
    assert contents(folder.path / "snapshots") == snapshots
    assert not list(folder.path.rglob("*partial"))
    assert list(folder.history()["step"]) == list(range(len(folder.history()["step"])))
    relplasma.run(*case, "--restart")
    assert contents(folder.path / "snapshots") == contents(straight.path / "snapshots")
    assert (folder.path / "history.csv").read_text() == (straight.path / "history.csv").read_text()


def test_a_history_that_fills_the_disk_ends_the_run_on_a_whole_row(relplasma):
    folder = relplasma.run(*ENDLESS, status=1, preexec_fn=file_size_limit(40000))
    assert "can't write out/history.csv" in folder.process.stderr
    assert folder.summary()["status"] == "failed" and "history.csv" in folder.summary()["reason"]
    assert (folder.path / "history.csv").read_text().endswith("\n")
    assert folder.history()["step"][0] == 0


@pytest.mark.parametrize("closed", [".", "out", "out/snapshots", "out/checkpoints"])
def test_an_unwritable_folder(relplasma, closed):
    config = relplasma.config("brio_wu")
    (relplasma.directory / closed).mkdir(parents=True, exist_ok=True)
    (relplasma.directory / closed).chmod(0o555)
    done = relplasma.run(config, status=None, preexec_fn=obey_permissions).process
    (relplasma.directory / closed).chmod(0o755)
    if done.returncode == 77:
        pytest.skip("root can't give up its rights here")
    assert done.returncode == 1
    assert "out" in done.stderr and "Permission denied" in done.stderr


def test_a_file_in_the_folder_s_place(relplasma):
    (relplasma.directory / "out").write_text("mine")
    assert "can't make the folder out" in relplasma.run(*SMALL, status=1).process.stderr
    assert (relplasma.directory / "out").read_text() == "mine"


def test_a_failed_solution_leaves_its_last_good_state(relplasma):
    # Twice the stable step: the solution blows up within a few steps.
    case = (UNIFORM, "problem.vx_ion=0.1*sin(2*pi*x)", "mesh.cells=64", "time.end=5",
            "scheme.preset=paper")
    folder = relplasma.run(*case, "time.cfl=2", "robustness.repair=false",
                           "robustness.max_retries=0", status=3)
    summary = folder.summary()
    assert summary["status"] == "failed" and summary["reason"] in folder.process.stderr
    assert summary["reason"] in folder.log()
    assert folder.snapshot().step == folder.history()["step"][-1] == summary["steps"] > 0
    assert all(Snapshot(path)["p_ion"].min() > 0 for path in folder.snapshot_files())
    done = relplasma.run(*case, "--restart").process
    assert f"{summary['steps']:010}.h5" in done.stdout
    assert folder.summary()["time"] == 5


def test_quiet_shows_only_warnings_and_the_log_has_all(relplasma):
    folder = relplasma.run("smooth_wave", "maxwell.name=phm", "time.max_steps=2", "--quiet")
    assert folder.process.stdout == "" and "warning: " in folder.process.stderr
    for line in folder.process.stderr.splitlines():
        assert line in folder.log()
    assert "cell updates per second" in folder.log()


def test_the_source_limit_is_logged_once(relplasma):
    limited = relplasma.run(*SMALL, "integrator.name=ssp_rk2", "time.max_steps=20")
    assert limited.process.stdout.count("limits the step") == 1
    assert "\r" not in limited.process.stdout
    assert "limits the step" not in relplasma.run(*SMALL, "--overwrite").process.stdout


def test_a_terminal_gets_a_progress_line(relplasma):
    screen, terminal = pty.openpty()
    with relplasma.running(*ENDLESS, stdout=terminal, stderr=terminal) as folder:
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 4096)
        folder.process.send_signal(signal.SIGINT)
        assert folder.process.wait() == 4
    os.close(screen)
    assert b"\rt = " in shown and b"cell updates/s" in shown
    assert "\033" not in folder.log()


def test_a_closed_console_does_not_end_the_run(relplasma):
    with relplasma.running(*SMALL) as folder:
        folder.process.stdout.close()
        assert folder.process.wait() == 0
    assert folder.summary()["status"] == "finished"
