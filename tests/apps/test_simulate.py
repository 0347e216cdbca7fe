"""`simulate` and `sweep`, which drive the program from Python."""

import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest

from harness import MPI_ENVIRONMENT, Folder, Program, assert_same_fields, contents, wait_until
from relplasma import InputError, RunWarning, SolutionError, Stopped, load, simulate, sweep

pytestmark = pytest.mark.filterwarnings("ignore::relplasma.RunWarning")

UNIFORM = {"rho_ion": 1, "rho_electron": 1, "p_ion": 1, "p_electron": 1}
TUBE = {"problem.name": "brio_wu", "mesh.cells": 32}
FORMULAS = {
    "rho_ion": "1 + 0.3*sin(2*pi*(x + y))", "rho_electron": "0.25", "p_ion": "1 + 0.2*cos(pi*y)",
    "p_electron": "0.5 + 0.1*x", "vx_ion": "0.9*cos(2*pi*y)", "vz_ion": "0.1*x",
    "ux_electron": "3*cos(2*pi*y)", "bx": "2", "bz": "sin(2*pi*x)*y", "ey": "0.1*cos(pi*y)"}
BOX = {"mesh.lower": (0, -1), "mesh.upper": [1, 1], "ion.charge_to_mass": 5, "time.start": 1,
       "electron.charge_to_mass": -20, "boundary.y": "outflow", "time.end": 1.1}


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in {**MPI_ENVIRONMENT, "OMP_NUM_THREADS": "1"}.items():
        monkeypatch.setenv(name, value)


def arrays(formulas):
    x, y = np.meshgrid((np.arange(20) + 0.5) / 20, (np.arange(24) + 0.5) / 12 - 1, indexing="ij",
                       sparse=True)
    return {name: eval(text, {**vars(np), "x": x, "y": y}) for name, text in formulas.items()}


def from_formulas(formulas, config):
    return simulate({**config, "problem.name": "custom", "mesh.cells": (20, 24),
                     **{f"problem.{name}": text for name, text in formulas.items()}})


def assert_close(one, other):
    assert (one.step, one.time) == (other.step, other.time) and one.step > 3
    for name in other.records:
        np.testing.assert_allclose(one.stored(name), other.stored(name), 1e-11, 1e-11, err_msg=name)


@pytest.mark.parametrize("preset, ranks", [("accurate", 1), ("accurate", 3), ("paper", 3)])
def test_arrays_give_the_run_that_formulas_give(preset, ranks):
    if ranks > 1:
        Program.require_mpi()
    config = {**BOX, "scheme.preset": preset}
    run = simulate(config, arrays(FORMULAS), "a b;'c'", ranks=ranks)
    assert run.summary["ranks"] == ranks and run.config["problem.name"] == "file"
    assert_close(run.at(), from_formulas(FORMULAS, config).at())


def test_a_vector_potential_from_arrays(mpi):
    formulas = {**FORMULAS, "az": "0.1*sin(2*pi*x)*cos(pi*y)", "ax": "0.2*sin(pi*y)"}
    config = {**BOX, "boundary.y": "periodic"}
    assert_close(simulate(config, arrays(formulas), ranks=3).at(),
                 from_formulas(formulas, config).at())
    sheared = arrays({**FORMULAS, "az": "3*y"})
    for preset in "paper", "accurate":
        first = simulate({**BOX, "scheme.preset": preset}, sheared).snapshots[0]
        assert first["bx"] == pytest.approx(5, rel=1e-12)
    with pytest.raises(InputError, match="'az'] is not periodic along y"):
        simulate(config, sheared)


def test_folders_and_values(tmp_path, capsys):
    (tmp_path / "-my case.ini").write_text("[mesh]\ncells = 9\n[time]\nend = 0.1\n")
    run = simulate("-my case.ini", UNIFORM, overrides={
        "ion.gamma": np.float64(4 / 3), "robustness.repair": False, "output.fields": ["bx", "E"]})
    assert run.path.name == "-my case" and run.at()["ex"].shape == (9,)
    assert run.physics.gamma["ion"] == 4 / 3 and run.config["robustness.repair"] == "false"
    assert "100%" in capsys.readouterr().out
    assert [str(simulate(TUBE, progress=False).path) for _ in "12"] == [
        "runs/brio_wu_001", "runs/brio_wu_002"]
    assert capsys.readouterr().out == ""


def test_results_are_replaced_only_when_asked_and_only_by_a_good_run(tmp_path):
    config, ramp = {"time.end": 0.05}, np.linspace(1, 2, 8)
    simulate(config, {**UNIFORM, "p_ion": ramp}, "out")
    before = contents("out")
    for initial, options, cause in [(ramp + 1, {}, "overwrite=True"),
                                    (ramp + 1, {"restart": True}, "problem.path"),
                                    (1.5 - ramp, {"overwrite": True}, r"cell \(4\).*p_ion")]:
        with pytest.raises(InputError, match=cause):
            simulate(config, {**UNIFORM, "p_ion": initial}, "out", **options)
        assert contents("out") == before
    assert simulate({"time.end": 0.1}, {**UNIFORM, "p_ion": ramp}, "out",
                    restart=True).at().time == 0.1
    run = simulate(config, {**UNIFORM, "p_ion": ramp + 1}, "out", overwrite=True)
    assert run.snapshots[0]["p_ion"] == pytest.approx(ramp + 1)
    assert len(list(tmp_path.glob("out/initial_*"))) == 1


