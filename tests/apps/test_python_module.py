import numpy as np
import pytest

from relplasma import InputError, load
from relplasma.plot.fields import flux_function
from relplasma.quantities import QUANTITIES


def test_geometry_and_slices(relplasma):
    folder = relplasma.run("""[problem]
        name = custom
        rho_ion = 1000 + x + 10*y + 100*z
        rho_electron = 1
        p_ion = 1
        p_electron = 1
        [ion]
        charge_to_mass = 0
        [electron]
        charge_to_mass = 0
        [mesh]
        cells = 4 5 6
        lower = 1 -2 0
        upper = 3 3 1.5
        [time]
        start = 2
        end = 2.1""")
    run = load(folder.path)
    first = run.snapshots[0]
    x, y, z = np.meshgrid(*map(first.coordinates, first.axes), indexing="ij")
    assert (first.time, first.step, run.at().time) == (2, 0, 2.1)
    assert first.edges("y") == pytest.approx([-2, -1, 0, 1, 2, 3])
    assert first["rho_ion"] == pytest.approx(1000 + x + 10 * y + 100 * z)
    line = first.slice("x", 3).slice("z", 0.3)
    assert line.axes == ["y"]
    assert line["rho_ion"] == pytest.approx(1000 + 2.75 + 10 * line.coordinates("y") + 37.5)
    assert all(line[name].shape == (5,) for name in QUANTITIES)
    line.cuts = {"x": 0, "y": 1}
    line.cuts["x"] = 1
    assert line["rho_ion"] == pytest.approx(1000 + 1.75 - 5 + 100 * line.coordinates("z"))
    assert first.cuts == {}
    assert run.config["problem.name"] == "custom" and run.summary["status"] == "finished"


def test_derived_quantities_obey_the_equations(relplasma):
    run = load(relplasma.run("gem", "mesh.cells=64x256", "physics.units=gaussian",
                             "problem.psi0=0", "time.max_steps=1").path)
    first = run.snapshots[0]
    y = first.coordinates("y")
    assert 4 * np.pi * first["jz"][0] == pytest.approx(-np.cosh(y) ** -2, rel=1e-9)
    assert first["p"] + first["magnetic_pressure"] == pytest.approx(0.1 + 1 / (8 * np.pi), rel=1e-3)
    assert np.abs(first["charge"]).max() < 1e-14
    assert first["|B|"][0] == pytest.approx(np.abs(np.tanh(y)), abs=1e-3)
    assert np.array_equal(first["v_ion/z"], first["vz_ion"])
    assert first["vz"] == pytest.approx(first["vz_ion"] * 24 / 26)
    assert first["magnetic_pressure"].mean() * 32 * np.pi ** 2 == pytest.approx(
        run.history["energy_field"][0])


def test_field_lines_follow_the_vector_potential(relplasma):
    first = load(relplasma.run("orszag_tang", "mesh.cells=96x64", "time.max_steps=1").path).at(0)
    x, y = np.meshgrid(first.coordinates("x"), first.coordinates("y"), indexing="ij")
    potential = np.cos(2 * np.pi * y) / (2 * np.pi) + np.cos(4 * np.pi * x) / (4 * np.pi)
    assert np.ptp(flux_function(first) - potential) < 1e-3


def test_a_history_that_is_being_written_loses_its_open_row(tmp_path):
    (tmp_path / "history.csv").write_text("step,time\n0,0\n10,0.5\n20,1")
    assert list(load(tmp_path).history["time"]) == [0, 0.5]


@pytest.mark.parametrize("file, text, part", [
    ("history.csv", "", "history"), ("history.csv", "step,time\n1\n", "history"),
    ("history.csv", "step,time\n1,x\n", "history"), ("summary.json", "{", "summary"),
    ("config.ini", "x", "config"), ("config.ini", "[ion]\n", "physics")])
def test_damaged_files_are_named(tmp_path, file, text, part):
    (tmp_path / "snapshots").mkdir()
    (tmp_path / file).write_text(text)
    with pytest.raises(InputError, match=f"{file}' is damaged"):
        getattr(load(tmp_path), part)
