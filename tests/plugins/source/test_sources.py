"""The bundled sources against exact solutions, and a private one from the template."""

import subprocess

import numpy as np
import pytest

from harness import assert_same_fields

presets = pytest.mark.parametrize("preset", ["scheme.preset=paper", "scheme.preset=accurate"])

# Without charges, the species are two gases that leave each other and the field alone.
GASES = """[problem]
name = custom
rho_ion = 1
p_ion = 1
rho_electron = 0.01
p_electron = 0.03
[mesh]
cells = 100
[ion]
charge_to_mass = 0
gamma = 4/3
[electron]
charge_to_mass = 0
gamma = 4/3
"""
ENTHALPY = {"ion": 5, "electron": 13}

DRIVEN = """[problem]
name = custom
rho_ion = 1
p_ion = 0.1
rho_electron = 0.04
p_electron = 0.1
bz = 1
bx = 0.5
[ion]
charge_to_mass = 4
[electron]
charge_to_mass = -100
[sources]
use = stirring cooling force
[stirring]
acceleration = 0.5
correlation_time = 0.3
[cooling]
rate = 0.3*p*rho*(1 + sin(2*pi*x - t))
synchrotron = 0.01
[force]
y = 0.2*cos(2*pi*x + 3*t)
species = ion
"""
MESHES = ["mesh.cells=64", "mesh.cells=24 20", "mesh.cells=12 10 8"]


def four_velocity(snapshot, species):
    return np.array([snapshot[f"v_{species}/{axis}"] for axis in "xyz"]) * snapshot[
        f"lorentz_{species}"]


@presets
def test_uniform_force(relplasma, preset):
    # The enthalpy falls as the gas speeds up at a fixed D, and h U grows as a t.
    run = relplasma.run(GASES, preset, "sources.use=force", "force.x=3", "force.z=-8*t")
    end = run.snapshot()
    for name, enthalpy in ENTHALPY.items():
        u = four_velocity(end, name)
        now = 1 + (enthalpy - 1) * end[f"lorentz_{name}"] ** (-1 / 3)
        np.testing.assert_allclose(u, np.outer([3, 0, -4], 1 / now), rtol=1e-4, atol=1e-14)
        np.testing.assert_allclose(1 + 4 * end[f"p_{name}"] / end[f"rho_{name}"], now, rtol=1e-4)


@presets
def test_cooling_at_rest_of_one_species(relplasma, preset):
    end = relplasma.run(GASES, preset, "sources.use=cooling", "cooling.rate=3*p",
                        "cooling.species=ion").snapshot()
    np.testing.assert_allclose(end["p_ion"], np.exp(-1), rtol=1e-4)
    np.testing.assert_allclose(end["p_electron"], 0.03, rtol=1e-12)


@presets
def test_cooling_in_motion_sees_the_comoving_field(relplasma, preset):
    # E = -v x B, so that b2 = Bx^2 + By^2 / Gamma^2 = 2. The gas is cold and so keeps its speed,
    # and its own clock runs at a fifth of the mesh's.
    end = relplasma.run(GASES, preset, "problem.ux_ion=sqrt(24)", "problem.bx=1", "problem.by=5",
                        "problem.ez=-sqrt(24)", "problem.rho_ion=3", "problem.p_ion=1e-5",
                        "sources.use=cooling", "cooling.species=ion",
                        "cooling.rate=b2*rho*p").snapshot()
    np.testing.assert_allclose(four_velocity(end, "ion")[0], np.sqrt(24), rtol=1e-5)
    np.testing.assert_allclose(end["p_ion"], 1e-5 * np.exp(-2 / 5), rtol=1e-4)


@presets
@pytest.mark.parametrize("law", [["cooling.inverse_compton=0.03"],
                                 ["cooling.synchrotron=0.06*pi", "problem.by=2",
                                  "physics.units=gaussian"]], ids=["compton", "synchrotron"])
def test_compiled_laws(relplasma, preset, law):
    # With theta = p / rho, 3 theta' = -4 k theta h, so theta / h decays as exp(-4 k t / 3).
    end = relplasma.run(GASES, preset, "sources.use=cooling", *law, "ion.charge_to_mass=0.005",
                        "electron.charge_to_mass=-0.01", "problem.rho_ion=0.02",
                        "problem.p_ion=0.02").snapshot()
    for name, start, k in (("ion", 1 / 5, 0.03 / 8), ("electron", 3 / 13, 0.03)):
        theta = end[f"p_{name}"] / end[f"rho_{name}"]
        np.testing.assert_allclose(np.log(theta / (1 + 4 * theta) / start), -4 * k / 3, rtol=1e-4)


@presets
def test_fast_sources_limit_the_step(relplasma, preset):
    coarse = relplasma.run(GASES, preset, "mesh.cells=2", "sources.use=cooling", "cooling.rate=3*p",
                           out="coarse").snapshot()
    np.testing.assert_allclose(coarse["p_ion"], np.exp(-1), rtol=1e-4)
    # The law is 0 at the start, but stiff.
    end = relplasma.run(GASES, preset, "mesh.cells=8", "time.end=0.2", "sources.use=cooling",
                        "cooling.species=ion", "cooling.rate=3000*(p - 1 - t)").snapshot()
    np.testing.assert_allclose(end["p_ion"], 1.2 - 1e-3, rtol=1e-6)
    # A kick that is large against the speed of sound would leave a negative pressure.
    run = relplasma.run(GASES, preset, "mesh.cells=8", "time.end=0.1", "sources.use=force",
                        "force.x=1", "problem.p_ion=1e-6", out="cold")
    assert run.summary()["retried_steps"] == 0
    np.testing.assert_allclose(run.snapshot()["p_ion"], 1e-6 * 1.01 ** (-2 / 3), rtol=1e-2)


