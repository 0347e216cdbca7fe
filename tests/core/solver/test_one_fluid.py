"""Starts from the variables of MHD, and the warning about an inflow that lacks its charge."""

import re

import numpy as np
import pytest

from convergence import converge
from harness import Folder, assert_same_fields, compile_plugin
from relplasma import InputError, simulate

SPECIES = ("ion", "electron")
FIELDS = "output.fields=default J charge gauss_error"


def words(section, **values):
    return [f"{section}.{key}={value}" for key, value in values.items()]


def charges(ion, electron):
    return [f"ion.charge_to_mass={ion}", f"electron.charge_to_mass={electron}"]


def vector(snapshot, name):
    return np.array([snapshot[f"{name}/{axis}"] for axis in "xyz"])


def cross(a, b):
    return np.cross(a, b, axis=0)


def lumps(seed):
    """A smooth random plasma, fast and strongly magnetised, of period 1 along each axis."""
    random = np.random.default_rng(seed)

    def wave(mean, size):
        a, b, c = random.uniform(0, 6, 3)
        return f"{mean} + {size}*sin(2*pi*x + {a})*cos(2*pi*y + {b})*cos(2*pi*z + {c})"

    values = {"rho": wave(1, 0.3), "p": wave(0.5, 0.2), "temperature_ratio": wave(0.6, 0.4)}
    for axis in "xyz":
        values["u" + axis] = wave(random.uniform(-2, 2), 0.5)
        values["a" + axis] = wave(0, 1)
    return values


MESHES = {
    "line": ["mesh.cells=24"],
    "plane": ["mesh.cells=24 20", "physics.units=gaussian", "physics.background_charge=3*x"],
    "box": ["mesh.cells=20 18 16", "boundary.z=problem"],
    "sides": ["mesh.cells=24 20", "boundary.x_lower=problem", "boundary.x_upper=diode",
              "boundary.y_lower=conducting", "boundary.y_upper=mirror"],
    "stretched": ["mesh.cells=28 20", "mesh.map_x=finer 2 at 0.3", "boundary.x_lower=absorbing",
                  "boundary.x_upper=radiating"],
    "cylinder": ["geometry.name=cylindrical", "mesh.cells=20 24", "boundary.y_upper=outflow"],
    "wedge": ["geometry.name=spherical", "mesh.cells=18 18 18", "mesh.lower=3 1 0",
              "mesh.upper=4 2 1", "boundary.x=outflow", "boundary.y=problem",
              "boundary.z=periodic"],
    "kerr": ["geometry.name=kerr", "geometry.spin=0.95", "mesh.cells=24 24", "mesh.lower=3 1",
             "mesh.upper=4 2", "boundary.x=problem", "boundary.y=problem"]}


@pytest.mark.parametrize("seed, mesh", enumerate(MESHES))
def test_the_two_fluids_are_what_was_asked_for(relplasma, seed, mesh):
    """Ampere's law is checked by what the solver does to E in a very short step."""
    given, r, dt = lumps(seed), (3e4, -6e5), 1e-10
    case = [*MESHES[mesh], "time.end=" + str(dt)]
    run = relplasma.run("custom", *words("problem", **given), *charges(*r), *case, FIELDS)
    start, end = run.snapshot(0), run.snapshot()
    # The same formulas, as those of two fluids, give the values at the centres.
    plain = {key + "_ion" if key[0] != "a" else key: value for key, value in given.items()}
    plain["rho_electron"] = plain["p_electron"] = plain.pop("temperature_ratio_ion")
    asked = relplasma.run("custom", *words("problem", **plain), *case, "time.max_steps=0",
                          out="plain").snapshot()
    v, b = vector(asked, "v_ion"), vector(asked, "B")

    for name in "rho", "p":
        assert start[name + "_ion"] + start[name + "_electron"] == pytest.approx(
            asked[name + "_ion"], rel=1e-10)
    ion, electron = (start["p_" + s] / (abs(q) * start["rho_" + s]) for s, q in zip(SPECIES, r))
    assert electron / ion == pytest.approx(asked["rho_electron"], rel=1e-10)
    assert np.abs(vector(start, "E") + cross(v, b)).max() < 1e-13
    assert np.abs(start["charge"]).max() > 0.3
    assert np.abs(start["gauss_error"]).max() < 1e-8
    assert "initial state breaks Gauss" not in run.process.stderr
    assert "renewing" not in run.process.stderr

    rate = {name: (vector(end, name) - vector(start, name)) / dt for name in "EB"}
    away_from_sides = (slice(None), *[slice(5, -5)] * start["p_ion"].ndim)
    excess = (rate["E"] + cross(v, rate["B"]))[away_from_sides]
    assert np.abs(excess).max() < 5e-3 * np.abs(rate["B"][away_from_sides]).max()


