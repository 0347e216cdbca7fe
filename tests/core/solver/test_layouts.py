"""Meshes and blocks thinner than the stencil of the preset accurate, and its repair on ranks."""

import numpy as np
import pytest

import setups
from harness import assert_same_fields
from setups import lumpy, run_state

KINDS = ["periodic", "outflow", "conducting", "problem"]


# With the charge flux, the Gauss error leaves through an open side, and sooner from a thin mesh.
@pytest.mark.parametrize("kind, charge_flux, most", [
    ("periodic", True, 1e-11), ("outflow", False, 1e-11), ("outflow", True, 1e-5)])
def test_a_tube_does_not_depend_on_the_thickness_of_the_mesh(relplasma, kind, charge_flux, most):
    def tube(thickness):
        return run_state(relplasma, *setups.mhd_tube(25, 1e3, f"40 {thickness}"), "time.end=0.1",
                         f"mesh.upper=0.5 {thickness - 0.5}", f"boundary.y={kind}",
                         f"scheme.charge_flux={charge_flux}", "scheme.flux_once=true").snapshot()

    thick = tube(8)
    for thickness in (2, 3):
        thin = tube(thickness)
        assert max(np.abs(thin[name] - thick[name][:, :1]).max() for name in thin) < most


@pytest.mark.parametrize("thickness", [2, 3])
def test_a_thin_channel_is_half_of_its_mirror_image(relplasma, thickness):
    """With no charges, in the fluids or on the wall: their image would be the opposite ones."""
    state = [*setups.mhd("2 + sin(2*pi*x)*cos(pi*y)", 1, ("0.3*cos(pi*y)", "0.2*sin(pi*y)", 0),
                         (0, 0, "1 + cos(2*pi*x)/2"), r=0), "time.end=0.3",
             "scheme.charge_flux=false"]
    half = run_state(relplasma, *state, f"mesh.cells=12 {thickness}",
                     "boundary.y=conducting").snapshot()
    whole = run_state(relplasma, *state, f"mesh.cells=12 {2 * thickness}",
                      "mesh.upper=1 2").snapshot()
    assert max(np.abs(half[name] - whole[name][:, :thickness]).max() for name in half) < 1e-11


@pytest.mark.parametrize("cells, ranks", [("6", 3), ("4 4", 4), ("3 2 5", 2)])
@pytest.mark.parametrize("kind", KINDS)
def test_blocks_of_two_cells_give_the_same_bits(relplasma, mpi, kind, cells, ranks):
    settings = [*lumpy(100), f"mesh.cells={cells}", "time.end=1",
                *(f"boundary.{axis}={kind}" for axis, _ in zip("xyz", cells.split()))]
    assert_same_fields(run_state(relplasma, *settings).snapshot(),
                       run_state(relplasma, *settings, ranks=ranks).snapshot())


@pytest.mark.parametrize("cells, ranks", [("28 20", 4), ("10 4", 5)])
def test_repairs_and_redone_steps_give_the_same_bits(relplasma, mpi, cells, ranks):
    """Cold, magnetised streams that part and meet at a Lorentz factor of 20, across the blocks."""
    settings = [*setups.mhd(1, 1e-4, ("0.99*sign(sin(2*pi*(x + y) + 0.1))", "0.13*cos(2*pi*x)", 0),
                            (0.5, 0, 30), r=30, mass_ratio=25),
                f"mesh.cells={cells}", "time.max_steps=20", "time.end=9"]
    whole = run_state(relplasma, *settings)
    # A step is halved only after it has been redone with more cells repaired.
    assert whole.summary()["repaired_cells"] > 0 and whole.summary()["retried_steps"] > 0
    for options in ({"ranks": ranks}, {"threads": 3}):
        split = run_state(relplasma, *settings, out="split", **options)
        assert_same_fields(whole.snapshot(), split.snapshot())
        for count in ("repaired_cells", "retried_steps"):
            assert split.summary()[count] == whole.summary()[count]
