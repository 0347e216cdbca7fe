"""The history's grid_noise, and the warnings of noise and of repairs in a smooth flow."""

import re

import numpy as np
import pytest

import setups
from setups import ACCURATE, PAPER, alarms, keys, mhd, run_state

NOISE, REPAIR = "grid noise has grown", "the repair keeps acting"
GAS = [*mhd(2, 0.2, r=1), "time.end=1"]


def told(words, run):
    return [line for line in alarms(run) if words in line]


def stripes(start, where="y", cells="8 32"):
    """Cooling that stands in for an unstable scheme: for a while it acts on every other cell of 32,
    and most of all at 0.7."""
    return [*GAS, f"mesh.cells={cells}", "sources.use=cooling",
            f"cooling.rate=t > {start} && t < {start} + 0.1 && sin(32*pi*{where}) > 0 ? "
            f"0.05*exp(-20*({where} - 0.7)^2) : 0"]


def zigzags(snapshot):
    """On a periodic mesh."""
    found = False
    for name in ("rho_ion", "p_ion", "rho_electron", "p_electron"):
        values = snapshot[name]
        for axis in range(values.ndim):
            rise = np.roll(values, -1, axis) - values
            a, b, c, d = (np.sign(step) * (np.abs(step) > 1e-3 * values)
                          for step in (np.roll(rise, n, axis) for n in (2, 1, 0, -1)))
            found = found | ((b * c < 0) & ((a * b < 0) | (c * d < 0)))
    return found.mean()


@pytest.mark.parametrize("preset", [ACCURATE, PAPER])
@pytest.mark.parametrize("cells", ["301", "37 21", "11 6 5"])
def test_the_column_counts_zigzags_and_a_noisy_start_is_no_fault(relplasma, cells, preset):
    run = run_state(relplasma, *mhd(2, 0.2, r=1, noise=0.003), f"mesh.cells={cells}", preset,
                    "time.end=100", "time.max_steps=21", "output.history_every=1")
    history = run.history()
    assert list(history)[-1] == "grid_noise" and history["grid_noise"][0] > 0.3
    assert list(history["grid_noise"][[0, -1]]) == [zigzags(run.snapshot(n)) for n in (0, -1)]
    assert alarms(run) == []


@pytest.mark.parametrize("axis, cells, place", [
    ("x", "32", "22"), ("y", "8 32", "0, 22"), ("z", "4 4 32", "0, 0, 22")])
def test_noise_that_comes_and_goes_between_two_rows(relplasma, axis, cells, place):
    run = run_state(relplasma, *stripes(0.2, axis, cells), "output.history_every=1000")
    assert list(run.history()["grid_noise"]) == [0, 0]
    line, = alarms(run)
    assert NOISE in line and f"along {axis} " in line and f"cell ({place})" in line
    assert 0.2 < float(re.search(r"t = (\S+)", line)[1]) < 0.35
    assert "time.cfl" in line and line.partition(": ")[2] in run.log()


def test_the_warning_does_not_wait_for_a_row(relplasma):
    settings = [*stripes(0.2), "time.end=1e9", "output.history_every=1000000000", "--quiet"]
    merged = {setting.split("=")[0]: setting for setting in settings}
    with relplasma.running("custom", *merged.values(), "time.wall_limit=60") as run:
        assert NOISE in run.process.stderr.readline()
        assert len((run.path / "history.csv").read_text().splitlines()) <= 2


@pytest.mark.parametrize("layout", [{"threads": 3}, {"ranks": 3}], ids=["threads", "ranks"])
def test_any_layout_gives_the_same_column_and_place(relplasma, layout):
    settings = [*stripes(0.02, cells="70 32"), "time.end=0.1", "output.history_every=1"]
    whole = run_state(relplasma, *settings, out="whole")
    split = run_state(relplasma, *settings, **layout)
    assert whole.history()["grid_noise"].max() > 0.2
    assert list(split.history()["grid_noise"]) == list(whole.history()["grid_noise"])
    assert told(NOISE, split) == told(NOISE, whole) != []


@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_restart_remembers_whether_the_start_was_quiet(relplasma, noise):
    """Only the electrons' density is noisy, at a uniform pressure, so it lasts."""
    settings = [*stripes(0, "x", "32"), "electron.charge_to_mass=0", "ion.charge_to_mass=0",
                f"problem.rho_electron=1 + {noise}*sin(32*pi*x)"]
    first = run_state(relplasma, *settings, "time.max_steps=4")
    assert alarms(first) == [] and first.history()["grid_noise"][-1] > 0.2
    merged = {setting.split("=")[0]: setting for setting in settings}
    assert len(told(NOISE, relplasma.run("custom", *merged.values(), "--restart"))) == (noise == 0)


@pytest.mark.parametrize("lorentz, sigma, cells", [(1.5, 0.01, 32), (1.5, 10, 100), (10, 100, 100)])
def test_ringing_behind_a_shock_is_no_fault(relplasma, lorentz, sigma, cells):
    run = run_state(relplasma, *setups.collision(lorentz, sigma, 25, cells=cells),
                    "output.history_every=1")
    assert run.history()["grid_noise"].max() > 0.1
    assert told(NOISE, run) == told(REPAIR, run) == []


@pytest.mark.parametrize("temperature, warned", [(1e-3, False), (1e-6, True)])
def test_very_cold_beams(relplasma, temperature, warned):
    run = relplasma.run("beams", *keys("problem", temperature=temperature))
    assert run.summary()["repaired_cells"] > 0
    assert len(told(REPAIR, run)) == len(told(NOISE, run)) == warned
