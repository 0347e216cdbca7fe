"""The plotter. Most cases call it in this process, as starting Python costs more than they do."""

import os
import shutil
import sys

import numpy as np
import pytest
from PIL import Image

from curved_cases import start
from harness import Program
from relplasma import InputError, load
from relplasma.plot import Style, draw_fields, draw_histories
from relplasma.plot.command import main
from relplasma.plot.histories import default_columns
from relplasma.plot.overview import overview


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("runs"))
    program.run("brio_wu", "mesh.cells=32", "output.interval=0.2", out="tube")
    program.run("gem", "mesh.cells=16x8", "time.end=2", out="gem")
    program.run("blast", "mesh.cells=8x10x12", "time.end=0.5", out="cube")
    return program.directory


@pytest.fixture
def plot(runs, tmp_path, monkeypatch):
    """Returns the names of the files that the arguments give."""
    def call(*arguments):
        main([*map(str, arguments), "-o", str(tmp_path / "plots"), "--dpi", "30"])
        return sorted(path.name for path in (tmp_path / "plots").iterdir())
    monkeypatch.chdir(runs)
    return call


def test_the_command_draws_by_default_and_imports_nothing_from_where_it_runs(relplasma, runs,
                                                                             tmp_path):
    folder = shutil.copytree(runs / "gem", tmp_path / "a b;$x^$")
    for name in ("numpy.py", "relplasma.py", "argparse.py", "python3"):
        (tmp_path / name).write_text("open('ran', 'w')" if "." in name else "#!/bin/sh\n>ran")
        (tmp_path / name).chmod(0o755)
    relplasma("plot", folder, env={"PYTHONPATH": ":.", "PATH": f".:{os.environ['PATH']}"})
    assert not (tmp_path / "ran").exists()
    for name in ("overview.png", "history.png"):
        assert np.asarray(Image.open(folder / "plots" / name).convert("L")).std() > 10


def test_the_command_reports_faults_with_their_status(relplasma, runs):
    python = {"RELPLASMA_PYTHON": sys.executable}
    assert "'nowhere' is not a folder" in relplasma("plot", "nowhere", status=2, env=python).stderr
    unwritable = relplasma("plot", runs / "tube", "-q", "p", "-o", runs / "tube/config.ini/plots",
                           status=1, env=python)
    assert "config.ini/plots" in unwritable.stderr and "Traceback" not in unwritable.stderr
    assert "RELPLASMA_PYTHON" in relplasma("plot", ".", status=2,
                                           env={"RELPLASMA_PYTHON": "/bin/false"}).stderr


@pytest.mark.parametrize("arguments, files", [
    (["tube", "-q", "|B|,J", "--scale", "log"], ["b.png", "j.png"]),
    (["tube", "-q", "by", "-t", "0.19", "--format", "svg"], ["by_0000000008.svg"]),
    (["gem", "--history", "energy"], ["history_energy.png"]),
    (["cube", "-q", "rho"], ["rho.png"]),
    (["cube", "--slice", "x=-1e-3", "--slice", "y"], ["overview_x3_y5.png"]),
    (["gem", "cube", "-q", "bz", "--range", "-1e-3", "1"], ["compare_bz.png"])])
def test_files(plot, arguments, files):
    assert plot(*arguments) == files


def test_an_animation_has_every_snapshot(plot, tmp_path):
    assert plot("tube", "-q", "rho", "--animate") == ["rho.gif"]
    assert Image.open(tmp_path / "plots/rho.gif").n_frames == 3


@pytest.mark.parametrize("arguments, cause", [
    ([], "folder of a run"), (["."], "holds no run"), (["tube", "-q", "rh0"], "mean 'rho'"),
    (["tube", "--history", "entropi"], "mean 'entropy'"), (["tube", "-t", "3"], "0 to 0.4"),
    (["tube", "-t", "nan"], "finite"), (["tube", "gem"], "differ in dimension"),
    (["tube", "tube"], "twice"), (["tube", "--label", "a", "--label", "b"], "--label"),
    (["gem", "--slice", "z"], "no axis 'z'"), (["gem", "--slice", "y=9"], "outside the mesh"),
    (["tube", "--slice", "x"], "0 axes"), (["gem", "--colormap", "virdis"], "mean 'viridis'"),
    (["gem", "--history", "div_b_l1", "--range", "0", "1"], "above 0"),
    (["tube", "--range", "2", "1"], "--range"), (["tube", "--nope"], "--nope")])
