"""The command `relplasma regrid`: its folders, what it refuses, and what a restart then finds."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from harness import Folder, assert_same_fields, contents, read_table
from setups import centres, keys, lumpy, mhd, run_state, species

RELEASES = Path(__file__).parents[1] / "output"


@pytest.fixture
def old(relplasma):
    return run_state(relplasma, *lumpy(100), "mesh.cells=12 10", "time.end=0.1",
                     "probes.here=0.3 0.4", out="old")


def test_new_folder_continues_and_the_old_is_unchanged(relplasma, old):
    before = contents(old.path)
    new = relplasma.regrid(old, "mesh.cells=20 16", "probes.here=0.6 0.4", "tracers.late=x",
                           "time.end=0.2")
    assert new.process.stderr == ""
    last, first = old.history(), new.history()
    for name in "mass_ion", "mass_electron", "energy_total":
        line = f"{name:13} {last[name][-1]:.9g} -> {first[name][0]:.9g}"
        assert line in new.process.stdout and line in new.log()
    assert (first["step"], first["time"]) == (last["step"][-1], 0.1)
    assert new.summary()["status"] == "stopped"
    assert new.snapshot()["tracer_late"][:, 0] == approx(centres(20, 0, 1))

    new = relplasma.resume(new)
    assert new.process.stderr == ""
    assert new.history()["time"][[0, -1]].tolist() == [0.1, 0.2]
    assert new.history()["energy_total"] == approx(first["energy_total"][0], rel=1e-13)
    assert read_table(new.path / "probes/here.csv")["time"][0] == 0.1
    assert contents(old.path) == before


def test_other_changes_are_refused(relplasma, old):
    for words, message in [
            (["mesh.cells=8 8 8"], "can't change the dimension"),
            (["mesh.cells=8 8 8", "mesh.lower=0", "mesh.upper=1", "probes.here=0 0 0"],
             "can't change the dimension"),
            (["mesh.upper=0.5"], "can't change the box"),
            (["ion.gamma=1.5"], "regrid can't make this change: ion.gamma was"),
            (["problem.bz=1"], "problem.bz was"),
            (["boundary.x=mirror"], "boundary.x"),
            (["geometry.name=custom"], "geometry.name was"),
            (["time.end=0.05"], "has already reached t = 0.1"),
            (["mesh.cels=8"], "did you mean"),
            (["mesh.cells=8 8", "mesh.cells=9 9"], "given twice"),
            (["output.directory=other"], "-o names the new folder")]:
        new = relplasma.regrid(old, *words, status=2)
        assert message in new.process.stderr
        assert not new.path.exists()


def test_no_results_are_lost(relplasma, old):
    assert "name it with -o" in relplasma("regrid", "old", status=2).stderr
    assert "not the folder of a run" in relplasma("regrid", "none", "-o", "new", status=2).stderr
    (relplasma.directory / "link").symlink_to("old")
    assert "never changes the old run" in relplasma.regrid(old, "--overwrite", out="link",
                                                           status=2).process.stderr
    new = relplasma.regrid(old, "mesh.cells=16 16")
    before = contents(new.path)
    assert "--overwrite" in relplasma.regrid(old, "mesh.cells=8 8", status=2).process.stderr
    relplasma.regrid(old, "ion.gamma=1.5", "--overwrite", status=2)
    assert contents(new.path) == before
    assert relplasma.regrid(old, "mesh.cells=8 9", "--overwrite").snapshot()["B/x"].shape == (8, 9)


def test_it_takes_the_newest_whole_checkpoint(relplasma, old):
    relplasma.resume(old, "time.end=0.2")
    first, second = old.checkpoint_files()
    second.write_bytes(second.read_bytes()[:2000])
    new = relplasma.regrid(old, "mesh.cells=16 16")
    assert "passing over the damaged checkpoint" in new.process.stderr
    assert new.snapshot().time == 0.1
    first.unlink()
    assert "is whole" in relplasma.regrid(old, out="other", status=1).process.stderr
    second.unlink()
    assert "has no checkpoint" in relplasma.regrid(old, out="other", status=2).process.stderr


def test_loss_of_energy_is_told_once(relplasma):
    old = run_state(relplasma, *mhd(1, 1, b=(0, "2*sin(16*pi*x)", "2*cos(16*pi*x)")),
                    "mesh.cells=64", "time.end=0.01")
    new = relplasma.regrid(old, "mesh.cells=8", "time.end=5")
    assert "regridding has changed energy_total by -" in new.process.stderr
    assert relplasma.resume(new).process.stderr == ""


def test_threads_and_launchers_change_nothing(relplasma, old, mpi):
    one = relplasma.regrid(old, "mesh.cells=200 170")
    relplasma("regrid", "old", "mesh.cells=200 170", "-o", "two", "--threads", 2, ranks=2)
    assert_same_fields(one.snapshot(), Folder(relplasma.directory / "two").snapshot())


@pytest.mark.parametrize("release, config, cells", [("0.1", "wave.ini", "40"),
                                                    ("0.2", "config.ini", "40"),
                                                    ("0.3", "config.ini", "24 9")])
def test_checkpoints_of_earlier_releases(relplasma, release, config, cells):
    old = Folder(relplasma.directory / "old")
    (old.path / "checkpoints").mkdir(parents=True)
    shutil.copy(*RELEASES.glob(f"release_{release}/checkpoint_*.h5"), old.path / "checkpoints")
    text = (RELEASES / f"release_{release}" / config).read_text()
    (old.path / "config.ini").write_text("; Written by relplasma run\n" + text)
    new = relplasma.resume(relplasma.regrid(old, f"mesh.cells={cells}", "time.end=0.6",
                                            "time.max_steps=none"))
    direct = relplasma.resume(old, "time.end=0.6", "time.max_steps=none")
    for name in "mass_ion", "energy_field":  # the sums over so few cells differ
        assert new.history()[name][-1] == approx(direct.history()[name][-1], rel=0.02)


@pytest.mark.parametrize("maps", [[], ["mesh.map_y=s + s^2/2"]], ids=["uniform", "stretched"])
def test_run_from_a_file_keeps_its_inflow(relplasma, maps):
    source = run_state(relplasma, *mhd("2 + sin(2*y)", 1, (0.9, 0, 0), (1, 0, 0)), *maps,
                       "tracers.dye=y", "mesh.cells=8 16", "boundary.x_lower=problem",
                       "boundary.x_upper=outflow", "boundary.y=conducting", "time.max_steps=0")
    old = relplasma.run("file", f"problem.path={source.snapshot().path}", "time.end=0.1", out="old")
    new = relplasma.regrid(old, "mesh.cells=12 24", "mesh.map_y=uniform", "time.end=2")
    assert new.process.stderr == ""
    end = relplasma.resume(new).snapshot()
    y = centres(24, 0, 1)[1:-1]
    assert 2 * end["rho_ion"][-1, 1:-1] == approx(2 + np.sin(2 * y), abs=0.01)
    assert end["B/x"] == approx(1, abs=1e-3)
    assert "only continue" in relplasma.run(new.path / "config.ini", out="anew",
                                            status=2).process.stderr
    assert relplasma.regrid(new, "mesh.cells=6 6", out="again").snapshot().time == 2


def test_run_from_a_file_with_a_background_field_is_refused(relplasma):
    source = run_state(relplasma, *keys("problem", rho=1, p=1, bx=1), *species(10), "mesh.cells=8",
                       "physics.background_field=true", "time.max_steps=0")
    old = relplasma.run("file", f"problem.path={source.snapshot().path}", "time.end=0.1", out="old")
    assert "a background field" in relplasma.regrid(old, "mesh.cells=12", status=2).process.stderr


def test_overwrite_spares_the_file_that_the_old_run_started_from(relplasma, old):
    before = contents(old.path)
    relplasma.run("file", f"problem.path={old.snapshot_files()[-1]}", "time.end=0.2", out="next")
    assert "which is problem.path" in relplasma(
        "regrid", "next", "-o", old.path, "--overwrite", "mesh.cells=20 16", status=2).stderr
    assert contents(old.path) == before
