"""The long scans of flows along the sides of the box. Each prints the states that fail.

    build/pytest -s tests/problems/validate_sides.py [-k absorbing]
"""

import dataclasses
import random

import numpy as np
import pytest

from random_states import fault
from setups import alarms, books, keys, mhd, run_state, total
from side_flows import along_one_axis, between, flow_along, in_a_pipe

KINDS = {"conducting": 0.01, "mirror": 0.01, "absorbing": 0.02, "problem": 0.02, "outflow": 0.02,
         "diode": 0.02, "radiating": 0.02}


def count_faults(targets, share, cases):
    """`cases` gives what each is, and its fault or None."""
    found = [(case, wrong) for case, wrong in cases]
    for case, wrong in found:
        if wrong:
            print(f"  {case}: {wrong}")
    targets.below(f"unstable of {len(found)}", sum(bool(wrong) for _, wrong in found),
                  int(share * len(found)) + 1)


@pytest.mark.parametrize("kind", KINDS)
def test_flows_along_a_side(relplasma, targets, kind):
    def case(number):
        state = flow_along(kind, number)
        wrong = fault(relplasma, state, *between(kind))
        # Two mirrors are a periodic box of twice the height, and must have its faults.
        if wrong and kind == "mirror" and fault(relplasma, state, *between("periodic"),
                                                "mesh.cells=8 16", "mesh.upper=1 2"):
            print(f"  {state}: {wrong}, and is unstable without any side too")
            return state, None
        return state, wrong

    count_faults(targets, KINDS[kind], map(case, range(300)))


def test_flows_along_the_corners_of_a_duct(relplasma, targets):
    def case(number):
        chance = random.Random(f"duct {number}")
        kinds = dict(zip(("x_lower", "x_upper", "y_lower", "y_upper"),
                         chance.choices(list(KINDS), k=4)))
        state = along_one_axis(flow_along("conducting", number), 2)
        if {"mirror", "radiating"} & set(kinds.values()):
            state = dataclasses.replace(state, b=(0, 0, 0))
        return f"{state}, {kinds}", fault(relplasma, state, *keys("boundary", **kinds),
                                          "time.max_steps=1000")

    count_faults(targets, 0.02, map(case, range(200)))


def test_flows_along_a_pipe(relplasma, targets):
    def case(number):
        kind = ("conducting", "absorbing", "problem", "outflow", "diode")[number % 5]
        state = along_one_axis(flow_along(kind, number), 0)
        return f"{state}, {kind}", fault(relplasma, state, *in_a_pipe(kind))

    count_faults(targets, 0.02, map(case, range(200)))


def test_atmospheres_between_walls(relplasma, targets):
    """Isothermal pairs, cool and hot, under a force or around a hole, with B along gravity."""
    def case(number):
        chance = random.Random(f"atmosphere {number}")
        warmth, field = 10**chance.uniform(-2, 0.5), 10**chance.uniform(-2, 1)
        heights, r = chance.uniform(0.5, 3), 10**chance.uniform(1, 6)
        if number % 2:
            rho, b = f"exp(-{heights}*x)", f"{field * warmth**0.5}"
            place = ["sources.use=force", f"force.x=-{heights * warmth}"]
        else:
            power = (1 + 4 * warmth) / (2 * warmth)
            inner = 2 + max(1, power / heights)
            rho = f"((1 - 2/r)/(1 - 2/{inner}))^(-{power})"
            b = f"{field * warmth**0.5}*({inner}/r)^2"
            place = ["geometry.name=kerr", "geometry.spin=0",
                     *keys("mesh", lower=inner, upper=2 * inner, map_x="log")]
        run = run_state(relplasma, *mhd(rho, f"{warmth}*{rho}", b=(b, 0, 0), r=r, noise=1e-8),
                        *place, "mesh.cells=32", "boundary.x=conducting", "time.end=1e6",
                        "time.max_steps=2000", "--quiet")
        change = np.abs(total(run.snapshot(), "rho") / total(run.snapshot(0), "rho") - 1).max()
        wrong = change > 0.01 or books(run.history()) > 1e-11 or alarms(run)
        return f"atmosphere {number}", wrong and f"changes by {change:.2g}; {alarms(run)}"

    count_faults(targets, 0.01, map(case, range(100)))
