"""Total energy and momentum, and the three parts of [scheme] with every kind of plugin."""

import re

import numpy as np
import pytest

import setups
from convergence import converge, last_order, pair_plasma
from harness import compile_plugin
from setups import ACCURATE, PAPER, keys, lumpy, run_state

PARTS = ["charge_flux", "conserve_totals", "step_repair"]


def assert_conserves(history, totals=True):
    for mass in ("mass_ion", "mass_electron"):
        assert np.abs(history[mass] / history[mass][0] - 1).max() < 1e-13
    assert history["div_b_max"].max() < 1e-12
    for name in ("energy_total", "momentum_x", "momentum_y", "momentum_z") if totals else ():
        assert np.ptp(history[name]) < 1e-12 * history["energy_total"][0], name
    assert history["energy_debt"].max() <= 0


@pytest.mark.parametrize("r, resistivity, units", [
    (10, 0, "heaviside"), (1e6, 0, "gaussian"), (10, 0.01, "gaussian"), (1e6, 1e-3, "heaviside"),
    (300, 10, "heaviside")])
@pytest.mark.parametrize("cells", ["24 20", "10 8 12"])
def test_a_periodic_box_keeps_its_totals(relplasma, cells, r, resistivity, units):
    history = run_state(relplasma, *lumpy(r), f"mesh.cells={cells}", "output.history_every=1",
                        *keys("physics", resistivity=resistivity, units=units)).history()
    assert_conserves(history)
    assert history["entropy"][-1] < history["entropy"][0]
    assert np.ptp(history["energy_field"]) > 1e-3 * history["energy_field"][0]


def test_the_totals_survive_repairs(relplasma):
    history = run_state(relplasma, *setups.collision(10, 1, 25, cells="48 6"),
                        "problem.vy_ion=0.05*sin(2*pi*y)", "boundary.x=periodic").history()
    assert history["repaired_cells"][-1] > 0
    assert_conserves(history)


def test_the_total_is_the_sum_of_what_the_snapshot_holds(relplasma):
    run = run_state(relplasma, *lumpy(), "mesh.cells=16 12", "physics.units=gaussian")
    last, history = run.snapshot(), run.history()
    b, e = (np.array([last[f"{name}/{axis}"] for axis in "xyz"]) for name in "BE")
    energy = (b**2 + e**2).sum(axis=0) / (8 * np.pi)
    momentum = np.cross(e, b, axis=0) / (4 * np.pi)
    for name, k in (("ion", 2.5), ("electron", 4)):
        inertia = (last[f"rho_{name}"] + k * last[f"p_{name}"]) * last[f"lorentz_{name}"]**2
        energy += inertia - last[f"p_{name}"]
        momentum += inertia * np.array([last[f"v_{name}/{axis}"] for axis in "xyz"])
    assert energy.mean() + history["energy_debt"][-1] == pytest.approx(history["energy_total"][0],
                                                                       rel=1e-11)
    assert momentum.mean(axis=(1, 2)) == pytest.approx(
        [history[f"momentum_{axis}"][0] for axis in "xyz"], abs=1e-11)


@pytest.fixture(scope="module")
def templates(tmp_path_factory, source_dir, build_dir):
    """A folder with the fluid and integrator plugins that `relplasma new` starts from."""
    folder = tmp_path_factory.mktemp("templates")
    for kind in ("fluid", "integrator"):
        source = (source_dir / f"share/templates/{kind}/template_name.cpp").read_text()
        compile_plugin(source, folder / f"{kind}.so", source_dir, build_dir)
    return folder


@pytest.mark.parametrize("plugin", [
    "fluid.name=entropy_stable_weno", "fluid.name=entropy_stable", "fluid.name=hll",
    "fluid.name=template_name", "integrator.name=ssp_rk2", "integrator.name=imex_ssp2",
    "integrator.name=imex_ars2", "integrator.name=template_name"])
@pytest.mark.parametrize("parts", [[part] for part in PARTS] + [PARTS], ids="+".join)
def test_each_part_works_with_each_plugin(relplasma, templates, parts, plugin):
    scheme = [ACCURATE, plugin, *keys("scheme", **{p: str(p in parts).lower() for p in PARTS})]
    if "template" in plugin:
        scheme.append(f"--plugin-path={templates}")
    history = run_state(relplasma, *lumpy(1), "mesh.cells=12 10", "physics.resistivity=0.01",
                        *scheme).history()
    assert_conserves(history, "conserve_totals" in parts)

    errors = converge(relplasma, "circular_wave", [32, 64], "ion.charge_to_mass=3", "time.end=0.3",
                      "electron.charge_to_mass=-12", *scheme)
    assert last_order(errors["bz"]) > 1.5 and errors["bz"][-1] < 3e-3

    shock_speed, rho, p = 0.31629, 41.458, 128.41  # exact
    last = run_state(relplasma, *setups.collision(10, 0.01, 1, r=100, cells=150),
                     *scheme).snapshot()
    assert setups.shocked_state(last, shock_speed) == pytest.approx([rho, p], rel=0.05)


@pytest.mark.parametrize("maxwell", ["multid", "phm", "plain"])
@pytest.mark.parametrize("part", PARTS[:2])
def test_parts_that_need_a_stencil_refuse_a_scheme_without_one(relplasma, part, maxwell):
    done = relplasma("check", relplasma.config("brio_wu"), f"scheme.{part}=true",
                     f"maxwell.name={maxwell}", status=2)
    assert f"scheme.{part}" in done.stderr and "face_stencil()" in done.stderr


def test_the_jet_of_the_guide_brings_in_its_own_energy(relplasma, source_dir, build_dir, tmp_path):
    guide = (source_dir / "docs/plugins.md").read_text()
    compile_plugin(re.search(r"```cpp\n(// \w+\.cpp: a beam.*?)```", guide, re.S)[1],
                   tmp_path / "guide.so", source_dir, build_dir)
    name = re.search(r'RELPLASMA_PLUGIN\(\w+, "(\w+)", "A beam', guide)[1]
    for preset in (ACCURATE, PAPER):
        for speed in (0.9, 0.995):
            energy = relplasma.run(name, "--plugin-path", ".", "mesh.cells=64 32", "time.end=0.5",
                                   f"problem.speed={speed}", *pair_plasma(10), preset,
                                   "--overwrite").history()["energy_total"]
            flux = 2 * (1 + 2.5 * 0.1) * speed / (1 - speed**2)
            assert energy[-1] - energy[0] == pytest.approx(flux * 0.25 * 0.5, rel=0.1)
