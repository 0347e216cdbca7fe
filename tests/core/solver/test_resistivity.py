"""A resistivity that varies, against the diffusion equation solved by other means."""

import functools
import re
import subprocess

import numpy as np
import pytest

from harness import assert_same_fields
from setups import keys, run_state, species

presets = pytest.mark.parametrize("preset", ["accurate", "paper"])

# So weak a field leaves the plasma at rest.
SIZE = 1e-3
WEAK_FIELD = f"""
[problem]
name = custom
rho_ion = 0.9
rho_electron = 0.1
p_ion = 1
p_electron = 1
bz = {SIZE}*sin(2*pi*(x + y))
[ion]
charge_to_mass = 1e6
[electron]
charge_to_mass = -9e6
[time]
end = 4
"""

LAWS = {
    "position": "2e-3*(1 + 0.8*sin(2*pi*x + 1))",
    "time": "2e-3*(1 + 0.8*sin(2*pi*x + t))*t/2",
    "current": "1e-3*(1 + (j/4e-3)**2)",
    "threshold": "1e-3 + 1e-2*max(0, j/4e-3 - 1)",
}

PLUGIN = """
#include "relplasma/problem.hpp"
using namespace relplasma;
struct Own : Problem {
  Defaults defaults() const override {
    return {{"ion.charge_to_mass", "1e6"}, {"electron.charge_to_mass", "-1e6"}, {"time.end", "4"}};
  }
  State initial_state(const Vec3& at) const override {
    return {{1, {}, 1}, {1, {}, 1}, {0, 0, 1e-3 * std::sin(2 * pi * at.x)}};
  }
  bool has_resistivity() const override { return true; }
  double resistivity(const Vec3& at, double t, double j) const override {
    return 1e-3 * (1 + 0.8 * std::sin(2 * pi * at.x + t) + j * j / 16e-6);
  }
};
RELPLASMA_PLUGIN(Own, "own", "A test");
"""


