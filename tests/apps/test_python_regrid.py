"""`relplasma.regrid`."""

import numpy as np
import pytest
from pytest import approx

from relplasma import InputError, RunWarning, regrid, simulate


def test_run_from_arrays_goes_on_with_more_cells(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x = (np.arange(32) + 0.5) / 32
    old = simulate({"time.end": 0.5, "ion.charge_to_mass": 100, "electron.charge_to_mass": -100},
                   {"rho": 2 + np.sin(2 * np.pi * x), "p": 1, "vx": 0.5}, "-old", threads=1,
                   progress=False)
    new = regrid(old, "new", {"mesh.cells": 40, "time.end": 1}, threads=1)
    assert new.snapshots[-1].time == 0.5
    last = simulate("new/config.ini", restart=True, threads=1, progress=False).snapshots[-1]
    assert last["rho"] == approx(2 - np.sin(2 * np.pi * last.coordinates("x")), abs=1e-3)

    with pytest.raises(InputError, match="overwrite=True"):
        regrid("-old", "new", {"mesh.cells": 12})
    assert regrid("-old", "new", {"mesh.cells": 12}, overwrite=True).snapshots[-1]["rho"].size == 12


def test_warnings_reach_python(tmp_path):
    old = simulate({"problem.name": "circular_wave", "mesh.cells": 16, "time.end": 0.1},
                   folder=tmp_path / "old", threads=1, progress=False)
    with pytest.warns(RunWarning, match="regridding has changed"):
        regrid(old, tmp_path / "new", {"mesh.cells": 1})
