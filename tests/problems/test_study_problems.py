"""The set-ups of harris, kelvin_helmholtz, beams, striped_wind, turbulence and jet."""

import csv

import numpy as np
import pytest

from harness import assert_same_fields

PROBLEMS = ["harris", "kelvin_helmholtz", "beams", "striped_wind", "turbulence", "jet"]
IONS = ["electron.charge_to_mass=-2e4", "electron.gamma=5/3", "physics.units=gaussian"]
STILL = ["problem.perturbation=0"]
COLUMN = ["boundary.x=periodic", "mesh.lower=-1.5", "mesh.upper=1.5", "problem.toroidal=0.8",
          "problem.axial_field=0.05", "problem.lorentz=2", "problem.density_ratio=1",
          "problem.pressure=1"]


@pytest.mark.parametrize("problem, more", [
    *((problem, []) for problem in PROBLEMS),
    *((problem, IONS) for problem in PROBLEMS if problem != "beams"),
    *((problem, ["mesh.cells=16x24x16"]) for problem in PROBLEMS),
    ("harris", ["boundary.y=periodic", "problem.shape=local", "problem.noise=0.1"]),
    ("kelvin_helmholtz", ["boundary.y=periodic", "problem.sigma_x=1", "problem.noise=0.1"]),
    ("beams", ["problem.share=0.1", "problem.noise=0.1", "electron.charge_to_mass=-3"]),
    ("jet", ["mesh.cells=64"])])
def test_start_is_accurate_and_keeps_the_constraints(relplasma, problem, more):
    run = relplasma.run(problem, *more, "time.max_steps=0", "--quiet")
    assert run.process.stderr == ""
    assert "preset = accurate" in relplasma("check", f"problem.name={problem}", *more).stdout


@pytest.mark.parametrize("masses", [[], IONS], ids=["pairs", "ions"])
@pytest.mark.parametrize("problem, mesh, more", [
    ("harris", "1x128", [*STILL, "physics.resistivity=0", "problem.guide_field=0.5"]),
    ("harris", "1x128", [*STILL, "physics.resistivity=0", "boundary.y=periodic"]),
    ("harris", "1x128", [*STILL, "physics.resistivity=0.05", "problem.hold=true",
                         "problem.sigma=1000", "ion.charge_to_mass=10"]),
    ("kelvin_helmholtz", "1x256", [*STILL, "problem.sigma_x=1", "problem.sigma_z=10",
                                   "problem.density_ratio=3", "ion.charge_to_mass=30"]),
    ("kelvin_helmholtz", "1x256", [*STILL, "boundary.y=periodic", "problem.speed=0.8"])])
def test_layer_is_an_equilibrium(relplasma, problem, mesh, more, masses):
    run = relplasma.run(problem, f"mesh.cells={mesh}", *more, *masses, "time.end=3")
    start, end = run.snapshot(0), run.snapshot()
    for name in "B/x", "B/z", "v_ion/x", "v_ion/y", "v_electron/z":
        assert end[name] == pytest.approx(start[name], abs=3e-4), name
    assert end["p_ion"] == pytest.approx(start["p_ion"], rel=1e-3)


def test_open_boundaries_leave_the_upstream_plasma_quiet(relplasma, source_dir):
    run = relplasma.run(source_dir / "share/examples/harris_open.ini", "problem.sigma=100",
                        "ion.charge_to_mass=200", "electron.charge_to_mass=-200",
                        "mesh.cells=48x48", "time.end=100")
    end = run.snapshot()
    assert np.abs(end["v_ion/x"][:, 36:]).max() < 0.2
    assert end["B/x"][:, 36:].min() > 0.7
    assert run.history()["reconnection_rate"][-1] == pytest.approx(0.2, abs=0.05)


