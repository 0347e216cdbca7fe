"""The base of the jet that reflects."""

import numpy as np
import pytest

from harness import assert_same_fields

REFLECTING = "problem.reflecting_base=true"
SMALL = ["jet", "mesh.upper=8 6", "output.history_every=8"]
SHAPES = {"slab": (["mesh.lower=0 -6", "mesh.cells=32 48"], 2),
          "round": (["geometry.name=cylindrical", "mesh.cells=32 24"], np.pi)}


def late_gain(history):
    """Of mass in unit time, once the beam's shocks have left the inlet."""
    late = history["time"] > 5
    return np.polyfit(history["time"][late],
                      (history["mass_ion"] + history["mass_electron"])[late], 1)[0]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_box_keeps_what_the_beam_brings(relplasma, shape):
    mesh, area = SHAPES[shape]
    case = [*SMALL, *mesh, "time.end=8", "problem.toroidal=0"]
    history = relplasma.run(*case, REFLECTING).history()
    beam = 0.01 * np.sqrt(99) * area
    assert late_gain(history) == pytest.approx(beam, rel=0.08)
    assert np.ptp(history["energy_total"] + history["energy_outflow"]) < 1e-10
    open_base = relplasma.run(*case, out="open").history()
    assert late_gain(open_base) != pytest.approx(beam, rel=0.2)


def test_ranks_and_restarts_change_no_bit(relplasma, mpi):
    case = [*SMALL, REFLECTING, *SHAPES["slab"][0], "problem.axial_field=0.02"]
    straight = relplasma.run(*case, "time.max_steps=20", out="straight").snapshot()
    relplasma.run(*case, "time.max_steps=12", ranks=3)
    assert_same_fields(relplasma.run(*case, "time.max_steps=20", "--restart").snapshot(), straight)


@pytest.mark.parametrize("change", ["boundary.x=periodic", "mesh.cells=16"])
def test_a_jet_without_a_base_is_refused(relplasma, change):
    run = relplasma.run("jet", REFLECTING, change, status=2)
    assert "needs a base around the beam" in run.process.stderr
