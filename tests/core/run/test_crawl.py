"""A run that takes far more steps than its CFL number asks for says so, and why."""

import re

import pytest

from setups import ACCURATE, TUBE, alarms, mhd, run_state

GAS = [*mhd(2, 0.2, r=1), "mesh.cells=16", ACCURATE, "time.end=1e3", "time.max_steps=350"]
BLAST = [*mhd(1, "x < 0 ? 100 : 1e-3", r=1e-3), *TUBE, "mesh.cells=1000", ACCURATE,
         "time.max_steps=200"]
# Its steps are far too long to be stable.
FAILING = [*mhd(1, "1 + 0.5*sin(2*pi*x)", r=1e-3), "mesh.cells=64", ACCURATE, "time.cfl=30",
           "robustness.repair=false", "time.end=1e3", "time.max_steps=200"]


def crawls(run):
    return [line for line in alarms(run) if "the run crawls" in line]


@pytest.mark.parametrize("settings, cause", [
    ([*GAS, "ion.charge_to_mass=1e3", "electron.charge_to_mass=-1e3", "integrator.name=ssp_rk2"],
     "source is explicit"),
    ([*GAS, "sources.use=cooling", "cooling.rate=1e3*(p - 0.1*(2 + sin(1e3*t)))"],
     "fastest rate of sources.use"),
    ([*GAS, "sources.use=cooling", "cooling.rate=0.01*p*30^sin(floor(30*t)^2)", "mesh.cells=4"],
     "keeps jumping"),
    ([*GAS, "output.interval=0.005", "output.fields=rho_ion"], "snapshots' times"),
    ([*BLAST, "time.cfl=8"], "the repair keeps acting"),
    (FAILING, r"retried at half their length, \d+ times .* because in cell \(\d+\) at x = ")],
    ids=["coupling", "rate", "switches", "snapshots", "repair", "retries"])
def test_each_cause_is_named_once(relplasma, settings, cause):
    run = run_state(relplasma, *settings, "output.history_every=1", "--quiet")
    line, = crawls(run)
    assert re.search(cause, line) and line.partition(": ")[2] in run.log()
    given = dict(setting.split("=", 1) for setting in settings)
    cfl_step = float(given.get("time.cfl", 0.8)) / int(given["mesh.cells"])
    assert float(re.search(r"were (\S+) times", line)[1]) == pytest.approx(
        100 * cfl_step / run.history()["time"][100], rel=0.01)


@pytest.mark.parametrize("settings",
                         [[*GAS, "time.cfl=0.01"], [*GAS, "output.interval=0.02"], BLAST],
                         ids=["a small CFL number", "a little slower", "repairs"])
def test_a_run_near_its_cfl_step_is_left_alone(relplasma, settings):
    run = run_state(relplasma, *settings, "output.fields=rho_ion")
    assert run.summary()["steps"] >= 200 and crawls(run) == []


def test_a_crawl_that_worsens_tenfold_is_told_again(relplasma):
    """The gas follows a thermostat, whose rate rises 30-fold."""
    run = run_state(relplasma, *GAS, "sources.use=cooling", "time.max_steps=600",
                    "cooling.rate=(t < 1 ? 30 : 900)*(p - 0.1*(2 + sin(1e3*t)))")
    first, second = (float(re.search(r"were (\S+) times", line)[1]) for line in crawls(run))
    assert second > 10 * first


def test_the_warning_comes_during_the_run(relplasma):
    settings = {s.split("=")[0]: s for s in [*GAS, "time.end=1e9", "time.max_steps=1000000000"]}
    with relplasma.running("custom", *settings.values(), "sources.use=pairs", "pairs.rate=1e4",
                           "time.wall_limit=60", "--quiet") as run:
        assert "the run crawls" in run.process.stderr.readline()
        assert run.process.poll() is None


def test_ranks_name_the_same_cell(relplasma, mpi):
    whole = run_state(relplasma, *FAILING, out="whole")
    assert crawls(run_state(relplasma, *FAILING, ranks=2)) == crawls(whole) != []