@pytest.mark.parametrize("config, initial, cause", [
    ({**TUBE, "time.ned": 1}, None, "time.ned: unknown key; did you mean 'end'"),
    ({"--overwrite": 1}, None, "not a key"), ({}, None, "empty"), ("no.ini", None, "no.ini"),
    ({}, {"rho_ion": 1}, "lacks p_ion, rho_electron"), ({}, {**UNIFORM, "bw": 1}, "'bw'"),
    ({}, {**UNIFORM, "bx": "x"}, "real number"), ({}, {**UNIFORM, "bx": np.ones(4) * 1j}, "real"),
    ({}, {**UNIFORM, "bx": np.ma.masked_less([1, 2], 2)}, "masked"),
    ({}, {**UNIFORM, "bx": np.ones((4, 4)), "by": np.ones(4)}, r"'by'] has the shape \(4,\)"),
    ({}, {**UNIFORM, "vx_ion": 0.1, "uy_ion": 1}, "both v and u"),
    ({}, {**UNIFORM, "vx_ion": [0, 0, 0, 1.0]}, r"cell \(3\) at x = 0.875: the speed")])
def test_bad_input_raises_its_cause_and_leaves_no_file(tmp_path, config, initial, cause):
    with pytest.raises(InputError, match=cause):
        simulate(config, initial)
    assert not contents(tmp_path)


def test_failures_and_warnings_carry_the_programs_words():
    unstable = {"time.cfl": 4, "robustness.repair": False, "robustness.max_retries": 0}
    with pytest.warns(RunWarning, match="light crosses"):
        with pytest.raises(SolutionError, match="^the solution failed at step") as caught:
            simulate({**TUBE, **unstable})
    copy = pickle.loads(pickle.dumps(caught.value))
    assert load(copy.folder).summary["reason"] == str(copy) and copy.status == 3
    with pytest.raises(Stopped, match="time.wall_limit.*restart=True"):
        simulate({**TUBE, "time.wall_limit": 1e-9})


@pytest.mark.parametrize("ranks, send, number", [
    (1, os.killpg, signal.SIGINT), (2, os.killpg, signal.SIGINT), (1, os.kill, signal.SIGTERM)])
def test_ctrl_c_leaves_a_checkpoint_that_continues(ranks, send, number):
    if ranks > 1:
        Program.require_mpi()
    config = {**TUBE, "time.end": 1e9, "output.interval": 0}
    script = ("import relplasma, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
              f"relplasma.simulate({config}, folder='out', ranks={ranks})")
    folder = Folder("out")
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True,
                          start_new_session=True) as python:
        assert wait_until(folder.snapshot_files, python)
        send(python.pid, number)
        errors = python.communicate(timeout=60)[1]
    assert python.returncode == -number and folder.summary()["status"] == "stopped"
    assert number == signal.SIGTERM or "KeyboardInterrupt: out: stopped by" in errors
    config["time.max_steps"] = folder.summary()["steps"] + 5
    simulate(config, folder="out", restart=True)
    assert_same_fields(folder.snapshot(), Folder(simulate(config).path).snapshot())


def test_a_sweep_runs_what_is_not_finished(tmp_path):
    def logs():
        return {path: path.read_text() for path in tmp_path.glob("sweep/*/run.log")}

    config, initial = {"time.end": 0.05}, {**UNIFORM, "ez": np.linspace(0, 1, 8)}
    grid = {"ion.gamma": np.array([1.5, 2]), "electron.gamma": ["4/3"]}
    sweep(config, grid, initial=initial)
    before = logs()
    runs = sweep(config, {**grid, "ion.gamma": [1.5, 1.7, 2.0]}, initial=initial)
    assert len(before) == 2 and before.items() < logs().items() and len(logs()) == 3
    assert [(key, run.physics.gamma) for key, run in runs.items()] == [
        ((gamma, "4/3"), {"ion": gamma, "electron": 4 / 3}) for gamma in (1.5, 1.7, 2)]

    before = contents("sweep")
    with pytest.raises(InputError, match="another time.cfl"):
        sweep({**config, "time.cfl": 0.1}, grid, initial=initial)
    with pytest.raises(InputError, match="another problem.path"):
        sweep(config, grid, initial={**initial, "bx": 1})
    with pytest.raises(InputError, match="ion.gamma: 3 is out of range"):
        sweep(config, {**grid, "ion.gamma": [1.1, 3]}, initial=initial)
    assert contents("sweep") == before
    for run in sweep({"time.end": 0.1}, grid, initial=initial).values():
        assert [snapshot.time for snapshot in run.snapshots] == [0, 0.05, 0.1]


