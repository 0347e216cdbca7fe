"""Bodies in the reader and in pictures, and the oblique pulsar's planes and spheres.

The files are those of `custom`, with a body written into them, so that every value is known.
"""

import h5py
import numpy as np
import pytest
from pytest import approx

from curved_cases import greys, start
from harness import Program
from relplasma import InputError, flux, load, spectrum
from relplasma.plot import Style, draw_fields, draw_luminosity
from relplasma.plot.command import main
from relplasma.plot.overview import overview

TILT, PHASE = np.radians(60), 2.0  # at t = 5, with the light cylinder at 2
AXIS = np.array([np.sin(TILT) * np.cos(PHASE), np.sin(TILT) * np.sin(PHASE), np.cos(TILT)])


def with_body(folder, inside):
    """The body's cells get values that would spoil any scale or sum."""
    snapshot = load(folder).at()
    body = inside(*snapshot.mesh.centres())
    with h5py.File(snapshot.path, "r+") as file:
        (iteration,) = file["data"].values()
        meshes = iteration["meshes"]
        meshes.copy("rho_ion", "body")
        meshes["body"][...] = body
        for name in "rho_ion", "E/x":
            meshes[name][...] = np.where(body, 1e6, meshes[name])
    return load(folder)


def test_a_profile_shades_a_body_and_integrals_leave_it_out(relplasma):
    last = with_body(start(relplasma, {"mesh.cells": 20}, rho_ion="1 + x", vx_ion=0.6),
                     lambda x: (0.2 < x) & (x < 0.45)).at()
    assert last["body"].sum() == 5 and last.volumes().sum() == approx(0.75)
    assert np.array_equal(flux(last, "mass").values == 0, last.in_body())
    assert spectrum(last, "rho_ion").power.sum() == approx(
        np.sum(last["rho_ion"] ** 2 * last.volumes()))
    axis = draw_fields({"": last}, ["rho_ion"]).axes[0]
    assert axis.get_ylim() == approx((1, 2), abs=0.02)
    assert greys(axis, (0.19, 1.8), (0.21, 1.8), (0.44, 1.8), (0.46, 1.8)) == approx(
        [1, 0.8, 0.8, 1], abs=0.01)


@pytest.mark.parametrize("cells", [(24, 24), (24, 24, 4)])
def test_a_map_has_a_smooth_body_that_is_not_in_its_scale(relplasma, cells):
    last = with_body(start(relplasma, {"mesh.cells": cells}, rho_ion="1 + x", by=1),
                     lambda x, y, z=0: np.hypot(x - 0.5, y - 0.5) + 0 * z < 0.3).at()
    axis = draw_fields({"": last.slice("z") if len(cells) == 3 else last}, ["rho_ion"]).axes[0]
    assert axis.images[0].norm.vmax == approx(2 - 1 / 48)
    (outline,) = axis.collections[-1].get_paths()
    # The cells' own corners are up to 0.6 of a cell off.
    assert np.hypot(*(outline.vertices - 0.5).T) == approx(0.3, abs=0.35 / 24)
    assert greys(axis, (0.5, 0.5)) == approx([0.6], abs=0.01) and len(axis.collections) > 1


@pytest.fixture(scope="module")
def pulsar(tmp_path_factory):
    """A tilted dipole, with E = z × r/r³: its Poynting flux is known on every sphere."""
    mesh = {"mesh.cells": (36, 36, 36), "mesh.lower": -7, "mesh.upper": 7, "time.start": 5,
            "time.end": 6, "constants.r": "sqrt(x^2 + y^2 + z^2)",
            "constants.along": "({}*x + {}*y + {}*z)/r".format(*(f"({part})" for part in AXIS)),
            **{f"mesh.map_{axis}": "sinh(4*s - 2)" for axis in "xyz"},
            **{f"boundary.{axis}": "outflow" for axis in "xyz"}}
    dipole = {f"b{axis}": f"(3*along*{axis}/r - ({part}))/r^3" for axis, part in zip("xyz", AXIS)}
    folder = start(Program(tmp_path_factory.mktemp("pulsar")), mesh, **dipole, ex="-y/r^3",
                   ey="x/r^3", rho_ion="20 + along*r", vx_ion="0.1*x/r")
    config = folder / "config.ini"
    config.write_text(config.read_text().replace(
        "name = custom", "name = pulsar\ninclination = 60\nlight_cylinder = 2\n;"))
    return with_body(folder, lambda x, y, z: x * x + y * y + z * z < 1)


def test_the_pulsars_planes_turn_with_its_magnetic_axis(pulsar):
    figure = draw_fields({"": pulsar.at()}, ["rho_ion"])
    for axis, direction in zip(figure.axes, [(np.sin(TILT), np.cos(TILT)), AXIS[:2]]):
        places = (np.arange(400) + 0.5) * 11.2 / 400 - 5.6
        across, upwards = np.meshgrid(places, places)
        far = np.hypot(across, upwards) > 1.4
        assert axis.get_xlim() == approx((-5.6, 5.6)) and axis.patches[0].get_radius() == 1
        assert np.abs(axis.images[0].get_array() - 20 - direction[0] * across
                      - direction[1] * upwards)[far].max() < 1e-9
        assert axis.images[0].norm.vmax < 30
        assert axis.texts[-1].xy / np.array(direction) == approx([2.55, 2.55])
    meridian, equator = figure.axes
    assert [line.get_xdata()[0] for line in meridian.lines] == [-2, 2]
    assert equator.patches[1].get_radius() == 2
    lines = meridian.collections[0].get_segments()
    assert len(lines) > 15
    for line in lines:  # a dipole's keep sin²θ/r
        r = np.hypot(*line.T)
        assert np.ptp(((line @ [np.cos(TILT), -np.sin(TILT)]) ** 2 / r ** 3)[r > 1.3]
                      if r.max() > 1.3 else 0) < 0.02


def test_the_flux_through_the_pulsars_spheres(pulsar):
    last = pulsar.at()
    r, luminosity = flux(last, "poynting")
    assert 1.2 < r[0] < 1.5 and r[-1] == approx(last.coordinates("x")[-1])
    exact = -8 * np.pi / 3 * np.cos(TILT) / r ** 3
    assert luminosity == approx(exact, rel=0.06)
    assert flux(last, "unsigned_b", radii=[2, 4]).values == approx([2 * np.pi, np.pi], rel=0.02)
    axis = draw_luminosity({"": pulsar}, {"": last}).axes[0]
    assert axis.get_xlabel() == "r" and np.array_equal(axis.lines[0].get_ydata(), luminosity)
    for snapshot, radius, cause in (last, 7, "at most 6.6"), (last.slice("z"), 2, "whole 3-D"):
        with pytest.raises(InputError, match=cause):
            flux(snapshot, radii=radius)


def test_the_pulsars_default_pictures_and_a_layer_of_its_mesh(pulsar):
    main([str(pulsar.path), "--dpi", "20"])
    assert sorted(path.stem for path in pulsar.path.glob("plots/*")) == ["history", "luminosity",
                                                                         "overview"]
    assert overview([pulsar.at()]) == ["r2j"]
    layer = pulsar.at().slice("z", 0.5)
    axis = draw_fields({"": layer}, ["b"], Style(field_lines=False)).axes[0]
    assert overview([layer])[0] == "r2j"
    height = layer.coordinates("z")[layer.cuts["z"]]
    assert axis.patches[0].get_radius() == approx(np.sqrt(1 - height ** 2))
    x = layer.coordinates("x")
    assert layer["r2j"] == approx((x[:, None] ** 2 + x ** 2 + height ** 2) * layer["j"])