@pytest.mark.parametrize("geometry, lower, upper, more", [
    ("kerr", 1, 2, ["geometry.spin=0.95", "boundary.y=outflow"]),
    ("cylindrical", 0, 1, ["boundary.y_upper=outflow", "time.start=1"]),
    ("cartesian", 0, 1, ["boundary.y=periodic", "physics.background_charge=3"])])
def test_ghost_cells_act_as_the_cells_of_a_longer_box(relplasma, geometry, lower, upper, more):
    given = lumps(4)
    if geometry == "cylindrical":  # regular on the axis, and given at each time
        given = {"rho": "t", "p": 1, "ux": 2, "uz": "y*cos(2*pi*x)", "ax": "cos(3*y)*sin(2*pi*x)",
                 "az": "y*(2 + sin(2*pi*x))"}
    rates = []
    for extra in 0, 8:
        run = relplasma.run(
            "custom", *words("problem", **given), *charges(3e3, -6e4), f"geometry.name={geometry}",
            f"mesh.lower={3 - extra / 32} {lower}", f"mesh.upper={4 + extra / 32} {upper}",
            f"mesh.cells={32 + 2 * extra} 24", "boundary.x=problem", *more, FIELDS,
            f"time.end={1e-7 + ('time.start=1' in more)}", out=f"box{extra}")
        change = run.snapshot()["charge"] - run.snapshot(0)["charge"]
        rates.append(change[extra:extra + 32, :-2][:, 2 * (geometry == "kerr"):])
    assert np.abs(rates[0] - rates[1]).max() < 0.01 * np.abs(rates[1]).max()


def sheet(u, ratio, b0=3):
    """A field reversal in pressure balance, with a guide field, that moves along x."""
    lorentz = np.hypot(1, u)
    return [f"constants.phase=2*pi*(x - {u / lorentz}*t)", *words(
        "problem", rho=1, ux=u, p=f"{b0**2}*(1 - sin(phase)^2/2)", temperature_ratio=ratio,
        by=f"{lorentz * b0}*sin(phase)", bz=2 * lorentz, exact="true")]


@pytest.mark.parametrize("u, ratio, sides", [
    (0, 1, "periodic"), (3, 0.25, "periodic"), (0.75, 4, "problem")])
def test_an_equilibrium_starts_no_plasma_oscillation(relplasma, u, ratio, sides):
    """The step resolves the oscillation, which a missing current would give an E of 0.1 or more."""
    run = relplasma.run("custom", *sheet(u, ratio), *charges(100, -1000), "mesh.cells=64",
                        FIELDS, f"boundary.x={sides}", "time.end=0.2", "output.interval=0.02")
    assert run.process.stderr == ""
    lorentz = np.hypot(1, u)
    for n in range(11):
        now = run.snapshot(n)
        phase = 2 * np.pi * ((np.arange(64) + 0.5) / 64 - u / lorentz * now.time)
        assert now["J/z"] == pytest.approx(6 * np.pi / lorentz * np.cos(phase), abs=5e-2)
        assert now["E/z"] == pytest.approx(-3 * u * np.sin(phase), abs=1e-3)
        assert np.abs(now["E/x"]).max() < 2e-3


@pytest.mark.parametrize("sigma", [0.01, 10, 100])
@pytest.mark.parametrize("frequency, mass_ratio", [(100, 1), (300, 1), (300, 25), (1e4, 1)])
def test_a_wave_keeps_its_pressure_or_is_warned_of(relplasma, sigma, frequency, mass_ratio):
    """The circularly polarised Alfven wave of relativistic MHD has a constant pressure."""
    rho, p = 1 / sigma, 0.01 / sigma
    inertia = rho + 2.5 * p + 1.25
    speed = (2 / inertia / (1 + (1 - 1 / inertia**2)**0.5))**0.5
    r = frequency / rho**0.5
    run = relplasma.run("custom", *charges(r, -mass_ratio * r), "mesh.cells=256", *words(
        "problem", rho=rho, p=p, bx=1, by="cos(2*pi*x)/2", bz="sin(2*pi*x)/2",
        vy=f"-{speed}*by", vz=f"-{speed}*bz"))
    heating = (run.snapshot()["p_ion"] + run.snapshot()["p_electron"]).mean() / p - 1
    warned = "derived for one fluid is too great" in run.process.stderr
    assert heating > 0.02 if warned else abs(heating) < 0.05


