import csv
import re
import shutil

import pytest

from harness import PROGRAM
from relplasma import InputError
from relplasma.errors import Failure
from relplasma.paper import cases
from relplasma.paper.command import main
from relplasma.paper.runner import Runner


@pytest.fixture
def runner(source_dir, tmp_path):
    """Each call stands for a new start of the command."""
    return lambda case: Runner(PROGRAM, source_dir / "share/examples", tmp_path, 1)(case)


def test_a_section_gives_a_page_whose_links_hold(relplasma, tmp_path):
    relplasma("paper", "--quick", "--only", "current_sheet", "-o", "a <b>", "--threads", 1)
    folder = tmp_path / "a <b>"
    links = re.findall(r'(?:src|href)="([^#"]+)"', (folder / "index.html").read_text())
    assert len(links) == 3 and all((folder / link).exists() for link in links)
    with open(folder / "tables/current_sheet_errors.csv") as file:
        errors = [float(row["error"]) for row in csv.DictReader(file)]
    assert errors == pytest.approx([1.05e-3] * 2, rel=0.1)


def test_a_finished_run_is_kept_only_if_it_is_whole_and_its_settings_match(runner, capsys):
    case = cases.SMOOTH_WAVE.on(16)
    written = runner(case).at().path.stat().st_mtime_ns
    assert runner(case).at().path.stat().st_mtime_ns == written
    runner(case).at().path.unlink()
    assert runner(case).at().time == 2
    changed = cases.Case(case.name, case.example, {**case.settings, "time.end": 1})
    assert runner(changed).at().time == 1
    assert capsys.readouterr().out.split()[::2] == ["running", "have", "have", "running", "running"]


def test_an_interrupted_run_is_resumed(runner, capsys):
    straight = cases.SMOOTH_WAVE.on(16).varied("short", {"time.end": 0.15})
    case = straight.varied("stopped", {"time.wall_limit": 1e-9})
    stops = 0
    while stops < 100:
        try:
            resumed = runner(case)
            break
        except Failure as failure:
            assert failure.status == 4
            stops += 1
    assert stops > 0 and capsys.readouterr().out.count("resuming") == stops
    assert (resumed.at()["rho"] == runner(straight).at()["rho"]).all()


def test_a_failed_run_is_reported_on_the_page(source_dir, tmp_path, monkeypatch):
    examples = shutil.copytree(source_dir / "share/examples", tmp_path / "examples")
    with open(examples / "brio_wu.ini", "a") as file:
        file.write("cfl = 0.99\n[robustness]\nrepair = false\nmax_retries = 0\n")
    text = (examples / "brio_wu.ini").read_text()
    (examples / "brio_wu.ini").write_text(text.replace("= brio_wu", "= brio_wu\np_right = 1e-12"))
    monkeypatch.setenv("RELPLASMA_PROGRAM", str(PROGRAM))
    monkeypatch.setenv("RELPLASMA_EXAMPLES", str(examples))
    with pytest.raises(Failure) as failure:
        main(["--quick", "--only", "brio_wu", "-o", str(tmp_path / "out")])
    assert failure.value.status == 3
    assert "incomplete" in (tmp_path / "out/index.html").read_text()


def test_refusals_leave_the_folder_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="not written by this command"):
        main(["-o", str(tmp_path)])
    with pytest.raises(InputError, match="mean 'gem'"):
        main(["--only", "gme", "-o", str(tmp_path)])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
