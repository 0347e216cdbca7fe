"""What to_yt() hands to yt. tests/core/output/check_readers.py tries it with yt itself."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from curved_cases import PIPE, SPHERE, start
from relplasma import InputError, load


@pytest.fixture(autouse=True)
def recording_yt(monkeypatch):
    monkeypatch.setitem(sys.modules, "yt", SimpleNamespace(
        version_info=(4, 4), load_uniform_grid=lambda data, shape, **more: {**data, **more}))


def test_a_sphere_has_its_faces_and_the_whole_azimuth(relplasma):
    given = load(start(relplasma, SPHERE, rho_ion="r")).at().to_yt(["rho_ion"])
    assert (given["geometry"], given["axis_order"]) == ("spherical", ("r", "theta", "phi"))
    assert given["bbox"] == pytest.approx(np.array([[1, 4], [0, np.pi], [0, 2 * np.pi]]))
    assert given["cell_widths"][0] == pytest.approx(np.diff(np.geomspace(1, 4, 25)))
    assert given["rho_ion"][:, 5, 0] == pytest.approx(4 ** ((np.arange(24) + 0.5) / 24))
    assert given["proper_volume"].sum() == pytest.approx(84 * np.pi, rel=2e-3)  # midpoints


def test_a_cylinder_has_its_axis_first(relplasma):
    given = load(start(relplasma, PIPE)).at().to_yt()
    assert (given["geometry"], given["axis_order"]) == ("cylindrical", ("z", "r", "theta"))
    assert given["periodicity"] == (True, False, False) and given["bz"].shape == (6, 16, 1)


def test_a_geometry_that_yt_lacks_is_refused(relplasma):
    first = load(start(relplasma, {"geometry.name": "custom", "mesh.cells": 8})).at()
    with pytest.raises(InputError, match="no geometry like 'custom'"):
        first.to_yt()
