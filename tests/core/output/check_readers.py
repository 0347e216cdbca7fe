"""Checks that yt and ParaView show snapshots the right way round. Not part of CTest.

Needs python3-yt and python3-paraview. Run: build/pytest tests/core/output/check_readers.py
"""

import numpy as np
import pytest

import orientation


@pytest.fixture(params=[1, 2, 3], ids="{}-D".format)
def case(request, relplasma):
    dimension = request.param
    return dimension, relplasma.run(orientation.CONFIG, *orientation.mesh(dimension), out="a & b")


def assert_oriented(dimension, positions, values):
    """`positions` has a row for each cell, in any order."""
    positions = np.asarray(positions)[:, :dimension]
    expected = np.stack([axis.ravel() for axis in orientation.centres(dimension)], axis=1)
    order = np.lexsort(positions.round(4).T[::-1])
    np.testing.assert_allclose(positions[order], expected, rtol=1e-6)
    np.testing.assert_allclose(values, orientation.density(*positions.T), rtol=1e-6)


def test_yt(case):
    import yt
    dimension, folder = case
    data = yt.load(str(folder.snapshot_files()[0])).all_data()
    positions = np.stack([data["index", axis].d for axis in "xyz"], axis=1)
    assert_oriented(dimension, positions, data["openPMD", "rho-ion"].d)
    np.testing.assert_allclose(data["openPMD", "v-ion_x"].d, 0.1 * positions[:, 0])
    np.testing.assert_allclose(data["openPMD", "B_y"].d, 2)
    assert yt.load(str(folder.snapshot_files()[-1])).current_time.d == 0.002


@pytest.mark.parametrize("reader, keyword", [
    ("XDMFReader", "FileNames"), ("Xdmf3ReaderS", "FileName"), ("Xdmf3ReaderT", "FileName")])
def test_paraview(case, reader, keyword):
    from paraview import servermanager, simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    dimension, folder = case
    source = getattr(simple, reader)(**{keyword: [str(folder.path / "snapshots.xdmf")]})
    centres = simple.MergeBlocks(Input=simple.CellCenters(Input=source))

    def fetch(time):
        centres.UpdatePipeline(time)
        return servermanager.Fetch(centres)

    data = fetch(0)
    positions = vtk_to_numpy(data.GetPoints().GetData())
    assert_oriented(dimension, positions, vtk_to_numpy(data.GetPointData().GetArray("rho_ion")))
    np.testing.assert_allclose(vtk_to_numpy(data.GetPointData().GetArray("v_ion_x")),
                               0.1 * positions[:, 0], rtol=1e-6)
    assert list(source.TimestepValues) == [0, 0.001, 0.002]
    last = vtk_to_numpy(fetch(0.002).GetPointData().GetArray("rho_ion"))
    np.testing.assert_array_equal(last, folder.snapshot()["rho_ion"].ravel())
