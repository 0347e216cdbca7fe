"""The problem whose initial state is formulas in the config."""

import numpy as np
import pytest

from convergence import converge
from harness import assert_same_fields

ORSZAG_TANG = """
[constants]
k = 2*pi
r = 1000/sqrt(4*pi)
[problem]
name = custom
rho_ion = 25/(72*pi)
p_ion = 5/(24*pi)
vx_ion = -sin(k*y)/2
vy_ion = sin(k*x)/2
rho_electron = rho_ion
p_electron = p_ion
vx_electron = vx_ion
vy_electron = vy_ion
bx = -sin(k*y)
by = sin(2*k*x)
ez = vy_ion*bx - vx_ion*by
[ion]
charge_to_mass = r
[electron]
charge_to_mass = -r
[physics]
units = gaussian
"""

UNIFORM = """[problem]
name = custom
rho_ion = 1
rho_electron = 1
p_ion = 1
p_electron = 1
[mesh]
cells = 8 4
"""


def test_reproduces_orszag_tang(relplasma):
    words = ["mesh.cells=48 40", "time.max_steps=10", "scheme.preset=paper"]
    custom = relplasma.run(ORSZAG_TANG, *words, out="custom", threads=2).snapshot()
    bundled = relplasma.run("orszag_tang", *words, out="bundled").snapshot()
    assert custom.step == bundled.step == 10
    for name, values in bundled.items():
        np.testing.assert_allclose(custom[name], values, rtol=0, atol=1e-10, err_msg=name)


def test_formulas_land_in_their_own_variables(relplasma):
    names = {"rho_ion": "rho_ion", "p_ion": "p_ion", "rho_electron": "rho_electron",
             "p_electron": "p_electron"}
    for axis in "xyz":
        names |= {f"v{axis}_ion": f"v_ion/{axis}", f"v{axis}_electron": f"v_electron/{axis}",
                  f"b{axis}": f"B/{axis}", f"e{axis}": f"E/{axis}"}
    words = [f"problem.{key}={n + 1}/100 + (X + 2*y + 3*z)/50" for n, key in enumerate(names)]
    start = relplasma.run(UNIFORM, *words, "mesh.cells=4 3 2", "time.max_steps=0").snapshot()
    x, y, z = np.meshgrid(*((np.arange(n) + 0.5) / n for n in (4, 3, 2)), indexing="ij")
    assert start.step == 0
    for n, name in enumerate(names.values()):
        np.testing.assert_allclose(start[name], (n + 1) / 100 + (x + 2 * y + 3 * z) / 50,
                                   rtol=1e-11, err_msg=name)


def test_curl_of_the_potential_is_added(relplasma):
    run = relplasma.run(UNIFORM, "problem.B0=3", "problem.az=b0*y - 2*x", "problem.ay=5*x",
                        "problem.bx=1", "time.max_steps=0", "boundary.x=outflow",
                        "boundary.y=outflow")
    for name, value in {"B/x": 4, "B/y": 2, "B/z": 5}.items():
        np.testing.assert_allclose(run.snapshot()[name], value, rtol=1e-13)


def test_resolved_config_repeats_the_run(relplasma):
    first = relplasma.run(ORSZAG_TANG, "mesh.cells=12 12", "time.max_steps=3")
    second = relplasma.run(first.path / "config.ini", out="again").snapshot()
    for name, values in first.snapshot().items():
        np.testing.assert_array_equal(second[name], values)


@pytest.mark.parametrize("words, message", [
    (["problem.p_ion=x < 0.5 ? 1 : -1"], "0.5625"),
    (["problem.vx_electron=2*x"], "0.5625"),
    (["problem.bz=sqrt(0.5 - x)"], "0.5625"),
    (["problem.bx=b1", "constants.b0=1"], "unknown name 'b1' in 'b1'; did you mean 'b0'?"),
    (["problem.bx=w"], "unknown name 'w'"),
    (["problem.bx=sin(x"], "problem.bx: 'sin(x' is no number or formula"),
    (["problem.bx=x = 0 ? 1 : 2"], "compare with =="),
    (["problem.bx=0,5*x"], "has a comma"),
    (["problem.b0=1"], "problem.b0: unknown key"),
    (["problem.vx_oin=0.1", "problem.vx_electron=vx_oin"], "did you mean 'vx_ion'?"),
])
def test_bad_start_is_refused(relplasma, words, message):
    assert message in relplasma("check", relplasma.config(UNIFORM), *words, status=2).stderr


