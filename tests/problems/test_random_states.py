"""The first hundred of the random equilibria; validate_stability.py runs thousands."""

import pytest

from random_states import Family, draw, fault


@pytest.mark.parametrize("first", range(0, 100, 20))
def test_a_uniform_state_stays_uniform(relplasma, first):
    states = Family().states(first + 20)[first:]
    assert [f"{state}: {found}" for state in states if (found := fault(relplasma, state))] == []


@pytest.mark.parametrize("family, number", [(Family(), 862), (Family(2, walls=True), 62)],
                         ids=["an oscillation that the step half resolves", "Hall flow on a wall"])
def test_states_that_the_long_scan_has_found(relplasma, family, number):
    assert fault(relplasma, draw(family, number)) is None
