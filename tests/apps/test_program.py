"""Which program the Python package runs, and how."""

import pytest

import relplasma as package
from harness import PROGRAM

CASE = {"problem.name": "shock_tube", "mesh.cells": 16, "time.max_steps": 1}


@pytest.mark.parametrize("script, message", [
    ("echo relplasma 0.2.0", "is 'relplasma 0.2.0': install both from one release"),
    ("echo no libhdf5 >&2; exit 127", "no libhdf5")])
def test_a_program_of_another_release_is_refused(monkeypatch, tmp_path, script, message):
    (other := tmp_path / "relplasma").write_text(f"#!/bin/sh\n{script}\n")
    other.chmod(0o755)
    monkeypatch.setenv("RELPLASMA_PROGRAM", str(other))
    with pytest.raises(package.Failure, match=message):
        package.simulate(CASE, folder=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_all_have_one_version(relplasma, source_dir):
    assert relplasma("--version").stdout == f"relplasma {package.__version__}\n"
    assert f"\nversion: {package.__version__}\n" in (source_dir / "CITATION.cff").read_text()


def test_a_task_of_a_farm_runs_alone(monkeypatch, tmp_path):
    # As under srun --mpi=pmix, where the program would wait for the other tasks.
    for name, value in {"RELPLASMA_PROGRAM": PROGRAM, "OMPI_COMM_WORLD_SIZE": 2,
                        "OMPI_COMM_WORLD_RANK": 1, "OMPI_MCA_pml": "absent"}.items():
        monkeypatch.setenv(name, str(value))
    assert package.simulate(CASE, folder=tmp_path / "out").summary["ranks"] == 1
