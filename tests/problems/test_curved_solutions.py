"""Known answers on stretched and curved meshes. validate_curved.py has the longer ones."""

import numpy as np
import pytest

import curved_setups as curved
import reference_figures as reference
from convergence import converge, last_order, pair_plasma
from curved_setups import imbalance, merged
from setups import alarms, books, keys, mhd, run_state, species, total


@pytest.mark.parametrize("simd", ["scalar", "sse4", "avx2", "avx512", "auto"])
def test_five_steps_match_an_independent_implementation(relplasma, simd):
    def mass(name):
        return f"(1 + 0.3*sin(a + 1)*cos(b))*sqrt(1 - vx_{name}^2 - vy_{name}^2 - vz_{name}^2)"

    run = run_state(
        relplasma, *keys("constants", a="2*pi*x", b="2*pi*y/0.9"), *species(0.25, 4),
        *keys("geometry", name="custom", hx="1 + 0.1*sin(a + b)", hy="1.2 + 0.15*cos(a)*sin(b + 2)",
              hz="0.9 + 0.2*sin(a + 3)*cos(b)", lapse="0.8 + 0.1*cos(a - b)",
              drag="0.1*sin(a)*sin(b + 1)"),
        *keys("problem", rho_ion=f"0.8*{mass('ion')}", rho_electron=f"0.2*{mass('electron')}",
              p_ion="0.5*exp(0.5*sin(a - b))", p_electron="0.3 + 0.1*cos(a + b)",
              vx_ion="0.3*sin(b)", vy_ion="0.2*cos(a)", vz_ion="0.1*sin(a + b)",
              vx_electron="0.2*sin(b + 1)", vy_electron="0.3*cos(a + 2)", vz_electron="-0.1*cos(a)",
              az="0.1*(cos(b) + sin(a))", bz="0.3*sin(a)*sin(b)", ez="0.2*cos(a - b)"),
        *keys("mesh", cells="10 8", upper="1 0.9", map_x="s + 0.04*sin(2*pi*s)",
              map_y="s - 0.03*sin(2*pi*s)"),
        "time.max_steps=5", "time.cfl=0.8", f"--simd={simd}", status=None)
    if simd not in ("scalar", "auto") and "--simd" in run.process.stderr:
        pytest.skip(f"this processor has no {simd}")
    last = run.snapshot()
    for (name, cell), value in reference.FIVE_STEPS_CURVED.items():
        assert last[name][cell] == pytest.approx(value, abs=1e-8), name


def test_an_alfven_wave_passes_cells_of_ninefold_widths(relplasma):
    errors = converge(relplasma, "custom", [64, 128], *merged(curved.alfven_wave()))
    assert all(errors["bz"] / 1e-6 < [2.8e-4, 1.2e-5])


def test_a_circular_wave_along_a_stretched_cube(relplasma):
    errors = converge(relplasma, "circular_wave", [12, 24], "mesh.cells=8x8x8", "time.end=0.03",
                      "problem.waves=1 1 1", *pair_plasma(1e4),
                      *(f"mesh.map_{axis}={curved.NINEFOLD}" for axis in "xyz"))
    assert min(last_order(errors[name]) for name in ("bx", "by", "bz")) > 2.8


@pytest.mark.parametrize("cells, most", [(32, 5e-4), (64, 2e-5)])
def test_a_pinch_stands_still(relplasma, cells, most):
    run = run_state(relplasma, *curved.bennett_pinch(), f"mesh.cells=4 {cells}")
    first, last = (total(run.snapshot(n), "p") for n in (0, -1))
    assert np.abs(last - first).max() < most * first.max()


def test_a_blast_is_round_on_a_cylindrical_mesh(relplasma):
    run = run_state(relplasma, *curved.round_blast())
    p = total(run.snapshot(), "p")
    assert np.abs(p[0] - p[:, 0]).sum() < 0.06 * p[0].sum()
    assert p[0].max() == pytest.approx(4.3e-3, rel=0.1)
    assert books(run.history()) < 1e-12


def test_a_magnetised_blast_on_a_cylindrical_mesh(relplasma):
    run = run_state(relplasma, *curved.round_blast(1))
    assert run.snapshot()["lorentz_ion"].max() == pytest.approx(2.70, rel=0.03)
    assert run.history()["div_b_max"].max() < 1e-12 and imbalance(run.history()) < 1e-12


def test_a_blast_in_one_dimension_is_that_on_a_cylindrical_mesh(relplasma):
    """Smooth, so that both meshes resolve it. The sphere starts in its centre."""
    def lump(radius):
        return [*curved.mhd(1, f"0.1 + exp(-({radius})^2)", mass_ratio=25), "time.end=2",
                "mesh.upper=5"]

    sphere = run_state(relplasma, *lump("r"), "geometry.name=spherical", "mesh.cells=48",
                       "boundary.x_upper=conducting")
    line, history = total(sphere.snapshot(), "p"), sphere.history()
    assert history["mass_ion"] == pytest.approx(25 / 26 * 4 * np.pi / 3 * 125, rel=2e-4)
    assert imbalance(history) < 1e-12
    plane = run_state(relplasma, *lump("hypot(height, r)"), "geometry.name=cylindrical",
                      "mesh.cells=48 48", "boundary.x=conducting", "boundary.y_upper=conducting")
    assert total(plane.snapshot(), "p")[0] == pytest.approx(line, abs=0.01 * line.max())


