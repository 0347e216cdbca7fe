"""Fixtures of the long validations."""

import os
from pathlib import Path

import numpy as np
import pytest

from harness import PROGRAM, cores
from relplasma.errors import Failure
from relplasma.paper import measures
from relplasma.paper.runner import STOPPED, Runner


@pytest.fixture(scope="module")
def run(source_dir, tmp_path_factory):
    folder = os.environ.get("RELPLASMA_VALIDATION_DIR") or tmp_path_factory.mktemp("runs")
    runner = Runner(PROGRAM, source_dir / "share/examples", Path(folder))

    def call(case):
        try:
            return runner(case)
        except Failure as failure:
            if failure.status == STOPPED:
                pytest.exit(str(failure), STOPPED)
            raise
    return call


@pytest.fixture
def kept(relplasma):
    """Runs a problem on all cores, or continues it in RELPLASMA_VALIDATION_DIR."""
    folder = Path(os.environ.get("RELPLASMA_VALIDATION_DIR", relplasma.directory)).resolve()

    def call(out, problem, *settings):
        return relplasma.run(problem, *settings, "--restart", out=folder / out, threads=cores(),
                             timeout=None)
    return call


@pytest.fixture
def example(kept, source_dir):
    return lambda out, name, *more: kept(out, source_dir / f"share/examples/{name}.ini", *more)


class Targets:
    """Prints every comparison, so that one miss does not hide the others."""

    def __init__(self):
        self.misses = []
        print()

    def _note(self, name, value, target, met):
        print(f"  {name:38}{value:11.4g}   {target:24}{'ok' if met else 'MISSED'}")
        self.misses += [] if met else [name]

    def near(self, name, value, target, tolerance):
        self._note(name, value, f"{target:.4g} to {100 * tolerance:g}%",
                   abs(value - target) <= tolerance * abs(target))

    def below(self, name, value, limit):
        self._note(name, value, f"below {limit:.4g}", value < limit)

    def above(self, name, value, limit):
        self._note(name, value, f"above {limit:.4g}", value > limit)

    def constraints(self, result, columns=("div_b_l1", "ampere_l1")):
        if result.config["maxwell.name"] in ("multid", "central"):
            for column in columns:
                self.below(f"greatest {column}", measures.greatest(result, column), 1e-11)

    def masses(self, result):
        for column in ("mass_ion", "mass_electron"):
            mass = result.history[column]
            self.below(f"drift of {column}", np.abs(mass / mass[0] - 1).max(), 1e-13)


@pytest.fixture
def targets():
    noted = Targets()
    yield noted
    if noted.misses:
        pytest.fail("missed: " + ", ".join(noted.misses), pytrace=False)
