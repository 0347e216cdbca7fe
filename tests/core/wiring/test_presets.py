"""Which preset a case gets, and what overrides it."""

import configparser
import shutil

import pytest

from harness import Folder, assert_same_fields

PAPER = ("paper", "entropy_stable", "multid", "imex_ssp2", "false", "false", "false")
ACCURATE = ("accurate", "entropy_stable_weno", "central", "imex_ars3", "true", "true", "true")
KEYS = ("scheme.preset", "fluid.name", "maxwell.name", "integrator.name", "scheme.charge_flux",
        "scheme.conserve_totals", "scheme.step_repair")

GROUP = """; Our way
[fluid]
name = hll
limiter = mc
[time]
cfl = 0.3
"""


def method(done):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(done.stdout)
    return tuple(parser.get(*key.split(".")) for key in KEYS)


@pytest.fixture
def check(relplasma):
    def check(problem, *words, **options):
        cells = "16 16" if problem in ("orszag_tang", "gem") else "16"
        return relplasma("check", f"problem.name={problem}", f"mesh.cells={cells}", *words,
                         **options)
    return check


@pytest.mark.parametrize("problem", ["smooth_wave", "brio_wu", "current_sheet", "orszag_tang",
                                     "blast", "gem"])
def test_problems_of_the_paper_keep_its_scheme_unless_told(check, problem):
    assert method(check(problem)) == PAPER
    if problem != "smooth_wave":
        assert method(check(problem, "scheme.preset=Accurate")) == ACCURATE


@pytest.mark.parametrize("word, expected", [
    ("time.cfl=0.4", ACCURATE), ("scheme.preset=paper", PAPER), ("fluid.limiter=mc", PAPER),
    ("maxwell.limiter=mc", PAPER), ("integrator.name=imex_ssp2", PAPER),
    ("physics.current=cell", PAPER), ("scheme.step_repair=no", (*ACCURATE[:6], "false"))])
def test_a_released_key_keeps_the_released_scheme(check, word, expected):
    assert method(check("shock_tube", word)) == expected


@pytest.mark.parametrize("word", ["fluid.name=hll", "maxwell.limiter=mc", "physics.current=cell",
                                  "integrator.name=imex_ars3"])
def test_a_key_that_changes_the_preset_says_so(check, word):
    done = check("shock_tube", word)
    warning, = (line for line in done.stderr.splitlines() if "selects" in line)
    assert method(done)[0] == "paper"
    assert f"{word.split('=')[0]}: this key selects the preset 'paper'" in warning
    assert "set scheme.preset = accurate to change only this part" in warning
    assert "selects" not in check("shock_tube", word, "scheme.preset=paper").stderr
    assert "selects" not in check("brio_wu", word).stderr


def test_any_key_overrides_a_preset(check):
    assert method(check("brio_wu", "scheme.preset=accurate", "fluid.name=hll")) == (
        "accurate", "hll", *ACCURATE[2:])


def test_a_key_of_the_other_preset_is_explained(check):
    message = check("brio_wu", "scheme.preset=accurate", "fluid.limiter=mc", status=2).stderr
    assert "fluid.limiter: unknown key" in message
    assert "drop this key" in message and "scheme.preset = paper" in message


def test_a_saved_config_says_that_it_hides_a_new_preset(relplasma, check, tmp_path):
    (tmp_path / "a.ini").write_text(check("brio_wu").stdout)
    assert "overrides this preset with fluid.name = entropy_stable" in relplasma(
        "check", "a.ini", "scheme.preset=accurate").stderr


@pytest.mark.parametrize("words", [["scheme.preset=ours", "--plugin-path", "group"],
                                   ["scheme.preset=group/ours.ini"]])
def test_a_group_ships_its_own(relplasma, check, tmp_path, words):
    (tmp_path / "group").mkdir()
    (tmp_path / "group/ours.ini").write_text(GROUP)
    done = check("brio_wu", *words)
    assert method(done)[1:] == ("hll", *ACCURATE[2:])
    assert "limiter = mc" in done.stdout and "cfl = 0.3" in done.stdout
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/a.ini").write_text(done.stdout)
    assert relplasma("check", "a.ini", cwd=tmp_path / "elsewhere").stdout == done.stdout


def test_presets_are_listed_but_configs_beside_them_are_not(relplasma, check, tmp_path):
    (tmp_path / "ours.ini").write_text(GROUP)
    (tmp_path / "case.ini").write_text("[problem]\nname = blast\n")
    path = ("--plugin-path", ".")
    listed = relplasma("list", *path).stdout
    assert "Our way" in listed and "case.ini" not in listed
    assert "fluid.name = hll" in relplasma("describe", "ours", *path).stdout
    assert "case.ini:2: problem.name: a preset holds only" in check(
        "blast", "scheme.preset=case", *path, status=2).stderr
    assert "did you mean 'accurate'?" in check("blast", "scheme.preset=acurate", status=2).stderr
    (tmp_path / "paper.ini").write_text(GROUP)
    assert "two presets have the name" in check(
        "blast", "scheme.preset=paper", *path, status=2).stderr


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_checkpoint_of_release_0_1_continues_under_its_scheme(relplasma, source_dir, ranks):
    old = source_dir / "tests/core/output/release_0.1"
    folders = []
    for out, words in (("unnamed", []), ("named", ["scheme.preset=paper"])):
        folder = Folder(relplasma.directory / out)
        (folder.path / "checkpoints").mkdir(parents=True)
        shutil.copy(old / "checkpoint_0000000004.h5", folder.path / "checkpoints")
        # The second restart meets a checkpoint of this release.
        for end in (0.2, 0.3):
            relplasma.run(old / "wave.ini", f"time.end={end}", *words, "--restart", out=out,
                          ranks=ranks)
        assert "preset = paper" in (folder.path / "config.ini").read_text()
        folders.append(folder)
    assert_same_fields(*(folder.snapshot() for folder in folders))
