"""The field (1, 2, 3) of Cartesian space, written in curved coordinates."""

import orientation

OUTWARD = "(cos(phi) + 2*sin(phi))"
AROUND = "2*cos(phi) - sin(phi)"
COMPONENTS = {
    "spherical": (f"{OUTWARD}*sin(theta) + 3*cos(theta)", f"{OUTWARD}*cos(theta) - 3*sin(theta)",
                  AROUND),
    "cylindrical": ("1", "2*cos(phi) + 3*sin(phi)", "3*cos(phi) - 2*sin(phi)"),
    "polar": (OUTWARD, AROUND, "3")}
CASES = [*(f"{name} {n}-D" for name in COMPONENTS for n in (2, 3)), "spherical 3-D slice"]
# A meridional plane is drawn with the axis upwards, so y points into the screen.
FIELD = {case: (1, 3, -2) if case == "spherical 2-D" else (1, 2, 3) for case in CASES}


def run_uniform_field(relplasma, case):
    """Returns the XDMF file."""
    name, dimension = case.split()[0], 3 if "3-D" in case else 2
    box = {"cells": (6, 7, 8), "lower": (1, 1, 0), "upper": (2, 2, 1)}
    folder = relplasma.run(
        orientation.CONFIG, f"geometry.name={name}", "mesh.map_x=log", "time.max_steps=0",
        *(f"mesh.{key}=" + " ".join(map(str, values[:dimension])) for key, values in box.items()),
        *(f"boundary.{axis}=outflow" for axis in "xyz"[:dimension]),
        *(f"problem.b{axis}={text}" for axis, text in zip("xyz", COMPONENTS[name])),
        *["slices.cut=y=1.7"] * ("slice" in case))
    return folder.path / ("slices/cut.xdmf" if "slice" in case else "snapshots.xdmf")
