"""Runs the built program and reads what it writes, without the product's own Python module.

CTest sets RELPLASMA_PROGRAM, and RELPLASMA_MPIEXEC in a build with MPI.
"""

import contextlib
import csv
import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

PROGRAM = Path(os.environ.get("RELPLASMA_PROGRAM",
                              Path(__file__).resolve().parent.parent / "build/bin/relplasma"))
MPIEXEC = os.environ.get("RELPLASMA_MPIEXEC", "")

# Open MPI on shared memory and loopback only, with more ranks than cores, also as root.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "PMIX_MCA_ptl_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Open MPI leaks, from modules that are unloaded before a suppression could name them.
    "ASAN_OPTIONS": "detect_leaks=0",
}


class Snapshot(dict):
    """Arrays by name ("rho_ion", "B/x"), with `path`, `step` and `time`."""

    def __init__(self, path):
        self.path = Path(path)
        with h5py.File(path, "r") as file:
            (step, iteration), = file["data"].items()
            self.step = int(step)
            self.time = float(iteration.attrs["time"])
            iteration["meshes"].visititems(self._add)

    def _add(self, name, item):
        if isinstance(item, h5py.Dataset):
            self[name] = item[...]


def read_table(path):
    """The columns of a CSV file by name."""
    with open(path, newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).T))


class Folder:
    """A run's folder."""

    def __init__(self, path):
        self.path = Path(path)

    def history(self):
        return read_table(self.path / "history.csv")

    def summary(self):
        return json.loads((self.path / "summary.json").read_text())

    def log(self):
        return (self.path / "run.log").read_text()

    def snapshot_files(self):
        return sorted(self.path.glob("snapshots/*.h5"))

    def checkpoint_files(self):
        return sorted(self.path.glob("checkpoints/*.h5"))

    def snapshot(self, index=-1):
        return Snapshot(self.snapshot_files()[index])


class Program:
    """The program with `directory` as its working directory."""

    def __init__(self, directory):
        self.directory = Path(directory)

    @staticmethod
    def require_mpi():
        if not MPIEXEC:
            pytest.skip("built without MPI")

    def _launch(self, arguments, ranks, env, options):
        command = [str(PROGRAM), *map(str, arguments)]
        environment = {**os.environ, "OMP_WAIT_POLICY": "passive"}
        for name in ("RELPLASMA_PLUGIN_PATH", "OMP_NUM_THREADS"):
            environment.pop(name, None)
        if ranks:
            self.require_mpi()
            command = [MPIEXEC, "-n", str(ranks), *command]
            environment.update(MPI_ENVIRONMENT)
        return {"args": command, "env": {**environment, **(env or {})}, "cwd": self.directory,
                "stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                "encoding": "utf-8", "errors": "replace", **options}

    def __call__(self, *arguments, status=0, ranks=0, env=None, timeout=300, **options):
        """Runs to the end, under mpirun if `ranks` is given; asserts `status` unless it is None."""
        done = subprocess.run(**self._launch(arguments, ranks, env, options), timeout=timeout)
        assert status is None or done.returncode == status, (
            f"status {done.returncode}, not {status}: {done.args}\n{done.stdout}\n{done.stderr}")
        return done

    def start(self, *arguments, ranks=0, env=None, **options):
        """Starts the program and returns its Popen."""
        return subprocess.Popen(**self._launch(arguments, ranks, env, options))

    def config(self, problem):
        """A config file: a Path as it is, else one that holds INI text or names a problem."""
        if isinstance(problem, Path):
            return problem
        path = self.directory / "case.ini"
        path.write_text(problem if "[" in problem else f"[problem]\nname = {problem}\n")
        return path

    def run(self, problem, *arguments, out="out", threads=1, **options):
        """`relplasma run` on config(problem). Returns the Folder; `process` has the output."""
        folder = Folder(self.directory / out)
        folder.process = self("run", self.config(problem), *arguments, "-o", out,
                              "--threads", threads, **options)
        return folder

    def regrid(self, old, *arguments, out="new", **options):
        """`relplasma regrid` on a Folder. Returns the new one."""
        folder = Folder(self.directory / out)
        folder.process = self("regrid", old.path, *arguments, "-o", out, "--threads", 1, **options)
        return folder

    def resume(self, folder, *arguments, **options):
        """Continues a Folder from its own config."""
        return self.run(folder.path / "config.ini", "--restart", *arguments, out=folder.path,
                        **options)

    @contextlib.contextmanager
    def running(self, problem, *arguments, out="out", **options):
        """Like run(), but gives the Folder while the run goes on, and ends the run afterwards."""
        folder = Folder(self.directory / out)
        with self.start("run", self.config(problem), *arguments, "-o", out, "--threads", 1,
                        **options) as folder.process:
            try:
                yield folder
            finally:
                if folder.process.poll() is None:
                    kill(folder.process)


def assert_same_fields(one, other):
    """Two snapshots have the same bits."""
    assert (one.step, one.time) == (other.step, other.time)
    assert len(one) == 18 and one.keys() == other.keys()
    assert [name for name in one if one[name].tobytes() != other[name].tobytes()] == []


def compile_plugin(source, library, source_dir, build_dir):
    compiler = re.search("^CMAKE_CXX_COMPILER:.*=(.*)", (build_dir / "CMakeCache.txt").read_text(),
                         re.MULTILINE)[1]
    subprocess.run([compiler, "-std=c++20", "-O1", "-shared", "-fPIC", "-x", "c++", "-", "-I",
                    source_dir / "core/include", "-o", library],
                   input=source, text=True, check=True)


def cores():
    """Those of this process, within the quota of a container."""
    count = len(os.sched_getaffinity(0))
    for names in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:
        with contextlib.suppress(OSError, ValueError):
            quota, period = (int(word) for name in names
                             for word in Path("/sys/fs/cgroup", name).read_text().split())
            count = min(count, max(1, quota // period)) if quota > 0 else count
    return count


def contents(folder):
    """The bytes of every file below `folder`, by relative path."""
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file()}


def wait_until(condition, process):
    """Polls `condition` while `process` runs. Returns whether it came true."""
    deadline = time.monotonic() + 120
    while process.poll() is None:
        if condition():
            return True
        if time.monotonic() > deadline:
            process.terminate()
            pytest.fail(f"waited in vain on {process.args}")
        time.sleep(0.0002)
    return False


def rank_ids(process):
    """The process ids of a started run's ranks, in the order in which they were started."""
    if process.args[0] != MPIEXEC:
        return [process.pid]
    ranks = []
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if int((entry / "stat").read_text().rpartition(")")[2].split()[1]) == process.pid:
                ranks.append(int(entry.name))
    return sorted(ranks)


def kill(process):
    """SIGKILL to every rank of a started run. mpirun is left to tidy up after them."""
    while process.poll() is None:
        for rank in rank_ids(process):
            with contextlib.suppress(ProcessLookupError):
                os.kill(rank, signal.SIGKILL)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=0.2)