def test_a_pattern_enters_with_its_charge(relplasma):
    """A force-free field that turns along an oblique direction, carried along x at u = 0.75."""
    run = relplasma.run("custom", "constants.phase=2*pi*(0.75*(x - 0.6*t) + 0.8*y)",
                        *words("problem", rho=1, p=0.5, ux=0.75, bx="-0.8*sin(phase)",
                               by="0.75*sin(phase)", bz="1.25*cos(phase)"),
                        *charges(200, -2000), "mesh.cells=32 32", "mesh.upper=1 1.25",
                        "boundary.x=problem", "time.end=0.25", FIELDS)
    assert "Gauss" not in run.process.stderr
    x, y = np.meshgrid(*[(np.arange(32) + 0.5) / 32] * 2, indexing="ij")
    phase = 2 * np.pi * (0.75 * (x - 0.15) + y)
    assert np.abs(run.snapshot()["charge"] + 1.2 * np.pi * np.sin(phase)).max() < 0.05
    assert np.abs(run.snapshot()["B/z"] - 1.25 * np.cos(phase)).mean() < 1e-4


def test_converge_takes_one_fluid_for_the_exact_solution(relplasma):
    errors = converge(relplasma, "custom", (32, 64), *sheet(0.75, 1), *charges(30, -300),
                      "time.end=0.2")
    for name in "by", "vz_ion", "vz_electron":
        assert errors[name][1] < min(errors[name][0] / 7, 1e-4)


@pytest.fixture
def wind(source_dir):
    return re.search(r"```ini\n(.*?)```", (source_dir / "docs/one-fluid.md").read_text(), re.S)[1]


def test_the_wind_of_the_guide_keeps_its_lorentz_factor(relplasma, wind):
    """By Bernoulli's law, its heat and its field can add 4% and 1%."""
    run = relplasma.run(wind)
    assert "Gauss" not in run.process.stderr
    for species in SPECIES:
        lorentz = run.snapshot()["lorentz_" + species]
        assert 99 < lorentz.min() and lorentz.max() < 105


def test_a_neutral_wind_is_warned_of(relplasma, wind):
    for key in "rho", "p", "ur":
        share = "" if key == "ur" else "0.5*"
        wind = re.sub(rf"^{key} = (.*)", "\n".join(rf"{key}_{s} = {share}\1" for s in SPECIES),
                      wind, flags=re.M)
    errors = relplasma.run(wind, "problem.etheta=sqrt(1 - 1e-4)*0.0866*sin(2*theta)/r",
                           "time.max_steps=6").process.stderr
    assert errors.count("boundary.x_lower breaks Gauss's law") == 1
    assert "diffuse away" not in errors


@pytest.mark.parametrize("speed, field, warned", [
    (0.5, "(t > 0.1)*sin(2*pi*y)", True), (-0.5, "sin(2*pi*y)", False), (0.5, "sin(x - t)", False)])
def test_only_an_inflow_that_lacks_charge_is_warned_of(relplasma, speed, field, warned):
    fluids = [word for s in SPECIES for word in words("problem", **{
        f"rho_{s}": 1, f"p_{s}": 1, f"vx_{s}": speed})]
    run = relplasma.run("custom", *fluids, f"problem.bz={field}", f"problem.ey={speed}*bz",
                        *charges(1e3, -1e3), "mesh.cells=16 16", "boundary.x_lower=problem",
                        "boundary.x_upper=conducting", "time.end=0.5")
    assert run.process.stderr.count("keeps renewing") == warned


def test_a_wave_that_meets_a_layer_is_no_such_inflow(relplasma):
    pulse = words("problem", rho=1, p=1, vx=0.3, bx=1, by=0.5, vz="0.3*exp(-200*(x - 0.5)^2)")
    run = relplasma.run("custom", *pulse, *charges(30, -300), "boundary.x=absorbing", "time.end=3")
    assert "Gauss" not in run.process.stderr


def test_a_beam_does_not_keep_the_charge_of_its_first_front(relplasma):
    run = relplasma.run("custom", *words("problem", rho=1, p=1, vx=0.9, bz=1, vy="x < 0 ? 0.1 : 0"),
                        *charges(1e3, -1e3), "mesh.cells=16", "boundary.x_lower=problem",
                        "boundary.x_upper=outflow", "time.end=20", FIELDS)
    assert np.abs(run.snapshot()["charge"]).max() < 1e-3


@pytest.mark.parametrize("mesh, p", [("sides", "1"), ("kerr", "1 + t")])
def test_threads_ranks_and_restarts_change_no_bit(relplasma, mpi, mesh, p):
    case = ["custom", *words("problem", **{**lumps(1), "p": p, "bx": 1}), *charges(3e4, -6e5),
            *MESHES[mesh]]
    straight = relplasma.run(*case, "time.max_steps=4", out="straight")
    relplasma.run(*case, "time.max_steps=2", ranks=4)
    resumed = relplasma.run(*case, "time.max_steps=4", "--restart", threads=2)
    assert_same_fields(resumed.snapshot(), straight.snapshot())


