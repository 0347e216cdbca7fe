"""Synchrotron maps, against Lorentz transformations that are written out here."""

import math
import warnings

import numpy as np
import pytest

from curved_cases import HOLE, SHEET
from harness import Program
from made_runs import blank, store
from relplasma import InputError, MissingField, RunWarning, load, synchrotron
from relplasma.plot import draw_synchrotron
from relplasma.plot.command import main

BOX = {"mesh.cells": (8, 10, 6), "mesh.lower": (-2, -2, -0.25), "mesh.upper": (2, 2, 0.25),
       **{f"boundary.{axis}": "outflow" for axis in "xyz"}}
CUBE = {**BOX, "mesh.cells": (12, 10, 14), "mesh.lower": -1, "mesh.upper": 1}
STRETCHED = {**CUBE, "mesh.map_x": "finer 4 at 0.3", "mesh.map_z": "finer 3 at -1"}
PIPE = {"geometry.name": "cylindrical", "mesh.cells": (40, 24), "mesh.lower": (-2, 0),
        "mesh.upper": (2, 2), "mesh.map_y": "finer 2 at 0", "boundary.x": "outflow",
        "boundary.y_upper": "outflow"}
SHELL = {"geometry.name": "spherical", "mesh.cells": (40, 40), "mesh.lower": (0.2, 0),
         "mesh.upper": (2, "pi"), "mesh.map_x": "log", "boundary.x": "problem"}


@pytest.fixture(scope="module")
def meshes(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("meshes"))
    fine = {**CUBE, "mesh.cells": (40, 36, 44), "mesh.lower": -2, "mesh.upper": 2}
    return {name: blank(program, mesh, out=name) for name, mesh in {
        "slab": BOX, "cube": CUBE, "stretched": STRETCHED, "pipe": PIPE, "shell": SHELL,
        "fine": fine}.items()}


def flowing(snapshot, u, b, emitters=1.0, e=None):
    """Both fluids have the four-velocity u, by default in an ideal field."""
    u, b = (np.array(np.broadcast_arrays(*vector, np.zeros(snapshot.mesh.shape))[:3])
            for vector in (u, b))
    lorentz = np.sqrt(1 + (u ** 2).sum(axis=0))
    e = -np.cross(u / lorentz, b, axis=0) if e is None else e
    return store(snapshot, v_electron=list(u / lorentz), lorentz_electron=lorentz, B=list(b),
                 E=list(e), p_electron=emitters, v_ion=list(u / lorentz), lorentz_ion=lorentz)


