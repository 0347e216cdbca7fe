"""Starts through launchers and batch systems, most of them by the variables that they set."""

import os
import subprocess

import pytest

from harness import MPI_ENVIRONMENT, MPIEXEC, PROGRAM, Folder, assert_same_fields, kill, wait_until

CASE = ("brio_wu", "mesh.cells=32", "time.max_steps=1")
RUN = '"$0" run problem.name=brio_wu mesh.cells=32 time.max_steps=1 --threads 1 -o out'
ENDLESS = ("brio_wu", "mesh.cells=32", "time.end=1e9", "output.history_every=1000000")
BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_NPROCS": "4", "SLURM_PROCID": "0"}
STEP = {**BATCH, "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}


def under_mpirun(tmp_path, ranks, script):
    done = subprocess.run([MPIEXEC, "-n", str(ranks), "bash", "-ec", script, PROGRAM], text=True,
                          cwd=tmp_path, env={**os.environ, **MPI_ENVIRONMENT}, timeout=300,
                          stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def task(index, **changes):
    return {**MPI_ENVIRONMENT, **STEP, "SLURM_PROCID": str(index), **changes}


UNJOINED = pytest.mark.parametrize("env, name", [
    (STEP, "SLURM_STEP_NUM_TASKS"), ({**STEP, "SLURM_PROCID": "3"}, "SLURM_STEP_NUM_TASKS"),
    ({"PMI_SIZE": "4", "PMI_RANK": "0"}, "PMI_SIZE"),
    ({"MV2_COMM_WORLD_SIZE": "4"}, "MV2_COMM_WORLD_SIZE")])


@UNJOINED
def test_a_task_that_mpi_does_not_join_is_a_run_of_its_own(relplasma, env, name):
    run = relplasma.run(*CASE, env={**MPI_ENVIRONMENT, **env})
    assert_same_fields(run.snapshot(), relplasma.run(*CASE, out="plain").snapshot())
    assert f"announces 4 tasks ({name})" in run.log()
    assert not list(run.path.glob(".task*"))
    again = relplasma.run(*CASE, env={**MPI_ENVIRONMENT, **env}, status=2).process.stderr
    assert "already has results" in again and f"announces 4 tasks ({name})" in again


def test_every_task_of_a_farm_does_its_own_commands(relplasma, tmp_path):
    env = task(2)
    relplasma.run(*CASE, env=env)
    relplasma("plot", "out", env=env)
    assert list(tmp_path.glob("out/plots/*.png"))
    relplasma("new", "problem", "mine", env=env)
    assert (tmp_path / "mine/mine.cpp").exists()
    for words in ["list"], ["--version"], ["--help"], ["check", "case.ini"]:
        assert relplasma(*words, env=env).stdout == relplasma(*words).stdout != ""


@pytest.mark.parametrize("env", [task(2),
                                 {"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": "1"}])
@pytest.mark.parametrize("words", [[], ["rnu"], ["help", "rnu"], ["plot", "absent"]])
def test_bad_commands_fail_on_every_task(relplasma, env, words):
    assert "error" in relplasma(*words, env=env, status=2).stderr


@pytest.mark.parametrize("locks", [True, False], ids=["locks", "locks of one machine"])
def test_tasks_that_meet_in_a_folder_are_told_why(relplasma, locks):
    with relplasma.running(*ENDLESS, env=task(0)) as folder:
        assert wait_until(folder.snapshot_files, folder.process)
        if not locks:
            (folder.path / ".lock").unlink()
        for options in [[], ["--overwrite"]] + [["--restart"]] * (not locks):
            errors = relplasma.run(*ENDLESS, *options, env=task(1), status=2).process.stderr
            assert "announces 4 tasks" in errors and "a folder of its own" in errors
        folder.process.terminate()
        assert folder.process.wait() == 4
    assert folder.snapshot(0).step == 0
    relplasma.run(*ENDLESS, "time.max_steps=0", "--restart", env=task(1))


@pytest.mark.parametrize("env", [task(0), task(1, SLURM_STEP_ID="1"),
                                 task(1, SLURM_RESTART_COUNT="1"), {}],
                         ids=["same task", "next step", "requeued", "no launcher"])
def test_a_killed_task_leaves_its_folder_to_a_restart(relplasma, env):
    with relplasma.running(*ENDLESS, env=task(0)) as folder:
        assert wait_until(folder.snapshot_files, folder.process)
        kill(folder.process)
    relplasma.run(*ENDLESS, "time.max_steps=1", "--restart", env=env)
    assert not list(folder.path.glob(".task*"))


def test_joined_tasks_with_their_own_folders_are_a_farm(mpi, relplasma, tmp_path):
    run = RUN + "$PMIX_RANK time.cfl=0.$((PMIX_RANK + 1))"
    under_mpirun(tmp_path, 2, run.replace("max_steps=1", "max_steps=0"))
    under_mpirun(tmp_path, 2, run + " --restart")
    for index in 0, 1:
        alone = relplasma.run(*CASE, f"time.cfl=0.{index + 1}", out=f"alone{index}")
        assert_same_fields(Folder(tmp_path / f"out{index}").snapshot(), alone.snapshot())


@pytest.mark.parametrize("ranks, words, cause", [
    (2, " time.cfl=0.$((PMIX_RANK + 1))", "'time.cfl = 0.1' and task 1 has 'time.cfl = 0.2'"),
    (3, "$((PMIX_RANK / 2))", "3 tasks, which name 2 folders")])
def test_joined_tasks_that_disagree_are_refused(mpi, tmp_path, ranks, words, cause):
    assert cause in under_mpirun(tmp_path, ranks, f"{RUN}{words} 2>&1 || [ $? = 2 ]")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("env", [
    BATCH, {**STEP, "SLURM_STEP_NUM_TASKS": "1"}, {**STEP, "SLURM_STEP_ID": "4294967290"},
    {**STEP, "RELPLASMA_SERIAL": "1"}, {"PMI_SIZE": "1", "PMI_RANK": "0"},
    {**STEP, "OMPI_COMM_WORLD_SIZE": "1", "PMIX_RANK": "0"},
    {**STEP, "SLURM_STEP_NUM_TASKS": "1", "PMIX_RANK": "0"}],
    ids=["batch script", "one task", "salloc's shell", "task farm", "hydra", "mpirun in a job",
         "one task with PMIx"])
def test_a_single_task_runs_without_mpi(relplasma, env):
    # Open MPI could not start with this transport.
    run = relplasma.run(*CASE, env={**env, "OMPI_MCA_pml": "absent"})
    assert (run.summary()["status"], run.summary()["ranks"]) == ("finished", 1)


def test_one_task_runs_several_commands(mpi, tmp_path):
    under_mpirun(tmp_path, 1, f'"$0" check problem.name=brio_wu; {RUN}; "$0" plot out')
    assert list(tmp_path.glob("out/plots/*.png"))


def test_commands_that_share_no_work_leave_mpi_to_the_run(mpi, tmp_path):
    output = under_mpirun(tmp_path, 2, f'"$0" --version; "$0" list; "$0" new problem a; {RUN}')
    assert output.count("Created the problem") == 1
    assert Folder(tmp_path / "out").summary()["ranks"] == 2


@pytest.mark.parametrize("others, index", [
    ({"OMPI_COMM_WORLD_SIZE": "4"}, "OMPI_COMM_WORLD_RANK"), ({"PMI_SIZE": "4"}, "PMI_RANK"),
    ({**STEP, "PMI_SIZE": "4", "MPI_LOCALNRANKS": "1"}, "PMI_RANK"), ({}, "PMI_ID"),
    ({"MV2_COMM_WORLD_SIZE": "4"}, "MV2_COMM_WORLD_RANK"), ({}, "PALS_RANKID")],
    ids=["Open MPI", "MPICH", "MPICH in a Slurm job", "MPICH by a port", "MVAPICH", "Cray"])
def test_under_any_mpirun_the_first_task_alone_prints(relplasma, others, index):
    for words in ["list"], ["--help"], ["describe", "brio_wu"]:
        assert relplasma(*words, env={**others, index: "0"}).stdout != ""
        assert relplasma(*words, env={**others, index: "1"}).stdout == ""


@pytest.mark.parametrize("batch", [STEP, {"FLUX_JOB_SIZE": "4"}, {"RELPLASMA_SERIAL": "1"}])
def test_a_farm_with_mpichs_variables_prints_on_every_task(relplasma, batch):
    assert relplasma("list", env={**batch, "PMI_SIZE": "4", "PMI_RANK": "1"}).stdout != ""


def test_mpirun_needs_a_build_with_mpi(relplasma):
    if MPIEXEC:
        pytest.skip("built with MPI")
    run = relplasma.run(*CASE, env={"OMPI_COMM_WORLD_SIZE": "2"}, status=2)
    assert "built without MPI" in run.process.stderr and not run.path.exists()


def test_plot_is_for_one_task(relplasma):
    assert "without mpirun" in relplasma("plot", "out", ranks=2, status=2).stderr
