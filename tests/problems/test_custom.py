"""The problem whose initial state is formulas in the config."""

import numpy as np
import pytest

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
    words = ["mesh.cells=48 40", "time.max_steps=10"]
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
