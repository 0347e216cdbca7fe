"""Tracers in configs, in a run's files, in starts from them, and in Python."""

import numpy as np
import pytest

from harness import Snapshot, read_table
from relplasma import load, simulate
from setups import centres, mhd, run_state

FLOW = [*mhd(1, 0.01, (0.8, 0, 0)), "mesh.cells=20 6", "boundary.x_lower=problem",
        "boundary.x_upper=outflow", "time.end=0.2"]
DYE = "tracers.Dye=x < 0 ? 20 : x + 10*y"


def test_every_file_has_them(relplasma):
    run = run_state(relplasma, *FLOW, DYE, "slices.line=y = 0.25", "probes.here=0.525 0.25",
                    "probes.fields=tracer_dye", "slices.every=1")
    exact = centres(20, 0, 1)[:, None] + 10 * centres(6, 0, 1)
    np.testing.assert_allclose(run.snapshot(0)["tracer_dye"], exact, 1e-14)
    assert run.history()["tracer_dye"][0] == pytest.approx(5.5 / 0.6, 1e-13)
    last = run.snapshot()["tracer_dye"]
    line = Snapshot(max(run.path.glob("slices/line/*.h5")))["tracer_dye"]
    assert (line[:, 0] == last[:, 1]).all()
    probe = read_table(run.path / "probes/here.csv")
    np.testing.assert_allclose(probe["tracer_dye"], 3.025 - 0.8 * probe["time"], atol=1e-4)
    assert 'Name="tracer_dye"' in (run.path / "snapshots.xdmf").read_text()
    assert (load(run.path).snapshots[-1]["tracer_dye"] == last).all()
    relplasma("plot", "out", "--quantity", "tracer_dye")
    assert list(run.path.glob("plots/*tracer_dye*"))


def test_a_tracers_name_is_not_taken_for_a_coordinates(relplasma):
    last = run_state(relplasma, *mhd(1, 1), "geometry.name=spherical", "mesh.cells=8",
                     "boundary.r_upper=mirror", "tracers.r=1", "tracers.x=2", "time.max_steps=0",
                     "output.fields=tracer_r").snapshot()
    assert list(last.keys()) == ["tracer_r"]


def test_a_snapshot_starts_them_and_keeps_their_inflow(relplasma):
    first = run_state(relplasma, *FLOW, DYE, out="first")
    run = relplasma.run("file", f"problem.path={first.snapshot().path}", "time.end=1")
    assert (run.snapshot(0)["tracer_dye"] == first.snapshot()["tracer_dye"]).all()
    np.testing.assert_allclose(run.snapshot()["tracer_dye"][:5], 20, 1e-3)


def test_arrays_start_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = np.arange(8.0)
    run = simulate({"mesh.cells": 8, "time.end": 0.1}, threads=1, initial={
        "rho_ion": 1, "rho_electron": 1, "p_ion": 1, "p_electron": 1, "tracer_a": values})
    assert (run.snapshots[0]["tracer_a"] == values).all()


def test_a_restart_may_add_one_but_not_drop_or_change_one(relplasma):
    def restart(*tracers, **options):
        return relplasma.run("custom", *FLOW, *tracers, "--restart", **options)

    run_state(relplasma, *FLOW, DYE, "time.max_steps=2")
    assert "can't drop tracer_dye" in restart(status=2).process.stderr
    assert "tracers.dye was" in restart("tracers.dye=1", status=2).process.stderr
    assert (restart(DYE, "tracers.added=7").snapshot()["tracer_added"] == 7).all()


@pytest.mark.parametrize("settings, message", [
    (["tracers.2a=1"], "no digit in front"),
    (["tracers.a<b=1"], "letters, digits and underscores"),
    (["tracers.a=rho"], "unknown name 'rho'"),
    (["tracers.a=sqrt(x - 0.5)"], "tracers.a: not a finite number at x = 0.025"),
    (["tracers.a=sqrt(x)"], "tracers.a: not a finite number at x = -"),
    (["tracers.a=1", "output.fields=tracer_b"], "unknown field 'tracer_b'"),
    (["sources.use=force", "force.x=tracer_a"], "unknown name 'tracer_a'")])
def test_bad_input_is_named(relplasma, settings, message):
    assert message in run_state(relplasma, *FLOW, *settings, status=2).process.stderr


def test_the_jet_marks_its_beam(relplasma):
    run = relplasma.run("jet", "problem.tracer=true", "mesh.cells=48 64", "mesh.lower=0 -4",
                        "mesh.upper=6 4", "time.end=4")
    assert not run.snapshot(0)["tracer_jet"].any()
    last = run.snapshot()["tracer_jet"]
    assert last[:8, 32].min() > 0.999 and last[:, :4].max() < 1e-6
    # The beam brings rho Gamma v over its width of 2; a little leaks back at its edge.
    assert run.history()["tracer_jet"][-1] == pytest.approx(0.01 * 9.95 * 2 * 4, rel=0.2)


def test_the_shear_layer_marks_one_stream(relplasma):
    run = relplasma.run("kelvin_helmholtz", "problem.tracer=true", "mesh.cells=8 32", "time.end=1")
    np.testing.assert_allclose(run.snapshot(0)["tracer_upper"][3],
                               1 / (1 + np.exp(-2 * centres(32, -16, 16))), atol=1e-14)
