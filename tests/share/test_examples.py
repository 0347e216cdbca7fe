from pathlib import Path

import numpy as np
import pytest

from setups import shocked_state

EXAMPLES = sorted((Path(__file__).resolve().parents[2] / "share/examples").iterdir())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_example_runs_without_a_warning(relplasma, example):
    run = relplasma.run(example, "time.max_steps=3", "--quiet")
    # The smooth wave breaks Gauss's law on purpose.
    assert len(run.process.stderr.splitlines()) == example.name.startswith("smooth_wave")
    assert run.summary()["steps"] == 3
    assert all(np.isfinite(values).all() for values in run.snapshot().values())


def test_the_collision_ends_as_its_header_says(relplasma):
    example, = (path for path in EXAMPLES if path.stem == "magnetised_collision")
    assert shocked_state(relplasma.run(example).snapshot(), 0.3077) == pytest.approx(
        [5.133, 0.7557], rel=0.01)