@pytest.mark.parametrize("sigma", [0, 100])
def test_michels_accretion(relplasma, sigma):
    for cells, error in (32, 8.5e-6), (64, 4.9e-7), (128, 3.0e-8):
        run = run_state(relplasma, *curved.michel_inflow(sigma), f"mesh.cells={cells}")
        change = run.snapshot()["rho_ion"] / run.snapshot(0)["rho_ion"] - 1
        assert np.abs(change).mean() < 2 * error


def test_a_wave_in_an_empty_pipe(relplasma):
    errors = converge(relplasma, "custom", [32, 64], *merged(curved.pipe_wave()), "time.cfl=0.8")
    assert all(errors["ex"] / 1e-3 < [4e-4, 8.4e-5])


def test_a_field_diffuses_in_its_bessel_mode(relplasma):
    errors = []
    for cells in (16, 32, 64):
        run = run_state(relplasma, *curved.diffusing_column(), f"mesh.cells=1 {cells}")
        exact = run.snapshot(0)["B/x"] * np.exp(-3 * curved.DIFFUSION_RATE)
        errors.append(np.abs(run.snapshot()["B/x"] - exact).mean() / 1e-4)
    assert errors[2] < 4e-5 and errors[0] > 2.5 * errors[1] > 2.5**2 * errors[2]


def test_plasma_rests_in_a_strong_dipole(relplasma):
    run = run_state(relplasma, *curved.dipole())
    assert total(run.snapshot(), "p") == pytest.approx(0.01, rel=1e-8)
    assert alarms(run) == []


def test_walds_field_stays(relplasma):
    errors = converge(relplasma, "custom", [32, 64], *merged(curved.wald_field()))
    mean = np.mean([errors[field + axis] for field in "be" for axis in "xyz"], axis=0)
    assert all(mean / 1e-3 < [3.6e-3, 1.44e-4])


@pytest.mark.parametrize("rho, p, v, r", [
    (0.01, "r < 1/32 ? 0.2 : 1e-4", (0, 0, 0), 1e5), (1, "r < 1/32 ? 1 : 0.1", (0, 0, 0), 1e5),
    (0.01, 1e-3, (0, "0.003/r*exp(-16*r^2)", 0), 1e5),
    (1, "r < 1/32 ? 0.01 : 0.1", (0.5, 0, 0), 10)])
def test_an_axis_makes_no_magnetic_flux(relplasma, rho, p, v, r):
    """A column of one cell expands or shrinks. Unopposed, it would add up to 3 cells' flux."""
    run = run_state(relplasma, *mhd(rho, p, v, (1, 0, 0), r, 25), "geometry.name=cylindrical",
                    "mesh.cells=1 32", "boundary.y_upper=conducting", "time.end=0.5")
    change, areas = run.snapshot()["B/x"][0] - 1, np.r_[11 / 12, 3:64:2]
    assert abs(change @ areas) < 0.03 < np.abs(change) @ areas and imbalance(run.history()) < 1e-12


@pytest.mark.parametrize("end", ["conducting", "star"])
def test_a_wall_drives_no_jet_along_an_axis(relplasma, end):
    run = run_state(relplasma, *curved.dipole(), "physics.background_field=false", "time.end=10",
                    "problem.az=sin(theta)/r^2", "mesh.cells=24 24", "mesh.upper=4 pi",
                    f"boundary.x_lower={end}")
    assert np.abs(run.snapshot()["v_ion/x"]).max() < 2e-4


def test_a_cool_stream_with_a_resolved_skin_depth_is_stable_along_an_axis(relplasma):
    run = run_state(relplasma, *mhd(1, 1e-3, (0.745, 0, 0), (0.1, 0, 0), 10, noise=1e-8),
                    "geometry.name=cylindrical", "mesh.cells=16 14", "mesh.upper=4 0.875",
                    "boundary.y_upper=absorbing", "boundary.absorbing_width=0.3", "time.end=80")
    assert np.ptp(run.snapshot()["rho_ion"]) < 1e-7


@pytest.mark.parametrize("lorentz", [3, 7])
def test_fast_hydrogen_is_stable_along_an_axis(relplasma, lorentz):
    run = run_state(relplasma, *curved.flow_along_axis(lorentz))
    assert np.ptp(run.snapshot()["rho_ion"]) < 0.5 * np.ptp(run.snapshot(0)["rho_ion"])


@pytest.mark.parametrize("geometry, cells, azimuth", [
    ("polar", "32", "y"), ("polar", "32 6", "y"), ("cylindrical", "1 32", "z"),
    ("cylindrical", "2 32 4", "z")])
def test_a_gas_spins_like_a_solid_between_stars(relplasma, geometry, cells, azimuth):
    """At a uniform temperature in the spinning frame, p goes as Gamma^(h/T)."""
    radius, dimension = "x" if geometry == "polar" else "y", len(cells.split())
    box = [[0, 1], [0, 1], [0, "2*pi"]]
    box["xyz".index(radius)], box["xyz".index(azimuth)] = [1, 2], [0, "2*pi"]
    speed = [f"0.3*{radius}" if axis == azimuth else 0 for axis in "xyz"]
    p = f"0.2/(1 - 0.09*{radius}^2)^4.5"
    run = run_state(relplasma, *curved.mhd(f"5*{p}", p, speed, mass_ratio=25), "time.end=5",
                    f"geometry.name={geometry}", f"mesh.cells={cells}", "boundary.spin=0.3",
                    *(f"mesh.{end}={' '.join(str(side[n]) for side in box[:dimension])}"
                      for n, end in enumerate(("lower", "upper"))), f"boundary.{radius}=star")
    assert run.snapshot()["p_ion"] == pytest.approx(run.snapshot(0)["p_ion"], rel=2e-4)
