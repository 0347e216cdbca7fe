"""The geometry's own names in formulas, keys and slices, beside x, y and z."""

import numpy as np
import pytest

from curved_setups import merged
from harness import assert_same_fields
from setups import centres, keys, run_state

GAS = [*keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1), "mesh.cells=8 6",
       "mesh.lower=3 1", "mesh.upper=4 1.5", "time.max_steps=0"]
OPEN = ["boundary.x=outflow", "boundary.y=outflow"]
NAMES = {"cylindrical": ("height", "r", "phi"), "polar": ("r", "phi", "z"),
         "spherical": ("r", "theta", "phi"), "kerr": ("r", "theta", "phi")}


@pytest.fixture
def check(relplasma):
    def check(geometry, *settings, **options):
        return relplasma("check", "problem.name=custom", f"geometry.name={geometry}",
                         *merged([*GAS, *OPEN, *settings]), **options)
    return check


def warnings(done):
    return [line for line in done.stderr.splitlines() if "the initial state" not in line]


@pytest.mark.parametrize("key, more", [
    ("problem.p_ion", ["problem.p_electron=p_ion"]), ("physics.resistivity", []),
    ("physics.background_charge", []), ("force.x", ["sources.use=force"]),
    ("cooling.rate", ["sources.use=cooling"]), ("boundary.spin", ["boundary.y_lower=star"]),
    ("constants.lump", ["problem.p_ion=lump", "problem.p_electron=lump"])])
def test_a_formula_that_mixes_the_names_is_warned_of_once(check, key, more):
    warning, = warnings(check("cylindrical", f"{key}=exp(-(r^2 + z^2))", *more))
    assert f"{key}: z stands beside r" in warning
    assert "it means phi; write this in height, r and phi alone" in warning


@pytest.mark.parametrize("geometry, formula, meaning", [
    ("polar", "r + z", None), ("polar", "x + z", None), ("polar", "r + y", "phi"),
    ("spherical", "x + y + z", None), ("spherical", "r + theta + phi", None),
    ("spherical", "r + z", "phi"), ("kerr", "theta + x", "r"), ("cylindrical", "r + x", "height")])
def test_which_mixtures_are_doubtful(check, geometry, formula, meaning):
    found = warnings(check(geometry, f"problem.p_ion={formula}"))
    assert [f"it means {meaning};" in line for line in found] == [True] * bool(meaning)


def test_a_mixture_is_seen_through_constants_but_a_constant_is_no_coordinate(check):
    assert "problem.p_ion: z stands beside r" in check(
        "cylindrical", "constants.a=r^2", "problem.p_ion=a + z").stderr
    done = check("cylindrical", "constants.r=y", "problem.p_ion=r + z")
    assert "stands beside" not in done.stderr


@pytest.mark.parametrize("geometry", NAMES)
def test_keys_take_the_names(relplasma, geometry):
    def settings(a, b, c):
        return [f"geometry.name={geometry}", *GAS, f"mesh.map_{a}=log", f"boundary.{b}=outflow",
                f"boundary.{a}_lower=conducting", f"boundary.{a}_upper=outflow",
                f"problem.b{a}=1", f"problem.b{b}=2", f"problem.b{c}=3", f"problem.v{c}_ion=0.25",
                f"problem.v{c}_electron=v{c}_ion", "sources.use=force", f"force.{b}=0.1",
                f"slices.cut={b} = 1.25", f"slices.fields=b{b} v{c}_ion"]

    named = run_state(relplasma, *settings(*NAMES[geometry]))
    start = named.snapshot()
    for name, value in {"B/x": 1, "B/y": 2, "B/z": 3, "v_electron/z": 0.25, "v_ion/x": 0}.items():
        assert start[name] == pytest.approx(value)
    assert warnings(named.process) == []
    saved = (named.path / "config.ini").read_text()
    assert saved == (run_state(relplasma, *settings(*"xyz")).path / "config.ini").read_text()


def test_a_slice_lies_where_it_says(check):
    cube = ["mesh.cells=8 6 4", "mesh.lower=3 1 0", "mesh.upper=4 1.75 1"]
    done = check("spherical", *cube, "slices.a=theta = pi/2", "slices.b=phi=0.5, r = 3.5")
    assert f"a = y = {np.pi / 2}\nb = x = 3.5, z = 0.5\n" in done.stdout and not done.stderr
    assert "z stands beside r" in check("cylindrical", *cube, "slices.a=r = 1, z = 0").stderr
    for value, cause in [("y = 1, theta = 1", "y (theta) is given twice"),
                         ("theta = 90", "theta = 90 is outside"),
                         ("height = 1", "the coordinates are r, theta and phi")]:
        assert cause in check("spherical", *cube, f"slices.a={value}", status=2).stderr


