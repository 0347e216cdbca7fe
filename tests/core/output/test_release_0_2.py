"""The files that release 0.2 wrote under `accurate`: a circular wave on 32 cells, to t = 0.1."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import Folder, read_table
from relplasma import load
from relplasma.quantities import QUANTITIES

FIXTURES = Path(__file__).parent / "release_0.2"
X = (np.arange(32) + 0.5) / 32


def exact_by(time):
    return 0.5 * np.cos(2 * np.pi * X - 3.262203042090325 * time)


@pytest.fixture
def folder(tmp_path):
    for pattern, place in [("checkpoint_*", "checkpoints"), ("snapshot_*", "snapshots"),
                           ("here.csv", "probes"), ("config.ini", "")]:
        (tmp_path / "out" / place).mkdir(parents=True, exist_ok=True)
        shutil.copy(*FIXTURES.glob(pattern), tmp_path / "out" / place)
    return Folder(tmp_path / "out")


def test_its_snapshot_opens_whole_and_starts_a_run(relplasma, folder):
    first = load(folder.path).at()
    assert len(first.records) == 18 and all(first[name].shape == (32,) for name in QUANTITIES)
    assert first["by"] == pytest.approx(exact_by(0), abs=1e-12)
    again = relplasma.run("file", f"problem.path={first.path}", "time.end=0.1", out="again")
    assert again.snapshot()["B/y"] == pytest.approx(exact_by(0.1), abs=1e-3)


@pytest.mark.parametrize("config", ["wave.ini", "config.ini"])
def test_its_checkpoint_restarts(relplasma, folder, config):
    done = relplasma.run(FIXTURES / config, "time.end=0.2", "--restart").process
    assert "at t = 0.1\n" in done.stdout and folder.summary()["scheme"]["preset"] == "accurate"
    assert folder.snapshot()["B/y"] == pytest.approx(exact_by(0.2), abs=1e-3)
    assert folder.history()["mass_ion"][-1] == pytest.approx(0.5, rel=1e-13)
    steps = read_table(folder.path / "probes/here.csv")["step"]
    assert list(steps) == list(range(folder.snapshot().step + 1))
    assert load(folder.path).provenance["inputs.program"].startswith("unknown, then ")


def test_its_probes_keep_their_places(relplasma, folder):
    shutil.copy(folder.path / "probes/here.csv", folder.path / "probes/dropped.csv")
    case = ("circular_wave", "mesh.cells=32", "--restart")
    relplasma.run(*case, "time.max_steps=5")
    for place, cause in ("here=0.8", "from '0.3'"), ("dropped=0.3", "not on record"):
        assert cause in relplasma.run(*case, f"probes.{place}", status=2).process.stderr
    relplasma.run(*case, "time.max_steps=6", "probes.here=0.3")
