"""Pictures of stretched and curved meshes: what is drawn lies where it belongs."""

import numpy as np
import pytest
from pytest import approx

from curved_cases import BALL, DISC, HOLE, PIPE, SHEET, SPHERE, WEDGE, greys, start
from relplasma import InputError, load
from relplasma.plot import Style, draw_fields, draw_luminosity
from relplasma.plot.command import main
from relplasma.plot.overview import overview


def draw(folder, name="rho_ion", **style):
    return draw_fields({"": load(folder).at()}, [name], Style(**style)).axes[0]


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


def test_compared_runs_have_their_lines_at_the_same_fluxes(relplasma):
    """A dipole's flux is its moment times sin^2(theta)/r, which is constant along a line."""
    frame = {str(moment): load(start(relplasma, SPHERE, az=f"{moment}*sin(theta)/r^2",
                                     out=str(moment))).at() for moment in (1, 3)}
    weak, strong = ([moment * np.median(line[:, 0] ** 2 / np.hypot(*line.T) ** 3)
                     for level in axis.collections[1:] for path in level.get_paths()
                     for line in [path.vertices]]
                    for moment, axis in zip((1, 3), draw_fields(frame, ["rho"]).axes))
    assert 5 < len(weak) < len(strong)
    assert max(np.abs(np.array(strong) - flux).min() for flux in weak) < 0.02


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
    across, upwards = np.abs(np.diff(axis.collections[1].get_segments(), axis=1)).sum(axis=(0, 1))
    assert across < 0.01 * upwards and axis.get_xlabel() == "r sin θ"
    for words, cause in [("--slice r --slice x", "sliced twice"), ("--spectrum b", "Fourier"),
                         ("--slice height", "no axis 'height'")]:
        with pytest.raises(InputError, match=cause):
            main([str(folder), *words.split()])


@pytest.mark.parametrize("mesh, cut", [
    ({**WEDGE, "mesh.cells": (24, 6, 48), "mesh.upper": (4, "pi/2", "2*pi")}, "theta=pi/2"),
    ({**DISC, "mesh.cells": (24, 48, 4), "mesh.upper": (4, "2*pi", 1), "mesh.lower": (1, 0, 0)},
     "z=0.5"),
    ({"geometry.name": "cylindrical", "mesh.cells": (4, 24, 48), "mesh.lower": (0, 1, 0),
      "mesh.upper": (1, 4, "2*pi"), "boundary.y": "problem"}, "height=0.5")])
def test_an_equatorial_cut_is_an_annulus(relplasma, mesh, cut):
    folder = start(relplasma, mesh, rho_ion="5 + r*sin(phi)", br="cos(phi)", bphi="-sin(phi)")
    main([str(folder), "-q", "p", "--slice", cut, "--dpi", "20", "--no-field-lines"])
    name, _, position = cut.partition("=")
    layer = load(folder).at().slice(name, np.pi / 2 if "pi" in position else 0.5)
    assert len(list(folder.glob(f"plots/p_{name}{max(layer.cuts.values())}.png"))) == 1
    axis = draw_fields({"": layer}, ["rho_ion"], Style(colormap="gray", limits=(1, 9))).axes[0]
    across, upwards = np.abs(np.diff(axis.collections[1].get_segments(), axis=1)).sum(axis=(0, 1))
    assert upwards < 0.01 * across and axis.get_aspect() == 1
    axis = draw_fields({"": layer}, ["rho_ion"], Style("linear", (1, 9), "gray", False)).axes[0]
    assert greys(axis, (0.3, 3), (-2, -2), (-3, 1), (0, 0), (3.5, -3.5)) == approx(
        [7 / 8, 2 / 8, 5 / 8, 1, 1], abs=0.03)


@pytest.mark.parametrize("mesh, point, image, view", [
    (SPHERE, (2, 1), (-2, 1), (-4, 4, -4, 4)), (PIPE, (1, 1.2), (1, -1.2), (0, 3, -2, 2))])
def test_a_mirror_shows_the_same_component_and_lines_on_both_halves(relplasma, mesh, point, image,
                                                                    view):
    folder = start(relplasma, mesh, aphi="r*sin(theta)" if mesh is SPHERE else "r",
                   bphi="0.5*r*sin(theta)" if mesh is SPHERE else "r/1.2")
    axis = draw(folder, "bz", mirror=True, colormap="gray", limits=(-2, 2), field_lines=False)
    assert greys(axis, point, image) == approx([0.75, 0.75], abs=0.03)
    assert (*axis.get_xlim(), *axis.get_ylim()) == approx(view)
    levels = draw(folder, "bz", mirror=True).collections[2:]
    lines = np.concatenate([path.vertices for level in levels for path in level.get_paths()])
    assert len(lines) > 100 and np.array_equal(
        lines[:len(lines) // 2] * np.divide(image, point), lines[len(lines) // 2:])


@pytest.mark.parametrize("mesh, words, cause", [
    (DISC, "", "2-D in the geometry polar"), (WEDGE, "", "3-D in the geometry spherical"),
    (SPHERE, "--slice r", "these are profiles"), (SPHERE, "--history entropy", "goes with")])
def test_a_mirror_needs_an_axisymmetric_map(relplasma, mesh, words, cause):
    with pytest.raises(InputError, match=cause):
        main([str(start(relplasma, mesh)), "--mirror", *words.split()])


def test_a_twisted_star_shows_its_toroidal_field_first(relplasma, source_dir):
    run = relplasma.run(source_dir / "share/examples/pulsar_alfven_pulse.ini", "mesh.cells=24 32",
                        "time.end=0.3")
    assert overview([load(run.path).at()])[:2] == ["bz", "jx"]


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
