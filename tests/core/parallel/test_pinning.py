"""OpenMP's variables for pinning threads must not cost a run its cores."""

import json
import os
import subprocess
import sys

import pytest

from harness import PROGRAM, cores
from relplasma import sweep

CASE = ("brio_wu", "mesh.cells=32", "time.max_steps=1")
ALLOWED = sorted(os.sched_getaffinity(0))
pytestmark = pytest.mark.skipif(cores() < 2, reason="needs two cores")


@pytest.fixture(autouse=True)
def default_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


@pytest.mark.parametrize("name, value, expected", [
    ("OMP_PROC_BIND", "true", cores()), ("OMP_PROC_BIND", "spread", cores()),
    ("OMP_PLACES", "threads", cores()), ("OMP_PLACES", "cores", cores()),
    ("GOMP_CPU_AFFINITY", " ".join(map(str, ALLOWED)), cores()),
    ("OMP_PLACES", f"{{{ALLOWED[-1]}}}", 1)])
def test_the_default_is_every_core_of_the_places(relplasma, tmp_path, name, value, expected):
    relplasma("run", relplasma.config(CASE[0]), *CASE[1:], "-o", "out", env={name: value})
    assert json.loads((tmp_path / "out/summary.json").read_text())["threads"] == expected
    assert relplasma("--cores", env={name: value}).stdout == f"{expected}\n"


def test_the_places_stay_within_the_cores_that_the_job_has(relplasma):
    assert relplasma("--cores", env={"OMP_PROC_BIND": "true"},
                     preexec_fn=lambda: os.sched_setaffinity(0, ALLOWED[:1])).stdout == "1\n"


def test_python_gets_every_core_from_the_program(relplasma, tmp_path):
    python = tmp_path / "python"
    python.write_text(f"#!{sys.executable}\nimport os; print(sorted(os.sched_getaffinity(0)))")
    python.chmod(0o755)
    done = relplasma("paper", env={"OMP_PROC_BIND": "true", "RELPLASMA_PYTHON": str(python)})
    assert done.stdout == f"{ALLOWED}\n"


def test_a_python_that_openmp_has_pinned_gives_its_runs_every_core(tmp_path):
    script = ("import ctypes, os, relplasma; ctypes.CDLL('libgomp.so.1');"
              "run = relplasma.simulate({'problem.name': 'brio_wu', 'time.max_steps': 1},"
              "                         progress=False);"
              "print(run.summary['threads'], len(os.sched_getaffinity(0)))")
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, text=True,
                          env={**os.environ, "OMP_PROC_BIND": "true"}, capture_output=True)
    assert done.stdout == f"{cores()} 1\n", done.stderr


@pytest.mark.filterwarnings("ignore::relplasma.RunWarning")
def test_a_sweep_uses_every_core_and_pins_no_two_runs_to_one(tmp_path, monkeypatch):
    spy = tmp_path / "spy"
    spy.write_text(f"""#!/bin/sh\n[ "$1" != run ] || echo "${{OMP_PROC_BIND-free}}" >> seen
                       exec '{PROGRAM}' "$@" """)
    spy.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RELPLASMA_PROGRAM", str(spy))
    monkeypatch.setenv("OMP_PROC_BIND", "true")
    config = {"problem.name": "brio_wu", "time.max_steps": 1}
    assert sweep(config, {"time.cfl": [0.1]})[0.1, ].summary["threads"] == cores()
    sweep(config, {"time.cfl": [0.2, 0.3]})
    assert (tmp_path / "seen").read_text().split() == ["true", "free", "free"]


def test_ranks_that_are_pinned_to_one_core_are_warned(relplasma):
    for binding in "true", "false":
        run = relplasma.run(*CASE, "--overwrite", ranks=2, env={"OMP_PROC_BIND": binding})
        assert ("to the same cores" in run.process.stderr) == (binding == "true")
