"""`simulate` from arrays on stretched and curved meshes."""

import numpy as np
import pytest
from pytest import approx

from curved_cases import HOLE, PIPE, PLASMA, SHEET, SPHERE
from harness import MPI_ENVIRONMENT, contents
from relplasma import InputError, RunWarning, mesh_of, simulate, sweep

pytestmark = pytest.mark.filterwarnings("ignore::relplasma.RunWarning")


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in {**MPI_ENVIRONMENT, "OMP_NUM_THREADS": "1"}.items():
        monkeypatch.setenv(name, value)


def test_the_mesh_of_a_config(tmp_path):
    r, theta = mesh_of(HOLE, overrides={"mesh.cells": (24, 4)}).centres()
    assert r == approx(1.6 + 0.1 * 64 ** ((np.arange(24)[:, None] + 0.5) / 24))
    assert theta == approx(np.pi * np.array([[1, 3, 5, 7]]) / 8)
    even = mesh_of({"mesh.cells": 4, "mesh.upper": 2})
    assert even.is_uniform and even.coordinates("x") == approx([0.25, 0.75, 1.25, 1.75])
    with pytest.raises(InputError, match="horizon"):
        mesh_of({**HOLE, "mesh.lower": (1, 0)})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("config, formulas", [
    ({**SPHERE, "boundary.x_lower": "star", "boundary.x_upper": "radiating", "boundary.spin": 0.1,
      "physics.background_field": True},
     {"rho_ion": "1/x^2", "rho_electron": "1/x^2", "p_ion": "0.1/x^3", "az": "sin(y)/x^2"}),
    ({**HOLE, "boundary.x_upper": "conducting"},
     {"rho_ion": "2 + cos(y)/x", "ux_ion": "-1/x^2", "bx": "cos(y)/x", "by": "-sin(y)/(2*x)"}),
    (SHEET, {"p_ion": "2 + y^2", "bx": "y", "by": "0.5", "ez": "0.1*sin(pi*x)*y"})])
def test_arrays_give_the_run_that_formulas_give(config, formulas):
    config = {**config, "time.max_steps": 5, "time.end": 10}
    x, y = mesh_of(config).centres()
    arrays = {name: eval(text.replace("^", "**"), {**vars(np), "x": x, "y": y})
              for name, text in formulas.items()}
    ours = simulate(config, {**PLASMA, **arrays}).at()
    theirs = simulate({**config, "problem.name": "custom", **{
        f"problem.{name}": text for name, text in {**PLASMA, **formulas}.items()}}).at()
    assert ours.step == 5 and ours.coordinates("y") == approx(theirs.coordinates("y"))
    for name in theirs.records:
        np.testing.assert_allclose(ours.stored(name), theirs.stored(name), 0, 1e-4, err_msg=name)


def test_an_xarray_may_use_the_geometrys_names():
    xarray = pytest.importorskip("xarray")
    config = {key: value for key, value in SPHERE.items() if key != "mesh.cells"}
    config["time.max_steps"] = 0
    r = xarray.DataArray(4 ** ((np.arange(12) + 0.5) / 12), dims="r")
    theta = xarray.DataArray(np.pi * (np.arange(12) + 0.5) / 12, dims="theta")
    density = (10 * theta + r).assign_coords(r=r)
    assert density.dims == ("theta", "r")
    first = simulate(config, {**PLASMA, "rho_ion": density, "p_ion": theta}).at()
    assert first["rho_ion"] == approx(density.values.T)
    assert first["p_ion"][3] == approx(theta.values)
    with pytest.warns(RunWarning, match="uneven cell centres"):
        simulate(config, {**PLASMA, "rho_ion": density.assign_coords(r=np.linspace(1, 4, 12))})


def test_keys_and_arrays_may_use_the_geometrys_names():
    config = {"geometry.name": "cylindrical", "mesh.cells": (6, 16), "mesh.lower": (0, 1),
              "mesh.upper": (3, 4), "boundary.r": "outflow", "time.max_steps": 0}
    runs = sweep(config, {"mesh.map_r": ["uniform", "log"]},
                 initial={**PLASMA, "br": 2, "vphi_ion": np.full((6, 16), 0.25)})
    for name, first in ("uniform", 1 + 3 / 32), ("log", 4 ** (1 / 32)):
        start = runs[name, ].at()
        assert start.mesh.coordinates("y")[0] == approx(first)
        assert start["by"] == approx(2) and start["vz_ion"] == approx(0.25)
    with pytest.raises(InputError, match="both 'br' and 'by'"):
        simulate(PIPE, {**PLASMA, "br": 1, "by": 1})
    with pytest.warns(RunWarning, match="'bz' is 'bphi' here"):
        simulate(config, {**PLASMA, "br": 1, "bz": 1})


def test_a_restart_keeps_the_mesh_and_a_sweep_may_vary_it():
    config, initial = {**HOLE, "time.max_steps": 1}, {**PLASMA, "p_ion": np.full((24, 16), 2)}
    simulate(config, initial, "out")
    before = contents("out")
    with pytest.raises(InputError, match="geometry.spin"):
        simulate({**config, "geometry.spin": 0.9}, initial, "out", restart=True)
    assert contents("out") == before
    assert simulate({**config, "time.max_steps": 2}, initial, "out", restart=True).at().step == 2
    runs = sweep(config, {"geometry.spin": [0.8, 0.96]}, initial=initial)
    assert [run.at().mesh.horizon for run in runs.values()] == approx([1.6, 1.28])