@functools.cache
def diffused(law, shape, end=4, kappa=1):
    """Bz from dB/dt = div(eta grad B)/kappa, by Fourier series and the midpoint rule."""
    axes = np.meshgrid(*((np.arange(n) + 0.5) / n for n in shape), indexing="ij")
    waves = np.meshgrid(*(2j * np.pi * np.fft.fftfreq(n, 1 / n) for n in shape), indexing="ij")
    names = dict(zip("xyz", axes), sin=np.sin, pi=np.pi, max=np.maximum)
    formula = compile(law, "law", "eval")

    def rate(b, t):
        gradient = [np.fft.ifftn(k * b).real for k in waves]
        eta = eval(formula, {**names, "t": t, "j": np.linalg.norm(gradient, axis=0) / kappa})
        return sum(k * np.fft.fftn(eta * part) for k, part in zip(waves, gradient)) / kappa

    b = np.fft.fftn(SIZE * np.sin(2 * np.pi * sum(axes)))
    steps = max(400, shape[0]**2 * 2 // 3)
    dt = end / steps
    for step in range(steps):
        b = b + dt * rate(b + dt / 2 * rate(b, step * dt), (step + 0.5) * dt)
    return np.fft.ifftn(b).real


def error(run, law, **options):
    """The mean error of Bz, over the mean change of Bz."""
    start, end = run.snapshot(0)["B/z"], run.snapshot()["B/z"]
    if len(end) > 64:  # an odd multiple, so that the centres meet
        every = len(end) // 64
        start, end = start[every // 2::every], end[every // 2::every]
    exact = diffused(law, end.shape, **options)
    return np.abs(end - exact).mean() / np.abs(start - exact).mean()


def resistivity(law):
    return "physics.resistivity=" + law.replace("**", "^")


def errors(relplasma, law, meshes, *more):
    found = [error(relplasma.run(WEAK_FIELD, resistivity(law), f"mesh.cells={cells}", *more,
                                 out=str(cells)), law) for cells in meshes]
    print(f"\n{law} {more}:", *(f"{cells}: {value:.1e}" for cells, value in zip(meshes, found)))
    return found


@pytest.mark.parametrize("name", LAWS)
def test_diffusion_converges(relplasma, name):
    coarse, middle, fine = errors(relplasma, LAWS[name], (16, 32, 64), "scheme.preset=accurate")
    assert middle < coarse / 8
    assert fine < 1e-3  # the displacement current, which diffusion leaves out, is half of that


@pytest.mark.parametrize("name, integrator", [
    ("position", "imex_ssp2"), ("time", "imex_ssp2"), ("current", "imex_ssp2"),
    ("current", "imex_ars2"), ("threshold", "imex_ssp2"), ("threshold", "imex_ars2")])
def test_diffusion_converges_under_the_paper_preset(relplasma, name, integrator):
    coarse, fine = errors(relplasma, LAWS[name], (192, 576), "scheme.preset=paper",
                          f"integrator.name={integrator}")
    if integrator == "imex_ssp2" and "j" in LAWS[name]:
        assert fine < coarse / 4  # its stages have the true current only in short steps
    else:
        assert fine < min(coarse / 8, 3e-3)


@pytest.mark.parametrize("units, kappa", [("heaviside", 1), ("gaussian", 4 * np.pi)])
def test_diffusion_in_a_plane(relplasma, units, kappa):
    law = f"{kappa}*1e-3*(1 + 0.8*sin(2*pi*y + t) + ({kappa}*j/8e-3)**2)"
    run = relplasma.run(WEAK_FIELD, resistivity(law), "mesh.cells=24x24", f"physics.units={units}",
                        "time.end=2")
    assert error(run, law, end=2, kappa=kappa) < 0.02


def test_a_problem_supplies_the_law(relplasma, tmp_path, source_dir, build_dir):
    compiler = re.search("^CMAKE_CXX_COMPILER:.*=(.*)", (build_dir / "CMakeCache.txt").read_text(),
                         re.MULTILINE)[1]
    subprocess.run([compiler, "-std=c++20", "-shared", "-fPIC", "-x", "c++", "-", "-I",
                    source_dir / "core/include", "-o", tmp_path / "own.so"],
                   input=PLUGIN, text=True, check=True)
    for preset, cells, limit in ("accurate", 64, 2e-3), ("paper", 576, 0.02):
        run = relplasma.run("own", f"mesh.cells={cells}", f"scheme.preset={preset}",
                            "--plugin-path", ".", out=preset)
        assert error(run, "1e-3*(1 + 0.8*sin(2*pi*x + t) + j*j/16e-6)") < limit


STORM = ("orszag_tang", "electron.charge_to_mass=-2000", "ion.charge_to_mass=200")


@presets
def test_a_level_law_acts_as_the_constant(relplasma, preset):
    constant, *others = (
        relplasma.run(*STORM, f"scheme.preset={preset}", "mesh.cells=16x16", "time.max_steps=20",
                      resistivity(law), out=str(n)).snapshot()
        for n, law in enumerate(["0.05", "0.05 + 0*x", "0.05 + 0*t", "0.05 + 0*j"]))
    for other in others:
        for name, values in constant.items():
            assert other[name] == pytest.approx(values, abs=1e-9), name


@presets
def test_explicit_and_implicit_friction_agree(relplasma, preset):
    case = (WEAK_FIELD, "ion.charge_to_mass=10", "electron.charge_to_mass=-90", "mesh.cells=32",
            "time.end=0.5", "time.cfl=0.05", f"scheme.preset={preset}",
            resistivity("0.05*(1 + sin(2*pi*x + 4*t) + j/4e-3)"))
    explicit = relplasma.run(*case, "integrator.name=ssp_rk2", out="explicit").snapshot()
    assert relplasma.run(*case).snapshot()["B/z"] == pytest.approx(explicit["B/z"], abs=1e-4 * SIZE)


@presets
@pytest.mark.parametrize("mesh, law", [("40x24", "0.02*(1 + sin(x*y))"),
                                       ("12x10x8", "0.02*(1 + sin(x*y + z + 9*t))*(1 + j)")])
def test_same_bits_on_threads_and_ranks_and_after_a_restart(relplasma, mpi, preset, mesh, law):
    case = (*STORM, f"scheme.preset={preset}", f"mesh.cells={mesh}", resistivity(law))
    whole = relplasma.run(*case, "time.max_steps=6", out="whole")
    relplasma.run(*case, "time.max_steps=3", threads=2)
    parts = relplasma.run(*case, "time.max_steps=6", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())


def test_friction_keeps_the_energy(relplasma):
    history = relplasma.run(*STORM, "scheme.preset=accurate", "mesh.cells=24x24", "time.end=0.3",
                            resistivity("0.1*max(0, j - 1)*(1 + sin(2*pi*x))")).history()
    assert history["energy_total"] == pytest.approx(history["energy_total"][0], rel=1e-13)


@presets
@pytest.mark.parametrize("law, value", [("0.01*(0.1 - t)", "-"), ("1e-3 - j", "-"),
                                        ("sqrt(0.1 - t)", "-?nan")])
def test_a_bad_value_stops_the_run(relplasma, preset, law, value):
    run = relplasma.run(WEAK_FIELD, resistivity(law), f"scheme.preset={preset}", status=None)
    assert run.process.returncode in (1, 2)
    assert re.search(rf"physics.resistivity is {value}.* in cell \(\d+\) at x = .*, t = .*, j = ",
                     run.process.stderr)


@presets
@pytest.mark.parametrize("r", [30, 1e5])
@pytest.mark.parametrize("share", [0, 0.3, 1, "none"])
def test_the_electrons_get_their_share_of_the_heat(relplasma, preset, share, r):
    """A force-free helix decays where it is, so each species' pressure shows its heat."""
    if preset == "paper" and r > 30:
        pytest.skip("that scheme needs cells within the skin depth")
    run = run_state(
        relplasma, *species(r, 25), f"scheme.preset={preset}", "mesh.cells=128", "time.end=0.5",
        *keys("problem", rho_ion=1, p_ion=0.01, p_electron=0.01, by="0.2*cos(2*pi*x)",
              bz="0.2*sin(2*pi*x)", uy_electron=f"2*pi*by/{r}", uz_electron=f"2*pi*bz/{r}",
              rho_electron=f"0.04/sqrt(1 + (0.4*pi/{r})^2)", ey="-0.02*pi*by", ez="-0.02*pi*bz"),
        *keys("physics", resistivity=0.01, electron_heat_share=share))
    ion, electron = (3 * (run.snapshot()[name].mean() - 0.01) for name in ("p_ion", "p_electron"))
    assert ion + electron == pytest.approx(0.02 * -np.expm1(-0.04 * np.pi**2), rel=0.05)
    if share == "none":
        assert electron < 0.1 * ion
    else:
        assert electron / (ion + electron) == pytest.approx(share, abs=0.01)


def test_a_share_of_the_heat_is_checked(relplasma):
    config = relplasma.config("brio_wu")
    assert "physics.electron_heat_share" in relplasma(
        "check", config, "physics.electron_heat_share=1.5", status=2).stderr
    assert "does nothing without physics.resistivity" in relplasma(
        "check", config, "physics.electron_heat_share=1").stderr