@pytest.mark.parametrize("mesh", ["1x96", "1x48x48"])
def test_jet_column_is_in_balance(relplasma, mesh):
    run = relplasma.run("jet", f"mesh.cells={mesh}", *COLUMN, "time.end=0.5")
    across = run.snapshot()["v_ion/y"][0]
    n = len(across)
    line = across if across.ndim == 1 else across[:, n // 2]
    # Sound from the beam's sharp edge has not come so far.
    assert np.abs(line[n * 3 // 10:n * 7 // 10]).max() < 2e-3
    assert np.abs(run.snapshot(0)["B/z"]).max() == pytest.approx(2 * np.sqrt(2 * 0.8), rel=0.01)


def test_jet_enters_as_it_is_given(relplasma):
    end = relplasma.run("jet", "mesh.cells=48x40", "mesh.lower=0 -2.5", "mesh.upper=6 2.5",
                        "time.end=8").snapshot()
    assert 1 / np.sqrt(1 - end["v_ion/x"][:8, 20]**2) == pytest.approx(10, rel=2e-3)
    assert end["rho_ion"][:8, 20] == pytest.approx(0.005, rel=2e-3)
    assert end["rho_ion"] == pytest.approx(end["rho_ion"][:, ::-1], rel=1e-8)


@pytest.mark.parametrize("more", [[], IONS + ["problem.mean_field=0.4"]], ids=["pairs", "ions"])
def test_stripes_converge_to_the_moving_equilibrium(relplasma, more):
    table = relplasma("converge", "problem.name=striped_wind", "boundary.x=problem", "mesh.upper=1",
                      "time.end=0.7", *more, "--cells", "128,256", "--csv", "--threads", 1).stdout
    orders = {row[0]: row[3] for row in csv.reader(table.splitlines())}
    assert all(float(orders[name]) > 2.4 for name in ("rho_ion", "p_electron", "vx_ion", "by"))


def test_stripes_have_the_magnetisation_and_mean_field(relplasma):
    start = relplasma.run("striped_wind", "problem.mean_field=0.4", "problem.thickness=0.01",
                          "mesh.upper=1", "time.max_steps=0").snapshot()
    by = start["B/y"]
    assert by.mean() / by.max() == pytest.approx(0.4, abs=0.005)
    assert (by[0]**2 - start["E/z"][0]**2) / (1 + 4 * 0.1) == pytest.approx(10)


@pytest.mark.parametrize("mesh", ["32x32", "24x24x24"])
def test_turbulence_has_its_amplitude_band_and_current(relplasma, mesh):
    start = relplasma.run("turbulence", f"mesh.cells={mesh}", "problem.amplitude=0.5",
                          "problem.k_min=2", "problem.b0=2", "time.max_steps=0").snapshot()
    bx, by = start["B/x"], start["B/y"]
    assert np.sqrt(np.mean(bx**2 + by**2)) == pytest.approx(1, rel=0.01)
    assert 4 / (2 * start["rho_ion"] + 8 * start["p_ion"]) == pytest.approx(10)
    n = np.meshgrid(*(np.fft.fftfreq(size, 1 / size) for size in bx.shape), indexing="ij")
    outside = np.abs(np.linalg.norm(n, axis=0) - 2.5) > 0.501
    assert np.abs(np.fft.fftn(bx)[outside]).max() < 1e-10
    curl = np.fft.ifftn(2j * np.pi * (n[0] * np.fft.fftn(by) - n[1] * np.fft.fftn(bx))).real
    current = 1e4 * start["rho_ion"] * (start["v_ion/z"] - start["v_electron/z"])
    assert current == pytest.approx(curl, abs=0.02 * np.abs(curl).max())


@pytest.mark.parametrize("problem, more", [
    ("harris", ["problem.noise=0.1", "boundary.x=problem", "boundary.y=problem"]),
    ("jet", [])])
def test_same_bits_on_ranks_and_after_a_restart(relplasma, mpi, problem, more):
    case = (problem, "mesh.cells=20x24x16", *more)
    whole = relplasma.run(*case, "time.max_steps=4", out="whole")
    relplasma.run(*case, "time.max_steps=2", threads=2)
    parts = relplasma.run(*case, "time.max_steps=4", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())


@pytest.mark.parametrize("problem, key, cause", [
    ("harris", "mesh.cells=64", "needs a 2-D or 3-D mesh"),
    ("harris", "problem.hold=true physics.resistivity=x^2", "needs a constant"),
    ("kelvin_helmholtz", "ion.charge_to_mass=0.1", "too little charge"),
    ("striped_wind", "electron.charge_to_mass=1", "opposite signs"),
    ("beams", "ion.charge_to_mass=1", "must both be negative"),
    ("turbulence", "problem.k_min=4", "no wave lies between"),
    ("turbulence", "mesh.cells=6x6", "k_max is too high"),
    ("jet", "boundary.x_lower=outflow", "enters through boundary.x_lower"),
    ("jet", "problem.radius=0.01", "less than a cell")])
def test_bad_set_up_is_refused(relplasma, problem, key, cause):
    assert cause in relplasma.run(problem, *key.split(), status=2).process.stderr
