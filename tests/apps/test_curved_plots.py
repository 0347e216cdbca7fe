"""Pictures of stretched and curved meshes: what is drawn lies where it belongs."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pytest import approx

from curved_cases import BALL, DISC, HOLE, PIPE, SHEET, SPHERE, WEDGE, start
from relplasma import InputError, load
from relplasma.plot import Style, draw_fields, draw_luminosity
from relplasma.plot.command import main
from relplasma.plot.overview import overview


def draw(folder, name="rho_ion", **style):
    return draw_fields({"": load(folder).at()}, [name], Style(**style)).axes[0]


def greys(axis, *points):
    """The picture's brightness there, from 0 to 1."""
    canvas = FigureCanvasAgg(axis.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, 0] / 255
    return [pixels[int(y), int(x)] for x, y in axis.transData.transform(points)]


@pytest.mark.parametrize("mesh, height, points, names", [
    (SPHERE, "r*cos(theta)", [(0.5, 3), (2, -1.5), (3, 0.7)], ("r sin θ", "r cos θ")),
    (DISC, "r*sin(phi)", [(0.2, 1.6), (-1.1, -1), (1.5, -0.5)], ("r cos φ", "r sin φ")),
    (PIPE, "r", [(1, 0.3), (2, 1.1)], ("height", "r")),
    (SHEET, "y", [(1, 0.45), (0.5, -0.5)], ("x", "y"))])
def test_colours_lie_at_their_true_places(relplasma, mesh, height, points, names):
    folder = start(relplasma, mesh, rho_ion=f"5 + {height}")
    top = 1.2 * max(abs(y) for _, y in points)
    axis = draw(folder, colormap="gray", limits=(5 - top, 5 + top))
    assert greys(axis, *points) == approx([(y / top + 1) / 2 for _, y in points], abs=0.05)
    assert (axis.get_xlabel(), axis.get_ylabel()) == names and axis.get_aspect() == 1


def test_a_dipoles_lines_and_its_star(relplasma):
    folder = start(relplasma, SPHERE, "boundary.x_lower=star", az="sin(theta)/r^2")
    axis = draw(folder, "bz")
    lines = [path.vertices for level in axis.collections[1:] for path in level.get_paths()]
    assert len(lines) > 15 and axis.get_title() == "Bφ"
    for line in lines:
        assert np.ptp(line[:, 0] ** 2 / np.hypot(*line.T) ** 3) < 0.03
    assert greys(axis, (0.5, 0.5), (3.8, 3.8)) == approx([0.6, 1], abs=0.01)


def test_a_view_of_the_horizon(relplasma):
    folder = start(relplasma, HOLE, rho_ion="r")
    axis = draw(folder, view=(0, 3, -2, 2))
    assert np.hypot(*axis.patches[0].get_xy().T).max() == approx(1.6)
    assert greys(axis, (1, 0)) == [0] and axis.get_xlim() == (0, 3)
    assert axis.collections[0].norm.vmax < 4.5
    with pytest.raises(InputError, match="holds no cell"):
        draw(folder, view=(20, 30, 0, 1))


def test_a_profile_has_the_true_centres(relplasma):
    axis = draw(start(relplasma, BALL, vx_ion="0.1*r"), "vx_ion")
    r, speed = axis.lines[0].get_data()
    assert r == approx(4 ** ((np.arange(32) + 0.5) / 32)) and speed == approx(0.1 * r)
    assert (axis.get_xlabel(), axis.get_ylabel()) == ("r", "ion vr")


def test_the_command_slices_a_wedge_along_its_own_coordinates(relplasma):
    folder = start(relplasma, WEDGE, bx="cos(theta)", by="-sin(theta)")
    main([str(folder), "-q", "bx", "--slice", "phi=0.1", "--dpi", "30"])
    assert [path.name for path in folder.glob("plots/*")] == ["bx_phi0.png"]
    axis = draw_fields({"": load(folder).at().slice("phi")}, ["rho"]).axes[0]
    # Along a line of this uniform field, the distance from the axis stays the same.
    steps = np.array(axis.collections[1].get_segments())
    distance = steps[..., 0] * np.sin(steps[..., 1])
    assert np.abs(np.diff(distance)).sum() < 0.02 * np.abs(np.diff(steps[..., 0])).sum() + (
        0.02 * np.abs(np.diff(steps[..., 1])).sum())
    for words, cause in [("--slice r --slice x", "sliced twice"), ("--spectrum b", "Fourier"),
                         ("--slice height", "no axis 'height'")]:
        with pytest.raises(InputError, match=cause):
            main([str(folder), *words.split()])


def test_the_default_pictures_of_a_magnetosphere(relplasma):
    folder = relplasma.run("pulsar", "mesh.cells=24x16", "time.end=3").path
    main([str(folder), "--dpi", "30"])
    assert sorted(path.stem for path in folder.glob("plots/*")) == ["history", "luminosity",
                                                                    "overview"]
    run = load(folder)
    assert overview([run.at()])[:2] == ["jx", "sigma"]
    field, plasma, whole = draw_luminosity({"": run}, {"": run.at()}).axes[0].lines
    assert field.get_ydata()[0] == approx(run.history["luminosity_star"][-1])
    assert whole.get_ydata() == approx(field.get_ydata() + plasma.get_ydata())
    both = draw_luminosity(dict(a=run, b=run), dict(a=run.at(), b=run.at(0)))
    assert len(both.axes[0].lines) == 2


def test_a_hemisphere_is_drawn_with_the_luminosity_of_the_whole(relplasma):
    def luminosity(cells, edge):
        run = load(relplasma.run("pulsar", f"mesh.cells=24 {cells}", f"mesh.upper=30 {edge}",
                                 "time.end=2", out=f"on {cells}").path)
        main([str(run.path), "--dpi", "30"])
        assert (run.path / "plots/luminosity.png").exists()
        return draw_luminosity({"": run}, {"": run.at()}).axes[0].lines[0].get_ydata()

    assert luminosity(8, "pi/2") == approx(luminosity(16, "pi"), rel=1e-4, abs=1e-9)