def test_a_wind_that_turns_by_more_than_its_beams_width_is_warned_of(meshes):
    cube = meshes["cube"]
    place = np.array(np.meshgrid(*map(cube.coordinates, "xyz"), indexing="ij"))
    outwards = place / np.linalg.norm(place, axis=0)
    with pytest.warns(RunWarning, match="turns by more than 1/Γ"):
        synchrotron(flowing(cube, 30 * outwards, (0, 0, 1)), 90, beam=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        synchrotron(flowing(cube, outwards, (0, 0, 1)), 90, beam=1)


def boost(u):
    """The matrix that takes a four-vector into the frame that has this four-velocity."""
    lorentz = math.sqrt(1 + u @ u)
    return np.block([[lorentz, -u], [-u[:, None], np.eye(3) + np.outer(u, u) / (1 + lorentz)]])


def transformed(matrix, e, b):
    tensor = np.array([[0, *e], [-e[0], 0, b[2], -b[1]], [-e[1], -b[2], 0, b[0]],
                       [-e[2], b[1], -b[0], 0]])
    tensor = matrix @ tensor @ matrix.T
    return tensor[0, 1:], np.array([tensor[2, 3], tensor[3, 1], tensor[1, 2]])


def sky_of(inclination, azimuth, axis="z"):
    """x, y and the direction to the observer, as the manual defines them."""
    first, second, along = np.roll(np.eye(3), -1 - "xyz".index(axis), axis=0)
    theta, phi = np.radians([inclination, azimuth])
    n = np.sin(theta) * (np.cos(phi) * first + np.sin(phi) * second) + np.cos(theta) * along
    x = (along - (along @ n) * n) / np.sin(theta)
    return x, np.cross(n, x), n


def emissivity(u, b, sky, index):
    """I, Q and U of unit emitters: a wave is made in the plasma's frame, and taken back."""
    x, y, n = sky
    e, b = transformed(boost(u), -np.cross(u, b) / math.sqrt(1 + u @ u), b)
    assert np.abs(e).max() < 1e-9
    frequency, *wave_vector = boost(u) @ [1, *n]
    ray = np.array(wave_vector) / frequency
    wave = np.cross(ray, b)
    comoving = np.linalg.norm(wave) ** (1 + index) * frequency ** -index
    total = comoving / frequency ** 2  # j / ν² is invariant
    wave, _ = transformed(boost(-u), wave, np.cross(ray, wave))
    angle, slope = math.atan2(wave @ y, wave @ x), 2 * index + 1
    degree = (slope + 1) / (slope + 7 / 3)
    return total * np.array([1, degree * math.cos(2 * angle), degree * math.sin(2 * angle)])


def at(light, x=0, y=0):
    pixel = np.abs(light.x - x).argmin(), np.abs(light.y - y).argmin()
    return np.array([light.i[pixel], light.q[pixel], light.u[pixel]])


def on_grid(light, other):
    """The other map's Stokes parameters on this one's pixels."""
    columns, rows = (np.isclose(own[:, None], theirs) * 1.0
                     for own, theirs in [(light.x, other.x), (light.y, other.y)])
    return columns @ np.array([other.i, other.q, other.u]) @ rows.T


def difference(light, other):
    return np.abs(on_grid(light, light) - on_grid(light, other)).max() / light.i.max()


@pytest.mark.parametrize("seed", range(8))
def test_a_uniform_moving_slab_has_its_exact_stokes_parameters(meshes, seed):
    random = np.random.default_rng(seed)
    u, b = random.normal(size=3) * [0.3, 3, 20][seed % 3], random.normal(size=3)
    view, index = (random.uniform(5, 50), random.uniform(0, 360)), random.uniform(0, 1.5)
    light = synchrotron(flowing(meshes["slab"], u, b, 3), *view, axis="z", spectral_index=index,
                        beam=0.25)
    exact = 3 * emissivity(u, b, sky_of(*view), index)
    assert light.flux / exact[0] == pytest.approx(8 * exact / exact[0], abs=1e-8)
    path = 0.5 / math.cos(math.radians(view[0]))
    assert at(light) / exact[0] == pytest.approx(path * exact / exact[0], abs=2e-3 * path)
    assert np.nanmax(light.degree) == pytest.approx((index + 1) / (index + 5 / 3))


def test_an_electric_field_in_the_plasmas_frame_makes_light_too(meshes):
    light = synchrotron(flowing(meshes["cube"], (0, 0, 0), (0, 0, 0), e=[2, 0, 0]), 90,
                        spectral_index=1)
    assert light.flux == pytest.approx([32, 24, 0], abs=1e-9)


@pytest.mark.parametrize("ratio, share", [(1, 0.5), (1836, 0)])
def test_the_ions_shine_only_if_they_are_positrons(relplasma, ratio, share):
    snapshot = blank(relplasma, BOX, "ion.charge_to_mass=1", f"electron.charge_to_mass=-{ratio}")
    snapshot = store(flowing(snapshot, (0.75, 0, 0), (1, 0, 0)), v_ion=[-0.6, 0, 0])
    electrons, ions = (8 * emissivity(np.array([u, 0, 0]), [1, 0, 0], sky_of(30, 0, "x"), 0.7)[0]
                       for u in (0.75, -0.75))
    usual = electrons + share * (ions - electrons)
    assert synchrotron(snapshot, 30).flux[0] == pytest.approx(usual)
    assert synchrotron(snapshot, 30, species="ion").flux[0] == pytest.approx(ions)


@pytest.mark.parametrize("axis", "xyz")
def test_the_flux_is_the_volume_integral_and_lies_where_the_source_is(meshes, axis):
    snapshot, random = meshes["stretched"], np.random.default_rng(ord(axis))
    u, b, emitters = random.normal(size=3), random.normal(size=3), random.random((12, 10, 14)) ** 9
    emitters[6:, :4] = 0
    snapshot = flowing(snapshot, u, b, emitters)
    edges = [snapshot.edges(name) for name in "xyz"]
    weights = emitters * np.einsum("i,j,k", *map(np.diff, edges))
    middles = np.meshgrid(*((line[1:] + line[:-1]) / 2 for line in edges), indexing="ij")
    centre = [np.average(place, weights=weights) for place in middles]
    for view in (90, 0), (45, 45), (131, 250):
        light, sky = synchrotron(snapshot, *view, axis=axis), sky_of(*view, axis)
        assert light.flux == pytest.approx(weights.sum() * emissivity(u, b, sky, 0.7), rel=1e-10)
        found = [np.average(light.x, weights=light.i.sum(1)),
                 np.average(light.y, weights=light.i.sum(0))]
        assert found == pytest.approx([sky[0] @ centre, sky[1] @ centre], abs=1e-5)


@pytest.mark.parametrize("mesh", ["cube", "stretched"])
@pytest.mark.parametrize("view", [(0, 0), (1, 2), (20, 45), (26.565, 0)])
def test_a_uniform_box_has_no_stripes(meshes, mesh, view):
    light = synchrotron(flowing(meshes[mesh], (0, 0, 0), (1, 1, 0)), *view, axis="z", beam=0.11)
    inner = light.i[np.outer(np.abs(light.x) < 0.25, np.abs(light.y) < 0.5)]
    assert np.ptp(inner) < 5e-3 * inner.mean()


@pytest.mark.parametrize("inclination", [0, 35, 90])
def test_a_uniform_ball_has_the_intensity_of_its_chords(meshes, inclination):
    _, theta = meshes["shell"].mesh.centres()
    ball = flowing(meshes["shell"], (0, 0, 0), (np.cos(theta), -np.sin(theta), 0))
    light = synchrotron(ball, inclination, beam=0.12, spectral_index=1)
    radius = np.hypot(light.x[:, None], light.y)
    if inclination:
        inner = (radius > 0.4) & (radius < 1.6)
        brightness = math.sin(math.radians(inclination)) ** 2
        assert light.i[inner] == pytest.approx(2 * brightness * np.sqrt(4 - radius[inner] ** 2),
                                               rel=6e-3)
        assert light.flux[0] == pytest.approx(brightness * 4 / 3 * np.pi * (8 - 0.008), rel=2e-3)
    else:
        assert light.i.max() < 3e-3


def test_a_uniform_pipe_seen_along_its_axis_is_flat(meshes):
    light = synchrotron(flowing(meshes["pipe"], (0, 0, 0), (0, 0, 1)), 0, beam=0.15)
    assert light.i[np.hypot(light.x[:, None], light.y) < 1.6] == pytest.approx(4, rel=3e-3)
    assert light.flux == pytest.approx([16 * np.pi, 0, 0], abs=1e-9)
    angles = light.angle[np.abs(light.x - 1).argmin(), np.abs(light.y[:, None] - [0, 1]).argmin(0)]
    assert angles == pytest.approx([0, 45], abs=0.1)  # radial, across the field


def helical_jet(height, radius):
    """Its emitters, and its four-velocity and field along the axis, outwards and around."""
    emitters = np.exp(-((height - 0.6) / 0.5) ** 2 - ((radius - 0.7) / 0.3) ** 2)
    return (emitters * (np.hypot(height, radius) > 0.3) * (np.hypot(height, radius) < 1.9),
            (1.5 + 0 * radius, 0.4 * radius, 0.8 * radius),
            (0.5 + 0 * radius, -0.3 * radius, radius))


@pytest.mark.parametrize("inclination", [25, 110])
def test_an_axisymmetric_run_equals_the_same_state_in_three_dimensions(meshes, inclination):
    x, y, z = meshes["fine"].mesh.centres()
    emitters, *vectors = helical_jet(x, radius := np.hypot(y, z))
    solid = flowing(meshes["fine"], *((along, (out * y - around * z) / radius,
                                       (out * z + around * y) / radius)
                                      for along, out, around in vectors), emitters)
    emitters, *vectors = helical_jet(*meshes["pipe"].mesh.centres())
    pipe = flowing(meshes["pipe"], *vectors, emitters)
    r, theta = meshes["shell"].mesh.centres()
    cos, sin = np.cos(theta), np.sin(theta)
    emitters, *vectors = helical_jet(r * cos, r * sin)
    shell = flowing(meshes["shell"], *((along * cos + out * sin, out * cos - along * sin, around)
                                       for along, out, around in vectors), emitters)
    light, *others = (synchrotron(snapshot, inclination, 70, beam=0.3)
                      for snapshot in (solid, pipe, shell))
    assert np.abs(light.u).max() > 0.1 * light.i.max()
    for other in others:
        assert difference(light, other) < 0.02
        assert np.abs(other.flux - light.flux).max() < 5e-3 * light.flux[0]


def test_the_narrow_beams_of_a_fast_wind_are_found_between_the_cells(relplasma):
    wind = blank(relplasma, {**SHELL, "mesh.cells": (2, 8), "mesh.lower": (1, 0)})
    wind = flowing(wind, (12, 0, 0), (0, 0, 0), e=[1, 0, 0])
    lorentz, mu = math.hypot(1, 12), np.linspace(-1, 1, 2_000_001)
    exact = 2 * np.pi * 7 / 3 * 2 * np.mean((lorentz - 12 * mu) ** -5 * (1 - mu ** 2))
    for inclination in 40, 90:
        assert synchrotron(wind, inclination, spectral_index=1).flux[0] == pytest.approx(
            exact, rel=1e-3)


def test_a_jets_toroidal_field_has_its_electric_vectors_along_the_axis(relplasma):
    words = ["geometry.name=cylindrical", "mesh.cells=32x24", "mesh.upper=16 1.5",
             "boundary.x=periodic", "problem.lorentz=5", "time.max_steps=0"]
    jet = load(relplasma.run("jet", *words).path).at()
    # At sin θ = 1/Γ the jet is side-on in its own frame, so all its field lies across the axis.
    light = synchrotron(jet, math.degrees(math.asin(0.2)))
    bright = light.i > 0.1 * light.i.max()
    assert light.degree[bright] == pytest.approx(0.718, abs=1e-3)
    assert light.angle[bright] == pytest.approx(0, abs=0.1)
    # From the side it is seen nearly from behind, and its loops run along the axis at its edges.
    light = synchrotron(jet, 90, beam=0.15)
    (i, q, u), edge = at(light, 8), at(light, 8, 0.7)
    assert q > 0.6 * i and abs(u) < 1e-3 * i and edge[1] < -0.4 * edge[0]
    assert synchrotron(jet, 10).flux[0] > 1e3 * synchrotron(jet, 170).flux[0]
    axial = load(relplasma.run("jet", *words, "problem.toroidal=0", "problem.axial_field=0.01",
                               out="axial").path).at()
    i, q, _ = synchrotron(axial, 30).flux
    assert q / i == pytest.approx(-0.718, abs=1e-3)


def test_a_quarter_of_a_jet_shines_like_the_whole(relplasma):
    words = ["boundary.x=periodic", "problem.lorentz=2", "problem.tracer=true", "time.max_steps=0",
             "mesh.upper=3 3 2"]
    whole = load(relplasma.run("jet", *words, "mesh.cells=4x16x16", "mesh.lower=0 -1 -2").path).at()
    part = load(relplasma.run("jet", *words, "mesh.cells=4x8x8", "mesh.lower=0 1 0",
                              "boundary.y_lower=mirror", "boundary.z_lower=mirror",
                              out="part").path).at()
    light, other = (synchrotron(s, 50, 20, emitters="tracer_jet") for s in (whole, part))
    assert light.beam == other.beam and difference(light, other) < 1e-9
    assert synchrotron(part, 50, 20, mirrors=False).flux[0] < 0.6 * synchrotron(part, 50).flux[0]


@pytest.mark.parametrize("mesh, half, cells", [
    ({**SHELL, "mesh.cells": (6, 12)}, {"mesh.upper": (2, "pi/2"), "boundary.y_upper": "mirror"},
     (6, 6)),
    ({**PIPE, "mesh.cells": (12, 6)}, {"mesh.lower": 0, "boundary.x_lower": "mirror"}, (6, 6))])
def test_a_mirror_on_the_equator_adds_the_counter_jet(relplasma, mesh, half, cells):
    lights = []
    for name, keys in ("whole", mesh), ("half", {**mesh, **half, "mesh.cells": cells}):
        snapshot = blank(relplasma, keys, out=name)
        first, second = snapshot.mesh.centres()
        if snapshot.mesh.geometry == "spherical":
            u, b = (1, np.cos(second), 0.5), (np.cos(second), 1, np.cos(second))
        else:
            u, b = (first, 0.3, 0.5), (1, first, first)
        lights.append(synchrotron(flowing(snapshot, u, b), 60, beam=0.4))
    assert difference(*lights) < 1e-6


def test_the_emitters_may_be_a_quantity_a_formula_or_an_array_but_not_a_body(relplasma):
    snapshot = flowing(blank(relplasma, CUBE), (0, 0, 0), (1, 0, 0), 2)
    x = snapshot["x"]
    snapshot = store(snapshot, rho_electron=3, body=x > 2 / 3, bx=100)
    for emitters, integral in [("p_electron", 10), ("rho_electron", 15), ("x < 0", 3),
                               (np.where(x > 2 / 3, np.nan, 1), 5), ("0", 0)]:
        assert synchrotron(snapshot, 90, emitters=emitters).flux[0] == pytest.approx(
            integral * 4 / 3)


@pytest.mark.parametrize("options, cause", [
    ({"inclination": 200}, "0 to 180"), ({"azimuth": math.nan}, "finite"),
    ({"spectral_index": -0.7}, "falls as"), ({"beam": 0}, "above 0"), ({"beam": 1e-4}, "wider"),
    ({"axis": "r"}, "'x', 'y' or 'z'"), ({"emitters": "x"}, "density"),
    ({"emitters": "sqrt(x)"}, "not finite"), ({"emitters": np.ones(14)}, "mesh's shape"),
    ({"emitters": "tracer_jet"}, "has no tracer_jet"), ({"species": "ions"}, "mean 'ion'")])
def test_bad_options_are_refused(meshes, options, cause):
    with pytest.raises(InputError, match=cause):
        synchrotron(flowing(meshes["cube"], (0, 0, 0), (1, 0, 0)), **{"inclination": 30, **options})


def test_runs_that_give_no_true_map_are_refused(relplasma, meshes):
    for snapshot, cause in [(blank(relplasma, HOLE, out="hole"), "geometry kerr"),
                            (blank(relplasma, SHEET, out="sheet"), "2-D in the geometry cartesian"),
                            (meshes["cube"].slice("z"), "sliced")]:
        with pytest.raises(InputError, match=cause):
            synchrotron(snapshot, 30)
    with pytest.raises(InputError, match="own axis"):
        synchrotron(meshes["pipe"], 30, axis="z")
    with pytest.raises(InputError, match="samples"):
        synchrotron(flowing(meshes["shell"], (1e6, 0, 0), (1, 0, 0)), 30)
    single = blank(relplasma, CUBE, "output.precision=single", out="single")
    with pytest.raises(MissingField, match="precision = double"):
        synchrotron(flowing(single, (500, 0, 0), (0, 1, 0)), 30)


def test_the_pictures_ticks_lie_along_the_electric_vector(meshes):
    light = synchrotron(flowing(meshes["cube"], (0, 0, 0), (1, 2, 0)), 90, 90)
    figure = draw_synchrotron({"cube": light})
    (start, end), *_ = figure.axes[0].collections[0].get_segments()
    # Seen from z, the sky's axes are the mesh's x and y.
    assert (end - start) @ [1, 2] == pytest.approx(0, abs=1e-12) and np.any(end != start)


def test_the_command_draws_a_file_for_each_angle(meshes, tmp_path):
    folders = [str(flowing(meshes[name], (1, 0, 0), (0, 1, 0)).path.parents[1])
               for name in ("cube", "stretched")]
    output = ["-o", str(tmp_path), "--dpi", "20"]
    main([folders[0], "--synchrotron", "7.5,90", "--azimuth", "30", "--emitters", "0", *output])
    main([*folders, "--synchrotron", "20", "-t", "0", "--scale", "linear", *output])
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "compare_synchrotron_20_0000000000.png", "synchrotron_7.5_30.png", "synchrotron_90_30.png"]
    for words, cause in [(["--beam", "1"], "goes with --synchrotron"),
                         (["--synchrotron", "9", "--range", "0", "1"], "above 0"),
                         (["--synchrotron", "9", "--animate"], "not animated")]:
        with pytest.raises(InputError, match=cause):
            main([folders[0], *words])
