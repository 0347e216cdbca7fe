"""A hundred random flows along the sides, and those that the long scan has found;
validate_sides.py runs thousands."""

import pytest

from random_states import fault
from side_flows import along_one_axis, between, flow_along, in_a_pipe

KINDS = ["conducting", "absorbing", "problem", "outflow", "diode"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_flow_along_a_side_stays_uniform(relplasma, kind):
    states = [flow_along(kind, number) for number in range(KINDS.index(kind), 100, len(KINDS))]
    assert [f"{state}: {found}" for state in states
            if (found := fault(relplasma, state, *between(kind)))] == []


@pytest.mark.parametrize("kind, number", [
    ("conducting", 52), ("problem", 60), ("absorbing", 26), ("outflow", 331), ("diode", 54),
    ("absorbing", 10)], ids=[
        "a strong field through a wall", "a Gauss error that must drift",
        "a resonance that friction damps", "a resonance that the drift would feed",
        "light at a diode", "magnetised hydrogen in a layer"])
def test_flows_that_the_long_scan_has_found(relplasma, kind, number):
    assert fault(relplasma, flow_along(kind, number), *between(kind)) is None


@pytest.mark.parametrize("kind, number", [("outflow", 60), ("outflow", 108), ("diode", 123)])
def test_a_fast_flow_along_an_open_pipe_stays_uniform(relplasma, kind, number):
    assert fault(relplasma, along_one_axis(flow_along(kind, number), 0), *in_a_pipe(kind)) is None
