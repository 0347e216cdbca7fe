"""Absorbing layers. tests/problems/validate_studies.py has more reflections."""

import numpy as np
import pytest

from harness import assert_same_fields
from reflection import reflection

presets = pytest.mark.parametrize("preset", ["accurate", "paper"])
CELLS = {"accurate": 16, "paper": 96}

# An explosion in a moving, magnetised plasma of unequal masses.
BURST = """
[problem]
name = custom
rho_ion = 0.9
rho_electron = 0.1
p_ion = 0.1 + exp(-((x - 0.1)^2 + y^2 + z^2)/0.02)
p_electron = p_ion
vx_ion = 0.3
vx_electron = 0.3
bx = 1
by = 0.5
ez = -0.15
[mesh]
lower = -1
upper = 1
[boundary]
x = absorbing
absorbing_width = 0.4
[ion]
charge_to_mass = 100
[electron]
charge_to_mass = -900
[output]
history_every = 1
"""
MESHES = {
    "line": ["mesh.cells=64"],
    "plane": ["mesh.cells=30x25", "boundary.y=absorbing"],
    "strip": ["mesh.cells=30x20"],
    "cube": ["mesh.cells=15x15x15", "boundary.y=absorbing", "boundary.z=absorbing"],
}


@presets
@pytest.mark.parametrize("plasma", [0, 0.5])
def test_a_layer_sends_little_back(relplasma, preset, plasma):
    reflected, _ = reflection(relplasma, preset, plasma=plasma, cells=CELLS[preset])
    # The paper's limiter leaves a noise of up to 1e-3 behind the packet, in any box.
    assert max(reflected) < (3e-4 if preset == "accurate" else 0.01)


def test_the_measure_finds_that_a_wall_sends_all_back(relplasma):
    reflected, _ = reflection(relplasma, "accurate", plasma=0.5, width=1, kind="conducting")
    assert reflected == pytest.approx([1, 1], abs=0.01)


@presets
@pytest.mark.parametrize("mesh", MESHES)
def test_constraint_and_budget_hold_as_a_blast_leaves(relplasma, preset, mesh):
    history = relplasma.run(BURST, *MESHES[mesh], f"scheme.preset={preset}", "time.end=2").history()
    total = history["energy_total"]
    gone = history["energy_absorbed"] + history["energy_outflow"]
    assert history["div_b_max"].max() < 1e-12
    assert history["energy_absorbed"][-1] > 0.05
    # The paper's scheme loses what its field dissipates.
    assert total + gone == pytest.approx(total[0], rel=1e-13 if preset == "accurate" else 2e-3)


@presets
def test_a_current_sheet_through_the_layers_makes_no_div_b(relplasma, preset):
    history = relplasma.run("harris", "mesh.cells=32x32", "problem.shape=local", "time.end=15",
                            "boundary.x=absorbing", "boundary.y=absorbing",
                            "boundary.absorbing_width=3.75", "mesh.lower=-20", "mesh.upper=20",
                            f"scheme.preset={preset}").history()
    assert history["div_b_max"].max() < 1e-12


@presets
def test_the_box_returns_to_the_boundary_state(relplasma, preset):
    end = relplasma.run(BURST, *MESHES["line"], f"scheme.preset={preset}", "time.end=30").snapshot()
    for name, value in {"rho_ion": 0.9, "p_electron": 0.1, "v_ion/x": 0.3, "B/y": 0.5}.items():
        assert end[name] == pytest.approx(value, rel=0.01), name


@presets
def test_a_layer_follows_a_boundary_state_that_moves(relplasma, preset):
    run = relplasma.run(
        BURST, "mesh.cells=256", f"scheme.preset={preset}", "time.end=4", "problem.p_ion=0.1",
        "ion.charge_to_mass=1e-4", "electron.charge_to_mass=-9e-4",
        "problem.ey=1e-3*sin(pi*(x - t))*tanh(max(0, t - x - 1)^2)", "problem.bz=ey")
    x = (np.arange(256) + 0.5) / 128 - 1
    exact = np.sin(np.pi * (x - 4)) * np.tanh((3 - x)**2)
    error = np.abs(run.snapshot()["B/z"] * 1e3 - exact).max()
    assert error < (1e-3 if preset == "accurate" else 0.02)


@presets
@pytest.mark.parametrize("mesh", ["plane", "cube"])
def test_same_bits_on_threads_and_ranks_and_after_a_restart(relplasma, mpi, preset, mesh):
    case = (BURST, *MESHES[mesh], f"scheme.preset={preset}", "time.end=9")
    whole = relplasma.run(*case, "time.max_steps=16", out="whole")
    relplasma.run(*case, "time.max_steps=12", threads=2)
    parts = relplasma.run(*case, "time.max_steps=16", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())
    absorbed = whole.history()["energy_absorbed"][-1]
    assert absorbed != 0
    assert parts.history()["energy_absorbed"][-1] == pytest.approx(absorbed, rel=1e-9)


@pytest.mark.parametrize("speed, warned", [(0.5, ["x_lower"]), (-0.5, ["x_upper"]), (0.2, [])])
def test_an_inflow_along_b_above_the_alfven_speed_is_warned_of(relplasma, speed, warned):
    said = relplasma("check", "problem.name=custom", "problem.rho=1", "problem.p=1", "problem.bx=1",
                     f"problem.vx={speed}", "mesh.cells=16 8", "boundary.x=absorbing").stderr
    assert [side for side in ("x_lower", "x_upper") if f"{side}: plasma enters" in said] == warned
