"""Conducting walls, and the field that threads them."""

import numpy as np
import pytest

from harness import assert_same_fields
from setups import ACCURATE, centres, keys, lumpy, mhd, run_state

SCHEMES = [ACCURATE, *(f"maxwell.name={name}" for name in ("multid", "phm", "plain", "central"))]


def walls(cells):
    return [f"mesh.cells={cells}",
            *(f"boundary.{axis}=conducting" for axis, _ in zip("xyz", cells.split()))]


@pytest.mark.parametrize("cells", ["64", "12 10", "6 5 4"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_uniform_field_through_the_walls_stays(relplasma, scheme, cells):
    run = run_state(relplasma, *mhd(2, 2, b=(0.5, -0.3, 0.2), r=30, mass_ratio=4), *walls(cells),
                    scheme)
    first, last = run.snapshot(0), run.snapshot()
    assert max(np.abs(last[name] - first[name]).max() for name in first) < 1e-12


@pytest.mark.parametrize("given", [
    keys("problem", az="exp(-2*y)*sin(2*x + 0.3)/2"),
    keys("problem", bx="-exp(-2*y)*sin(2*x + 0.3)", by="-exp(-2*y)*cos(2*x + 0.3)")],
    ids=["potential", "field"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_arcade_that_is_rooted_in_the_walls_stays(relplasma, scheme, given):
    """A potential field has no current, so it is an equilibrium."""
    def error(cells):
        last = run_state(relplasma, *mhd(2, 2, r=10, mass_ratio=4), *given, "time.end=2",
                         *walls(f"{cells} {cells}"), scheme).snapshot()
        x, y = np.meshgrid(*[centres(cells, 0, 1)] * 2, indexing="ij")
        exact = -1j * np.exp(-2 * y - 1j * (2 * x + 0.3))
        return np.abs(last["B/x"] + 1j * last["B/y"] - exact).mean()

    coarse, fine = error(12), error(24)
    assert fine < (0.03 if scheme in SCHEMES[1:4] else 0.005) and fine < 0.6 * coarse


@pytest.mark.parametrize("cells", ["24 20", "12 8 10"])
@pytest.mark.parametrize("r", [10, 1e5])
def test_a_closed_box_keeps_its_masses_and_its_energy(relplasma, r, cells):
    history = run_state(relplasma, *lumpy(r), *walls(cells)).history()
    for name in ("mass_ion", "mass_electron", "energy_total"):
        assert np.abs(history[name] / history[name][0] - 1).max() < 1e-12, name


def atmosphere(cells, mass_ratio=1):
    """Isothermal. In pairs the gravity is oblique to every wall. Unequal masses hang on an electric
    field, which a wall allows only along its normal, so they have walls on the last axis alone."""
    axes = "xyz"[:len(cells.split())][0 if mass_ratio == 1 else -1:]
    rho = f"exp(-2*({' + '.join(axes)}))"
    return [*mhd(rho, f"0.2*{rho}", r=1e4, mass_ratio=mass_ratio), f"mesh.cells={cells}",
            *keys("boundary", **dict.fromkeys(axes, "conducting")), "sources.use=force",
            *keys("force", **dict.fromkeys(axes, -0.4))]


@pytest.mark.parametrize("cells, mass_ratio", [("24", 1836), ("20 16", 1), ("4 3 24", 1836)])
def test_an_atmosphere_rests_on_any_wall(relplasma, cells, mass_ratio):
    run = run_state(relplasma, *atmosphere(cells, mass_ratio), "time.end=4")
    assert run.snapshot()["rho_ion"] == pytest.approx(run.snapshot(0)["rho_ion"], rel=2e-3)
    history = run.history()
    for kept in (history["mass_ion"], history["mass_electron"],
                 history["energy_total"] - history["energy_force"]):
        assert kept == pytest.approx(kept[0], rel=1e-12)


@pytest.mark.parametrize("cells, ranks", [("6", 3), ("4 4", 4), ("5 4 6", 2)])
def test_walls_under_a_force_give_the_same_bits_on_ranks(relplasma, mpi, cells, ranks):
    assert_same_fields(run_state(relplasma, *atmosphere(cells)).snapshot(),
                       run_state(relplasma, *atmosphere(cells), ranks=ranks).snapshot())


@pytest.mark.parametrize("r", [10, 100, 1e4])
def test_a_wall_leaves_a_plasma_alone_that_an_electric_field_holds_up(relplasma, r):
    last = run_state(relplasma, *mhd(2, 2e-3, r=r), f"electron.charge_to_mass={r}", *walls("32"),
                     f"physics.background_charge=-2*{r}", f"problem.ex=0.1/{r}",
                     "sources.use=force", "force.x=-0.1", "time.end=10").snapshot()
    assert last["p_ion"] == pytest.approx(1e-3, rel=1e-4)


@pytest.mark.parametrize("r", [2, 8, 25])
def test_magnetised_hydrogen_flows_quietly_along_a_wall(relplasma, r):
    """Cells are 3 to 35 electron skin depths wide, where the Hall current meets the wall."""
    state = mhd(1, 0.0166, (0.866, 0, 0), (3, 0, -8), r / 1.5, 1836, noise=1e-8)
    last = run_state(relplasma, *state, "problem.p_electron=8e-5", "mesh.cells=8 8",
                     "boundary.y=conducting", "time.end=20").snapshot()
    assert np.ptp(last["rho_ion"]) < 1e-7
