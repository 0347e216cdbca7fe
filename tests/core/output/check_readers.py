"""Checks that yt and ParaView show snapshots and slices the right way round, and stretched and
curved meshes in their true shapes, with true volumes and arrows. Not part of CTest.

Needs python3-yt and python3-paraview. Run: build/pytest tests/core/output/check_readers.py
"""

import numpy as np
import pytest

import orientation
import uniform_field
from harness import Snapshot
from relplasma import load

LEAN = ["output.precision=single", "output.compression=gzip", "output.fields=rho_ion vx_ion by"]
# The dimension, the options, and for a slice the cells that it holds.
CASES = {**{f"{n}-D": (n, [], ...) for n in (1, 2, 3)},
         **{f"lean {n}-D": (n, LEAN, ...) for n in (1, 2, 3)},
         "line in 2-D": (2, ["slices.cut=x=2.1"], np.s_[4]),
         "line in 3-D": (3, ["slices.cut=x=2.1,z=4"], np.s_[4, :, 2]),
         "plane x": (3, ["slices.cut=x=2.1"], np.s_[4]),
         "plane y": (3, ["slices.cut=y=2.5", *LEAN], np.s_[:, 3]),
         "plane z": (3, ["slices.cut=z=5", "slices.fields=rho_ion v_ion B J"], np.s_[:, :, 4])}
each_reader = pytest.mark.parametrize("reader, keyword", [
    ("XDMFReader", "FileNames"), ("Xdmf3ReaderS", "FileName"), ("Xdmf3ReaderT", "FileName")])


@pytest.fixture(params=CASES)
def case(request, relplasma):
    """The centres of the cells, and the folder of the files."""
    dimension, options, cells = CASES[request.param]
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(dimension), *options,
                           "slices.every=1", out="a & b")
    centres = np.stack([axis[cells].ravel() for axis in orientation.centres(dimension)], axis=1)
    return centres, folder.path / ("snapshots" if cells is ... else "slices/cut")


def assert_oriented(expected, positions, values):
    """`positions` has a row for each cell, in any order."""
    positions = np.asarray(positions)[:, :expected.shape[1]]
    order = np.lexsort(positions.round(4).T[::-1])
    np.testing.assert_allclose(positions[order], expected, rtol=1e-6)
    np.testing.assert_allclose(values, orientation.density(*positions.T), rtol=1e-6)


def test_yt(case):
    import yt
    expected, series = case
    files = sorted(series.glob("*.h5"))
    data = yt.load(str(files[0])).all_data()
    positions = np.stack([data["index", axis].d for axis in "xyz"], axis=1)
    assert_oriented(expected, positions, data["openPMD", "rho-ion"].d)
    np.testing.assert_allclose(data["openPMD", "v-ion_x"].d, 0.1 * positions[:, 0], rtol=1e-6)
    np.testing.assert_allclose(data["openPMD", "B_y"].d, 2)
    assert yt.load(str(files[-1])).current_time.d == 0.002


@each_reader
def test_paraview(case, reader, keyword):
    from paraview import servermanager, simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    expected, series = case
    files = sorted(series.glob("*.h5"))
    source = getattr(simple, reader)(**{keyword: [f"{series}.xdmf"]})
    centres = simple.MergeBlocks(Input=simple.CellCenters(Input=source))

    def fetch(time):
        centres.UpdatePipeline(time)
        return servermanager.Fetch(centres)

    data = fetch(0)
    positions = vtk_to_numpy(data.GetPoints().GetData())
    assert_oriented(expected, positions, vtk_to_numpy(data.GetPointData().GetArray("rho_ion")))
    np.testing.assert_allclose(vtk_to_numpy(data.GetPointData().GetArray("v_ion_x")),
                               0.1 * positions[:, 0], rtol=1e-6)
    assert list(source.TimestepValues) == [0, 0.001, 0.002]
    last = vtk_to_numpy(fetch(0.002).GetPointData().GetArray("rho_ion"))
    np.testing.assert_array_equal(last, Snapshot(files[-1])["rho_ion"].ravel())


def meridional(r, theta):
    return r * np.sin(theta), r * np.cos(theta)


def spherical(r, theta, phi):
    return r * np.sin(theta) * np.cos(phi), r * np.sin(theta) * np.sin(phi), r * np.cos(theta)


SPHERE = ["geometry.name=spherical", "mesh.map_x=log", "boundary.x=outflow"]
WEDGE = [*SPHERE, "boundary.y=outflow", "mesh.cells=12 7 5", "mesh.lower=1 1 0", "mesh.upper=4 2 1"]
SHEET = ["mesh.map_y=sinh(2*s)", "boundary.y=outflow"]
RADII = 4 ** np.linspace(0, 1, 25)
HEIGHTS = 2 + np.sinh(np.linspace(0, 2, 15)) / np.sinh(2)
# The options; along each axis the faces and the centres in turn; and where a point is drawn.
SHAPES = {
    "spherical": ([*SPHERE, "mesh.cells=12 7", "mesh.lower=1 0", "mesh.upper=4 pi"],
                  [RADII, np.linspace(0, np.pi, 15)], meridional),
    "wedge": (WEDGE, [RADII, np.linspace(1, 2, 15), np.linspace(0, 1, 11)], spherical),
    "slice of a wedge": ([*WEDGE, "slices.cut=x=2.1", "slices.every=1"],
                         [RADII[12:15], np.linspace(1, 2, 15), np.linspace(0, 1, 11)], spherical),
    "stretched": ([*orientation.mesh(2), *SHEET], [np.linspace(1, 4, 25), HEIGHTS],
                  lambda *place: place),
    "stretched 3-D": ([*orientation.mesh(3), *SHEET],
                      [np.linspace(1, 4, 25), HEIGHTS, np.linspace(3, 5, 11)],
                      lambda *place: place)}