def test_the_papers_scheme_has_gauss_law_to_fourth_order(relplasma):
    errors = [relplasma.run("custom", *words("problem", **lumps(2)), *charges(3e3, -6e4),
                            "scheme.preset=paper", f"mesh.cells={n} {n}", "time.max_steps=0",
                            out=f"n{n}").history()["gauss_l1"][0] for n in (32, 64)]
    assert errors[1] < errors[0] / 14


@pytest.mark.parametrize("changes, message", [
    (["problem.by=x < 0.5 ? 0 : 9"], r"cell \(0\).*can't carry the current.*speed of light"),
    (["problem.bz=1", "problem.vy=0.5*sin(2*pi*x)"], r"cell \(0\) at x = .*can't carry the charge"),
    (["problem.by=x < -0.1 ? 20*x : 0", "boundary.x=problem"], r"boundary state .* cell \(-1\)"),
    (["problem.by=1e-3*sqrt(x + 0.1)", "boundary.x=problem"], "not finite in a cell nearby"),
    (["problem.temperature_ratio=0.5 - x"], r"cell \(4\).*temperature_ratio is -0.0625"),
    (["problem.vx=1"], "not below 1"), (["problem.vx=0.1", "problem.uy=1"], "both a three-"),
    (["problem.ez=1"], "problem.ez can't go with one fluid"),
    (["problem.p_ion=1"], "problem.p_ion can't go with one fluid"),
    (["electron.charge_to_mass=2"], "opposite signs")])
def test_refusals(relplasma, changes, message):
    run = relplasma.run("custom", "problem.rho=1", "problem.p=1", "mesh.cells=8", *changes,
                        status=2)
    assert re.search(message, run.process.stderr), run.process.stderr


def test_beside_two_fluids_the_new_names_are_constants(relplasma):
    case = words("problem", rho=2, p=3, vx=0.5, temperature_ratio=0.125, rho_ion="rho", p_ion="p",
                 rho_electron="rho", p_electron="p")
    run = relplasma.run("custom", *case, "time.end=temperature_ratio*vx", "mesh.cells=8")
    end = run.snapshot()
    assert run.process.stderr == "" and end.time == 0.0625
    assert end["rho_ion"] == pytest.approx(2) and end["p_electron"] == pytest.approx(3)
    assert not end["v_ion/x"].any()
    assert "problem.vx" in relplasma.run("custom", *case, "time.end=temperature_ratio",
                                         out="unused", status=2).process.stderr


@pytest.mark.filterwarnings("ignore::relplasma.RunWarning")
def test_arrays_start_as_formulas_do(relplasma, tmp_path):
    given = {**lumps(3), "bx": "2"}
    config = {"mesh.cells": "12 10", "boundary.y": "periodic", "time.max_steps": 2,
              "ion.charge_to_mass": 3e3, "electron.charge_to_mass": -6e4}
    x, y = np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(10) + 0.5) / 10, indexing="ij")
    arrays = {name: eval(text, {**vars(np), "x": x, "y": y, "z": 0})
              for name, text in given.items()}
    simulate(config, initial=arrays, folder=tmp_path / "arrays", threads=1, progress=False)
    formulas = relplasma.run("custom", *words("problem", **given),
                             *(f"{key}={value}" for key, value in config.items())).snapshot()
    for name, values in Folder(tmp_path / "arrays").snapshot().items():
        assert values == pytest.approx(formulas[name], abs=1e-8), name
    for initial, message in [({**arrays, "ex": 0}, "both 'rho' and 'ex'"), ({"rho": 1}, "lacks p"),
                             ({**arrays, "vx": 0}, "both v and u")]:
        with pytest.raises(InputError, match=message):
            simulate(config, initial=initial, folder=tmp_path / "refused")


def test_the_plugin_of_the_guide_drifts_unchanged(relplasma, source_dir, build_dir, tmp_path):
    guide = (source_dir / "docs/plugins.md").read_text()
    compile_plugin(re.search(r"```cpp\n(// slab.cpp.*?)```", guide, re.S)[1], tmp_path / "slab.so",
                   source_dir, build_dir)
    end = relplasma.run("slab", "--plugin-path", ".").snapshot()
    b = np.sin(2 * np.pi * ((np.arange(64) + 0.5) / 64 - 0.6))
    assert end["B/y"] == pytest.approx(1.25 * b, abs=1e-3)
    assert end["p_electron"] == pytest.approx((1 - b**2 / 2) / 3, abs=1e-3)
