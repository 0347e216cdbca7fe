"""The default number of threads in a container, whose cgroup is a folder of the test's."""

import os
import subprocess

import pytest

from harness import PROGRAM, Folder, cores


@pytest.mark.parametrize("quota, most", [("150000 100000", 1), ("1000 100000", 1),
                                         ("20000 10000", 2)])
def test_a_quota_limits_the_threads(tmp_path, quota, most):
    (tmp_path / "cpu.max").write_text(quota)

    def contained(*command):
        environment = {name: os.environ[name] for name in os.environ if name != "OMP_NUM_THREADS"}
        return subprocess.run(["unshare", "--map-root-user", "--mount", "sh", "-ec",
                               'mount --bind . /sys/fs/cgroup; exec "$@"', "sh", *command],
                              cwd=tmp_path, env=environment, capture_output=True, text=True)

    if contained("true").returncode != 0:
        pytest.skip("can't have a mount namespace")
    contained(PROGRAM, "run", "problem.name=brio_wu", "time.max_steps=1", "-o", "out")
    expected = min(most, len(os.sched_getaffinity(0)))
    assert Folder(tmp_path / "out").summary()["threads"] == expected
    assert contained(PROGRAM, "--cores").stdout == f"{expected}\n"


def test_the_cores_of_this_machine(relplasma):
    assert relplasma("--cores").stdout == f"{cores()}\n"