@each_reader
@pytest.mark.parametrize("shape", SHAPES)
def test_paraview_shows_the_true_shape(relplasma, shape, reader, keyword):
    from paraview import servermanager, simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    options, places, draw = SHAPES[shape]
    folder = relplasma.run(orientation.CONFIG, *options, "time.max_steps=0")
    series = folder.path / ("slices/cut" if "slice" in shape else "snapshots")
    source = getattr(simple, reader)(**{keyword: [f"{series}.xdmf"]})
    centres = servermanager.Fetch(simple.MergeBlocks(Input=simple.CellCenters(Input=source)))

    # ParaView's centre of a cell is the mean of its corners.
    means = np.stack(draw(*np.meshgrid(*(line[::2] for line in places), indexing="ij")), axis=-1)
    for axis in range(len(places)):
        means = (np.delete(means, 0, axis) + np.delete(means, -1, axis)) / 2
    np.testing.assert_allclose(vtk_to_numpy(centres.GetPoints().GetData())[:, :len(places)],
                               means.reshape(-1, len(places)), atol=1e-6)
    density = orientation.density(*np.meshgrid(*(line[1::2] for line in places), indexing="ij"))
    np.testing.assert_allclose(vtk_to_numpy(centres.GetPointData().GetArray("rho_ion")),
                               density.ravel(), rtol=1e-9)


@each_reader
def test_paraview_integrates_over_a_box(relplasma, reader, keyword):
    from paraview import servermanager, simple
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(3), "time.max_steps=0")
    source = getattr(simple, reader)(**{keyword: [f"{folder.path}/snapshots.xdmf"]})
    sums = servermanager.Fetch(simple.IntegrateVariables(Input=source)).GetCellData()
    assert sums.GetArray("Volume").GetValue(0) == pytest.approx(6)
    assert sums.GetArray("rho_ion").GetValue(0) == pytest.approx(
        6 * orientation.density(2.5, 2.5, 4))


@each_reader
@pytest.mark.parametrize("name", uniform_field.CASES)
def test_paraview_draws_a_uniform_field_as_the_manual_says(relplasma, source_dir, name, reader,
                                                           keyword):
    from paraview import servermanager, simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    formula = "B_x*unit_x + B_y*unit_y + B_z*unit_z"
    assert formula in (source_dir / "docs/output.md").read_text()
    source = getattr(simple, reader)(
        **{keyword: [str(uniform_field.run_uniform_field(relplasma, name))]})
    field = simple.Calculator(Input=source, AttributeType="Cell Data", Function=formula)
    cells = servermanager.Fetch(simple.MergeBlocks(Input=field)).GetCellData()
    arrows = vtk_to_numpy(cells.GetArray("Result"))
    np.testing.assert_allclose(arrows, [uniform_field.FIELD[name]] * len(arrows), atol=1e-6)


SHELL = [*SPHERE, "mesh.cells=12 7", "mesh.lower=1 0", "mesh.upper=4 pi"]
OPEN = ["boundary.x=outflow", "boundary.y=outflow"]
# The options, yt's names for the mesh's axes, and the volume.
IN_YT = {
    "shell": (SHELL, ["r", "theta"], 84 * np.pi),
    "1-D shell": ([*SPHERE, *orientation.mesh(1)], ["r"], 84 * np.pi),
    "wedge": (WEDGE, ["r", "theta", "phi"], 21 * (np.cos(1) - np.cos(2))),
    "pipe": ([*orientation.mesh(2), *OPEN, "geometry.name=cylindrical"], ["z", "r"], 15 * np.pi),
    "sector": ([*orientation.mesh(2), *OPEN, "geometry.name=polar"], ["r", "theta"], 7.5),
    "stretched": ([*orientation.mesh(3), *SHEET], ["x", "y", "z"], 6),
    "box": (orientation.mesh(3), ["x", "y", "z"], 6)}


@pytest.mark.parametrize("shape", IN_YT)
def test_to_yt_gives_the_true_geometry(relplasma, tmp_path, shape):
    import yt
    options, names, volume = IN_YT[shape]
    folder = relplasma.run(orientation.CONFIG, *options, "time.start=1", "time.end=1",
                           "problem.rho_ion=" + " + ".join(["x", "10*y", "100*z"][:len(names)]))
    dataset = load(folder.path).at().to_yt()
    cells = dataset.all_data()
    assert dataset.current_time.d == 1
    assert cells["index", "cell_volume"].d.sum() == pytest.approx(volume)
    assert cells["stream", "proper_volume"].d.sum() == pytest.approx(volume, rel=0.01)
    # yt's centres lie midway between the faces, which ours don't in an uneven cell.
    np.testing.assert_allclose(cells["stream", "rho_ion"].d,
                               orientation.density(*(cells["index", name].d for name in names)),
                               rtol=2e-3)
    plot = yt.SlicePlot(dataset, dataset.coordinates.axis_order[2], ("stream", "rho_ion"))
    density = folder.snapshot()["rho_ion"]
    middle = density[..., 2] if density.ndim == 3 else density
    assert np.nanmax(plot.frb["stream", "rho_ion"].d) == pytest.approx(middle.max())


def test_to_yt_takes_a_slice(relplasma):
    folder = relplasma.run(orientation.CONFIG, *WEDGE, "time.max_steps=0")
    cells = load(folder.path).at().slice("phi", 0.7).to_yt(["bz"]).all_data()
    np.testing.assert_allclose(cells["index", "phi"].d, [0.7] * 84)
    np.testing.assert_allclose(cells["stream", "bz"].d, 3)
