"""The long scan of random shock tubes with friction. It prints each tube that has a fault, and
their counts beside the limits.

    build/pytest -s tests/problems/validate_resistive_tubes.py
"""

import collections

import pytest

from resistive_tubes import draw, faults, stiff


@pytest.mark.parametrize("tubes", [[draw(1, number) for number in range(1000)],
                                   [stiff(draw(2, number)) for number in range(300)]],
                         ids=["any skin depth", "resistive MHD"])
def test_random_tubes(relplasma, targets, tubes):
    counts = collections.Counter()
    for tube in tubes:
        if found := faults(relplasma, tube):
            print(f"  {tube}: {found}")
            counts.update(found.keys())
    for kind in "unfinished", "undershoot":
        targets.below(f"{kind}, of {len(tubes)}", counts[kind], len(tubes) // 100 + 1)
    for kind in "totals", "silent debt", "Ohm's law":
        targets.below(f"{kind}, of {len(tubes)}", counts[kind], 1)
