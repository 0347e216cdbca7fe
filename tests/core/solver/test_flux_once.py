"""The costly flux once a step: who gets it, and what it keeps."""

import shutil

import numpy as np
import pytest

import setups
from convergence import converge, pair_plasma
from harness import assert_same_fields
from setups import ACCURATE, PAPER, lumpy, mhd, run_state, total

OFF = "scheme.flux_once=false"


def is_on(run):
    return "flux_once = true" in (run.path / "config.ini").read_text()


@pytest.mark.parametrize("settings, expected", [
    ([], True), ([PAPER], False), ([OFF], False), ([ACCURATE, "fluid.name=hll"], True),
    (["scheme.step_repair=false"], False), (["scheme.charge_flux=true"], False),
    ([ACCURATE, "integrator.name=imex_ars2"], False), (["scheme.preset=./own.ini"], False),
    (["scheme.charge_flux=false", "scheme.flux_once=true"], True)])
def test_the_default(relplasma, tmp_path, settings, expected):
    (tmp_path / "own.ini").write_text("[scheme]\nconserve_totals = false\n")
    assert is_on(run_state(relplasma, *lumpy(), "time.max_steps=0", *settings)) == expected


@pytest.mark.parametrize("part", ["scheme.step_repair=false", "integrator.name=imex_ssp2"])
def test_what_it_needs(relplasma, part):
    run = run_state(relplasma, *lumpy(), ACCURATE, "scheme.flux_once=true", part, status=2)
    assert "scheme.flux_once needs" in run.process.stderr


def test_a_run_of_release_0_2_goes_on_without_it(relplasma, source_dir):
    released = source_dir / "tests/core/output/release_0.2"
    assert not is_on(relplasma.run(released / "config.ini", out="saved"))
    assert is_on(relplasma.run(released / "wave.ini", out="fresh"))
    (relplasma.directory / "out/checkpoints").mkdir(parents=True)
    shutil.copy(next(released.rglob("checkpoint_*.h5")), relplasma.directory / "out/checkpoints")
    for end in (0.2, 0.3):
        assert not is_on(relplasma.run(released / "wave.ini", f"time.end={end}", "--restart"))
    assert is_on(relplasma.run(released / "wave.ini", "time.end=0.4", "--restart",
                               "scheme.flux_once=true"))


@pytest.mark.parametrize("name", ["entropy_stable_weno", "entropy_stable", "hll"])
def test_any_fluid_flux_keeps_its_errors_and_the_totals(relplasma, name):
    plugin = f"fluid.name={name}"
    once, every = (converge(relplasma, "smooth_wave", [32, 64], ACCURATE, plugin, *pair_plasma(1),
                            "time.end=0.5", *more)["rho_ion"] for more in ([], [OFF]))
    assert (once < 1.3 * every).all()
    once, every = (run_state(relplasma, *setups.mhd_tube(25, 30, 200), ACCURATE, plugin, *more,
                             out=f"tube{len(more)}") for more in ([], [OFF]))
    difference = np.abs(total(once.snapshot(), "rho") - total(every.snapshot(), "rho")).mean()
    assert 0 < difference < 0.01 * 0.5625  # of the mean density
    history = once.history()
    assert history["energy_total"] + history["energy_outflow"] == pytest.approx(
        history["energy_total"][0], rel=1e-12)


@pytest.mark.parametrize("cells, ranks", [("700", 3), ("150 30", 4), ("20 18 10", 3)])
def test_rough_faces_do_not_depend_on_the_tiles(relplasma, mpi, cells, ranks):
    """Dense and hot spots at random, which give rough faces in patches of every shape."""
    state = [*lumpy(), "problem.p_electron=noise > 0.99 ? 1.5 : 0.2", f"mesh.cells={cells}",
             "time.max_steps=4"]
    assert_same_fields(run_state(relplasma, *state).snapshot(),
                       run_state(relplasma, *state, ranks=ranks, threads=2).snapshot())


def test_a_steep_contact_undershoots_little(relplasma):
    last = run_state(relplasma, *mhd("abs(x - 0.5) < 0.2 ? 1e4 : 1", 1e-3, (0.5, 0, 0)),
                     "mesh.cells=100", "time.end=1").snapshot()
    assert total(last, "rho").min() > 0.4


def test_a_hot_sphere_stays_at_rest_at_the_greatest_step(relplasma):
    last = run_state(relplasma, *mhd(1, 10, noise=1e-6), "geometry.name=spherical", "mesh.cells=16",
                     "boundary.x_upper=conducting", "time.end=30", "time.cfl=1").snapshot()
    assert total(last, "rho") == pytest.approx(1, rel=1e-5)
