"""Users' own quantities, and the bundled ones, against values worked out by hand."""

import numpy as np
import pytest

import setups
from harness import Snapshot, read_table
from setups import centres, keys, run_state

TERMS = "field", "inertia", "pressure", "friction", "sources", "scheme"


def vector(snapshot, record):
    return np.stack([snapshot[f"{record}/{axis}"] for axis in "xyz"], axis=-1)


def test_a_formula_goes_everywhere(relplasma):
    run = run_state(
        relplasma, *setups.lumpy(), "mesh.cells=12 8", "tracers.dye=x < 0.5", "constants.k=3",
        *keys("quantities", a="k*z_part + t*y", z_part="jz*tracer_dye + charge*ux_ion + e_dot_b"),
        "output.fields=default a j charge", "output.integrals=a rho_ion", "slices.row=y=0.3",
        "slices.fields=a", "slices.every=1", "probes.one=0.6 0.3", "probes.fields=a")
    end = run.snapshot()
    expected = (3 * (end["J/z"] * end["tracer_dye"]
                     + end["charge"] * end["lorentz_ion"] * end["v_ion/x"]
                     + (vector(end, "E") * vector(end, "B")).sum(-1)) + 0.3 * centres(8, 0, 1))
    assert end["a"] == pytest.approx(expected, abs=1e-12) and "z_part" not in end
    assert run.history()["a"][-1] == pytest.approx(expected.mean())
    assert run.history()["rho_ion"][-1] == pytest.approx(end["rho_ion"].mean())
    assert read_table(run.path / "probes/one.csv")["a"][-1] == end["a"][7, 2]
    assert (Snapshot(max(run.path.glob("slices/row/*.h5")))["a"][:, 0] == end["a"][:, 2]).all()
    assert relplasma("check", run.path / "config.ini").stdout in (
        run.path / "config.ini").read_text()


def test_integrals_have_the_volumes_of_a_curved_mesh_without_its_body(relplasma):
    history = run_state(
        relplasma, "geometry.name=cylindrical", "mesh.cells=16 16", "problem.rho=2", "problem.p=1",
        "problem.vphi=0.1*r", "body.inside=x < 0.25", "quantities.spin=vphi/r",
        "boundary.y_upper=outflow", "output.integrals=spin", "time.max_steps=0").history()
    assert history["spin"][0] == pytest.approx(0.1 * np.pi * 0.75, rel=1e-3)


def test_the_comoving_field_keeps_the_invariants(relplasma):
    random = np.random.default_rng(3)
    e, b, u = random.normal(size=(3, 3)) * [[1], [1], [20]]
    lorentz = np.sqrt(1 + u @ u)
    state = {f"{name}{axis}{suffix}": value for name, suffix, values in (
        ("e", "", e), ("b", "", b), ("u", "_ion", u), ("u", "_electron", u))
        for axis, value in zip("xyz", values)}
    end = run_state(relplasma, *keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1,
                                     **state), "output.fields=e_comoving e_dot_b",
                    "time.max_steps=0").snapshot()
    seen = vector(end, "e_comoving")[0]
    force = lorentz * e + np.cross(u, b)
    assert seen @ seen == pytest.approx(force @ force - (e @ u)**2, rel=1e-8)
    assert seen @ u == pytest.approx(e @ u, rel=1e-6) and end["e_dot_b"] == pytest.approx(e @ b)


def ohm(run, species):
    end = run.snapshot()
    return {term: vector(end, f"ohm_{species}_{term}") for term in TERMS}


@pytest.mark.parametrize("more", [
    [], ["mesh.map_x=s + 0.05*sin(2*pi*s)", "physics.electron_heat_share=0.9", "sources.use=force",
         "force.x=0.3*cos(2*pi*x + t)"]])
def test_the_schemes_part_of_ohms_law_falls_with_the_cell(relplasma, more):
    """Every term acts, in both species, so a wrong one would leave a rest that stays."""
    def shares(cells):
        run = run_state(relplasma, *setups.lumpy(1), f"mesh.cells={cells} {cells}", "time.end=0.1",
                        "physics.resistivity=0.3 + 0.1*sin(2*pi*y)", "output.fields=ohm", *more)
        assert np.isnan(run.snapshot(0)["ohm_ion_inertia/x"]).all()
        sizes = np.array([[np.abs(term).mean() for term in ohm(run, species).values()]
                          for species in ("ion", "electron")])
        return sizes / sizes[:, :1]

    coarse, fine = shares(24), shares(48)
    print(coarse, fine)
    assert (fine[:, :5 if more else 4] > 0.02).all()
    assert (fine[:, 5] < 0.3 * coarse[:, 5]).all() and (fine[:, 5] < 2e-3).all()


def test_friction_is_eta_j_in_a_resting_plasma(relplasma):
    run = run_state(relplasma, *keys("problem", rho=1, p=1, by="1e-3*sin(2*pi*x)"),
                    *setups.species(1e4, 1836), "physics.resistivity=0.01", "mesh.cells=32",
                    "time.end=0.3", "output.fields=ohm_electron j")
    terms = ohm(run, "electron")
    assert "ohm_ion_field/x" not in run.snapshot()
    for term in "field", "friction":
        assert terms[term][:, 2] == pytest.approx(0.01 * run.snapshot()["J/z"], rel=0.02)


@pytest.mark.parametrize("settings, cause", [
    (["quantities.bx=1"], "have their own 'bx'"),
    (["quantities.a=b2", "quantities.b2=a"], "defined by itself"),
    (["quantities.a=rho_iom"], "did you mean 'rho_ion'"),
    (["output.fields=e_dot_c"], "did you mean 'e_dot_b'"),
    (["output.fields=ohm_ion_inerta"], "did you mean 'ohm_ion_inertia'"),
    (["quantities.entropy=1", "output.integrals=entropy"], "has a column entropy already"),
    (["output.fields=ohm", "geometry.name=cylindrical", "boundary.y_upper=outflow"],
     "needs Cartesian space")])
def test_refusals(relplasma, settings, cause):
    assert cause in run_state(relplasma, "problem.rho=1", "problem.p=1", "mesh.cells=8 8",
                              *settings, status=2).process.stderr


def test_a_formula_that_is_not_written_is_warned_of(relplasma):
    assert "quantities.a: it is not written" in relplasma(
        "check", "problem.name=gem", "mesh.cells=8 8", "quantities.a=1").stderr
