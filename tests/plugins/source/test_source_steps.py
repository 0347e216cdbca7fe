"""A source that switches on, or stops at a floor, is right in a fair number of steps."""

import numpy as np
import pytest

from harness import assert_same_fields, read_table
from setups import ACCURATE, PAPER, alarms, keys, lumpy, run_state, species

GAS = [*keys("problem", rho_ion=1, rho_electron=1, p_ion=0.1, p_electron=0.1),
       "sources.use=cooling"]


def test_cooling_that_switches_on(relplasma):
    run = run_state(relplasma, *GAS, "cooling.rate=t > 0.1 ? 1000*(p - 0.01) : 0", "time.end=0.15",
                    "probes.a=0.5", "probes.fields=p_ion")
    probe = read_table(run.path / "probes/a.csv")
    exact = 0.01 + 0.09 * np.exp(-1000 * np.maximum(probe["time"] - 0.1, 0) / 1.5)
    assert np.count_nonzero((exact > 0.011) & (exact < 0.099)) > 5  # the decay itself is sampled
    assert probe["p_ion"] == pytest.approx(exact, rel=0.01)
    assert probe["p_ion"].max() <= 0.1 * (1 + 1e-12)
    line, = alarms(run)
    assert "the run crawls" in line and "fastest rate of sources.use" in line


def test_cooling_that_stops_at_a_floor(relplasma):
    run = run_state(relplasma, *GAS, "cooling.rate=p > 0.01 ? 5 : 0", "mesh.cells=16",
                    "time.end=0.5")
    last = run.snapshot()
    for name in ("p_ion", "p_electron"):
        assert last[name] == pytest.approx(0.01, rel=0.1)
    assert run.summary()["steps"] < 300 and alarms(run) == []


@pytest.mark.parametrize("preset", [ACCURATE, PAPER])
@pytest.mark.parametrize("seed", range(4))
def test_switches_at_any_time_and_of_any_strength(relplasma, preset, seed):
    """The gas loses one e-fold of its heat in a pulse that is short or long against the step."""
    random = np.random.default_rng(seed)
    on, rate = random.uniform(0.05, 0.3), 10 ** random.uniform(0.5, 1.5)
    run = run_state(relplasma, *GAS, preset, "mesh.cells=32", "time.end=1",
                    f"cooling.rate=t >= {on} && t < {on + 1 / rate} ? {1.5 * rate}*p : 0")
    assert run.snapshot()["p_ion"] == pytest.approx(0.1 / np.e, rel=3e-4)
    assert run.summary()["steps"] < 150 and run.summary()["retried_steps"] == 0


@pytest.mark.parametrize("onset", ["t > 0.1", "(1 + tanh((t - 0.1)/1e-9))/2"])
def test_a_sudden_and_very_fast_source_is_not_approached_at_its_own_pace(relplasma, onset):
    run = run_state(relplasma, *GAS, "mesh.cells=8", "time.end=0.1 + 2e-6",
                    f"cooling.rate=1.5e6*p*({onset})")
    assert run.snapshot()["p_ion"] == pytest.approx(0.1 * np.exp(-2), rel=1e-3)
    assert run.summary()["steps"] < 60


def test_a_rate_that_jumps_by_less_than_itself(relplasma):
    run = run_state(relplasma, *GAS, "mesh.cells=4", "cooling.rate=1.5*p*(t > 0.437 ? 1.6 : 1)")
    assert run.snapshot()["p_ion"] == pytest.approx(0.1 * np.exp(-0.437 - 1.6 * 0.563), rel=3e-4)


def test_a_pulse_that_only_inner_stages_see(relplasma):
    run = run_state(relplasma, *GAS, "mesh.cells=8", "cooling.rate=0.305 < t < 0.365 ? 0.15 : 0")
    assert run.snapshot()["p_ion"] == pytest.approx(0.1 - 0.1 * 0.06, rel=1e-4)


def test_a_force_that_switches_on(relplasma):
    last = run_state(relplasma, *GAS, *species(0), "sources.use=force", "mesh.cells=8",
                     "force.x=t > 0.237 ? 0.01 : 0").snapshot()
    assert last["v_ion/x"] == pytest.approx(0.01 * (1 - 0.237) / 1.4, rel=1e-3)


def test_a_law_that_the_state_switches_on(relplasma):
    """Slow heating lifts the gas to where a stiff loss sets in, which then holds it."""
    run = run_state(relplasma, *GAS, "mesh.cells=8", "time.end=0.53",
                    "cooling.rate=1e4*max(0, p - 0.2) - 0.3", "probes.a=0.5", "probes.fields=p_ion")
    probe = read_table(run.path / "probes/a.csv")
    assert probe["p_ion"] == pytest.approx(np.minimum(0.1 + 0.2 * probe["time"], 0.20003), rel=2e-4)
    assert run.summary()["steps"] < 2500  # the 0.03 after the onset take 2,000


def test_redone_steps_give_the_same_bits_and_close_the_budget(relplasma, mpi):
    case = [*lumpy(), "mesh.cells=12 10", "sources.use=cooling",
            "cooling.rate=t > 0.07 && x > 0.5 && p > 0.15 ? 300*p : 0"]
    whole = run_state(relplasma, *case, "time.max_steps=12", out="whole")
    history = whole.history()
    assert history["energy_cooling"][-1] < -0.01
    assert history["energy_total"] - history["energy_cooling"] == pytest.approx(
        history["energy_total"][0], rel=1e-12)
    run_state(relplasma, *case, "time.max_steps=3", threads=2)
    parts = relplasma.run(whole.path / "config.ini", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())
