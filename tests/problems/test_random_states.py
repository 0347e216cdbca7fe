"""The first hundred of the random equilibria; validate_stability.py runs thousands."""

import pytest

from random_states import Family, fault


@pytest.mark.parametrize("first", range(0, 100, 20))
def test_a_uniform_state_stays_uniform(relplasma, first):
    states = Family().states(first + 20)[first:]
    assert [f"{state}: {found}" for state in states if (found := fault(relplasma, state))] == []