@pytest.mark.parametrize("one, other, value", [
    ("problem.br", "problem.by", 1), ("mesh.map_r", "mesh.map_y", "log"),
    ("boundary.r", "boundary.y", "outflow"), ("force.phi", "force.z", 1)])
def test_both_spellings_of_a_key_are_refused(check, one, other, value):
    message = check("cylindrical", "sources.use=force", f"{one}={value}", f"{other}={value}",
                    status=2).stderr
    assert f"{one}: given twice: it is another spelling of {other}" in message


def test_keys_in_both_styles_are_warned_of(check):
    warning, = warnings(check("cylindrical", "problem.br=1/r", "problem.bz=1/r"))
    assert "here bz is bphi; write one of bheight, br and bphi" in warning
    assert warnings(check("polar", "problem.br=1/r", "problem.bz=1")) == []


@pytest.mark.parametrize("geometry, key, hint", [
    ("cylindrical", "problem.vr_ino", "did you mean 'vr_ion'"),
    ("cylindrical", "problem.bph", "did you mean 'bphi'"),
    ("cartesian", "problem.br", "the choices are bx, by and bz"),
    ("cartesian", "problem.vr_ion", "the choices are vx_ion, vy_ion and vz_ion"),
    ("cartesian", "problem.vphi_ion", "the choices are vx_ion, vy_ion and vz_ion"),
    ("cylindrical", "problem.vtheta_ion", "the choices are vheight_ion, vr_ion and vphi_ion"),
    ("cylindrical", "mesh.map_t", "the choices are map_height, map_r and map_phi")])
def test_a_hint_never_guesses_the_component(check, geometry, key, hint):
    assert hint in check(geometry, f"{key}=1", status=2).stderr


def test_a_constant_that_is_named_like_a_component_stays_one(relplasma):
    def start(*settings):
        run = run_state(relplasma, "geometry.name=cylindrical", *GAS, *OPEN, *settings)
        return [run.snapshot()[name].mean() for name in ("B/x", "B/y", "p_ion")], run.process

    values, done = start("problem.br=2", "problem.p_ion=br")
    assert values == pytest.approx([0, 0, 2]) and "add by = br for that" in done.stderr
    values, done = start("problem.br=2", "problem.by=3*br")
    assert values == pytest.approx([0, 6, 1]) and warnings(done) == []
    values, done = start("constants.br=2", "problem.bx=br")
    assert values == pytest.approx([2, 0, 1]) and warnings(done) == []
    # Release 0.3 refused a config with the unused bheight, so there br is free to be the field.
    values, done = start("problem.br=2", "problem.p_ion=br", "problem.bheight=1")
    assert values == pytest.approx([1, 2, 2]) and warnings(done) == []


CASE = """[geometry]
name = spherical
[problem]
name = custom
rho_ion = 1
rho_electron = 1
p_ion = 1
p_electron = 1
br = 1/r^2
vphi_ion = 0.1*sin(theta)
vphi_electron = vphi_ion
[mesh]
cells = 16 8
lower = 1 0
upper = 2 pi
map_r = log
[boundary]
r = outflow
[slices]
equator = theta = pi/2
[time]
max_steps = 4
"""


def test_overrides_saved_configs_and_restarts_take_either_spelling(relplasma):
    whole = relplasma.run(CASE, out="whole")
    saved = whole.path / "config.ini"
    assert_same_fields(relplasma.run(saved, out="again").snapshot(), whole.snapshot())
    relplasma.run(CASE, "time.max_steps=2")
    assert_same_fields(relplasma.run(CASE, "--restart").snapshot(), whole.snapshot())

    for config, changes in [(CASE, ["problem.vz_ion=0.2", "mesh.map_x=uniform"]),
                            (saved, ["problem.vphi_ion=0.2", "problem.vphi_electron=vz_ion",
                                     "mesh.map_r=uniform"])]:
        run = relplasma.run(config, *changes, "time.max_steps=0", "--overwrite")
        assert run.snapshot()["v_electron/z"] == pytest.approx(0.2)
        assert np.unique(run.snapshot()["B/x"]) == pytest.approx(centres(16, 2, 1)**-2)
        assert warnings(run.process) == []


def test_a_problem_s_own_geometry_lends_its_names(relplasma):
    done = relplasma("check", "problem.name=pulsar", "mesh.map_r=finer 9 at 1",
                     "boundary.r_upper=outflow")
    assert "map_x = finer 9 at 1\n" in done.stdout and "x_upper = outflow\n" in done.stdout
