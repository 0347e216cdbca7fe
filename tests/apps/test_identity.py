"""A kept run is reused only if all that it read is unchanged."""

import shutil

import h5py
import pytest

from harness import contents
from relplasma import InputError, simulate, sweep
from relplasma.paper import cases
from relplasma.paper.runner import Runner

pytestmark = pytest.mark.filterwarnings("ignore::relplasma.RunWarning")

TUBE = {"problem.name": "brio_wu", "mesh.cells": 16, "time.end": 0.02}
GRID = {"time.cfl": [0.3]}


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")


@pytest.fixture
def prefix(build_dir, tmp_path, monkeypatch):
    """A copy of the program with its plugins, which a test may change."""
    for part in "lib/relplasma", "share/relplasma/presets":
        shutil.copytree(build_dir / part, tmp_path / "copy" / part)
    (tmp_path / "copy/bin").mkdir()
    monkeypatch.setenv("RELPLASMA_PROGRAM",
                       shutil.copy(build_dir / "bin/relplasma", str(tmp_path / "copy/bin")))
    yield tmp_path / "copy"
    shutil.rmtree(tmp_path / "copy")


def rebuild(binary):
    """Other bytes of the same size under the same version, as after a change of one constant."""
    before = binary.read_bytes()
    assert b"GCC: (" in before
    binary.write_bytes(before.replace(b"GCC: (", b"gcc: ("))


def assert_refused(config, cause):
    before = contents("sweep")
    with pytest.raises(InputError, match=f"another {cause}"):
        sweep(config, GRID)
    assert contents("sweep") == before


def test_a_sweep_sees_the_content_of_its_start_file(tmp_path):
    shutil.copy(simulate(TUBE).snapshots[0].path, "start.h5")
    config = {"problem.name": "file", "problem.path": "start.h5", "time.end": 0.02}
    sweep(config, GRID)
    before = contents("sweep")
    config["problem.path"] = (tmp_path / "start.h5").rename("moved.h5")
    sweep(config, GRID)
    assert contents("sweep") == before
    with h5py.File("moved.h5", "r+") as file:
        file["data/0/meshes/p_ion"][3] = 7
    assert_refused(config, r"problem.path \(the file's content\)")
    assert sweep(config, GRID, overwrite=True)[0.3, ].at(0)["p_ion"][3] == pytest.approx(7)


def test_a_sweep_sees_its_preset(tmp_path):
    config = {**TUBE, "scheme.preset": tmp_path / "mine.ini"}
    (tmp_path / "mine.ini").write_text("[robustness]\nmax_retries = 3\n")
    sweep(config, GRID)
    (tmp_path / "mine.ini").write_text("[robustness]\nmax_retries = 4\n")
    assert_refused(config, "robustness.max_retries")


def test_a_sweep_sees_a_rebuilt_plugin_or_program(prefix):
    folder = sweep(TUBE, GRID)[0.3, ].path
    rebuild(*prefix.glob("lib/relplasma/**/*orszag_tang.so"))
    sweep(TUBE, GRID)
    rebuild(*prefix.glob("lib/relplasma/**/*brio_wu.so"))
    assert_refused(TUBE, "plugin.problem.brio_wu;")
    sweep(TUBE, GRID, overwrite=True)
    rebuild(prefix / "bin/relplasma")
    assert_refused(TUBE, "program;")
    # The new build may continue the run, but the results are then not all its own.
    longer = {**TUBE, "time.end": 0.04}
    simulate({**longer, "time.cfl": 0.3}, folder=folder, restart=True)
    assert_refused(longer, "program;")
    (folder / "provenance.ini").unlink()
    assert_refused(longer, "program;")


def test_a_validation_is_redone_by_a_rebuilt_solver(prefix, source_dir, tmp_path, capsys):
    def validate():
        Runner(prefix / "bin/relplasma", source_dir / "share/examples", tmp_path / "kept", 1)(
            cases.SMOOTH_WAVE.on(16))
        return capsys.readouterr().out.split()[0]

    assert [validate(), validate()] == ["running", "have"]
    rebuild(prefix / "bin/relplasma")
    assert [validate(), validate()] == ["running", "have"]