def test_a_sweep_finishes_the_others_when_one_fails():
    config = {**TUBE, "robustness.repair": False, "robustness.max_retries": 0}
    with pytest.raises(SolutionError, match="1 of 2 runs.*\nsweep/time.cfl=4: the solution failed"):
        sweep(config, {"time.cfl": [4, 0.3]}, cores=1)
    assert load("sweep/time.cfl=0.3").summary["status"] == "finished"


def test_arrays_that_are_the_configs_cells_transposed_are_refused(tmp_path):
    (tmp_path / "case.ini").write_text("[mesh]\ncells = 32 8\n")
    for config in {"mesh.cells": (32, 8)}, "case.ini":
        with pytest.raises(InputError, match="8 x 32, but mesh.cells is 32 x 8"):
            simulate(config, {**UNIFORM, "p_ion": np.ones((8, 32))})
    with pytest.raises(InputError, match="8 x 1, but mesh.cells is 32 x 8"):
        simulate("case.ini", {**UNIFORM, "p_ion": np.ones((8, 1))})
    assert list(contents(tmp_path)) == ["case.ini"]
    ramp = np.arange(1.0, 9)
    first = simulate("case.ini", {**UNIFORM, "p_ion": ramp[None]}, overrides={"time.end": 0}).at()
    assert first["p_ion"] == pytest.approx(np.tile(ramp, (32, 1)))


@pytest.mark.parametrize("cells, shape, mesh", [
    ("32 32", (8, 8), (8, 8)), ("100", (8,), (8,)), ("32", (8, 6), (8, 6)),
    ("32 32", (1, 8), (32, 8)), ("8 6", (8, 6), None), (None, (8,), None)])
@pytest.mark.parametrize("in_a_file", [False, True])
def test_other_arrays_set_the_cells_with_a_warning(tmp_path, recwarn, cells, shape, mesh,
                                                   in_a_file):
    config = {"mesh.cells": cells} if cells else {}
    if in_a_file:
        config = tmp_path / "case.ini"
        config.write_text("[mesh]\n" + f"cells = {cells}\n" * bool(cells))
    pressure = np.random.default_rng(1).uniform(1, 2, shape)
    first = simulate(config, {**UNIFORM, "p_ion": pressure}, overrides={"time.end": 0}).at()
    assert first["p_ion"] == pytest.approx(np.broadcast_to(pressure, mesh or shape))
    told = [str(one.message) for one in recwarn if "mesh.cells" in str(one.message)]
    assert len(told) == bool(mesh) and all(" x ".join(map(str, mesh)) in text for text in told)


def test_an_xarray_is_placed_by_its_names():
    xarray = pytest.importorskip("xarray")
    x, y, z = (xarray.DataArray(centres, {axis: centres}, [axis]) for axis, count in
               zip("xyz", (6, 6, 4)) for centres in [(np.arange(count) + 0.5) / count])
    expected = x.values[:, None, None] + 10 * y.values[:, None] + 100 * z.values
    config = {"time.end": 0}
    first = simulate(config, {**UNIFORM, "p_ion": (x + 10 * y + 100 * z).transpose("z", "x", "y"),
                              "rho_ion": y, "p_electron": expected}).at()
    assert first["p_ion"] == pytest.approx(expected) == first["p_electron"]
    assert first["rho_ion"][2, :, 1] == pytest.approx(y.values)
    with pytest.warns(RunWarning, match="x from 0.0833333 to 0.916667.*0.166667 to 1.83333"):
        first = simulate({**config, "mesh.cells": (6, 5), "mesh.upper": (2, 1)},
                         {**UNIFORM, "p_ion": x}).at()
    assert first["p_ion"].T == pytest.approx(np.tile(x, (5, 1)))
    foreign = (x + y).rename(x="a", y="b")
    for initial, cause in [({"bx": x[::-1]}, "sortby"), ({"bx": (x + y).rename(y="t")}, "'t'"),
                           ({"bx": foreign, "by": foreign.T}, "several orders")]:
        with pytest.raises(InputError, match=cause):
            simulate(config, {**UNIFORM, **initial})


@pytest.mark.parametrize("name", ["a ;b", "a # 'b' ; \"c\""])
def test_a_run_from_arrays_goes_on_wherever_its_folder_is_moved(relplasma, tmp_path, name):
    # This boundary needs the start file at a restart too.
    config, initial = {"boundary.x": "problem"}, {**UNIFORM, "p_ion": np.linspace(1, 2, 16)}
    straight = Folder(simulate({**config, "time.max_steps": 8}, initial).path).snapshot()
    path = simulate({**config, "time.max_steps": 2}, initial, name).path
    assert len(list(path.glob("initial_*.h5"))) == 1
    path = path.rename("second")
    simulate({**config, "time.max_steps": 4}, initial, path, restart=True)
    path = path.rename("third")
    (path / "provenance.ini").unlink()  # as release 0.2 left it
    relplasma.run(path / "config.ini", "time.max_steps=6", "--restart", out=path)
    path = path.rename("fourth")
    again = relplasma.run(path / "config.ini", "time.max_steps=8", out="again")
    relplasma.run(path / "config.ini", "time.max_steps=8", "--restart", out=path)
    assert_same_fields(Folder(path).snapshot(), straight)
    assert_same_fields(again.snapshot(), straight)
