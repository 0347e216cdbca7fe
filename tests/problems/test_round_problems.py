"""The problem pinch, and jet and blast on meshes with an axis."""

import numpy as np
import pytest
from pytest import approx

import relplasma as package
from instabilities import pinch
from setups import total

IONS = ["electron.charge_to_mass=-25e4", "physics.units=gaussian"]


@pytest.mark.parametrize("more, column", [
    ([], {}), (IONS, dict(sigma=10, temperature=1, axial_field=0.2, force_free=0.1, k=2))])
def test_sausages_grow_as_linear_theory_says(relplasma, more, column):
    measured, theory = pinch(relplasma, "sausage", *more, cells="12x32", **column)
    assert measured == approx(theory, rel=0.05) and theory > 0.1


@pytest.mark.parametrize("mode, cells, most", [
    ("sausage", "1x64", 2e-4), ("kink", "1x48x48", 5e-3)])
def test_the_column_is_in_balance(relplasma, mode, cells, most):
    run = relplasma.run("pinch", f"problem.mode={mode}", f"mesh.cells={cells}", *IONS,
                        "problem.force_free=0.5", "problem.axial_field=-0.3",
                        "problem.perturbation=0", "time.end=1", "--quiet")
    start, end = run.snapshot(0), run.snapshot()
    assert np.abs(end["v_ion/y"]).max() < most and run.process.stderr == ""
    for axis in "xz":  # the current is Ampere's from the start
        slip = [state[f"v_ion/{axis}"] - state[f"v_electron/{axis}"] for state in (start, end)]
        assert slip[1] == approx(slip[0], abs=0.03 * np.abs(slip[0]).max())


@pytest.mark.parametrize("mode", ["sausage", "kink"])
def test_the_amplitude_starts_as_the_perturbation(relplasma, mode):
    run = relplasma.run("pinch", f"problem.mode={mode}", "problem.perturbation=0.01",
                        "time.max_steps=0")
    assert run.history()["amplitude"] == approx(0.01, rel=1e-6)


def test_a_round_beam_is_in_balance(relplasma):
    run = relplasma.run("jet", "geometry.name=cylindrical", "mesh.cells=1x48", "mesh.upper=1.5",
                        "boundary.x=periodic", "problem.toroidal=0.8", "problem.lorentz=2",
                        "problem.density_ratio=1", "problem.pressure=1", "time.end=0.5")
    assert np.abs(run.snapshot()["v_ion/y"][0, :19]).max() < 5e-4
    assert run.snapshot(0)["B/z"].max() == approx(2 * np.sqrt(2 * 0.8), rel=0.01)


def test_a_round_beam_enters_as_it_is_given(relplasma):
    end = relplasma.run("jet", "geometry.name=cylindrical", "mesh.cells=24x24", "mesh.upper=3 2",
                        "time.end=5").snapshot()
    assert end["lorentz_ion"][:6, 0] == approx(10, rel=0.01)
    assert end["rho_ion"][:6, 0] == approx(0.005, rel=0.02)


def test_a_magnetised_blast_is_the_same_on_both_meshes(relplasma):
    def spread(*mesh):
        """The pressure's second moments, along the axis and across it."""
        run = relplasma.run("blast", *mesh, "problem.b0=1", "physics.units=heaviside",
                            "problem.radius_inner=0.5", "problem.radius_outer=1.5", "time.end=1.5",
                            "--overwrite")
        end = package.Run(run.path).at()
        x, y = np.meshgrid(end.coordinates("x"), end.coordinates("y"), indexing="ij")
        along, across = (x * np.cos(y), x * np.sin(y)) if "spherical" in mesh[0] else (x, y)
        heat = (total(run.snapshot(), "p") - 5e-4) * end.volumes()
        return [(heat * along**2).sum(), (heat * across**2).sum() / 2]

    cylinder = spread("geometry.name=cylindrical", "mesh.cells=64x32", "mesh.lower=-3.2 0",
                      "mesh.upper=3.2")
    sphere = spread("geometry.name=spherical", "mesh.cells=48x16", "mesh.upper=3.2 pi")
    assert sphere == approx(cylinder, rel=0.03) and cylinder[0] > 1.2 * cylinder[1]


@pytest.mark.parametrize("problem, setting, cause", [
    ("pinch", "mesh.cells=8x8x8 geometry.name=cartesian", "cylindrical 2-D"),
    ("pinch", "problem.mode=kink mesh.cells=8x48", "Cartesian 3-D"),
    ("jet", "geometry.name=cylindrical mesh.lower=1", "starts at r = 0"),
    ("blast", "geometry.name=spherical mesh.cells=200", "problem.b0 = 0")])
def test_other_meshes_are_refused(relplasma, problem, setting, cause):
    assert cause in relplasma.run(problem, *setting.split(), status=2).process.stderr


@pytest.mark.parametrize("problem, setting, cause", [
    ("pinch", "problem.force_free=0.6 ion.charge_to_mass=4 electron.charge_to_mass=-4",
     "out of balance"),
    ("blast", "geometry.name=spherical problem.radius_inner=0.1", "misses the blast's core")])
def test_doubtful_starts_are_warned_of(relplasma, problem, setting, cause):
    assert cause in relplasma.run(problem, *setting.split(), "time.max_steps=0").process.stderr
