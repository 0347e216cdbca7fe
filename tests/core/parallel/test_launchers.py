"""Starts through launchers and batch systems, most of them by the variables that they set."""

import os
import subprocess

import pytest

from harness import MPI_ENVIRONMENT, MPIEXEC, PROGRAM, Folder

CASE = ("brio_wu", "mesh.cells=32", "time.max_steps=1")
RUN = '"$0" run problem.name=brio_wu mesh.cells=32 time.max_steps=1 --threads 1 -o out'
BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_NPROCS": "4", "SLURM_PROCID": "0"}
STEP = {**BATCH, "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}


def under_mpirun(tmp_path, ranks, script):
    done = subprocess.run([MPIEXEC, "-n", str(ranks), "bash", "-ec", script, PROGRAM], text=True,
                          cwd=tmp_path, env={**os.environ, **MPI_ENVIRONMENT}, timeout=300,
                          stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("env, name", [
    (STEP, "SLURM_STEP_NUM_TASKS"), ({**STEP, "SLURM_PROCID": "3"}, "SLURM_STEP_NUM_TASKS"),
    ({"PMI_SIZE": "4", "PMI_RANK": "0"}, "PMI_SIZE"),
    ({"MV2_COMM_WORLD_SIZE": "4"}, "MV2_COMM_WORLD_SIZE")])
def test_tasks_that_mpi_does_not_join_are_refused(relplasma, env, name):
    run = relplasma.run(*CASE, env={**MPI_ENVIRONMENT, **env}, status=2)
    assert f"announces 4 tasks ({name})" in run.process.stderr
    assert not run.path.exists()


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


def test_plot_is_for_one_task(relplasma):
    assert "without mpirun" in relplasma("plot", "out", ranks=2, status=2).stderr