def test_a_formula_that_fails_later_is_named(relplasma):
    run = relplasma.run(GASES + "[force]\nx = sqrt(0.1 - t)", "sources.use=force", status=2)
    assert "case.ini:16: force.x: not a finite number at t = 0.1" in run.process.stderr


@presets
@pytest.mark.parametrize("law, end", [("1", 0.09), ("sqrt(p)", 6 * np.sqrt(0.03))])
def test_a_loss_that_takes_all_the_heat_ends_the_run(relplasma, preset, law, end):
    run = relplasma.run(GASES, preset, "mesh.cells=4", "sources.use=cooling", "time.end=2",
                        f"cooling.rate={law}", status=3, timeout=60)
    assert "has taken all the heat of the electrons" in run.process.stderr
    assert run.summary()["time"] == pytest.approx(end, rel=1e-3)


def stirred(relplasma, *words, start=0):
    """The acceleration at a time, from one short step."""
    end = relplasma.run(GASES, "sources.use=stirring", "stirring.acceleration=2", *words,
                        f"time.start={start}", f"time.end={start}+1e-6", "--overwrite").snapshot()
    return four_velocity(end, "ion") * ENTHALPY["ion"] / 1e-6


@pytest.mark.parametrize("cells", ["32", "32 16", "32 16 16"])
def test_stirring_is_solenoidal_and_in_its_band(relplasma, cells):
    upper = [2, 1, 1][:len(cells.split())]
    field = stirred(relplasma, f"mesh.cells={cells}", f"mesh.upper={' '.join(map(str, upper))}",
                    "stirring.k_min=2", "stirring.k_max=5")
    spectrum = np.array([np.fft.fftn(part) for part in field])
    k = np.meshgrid(*(np.fft.fftfreq(n, 1 / n) * 2 / length
                      for n, length in zip(field.shape[1:], upper)), indexing="ij")
    size, power = np.sqrt(sum(part ** 2 for part in k)), (np.abs(spectrum) ** 2).sum(axis=0)
    assert np.array_equal(power > 1e-8 * power.max(), (size >= 2) & (size <= 5))
    assert np.abs(sum(a * b for a, b in zip(k, spectrum))).max() < 1e-4 * np.abs(spectrum).max()


def test_stirring_has_its_strength_and_correlation_time(relplasma):
    words = ("mesh.cells=64 64", "stirring.k_max=30", "stirring.correlation_time=0.5")
    first = stirred(relplasma, *words, start=0.3)
    for delay, extra in ((0, ()), (0.25, ()), (0.5, ()), (2, ()), (0, ("stirring.seed=2",))):
        later = stirred(relplasma, *words, *extra, start=0.3 + delay)
        expected = 0 if extra else np.exp(-np.pi / 4 * (delay / 0.5) ** 2)
        assert (first * later).sum(axis=0).mean() / 4 == pytest.approx(expected, abs=0.05)
    flat = stirred(relplasma, *words, "stirring.in_plane=true")
    assert not flat[2].any() and (flat ** 2).sum(axis=0).mean() == pytest.approx(4, rel=0.1)


@presets
@pytest.mark.parametrize("mesh", MESHES)
def test_budget_closes(relplasma, preset, mesh):
    # The paper's scheme loses energy from the field, so there the box has none.
    neutral = ["problem.bx=0", "problem.bz=0", "ion.charge_to_mass=0", "cooling.synchrotron=0",
               "electron.charge_to_mass=0"] if "paper" in preset else []
    history = relplasma.run(DRIVEN, preset, mesh, *neutral, "time.end=0.5").history()
    added = [history[f"energy_{name}"] for name in ("stirring", "cooling", "force")]
    assert added[0][-1] > 1e-3 and added[1][-1] < -1e-2 and abs(added[2][-1]) > 1e-5
    np.testing.assert_allclose(history["energy_total"] - sum(added), history["energy_total"][0],
                               rtol=1e-12)


@presets
@pytest.mark.parametrize("mesh", MESHES)
def test_same_bits_on_threads_and_ranks_and_after_a_restart(relplasma, mpi, preset, mesh):
    case = (DRIVEN, preset, mesh)
    whole = relplasma.run(*case, "time.max_steps=6", out="whole")
    relplasma.run(*case, "time.max_steps=3", threads=2)
    parts = relplasma.run(*case, "time.max_steps=6", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())
    assert parts.history()["energy_cooling"][-1] == pytest.approx(
        whole.history()["energy_cooling"][-1], rel=1e-12)


def test_new_source_builds_and_passes_its_test(relplasma, tmp_path):
    assert "the history has its own" in relplasma("new", "source", "total", status=2).stderr
    relplasma("new", "source", "my-drag")
    subprocess.run("cmake -B build -DCMAKE_CXX_FLAGS='-Wall -Wextra -Werror' && cmake --build build"
                   " && ctest --test-dir build --no-tests=error --output-on-failure",
                   shell=True, cwd=tmp_path / "my-drag", check=True)
    history = relplasma.run(tmp_path / "my-drag/my-drag.ini").history()
    assert history["energy_my-drag"][-1] == pytest.approx(-0.01, rel=0.05)


def test_a_ceiling_is_its_formula(relplasma):
    def pressure(*law):
        return relplasma.run(
            "custom", "problem.rho_ion=1", "problem.rho_electron=1", "problem.p_electron=0.2",
            "problem.p_ion=3 + 2.9*sin(2*pi*x)", "mesh.cells=16", "sources.use=cooling", *law,
            "--overwrite").snapshot()["p_ion"]

    formula = pressure("cooling.rate=0.7*max(0, p - 2*rho)")
    assert pressure("cooling.ceiling=2", "cooling.ceiling_rate=0.7") == pytest.approx(formula)
