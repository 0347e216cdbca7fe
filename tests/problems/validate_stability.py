"""The long scans of random equilibria. Each prints its unstable states, and their count beside the
limit.

    build/pytest -s tests/problems/validate_stability.py [-k 2d]

RELPLASMA_SCAN_OVERRIDES adds overrides to every run, as in "time.cfl=1 fluid.name=hll", and
RELPLASMA_SCAN_PROGRAM names another build's program.
"""

import os
import shlex

import numpy as np
import pytest

import harness
import random_states
from random_states import Family, fault, unevenness
from setups import PAPER, alarms

OVERRIDES = shlex.split(os.environ.get("RELPLASMA_SCAN_OVERRIDES", ""))


@pytest.fixture(autouse=True)
def chosen_program(monkeypatch):
    if program := os.environ.get("RELPLASMA_SCAN_PROGRAM"):
        monkeypatch.setattr(harness, "PROGRAM", os.path.abspath(program))


def unstable_among(relplasma, states):
    unstable = []
    for state in states:
        if found := fault(relplasma, state, *OVERRIDES):
            print(f"  {state}: {found}")
            unstable.append(state)
    return unstable


def grows_in_silence(relplasma, state):
    """Whether the noise reaches 1%, in ten times the steps, and no warning comes by the next of the
    watch's checks."""
    longer = [*OVERRIDES, f"time.max_steps={10 * random_states.STEPS}"]
    run = random_states.run(relplasma, state, *longer, "slices.whole=all", "slices.every=5",
                            f"slices.fields={' '.join(random_states.DENSITIES)}", status=None)
    samples = map(harness.Snapshot, sorted(run.path.glob("slices/whole/*.h5")))
    step = next((sample.step for sample in samples if unevenness(sample) >= 0.01), None)
    if step is None:
        print(f"  state {state.number} stays below 1%")
        return False
    run = random_states.run(relplasma, state, *OVERRIDES, f"time.max_steps={step}")
    warned = any("grid noise" in line for line in alarms(run))
    print(f"  state {state.number} reaches 1% by step {step}, {'with' if warned else 'WITHOUT'} "
          "a warning")
    return not warned


@pytest.mark.parametrize("family, count", [
    (Family(1), 2000), (Family(2), 200), (Family(2, walls=True), 100), (Family(3), 50)],
    ids=["1d", "2d", "walls", "3d"])
def test_usual_states(relplasma, targets, family, count):
    unstable = unstable_among(relplasma, family.states(count))
    targets.below("unstable below a Lorentz factor of 10",
                  sum(state.lorentz < 10 for state in unstable), 1)
    targets.below(f"unstable of {count}", len(unstable), 3 * count // 1000 + 1)


@pytest.mark.parametrize("family, count", [(Family(1), 300), (Family(2), 90), (Family(3), 24)],
                         ids=["1d", "2d", "3d"])
@pytest.mark.parametrize("heating", [False, True], ids=["gas", "heating"])
def test_usual_states_with_the_other_gas_or_shared_heat(relplasma, targets, heating, family, count):
    """With heating, every other state has an ideal gas."""
    unstable = []
    for state in family.states(count):
        share = [f"physics.electron_heating={(0.05, 0.5, 0.95)[state.number // 3 % 3]}"] * heating
        if found := fault(relplasma, state, *share, gas=not heating or state.number % 2):
            print(f"  {state}: {found}")
            unstable.append(state)
    targets.below("unstable below a Lorentz factor of 10",
                  sum(state.lorentz < 10 for state in unstable), 1)
    targets.below(f"unstable of {count}", len(unstable), count // 100 + 1)


def test_fast_and_magnetised_states(relplasma, targets):
    count = 600
    unstable = unstable_among(relplasma, Family(fast=True).states(count))
    targets.below(f"unstable of {count}", len(unstable), 2 * count // 100 + 1)
    targets.below("those of them with no warning",
                  sum(grows_in_silence(relplasma, state) for state in unstable), 1)


@pytest.mark.parametrize("steps, widest", [(500, np.inf), (20000, 0.5)])
def test_the_papers_scheme_never_spoils_a_drift_silently(relplasma, targets, steps, widest):
    silent = spoiled = 0
    for state in Family().states(400):
        if state.lorentz > 1.01 and state.width < widest:
            run = random_states.run(relplasma, state, PAPER, f"time.max_steps={steps}",
                                    "output.fields=lorentz_ion", "output.history_every=20",
                                    status=None)
            if run.process.returncode == 3 or np.abs(
                    run.snapshot()["lorentz_ion"] / state.lorentz - 1).max() > 0.02:
                spoiled += 1
                silent += "scheme.preset = accurate" not in run.process.stderr
    targets.above("runs whose Lorentz factor is 2% off", spoiled, 0)
    targets.below("those of them with no warning", silent, 1)