def test_refusals(plot, arguments, cause):
    with pytest.raises(InputError, match=cause):
        plot(*arguments)


def test_a_damaged_snapshot_is_named(plot, runs, tmp_path):
    last = load(shutil.copytree(runs / "tube", tmp_path / "tube")).at().path
    last.write_bytes(last.read_bytes()[:999])
    with pytest.raises(InputError, match=last.name):
        plot(tmp_path / "tube")


def test_a_map_has_x_across_and_y_upwards(runs):
    last = load(runs / "gem").at()
    (image,) = draw_fields({"gem": last}, ["bx"]).axes[0].images
    assert image.origin == "lower" and np.array_equal(image.get_array(), last["bx"].T)
    assert image.get_extent() == pytest.approx(np.pi * np.array([-4, 4, -2, 2]))


@pytest.mark.parametrize("name, formula, style, lower_end", [
    ("rho_ion", "10^(-3*x)", {}, 10 ** (-3 * 39.5 / 40)),
    # Four cells of 1600 are outliers.
    ("rho_ion", "x < 0.05 && y < 0.05 ? 1e-9 : 10^(-3*x)", {}, 10 ** (-3 * 39.5 / 40) / 3),
    ("rho_ion", "x < 0.05 && y < 0.05 ? 1e-9 : 1", {}, 1e-9),  # so the scale stays linear
    ("rho_ion", "x < 0.05 && y < 0.05 ? 1e-9 : 1", {"limits": (1e-15, 1), "scale": "log"}, 1e-15),
    ("bz", "x < 0.7 ? 1e-16*abs(noise) : x < 0.8 ? 0.03 : 1", {"scale": "log"}, 0.01),
    ("bz", "x < 0.7 ? 0 : x < 0.8 ? 0.03 : 1", {"scale": "log"}, 0.01)])
def test_a_logarithmic_scale_keeps_off_the_noise(relplasma, name, formula, style, lower_end):
    last = load(start(relplasma, {"mesh.cells": (40, 40)}, **{name: formula})).at()
    (image,) = draw_fields({"": last}, [name.replace("bz", "b")], Style(**style)).axes[0].images
    assert image.norm.vmin == pytest.approx(lower_end, rel=1e-6, abs=0)
    assert not np.ma.is_masked(image.norm(image.get_array()))
    assert (image.colorbar.extend == "min") == (image.get_array().min() < 0.9 * lower_end)


def test_the_overview_of_a_current_sheet_starts_with_the_current(relplasma, runs):
    assert overview([load(runs / "gem").at()])[:3] == ["jz", "rho", "p"]
    for out, field, first in ("sheet", "tanh(10*cos(2*pi*x))", "jz"), ("bump", "2 + x", "rho"):
        folder = start(relplasma, {"mesh.cells": (32, 4)}, out=out, by=field, vz_ion="0.1*x",
                       rho_ion="1 + x")
        assert overview([load(folder).at()])[0] == first


def test_an_overlay_shows_each_run_under_its_label_as_typed(runs):
    run = load(runs / "tube")
    labels = ["_first", r"$\oops{$"]
    figure = draw_fields(dict.fromkeys(labels, run.at()), ["rho"], Style(title="$^$"))
    figure.draw_without_rendering()  # mathtext would refuse these
    axis = figure.axes[0]
    assert [text.get_text() for text in axis.get_legend().get_texts()] == ["_first", r"\$\oops{\$"]
    assert np.array_equal(axis.lines[1].get_ydata(), run.at()["rho_ion"] + run.at()["rho_electron"])


def test_the_history_shows_the_problems_own_columns(runs):
    run = load(runs / "gem")
    axis = draw_histories({"gem": run}, default_columns([run])).axes[-1]
    assert np.array_equal(axis.lines[0].get_ydata(), run.history["reconnected_flux"])


def test_a_long_history_is_drawn_with_fewer_points_and_all_its_extremes(tmp_path):
    values = np.zeros(50003)
    values[[1234, 50001]] = 7, -3
    np.savetxt(tmp_path / "history.csv", np.c_[np.arange(50003), values], "%g", ",",
               header="time,entropy", comments="")
    x, y = draw_histories({"long": load(tmp_path)}, ["entropy"]).axes[0].lines[0].get_data()
    assert len(x) < 11000 and (x[0], x[-1]) == (0, 50002)
    assert dict(zip(x[y != 0], y[y != 0])) == {1234: 7, 50001: -3}
