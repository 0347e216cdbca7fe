"""The history's columns of energy, and its rows when the columns change."""

import shutil

import numpy as np
import pytest

from harness import Folder
from relplasma import load
from relplasma.plot.histories import columns, default_columns

# A hot, magnetised blob that drifts out of the box, with unequal masses.
OPEN_BOX = """
[constants]
blob = exp(-((x - 0.6)^2 + (y - 0.4)^2)/0.02)
[problem]
name = custom
rho_ion = 1
rho_electron = 0.04
p_ion = 0.1 + 5*blob
p_electron = 0.1 + blob
ux_ion = 1.5
ux_electron = 1.5
uz_electron = blob
bx = 3
az = 0.3*blob
ez = 2*blob
[mesh]
cells = 24 20
[boundary]
x = outflow
y = outflow
[ion]
charge_to_mass = 20
[electron]
charge_to_mass = -500
[physics]
units = gaussian
[time]
end = 0.8
[output]
history_every = 5
"""
COOLING = ("sources.use=cooling", "cooling.rate=p")


def test_the_columns_are_the_snapshots_integrals(relplasma):
    folder = relplasma.run(OPEN_BOX, "time.max_steps=4")
    history, last = folder.history(), load(folder.path).at()

    def energy(species):
        rho, p, lorentz = (last[f"{name}_{species}"] for name in ("rho", "p", "lorentz"))
        return (rho + 2.5 * p) * lorentz ** 2 - p

    for name, density in {"energy_electric": last["e"] ** 2 / (8 * np.pi),
                          "energy_magnetic": last["magnetic_pressure"], "e_dot_j": last["e_dot_j"],
                          "energy_ion": energy("ion"),
                          "energy_electron": energy("electron")}.items():
        assert history[name][-1] == pytest.approx(density.mean(), rel=1e-10), name
    assert history["lorentz_max"][-1] == pytest.approx(
        max(last["lorentz_ion"].max(), last["lorentz_electron"].max()), rel=1e-12)


@pytest.mark.parametrize("changes, ranks", [
    ((), 0), (("boundary.x_lower=problem", "boundary.y=conducting", "physics.resistivity=0.01"), 3),
    (("boundary.x=absorbing", *COOLING), 0), (("mesh.cells=12 10 8", "boundary.z=outflow"), 0)])
def test_the_budget_of_an_open_box_closes_through_a_restart(relplasma, changes, ranks):
    relplasma.run(OPEN_BOX, *changes, "time.max_steps=7", ranks=ranks)
    folder = relplasma.run(OPEN_BOX, *changes, "--restart")
    history = folder.history()
    assert folder.summary()["scheme"] == {"preset": "accurate", "charge_flux": True,
                                          "conserve_totals": True, "step_repair": True}
    assert "preset accurate" in folder.log().splitlines()[1]
    gone = (history["energy_outflow"] + history.get("energy_absorbed", 0)
            - history.get("energy_cooling", 0))
    total = history["energy_total"]
    assert abs(gone[-1]) > 0.02 * total[0]
    np.testing.assert_allclose(total + gone, total[0], rtol=1e-12)


def test_sources_may_come_and_go_at_a_restart(relplasma):
    case = (OPEN_BOX, "output.history_every=1", "--restart")
    relplasma.run(*case, "time.max_steps=2")
    folder = relplasma.run(*case, "sources.use=cooling force", COOLING[1], "force.x=1",
                           "time.max_steps=4")
    assert [source["name"] for source in folder.summary()["sources"]] == ["cooling", "force"]
    relplasma.run(*case, COOLING[0], "cooling.rate=2*p", "scheme.step_repair=false",
                  "time.max_steps=6")
    history = folder.history()
    assert list(history["step"]) == list(range(7))
    assert list(np.flatnonzero(np.isfinite(history["energy_force"]))) == [3, 4]
    assert (np.diff([0, *history["energy_cooling"][3:]]) < 0).all()


def test_the_first_releases_history_goes_on_without_a_gap(relplasma, source_dir):
    old = source_dir / "tests/core/output/release_0.1"
    folder = Folder(relplasma.directory / "out")
    (folder.path / "checkpoints").mkdir(parents=True)
    shutil.copy(old / "checkpoint_0000000004.h5", folder.path / "checkpoints")
    shutil.copy(old / "history.csv", folder.path)
    before = folder.history()
    assert default_columns([load(folder.path)])[0] == "energy_total"

    case = (old / "wave.ini", "time.end=0.7", "--restart")
    refused = relplasma.run(*case, "scheme.preset=accurate", status=2).process.stderr
    assert "scheme.preset = paper continues" in refused
    assert relplasma.run(*case, "scheme.preset=paper").process.stderr == ""
    history = folder.history()
    assert list(history["step"]) == [0, 20, 28]  # as in a run that was never stopped
    assert all(history[name][0] == before[name][0] for name in before)
    assert list(np.isnan(history["energy_total"])) == [True, False, False]
    assert columns(load(folder.path))["energy_total"] == pytest.approx(
        history["energy_fluid"] + history["energy_field"])


def test_a_problems_own_column_is_not_taken_for_the_total(tmp_path):
    (tmp_path / "history.csv").write_text(
        "step,time,energy_fluid,energy_field,repaired_cells,energy_total,retried_steps,"
        "energy_total_builtin,energy_debt\n0,0,1,2,0,7,0,2.5,0.5\n")
    run = load(tmp_path)
    assert (columns(run)["energy_total"], columns(run)["energy"]) == (7, 2.5)
    assert default_columns([run])[::7] == ["energy_total_builtin", "energy_total"]


def test_a_foreign_file_is_not_taken_for_the_history(relplasma):
    folder = relplasma.run(OPEN_BOX, "time.max_steps=1")
    (folder.path / "history.csv").write_text("my,own\n1,2\n")
    assert "move it away" in relplasma.run(OPEN_BOX, "--restart", status=2).process.stderr
    assert (folder.path / "history.csv").read_text() == "my,own\n1,2\n"
