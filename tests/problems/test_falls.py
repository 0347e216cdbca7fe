"""Gas falls from rest into a hole. With no shock it keeps its p/rho^gamma, or the run warns."""

import re

import numpy as np
import pytest

from harness import Snapshot
from setups import alarms, keys, run_state, species

HEATED = "the scheme heats the falling gas"


def fall(entropy, cells, spin=0.9, gap=0.02, gamma=4 / 3, end=40):
    """The mesh starts `gap` outside the horizon. Each species has p = entropy rho^gamma."""
    return [*keys("problem", rho_ion="r^(-1.5)", rho_electron="rho_ion",
                  p_ion=f"({entropy})*rho_ion^{gamma}", p_electron="p_ion"),
            *species(1000, 1, gamma), *keys("geometry", name="kerr", spin=spin),
            *keys("mesh", cells=cells, lower=1 + np.sqrt(1 - spin**2) + gap, upper=30, map_x="log"),
            *keys("boundary", x_lower="radiating", x_upper="problem"), f"time.end={end}",
            "output.interval=4", "output.fields=rho_ion p_ion"]


def told(run):
    return [line for line in alarms(run) if HEATED in line]


def errors(run, entropy, gamma=4 / 3):
    """By time, the greatest factor between p/rho^gamma and its first value, clear of the edges."""
    return {s.time: np.exp(np.abs(np.log(s["p_ion"] / s["rho_ion"]**gamma / entropy))[2:-4].max())
            for s in map(Snapshot, run.snapshot_files())}


@pytest.mark.parametrize("seed", range(24))
def test_a_random_fall_keeps_its_entropy_or_is_warned_of(relplasma, seed):
    draw = np.random.default_rng([seed, 1]).uniform
    entropy, gamma = 10**draw(-3, -0.5), [4 / 3, 5 / 3][seed % 2]
    run = run_state(relplasma, *fall(entropy, int(2**draw(5.5, 8)), draw(0, 0.99),
                                     10**draw(-2, 0), gamma, draw(10, 50)))
    error = max(errors(run, entropy, gamma).values())
    assert error > 1.05 if told(run) else error < 1.5


def test_the_warning_comes_as_the_heating_starts(relplasma):
    run = run_state(relplasma, *fall(2e-3, 96, end=60))
    line, = told(run)
    since, found = float(re.search(r"t = (\S+)", line)[1]), errors(run, 2e-3)
    assert since > 0 and max(error for time, error in found.items() if time < since) < 1.5


def test_more_cells_cure_it(relplasma):
    run = run_state(relplasma, *fall(2e-3, 512), "time.cfl=0.4")
    assert max(errors(run, 2e-3).values()) < 1.2 and alarms(run) == []


def test_layers_of_unlike_entropy_are_no_fault(relplasma):
    run = run_state(relplasma, *fall("0.05*(r < 6 ? 1 : 3)*(1 + 0.5*sin(3*r))", 256))
    assert told(run) == []


@pytest.mark.parametrize("layout", [{"threads": 3}, {"ranks": 3}], ids=["threads", "ranks"])
def test_any_layout_names_the_same_cell(relplasma, layout):
    whole = run_state(relplasma, *fall(2e-3, 96), out="whole")
    assert told(run_state(relplasma, *fall(2e-3, 96), **layout)) == told(whole) != []
