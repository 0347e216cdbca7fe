"""What cancels between the species is written by the solver, or refused, but never noise."""

import numpy as np
import pytest

from relplasma import MissingField, load

RECORDS = "output.fields=B E " + " ".join(
    f"{name}_{species}" for name in ("rho", "p", "lorentz", "v") for species in ("ion", "electron"))
SINGLE = "output.precision=single"


@pytest.fixture
def hydrogen(relplasma, source_dir):
    return lambda *words, out, steps=4: load(relplasma.run(
        source_dir / "share/examples/orszag_tang_hydrogen.ini", "mesh.cells=24 24",
        f"time.max_steps={steps}", *words, out=out).path)


def test_the_default_fields_have_the_current_and_the_charge(relplasma, hydrogen):
    exact = hydrogen(out="double").at()
    run = hydrogen(SINGLE, "slices.line=y=0.3", "slices.every=4", "probes.a=0 0", out="single")
    assert len(exact.records) == len(run.probes["a"].records) == 18
    for name in "jx", "jz", "charge":
        tolerance = 1e-6 * np.abs(exact[name]).max()
        assert run.at()[name] == pytest.approx(exact[name], abs=tolerance)
        assert run.at(series="line")[name] == pytest.approx(exact.slice("y", 0.3)[name],
                                                            abs=tolerance)
    assert load(relplasma.run(run.path / "config.ini").path).at().records == run.at().records


def test_floats_do_not_give_what_cancels(hydrogen):
    last = hydrogen(SINGLE, RECORDS, out="single").at()
    for name, remedy in ("jx", "J among"), ("charge", "charge among"):
        with pytest.raises(MissingField, match=f"{name} can't be derived.*{remedy}"):
            last[name]
    # Jz does not cancel, and it outweighs the other components.
    assert last["e_dot_j"] == pytest.approx(hydrogen(out="double").at()["e_dot_j"], abs=1e-5)


def test_a_restart_with_the_default_fields_brings_it_back(hydrogen):
    """The step for upgrading a run of release 0.2, which stored RECORDS."""
    hydrogen(SINGLE, RECORDS, out="old")
    last = hydrogen(SINGLE, "--restart", out="old", steps=6).at()
    exact = hydrogen(out="double", steps=6).at()
    for name in "jx", "charge":
        assert last[name] == pytest.approx(exact[name], abs=1e-6 * np.abs(exact[name]).max())


def test_floats_give_what_does_not_cancel(relplasma):
    first = load(relplasma.run("gem", "mesh.cells=8 64", "problem.psi0=0", "time.max_steps=0",
                               SINGLE, RECORDS).path).at()
    sheet = np.cosh(first.coordinates("y")) ** -2
    assert first["j"][0] == pytest.approx(sheet, abs=1e-5) and not first["jx"].any()


def test_floats_give_no_high_lorentz_factor_and_no_ideal_comoving_field(relplasma):
    case = ("custom", "mesh.cells=8", "time.max_steps=0", SINGLE, *(
        f"problem.{name}_{s}=1" for name in ("rho", "p") for s in ("ion", "electron")))
    fast = relplasma.run(*case, "problem.ux_ion=1000", "output.fields=v_ion", out="fast")
    with pytest.raises(MissingField, match="lorentz_ion among"):
        load(fast.path).at()["lorentz_ion"]
    ideal = load(relplasma.run(*case, "problem.vx_ion=0.6", "problem.vx_electron=0.6",
                               "problem.bz=0.7", "problem.ey=0.42").path).at()
    assert ideal["b_comoving"] == pytest.approx(0.56, rel=1e-6)
    with pytest.raises(MissingField, match="precision = double"):
        ideal["e_comoving"]