def test_density_and_pressure_are_required(relplasma):
    done = relplasma("check", "problem.name=custom", "problem.rho_ion=1", status=2)
    assert "missing for problem.p_ion problem.rho_electron problem.p_electron" in done.stderr


def test_broken_constraints_get_a_warning(relplasma):
    config = relplasma.config(UNIFORM)
    assert relplasma("check", config, "problem.az=sin(2*pi*x)*cos(2*pi*y)").stderr == ""
    for word, law in (("problem.bx=3*x", "div B"), ("problem.rho_ion=4", "Gauss")):
        warning = relplasma("check", config, word, "boundary.x=outflow").stderr
        assert law in warning
        assert " 3" in warning


def test_a_range_is_written_as_on_paper(relplasma):
    start = relplasma.run(UNIFORM, "problem.rho_ion=0.4 < x < 0.6 ? 10 : 1", "mesh.cells=100",
                          "time.max_steps=0").snapshot()
    assert list(np.flatnonzero(start["rho_ion"] > 5)) == list(range(40, 60))


def test_four_velocity(relplasma):
    start = relplasma.run(UNIFORM, "problem.ux_ion=30", "problem.uz_ion=40", "time.max_steps=0",
                          "problem.uy_electron=ux_ion/10").snapshot()
    np.testing.assert_allclose(start["lorentz_ion"], np.sqrt(2501), rtol=1e-10)
    np.testing.assert_allclose(start["v_electron/y"], 3 / np.sqrt(10), rtol=1e-12)
    assert "both a three-velocity and a four-velocity" in relplasma(
        "check", "case.ini", "problem.ux_ion=1", "problem.vy_ion=0.1", status=2).stderr


def test_constants_of_release_0_1_keep_their_names(relplasma):
    first = relplasma.run(UNIFORM, "problem.ux_ion=0.75", "problem.t=2", "problem.exact=3",
                          "problem.u_electron=0.5", "constants.noise=4", "constants.floor=5",
                          "problem.vx_ion=ux_ion/sqrt(1 + ux_ion^2)", "time.max_steps=0",
                          "problem.vx_electron=u_electron", "problem.bz=t*exact*noise*floor")
    for run in (first, relplasma.run(first.path / "config.ini", out="again")):
        for name, value in {"v_ion/x": 0.6, "v_electron/x": 0.5, "B/z": 120}.items():
            np.testing.assert_allclose(run.snapshot()[name], value, rtol=1e-12)


def test_noise_belongs_to_the_cell(relplasma):
    words = ["problem.ez=noise", "problem.bz=noise2", "problem.az=noise", "mesh.cells=96 64",
             "time.max_steps=0"]
    run = relplasma.run(UNIFORM, *words)
    one = run.snapshot()
    other = relplasma.run(UNIFORM, *words, "problem.noise_seed=2", out="other").snapshot()["E/z"]
    noise = one["E/z"]
    assert -1 < noise.min() < -0.99 and 0.99 < noise.max() < 1
    assert abs(noise.mean()) < 0.03 and noise.var() == pytest.approx(1 / 3, rel=0.05)
    for rival in (other, one["B/z"], np.roll(noise, 1, 0), np.roll(noise, 1, 1)):
        assert abs(np.corrcoef(noise.ravel(), rival.ravel())[0, 1]) < 0.05
    assert run.history()["div_b_max"][0] < 1e-10  # also across the periodic seam
    assert_same_fields(one, relplasma.run(UNIFORM, *words, out="split", ranks=3).snapshot())


@pytest.mark.parametrize("preset", ["paper", "accurate"])
@pytest.mark.parametrize("field", ["problem.by=-ez", "problem.az=sin(2*pi*(x - t))/(2*pi)"])
def test_a_driven_boundary_sends_in_light(relplasma, preset, field):
    errors = converge(relplasma, UNIFORM, [64, 128], "mesh.cells=8", f"scheme.preset={preset}",
                      "problem.exact=true", "problem.ez=cos(2*pi*(x - t))", field,
                      "boundary.x=problem", "mesh.upper=0.8", "time.start=0.3", "time.end=1.4",
                      "ion.charge_to_mass=0", "electron.charge_to_mass=0")
    for name in ("by", "ez"):
        assert errors[name][1] < min(errors[name][0] / 3, 5e-3 if preset == "paper" else 1e-5)
