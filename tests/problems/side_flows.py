"""Seeded random flows along the two sides that y crosses, which must stay uniform."""

import dataclasses
import math
import random

from random_states import Family, draw

CELLS = 8
STEPS = 1000


def flow_along(kind, number):
    """A usual state, with its flow and field in the side's plane. At rest the field points
    anywhere. Every third has a resistivity of 0.001 to 1 cell widths."""
    chance = random.Random(f"along a side {number}").random
    usual = draw(Family(2), 3 * number)
    lorentz = (1, 1.05, 1.3, 2, 3, 7)[int(6 * chance())]

    def direction(in_plane):
        y, angle = 0 if in_plane else 2 * chance() - 1, 2 * math.pi * chance()
        if chance() < 0.4:
            angle = math.pi / 2 * round(angle / (math.pi / 2))
        return math.sqrt(1 - y * y) * math.cos(angle), y, math.sqrt(1 - y * y) * math.sin(angle)

    heading, along = direction(True), direction(lorentz > 1)
    # These allow no field along themselves.
    if kind == "mirror":
        along = (0, 1, 0)
    size = math.hypot(*usual.b) * lorentz / usual.lorentz * (kind != "radiating")
    p_ion = 5e-4 * 1e4**chance()
    resistivity = 1e-3**chance() * (number % 3 == 2)
    return dataclasses.replace(
        usual, number=number, lorentz=lorentz, heading=heading,
        b=tuple(size * part for part in along), p_ion=p_ion,
        p_electron=p_ion * usual.p_electron / usual.p_ion, friction=resistivity * usual.width**2)


def between(kind):
    return [f"boundary.y={kind}", f"time.max_steps={STEPS}"]


def along_one_axis(state, axis):
    unit = tuple(float(k == axis) for k in range(3))
    return dataclasses.replace(state, heading=unit,
                               b=tuple(math.hypot(*state.b) * part for part in unit))


def in_a_pipe(kind):
    return ["geometry.name=cylindrical", f"boundary.y_upper={kind}",
            "physics.background_field=true", f"time.max_steps={STEPS}"]
