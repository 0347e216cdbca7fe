"""Conducting walls, and the field that threads them."""

import numpy as np
import pytest

from harness import assert_same_fields
from setups import ACCURATE, books, centres, keys, lumpy, mhd, run_state, total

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
def test_the_budgets_close_with_what_the_walls_have_taken(relplasma, r, cells):
    """The charges that carry a current into a wall have the mass J / r."""
    history = run_state(relplasma, *lumpy(r), *walls(cells)).history()
    assert books(history) < 1e-12
    assert 0 < np.abs(history["mass_ion_outflow"]).max() < 10 / r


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
    assert books(run.history()) < 1e-12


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


def test_a_wall_takes_the_current_of_a_twist(relplasma):
    """It runs along a dipole into both walls. Without an image charge the error is over 10."""
    def gauss_error(cells):
        twist = "0.2*sin(theta)*exp(-12*(r - 2)^2)"
        run = run_state(
            relplasma, *mhd(2, 0.2, (0, 0, twist), r=1e4, gamma="5/3"), "geometry.name=spherical",
            "problem.az=0.5*sin(theta)/r^2", "physics.background_field=true", "mesh.lower=1 0",
            "mesh.upper=3 pi", f"mesh.cells={cells} {cells}", "boundary.x=conducting",
            "time.end=10", "output.fields=gauss_error", "output.interval=2")
        assert books(run.history()) < 1e-12
        errors = np.abs([run.snapshot(n)["gauss_error"] for n in range(6)])
        return errors.max(), errors[:, [0, -1]].max()

    coarse, fine = gauss_error(24), gauss_error(48)
    # The start lacks E = -v x B, which leaves an error around r = 1.7 on any mesh.
    assert max(coarse[0], fine[0]) < 0.1 and fine[1] < coarse[1]


def test_a_corner_is_the_same_with_x_and_y_swapped(relplasma):
    def pressure(x, y, cells, v, b):
        spot = f"exp(-(({x} - 0.244)^2 + ({y} - 0.232)^2)/0.05)"
        return run_state(relplasma, *mhd(f"1 + {spot}", f"0.08*(1 + 9*{spot})", v, b, 11.5, 1836),
                         *walls(cells)).snapshot()["p_ion"]

    assert pressure("x", "y", "16 12", (0.18, -0.01, 0.025), (-0.085, -0.084, -0.09)).T == (
        pytest.approx(pressure("y", "x", "12 16", (-0.01, 0.18, 0.025), (0.084, 0.085, 0.09)),
                      rel=1e-10))


def test_cold_gas_that_falls_on_a_wall_is_shocked_as_warm_gas_is(relplasma):
    """Both are cold beside their energy of fall, but only the first needs the repair."""
    def shocked(p):
        last = run_state(relplasma, *mhd(1, p, r=1e3, gamma="5/3"), "geometry.name=kerr",
                         "geometry.spin=0", "mesh.cells=64", "mesh.lower=6", "mesh.upper=30",
                         "mesh.map_x=log", "boundary.x_lower=conducting",
                         "boundary.x_upper=problem", "time.end=20").snapshot()
        return (total(last, "p") / total(last, "rho")).max(), total(last, "rho")[0]

    assert shocked(1e-4) == pytest.approx(shocked(1e-3), rel=0.2)
    assert shocked(1e-4) == pytest.approx((0.030, 11), rel=0.2)


def test_spinning_gas_draws_away_from_a_wall(relplasma):
    run = run_state(relplasma, *mhd(1, 0.01, (0, 0.3, 0), r=1e3, gamma="5/3"), *walls("64"),
                    "geometry.name=polar", "mesh.lower=1", "mesh.upper=2", "time.end=10")
    history, density = run.history(), total(run.snapshot(), "rho")
    assert history["repaired_cells"][-1] > 0 and density[0] < 0.1 and density[-1] > 2
    assert books(history) < 1e-12
    assert history["angular_momentum"] == pytest.approx(history["angular_momentum"][0], rel=1e-12)


@pytest.mark.parametrize("field", [
    keys("problem", by="0.3 + tanh(x)", bz="sin(2*x)"), keys("problem", bx="0.4 + 0.1*sin(2*pi*y)"),
    keys("problem", az="exp(-2*pi*x)*sin(2*pi*y)/10")], ids=["current", "thread", "arcade"])
def test_a_radiating_side_elsewhere_does_not_change_a_wall(relplasma, field):
    def near_wall(far):
        last = run_state(relplasma, *lumpy(), "problem.az=0", *field, "mesh.cells=96 8",
                         "mesh.upper=8 1", "boundary.x_lower=conducting",
                         f"boundary.x_upper={far}", "time.max_steps=3").snapshot()
        return np.array([last[name][:8] for name in last])

    assert near_wall("radiating") == pytest.approx(near_wall("outflow"), rel=1e-9, abs=1e-11)


def test_a_background_field_does_not_change_a_wall(relplasma):
    state = [*lumpy(), *keys("problem", az=0, bx=0.5, by=-0.3, ey=0), *walls("12 10")]
    plain = run_state(relplasma, *state).snapshot()
    kept = run_state(relplasma, *state, "physics.background_field=true").snapshot()
    assert max(np.abs(kept[name] - plain[name]).max() for name in plain) < 1e-10


@pytest.mark.parametrize("mesh", [["mesh.cells=24"], ["mesh.cells=24 2"]], ids=["1-D", "2-D"])
@pytest.mark.parametrize("component", ["by", "bz"])
def test_a_wall_forgets_a_current_that_has_decayed(relplasma, component, mesh):
    last = run_state(relplasma, *mhd(2, 2, r=30), f"problem.{component}=0.01*(x - 0.5)", *mesh,
                     "mesh.map_x=s + sin(2*pi*s)/20", "boundary.x=conducting", "time.end=12",
                     "physics.resistivity=0.1").snapshot()
    assert np.abs(last[f"B/{component[1]}"]).max() < 2e-6


@pytest.mark.parametrize("decay, p, warned",
                         [(5, 0.01, True), (5, 3, False), ("2*pi", 0.01, False)])
def test_a_sheared_arcade_stays_or_is_warned_of(relplasma, decay, p, warned):
    """It is force-free, and without current if it decays as fast as it varies."""
    run = run_state(relplasma, *mhd(1, p, b=(0, 0, f"sqrt(4*pi^2 - ({decay})^2)*az")),
                    f"problem.az=cos(2*pi*y)*exp(-{decay}*x)/(2*pi)", "mesh.cells=32 32",
                    "boundary.x=conducting")
    assert ("threads this wall" in run.process.stderr) == warned
    assert (np.abs(total(run.snapshot(), "p") / p - 1).max() > 0.1) == warned
