"""A conducting body in the mesh: exact solutions, books, and independence of the split."""

import numpy as np
import pytest
from pytest import approx

import relplasma as package
from bodies import imbalances, replaced, turning_magnet
from harness import compile_plugin
from setups import keys, mhd, species

ROUND = "(x - 0.45)^2 + (y - 0.5)^2 < 0.07"
MESHES = {
    "line": ["mesh.cells=24", "body.inside=abs(x - 0.3) < 0.1 || x > 0.8"],
    "plane": ["mesh.cells=20 18", f"body.inside={ROUND}"],
    "stretched cube": ["mesh.cells=12 11 10", "mesh.map_y=s + 0.03*sin(2*pi*s)",
                       "body.inside=(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.4)^2 < 0.08"],
    "across a wall": ["mesh.cells=20 18", "boundary.x=conducting", "boundary.y=absorbing",
                      "boundary.absorbing_width=0.2", "body.inside=x + y < 0.5"],
    "on an axis": ["geometry.name=cylindrical", "mesh.cells=20 18",
                   "boundary.y_upper=conducting", "body.inside=(x - 0.5)^2 + y^2 < 0.1"],
    "wedge": ["geometry.name=spherical", "mesh.cells=12 10 10", "mesh.lower=2 1 0",
              "mesh.upper=3 1.5 0.5", "boundary.x=conducting", "boundary.y=conducting",
              "body.inside=abs(x - 2.5) < 0.2 && abs(y - 1.25) < 0.1 && z < 0.2"],
    "near a hole": ["geometry.name=kerr", "geometry.spin=0.8", "mesh.cells=20 16",
                    "mesh.lower=3 0", "mesh.upper=6 pi", "boundary.x=outflow",
                    "body.inside=abs(x - 4.5) < 0.5 && abs(y - 1.4) < 0.5"]}


def random_plasma(seed, mesh, moving):
    """Cool or hot, with a field that the mesh can hold at rest."""
    draw = np.random.default_rng(seed)
    flat = not any(setting.startswith("geometry") for setting in mesh)
    b = draw.normal(size=3) * 10 ** draw.uniform(-1, 1) * flat
    if "geometry.name=cylindrical" in mesh:
        b[0] = 2
    return mhd(1, 10 ** draw.uniform(-2, 0.5), draw.uniform(-0.3, 0.3, 3) * moving * flat, b,
               r=10 ** draw.uniform(1, 5), mass_ratio=draw.choice([1, 25, 1836]))


@pytest.mark.parametrize("name", [name for name in MESHES if name != "near a hole"])
def test_a_uniform_plasma_stays_at_rest_around_a_body_at_rest(relplasma, name):
    mesh = MESHES[name]
    background = ["physics.background_field=true"] * (name == "stretched cube")
    run = relplasma.run("custom", *random_plasma(len(name), mesh, False), *mesh, *background,
                        "time.max_steps=15", "time.end=9", "--quiet")
    first, end, history = run.snapshot(0), run.snapshot(), run.history()
    assert 0 < end["body"].mean() < 0.5 and run.process.stderr == ""
    for record in first:
        assert end[record] == approx(first[record], rel=1e-10, abs=1e-11), record
    assert abs(history["energy_body"][-1]) < 1e-12 * history["energy_total"][0]


def test_so_does_a_plasma_whose_charge_a_fixed_one_cancels(relplasma):
    plasma = keys("problem", rho_ion=1, rho_electron=2, p_ion=1, p_electron=1)
    run = relplasma.run("custom", *plasma, *species(30), *MESHES["line"], "time.end=1")
    assert run.snapshot()["rho_electron"] == approx(2, rel=1e-12)


@pytest.mark.parametrize("name", MESHES)
def test_the_budgets_close(relplasma, name):
    mesh = MESHES[name]
    run = relplasma.run("custom", *random_plasma(7 * len(name), mesh, True), *mesh,
                        "body.vx=0.2*sin(3*t)", "body.vz=0.3*y/(1 + y)", "physics.resistivity=0.01",
                        "sources.use=cooling", "cooling.rate=0.2*p", "time.max_steps=20",
                        "time.end=9", "output.history_every=3")
    history = run.history()
    assert max(imbalances(history)) < 1e-12
    assert abs(history["energy_body"][-1]) > 1e-5 * history["energy_total"][0]


def test_the_force_and_the_charge_are_what_the_plasma_loses(relplasma):
    run = relplasma.run("custom", *mhd(1, 0.2, (0.4, 0.1, 0), (0.5, 0.3, 1), 200, 10),
                        *MESHES["plane"], "time.end=0.5", "output.history_every=1")
    history, end = run.history(), run.snapshot()
    for axis in "xyz":
        taken = np.cumsum(history[f"force_body_{axis}"] * history["dt"])
        assert np.ptp(history[f"momentum_{axis}"] + taken) < 1e-13
    assert history["force_body_x"][1:].min() > 0
    charge = 200 * history["mass_ion"] - 2000 * history["mass_electron"]
    assert charge - charge[0] == approx(history["charge_body"], abs=1e-11)
    outside = end["body"] == 0
    assert history["mass_ion"][-1] == approx(
        (end["rho_ion"] * end["lorentz_ion"])[outside].sum() / outside.size, rel=1e-12)


@pytest.mark.parametrize("field, mass_ratio", [(0.5, 1), (4, 100)])
def test_a_sliding_plate_feels_the_drag_of_its_alfven_waves(relplasma, field, mass_ratio):
    run = relplasma.run("custom", *mhd(1, 0.1, b=(field, 0, 0), mass_ratio=mass_ratio),
                        *keys("mesh", cells=200, lower=-1, upper=1), "body.inside=abs(x) < 0.1",
                        "body.vy=0.01*tanh(8*t)^2", "time.end=0.8", "output.history_every=5")
    history, end = run.history(), run.snapshot()
    drag = 2 * 0.01 * field * np.sqrt(field**2 + 1.4)
    assert history["force_body_y"][-1] == approx(-drag, rel=0.02)
    assert end["v_ion/y"][115:120] == approx(0.01, rel=0.03)  # the surface slips a little


def test_light_is_reflected(relplasma):
    pulse = "1e-3*exp(-((x + 0.5)/0.1)^2)"
    history = relplasma.run(
        "custom", *keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1, ey=pulse,
                        bz=pulse), *species(0), *keys("mesh", cells=400, lower=-1, upper=1),
        "body.inside=x > 0", "time.end=1", "output.history_every=1").history()
    energy = history["energy_field"]
    assert energy[-1] == approx(energy[0], rel=0.1)
    assert (history["force_body_x"] * history["dt"]).sum() == approx(energy[0] + energy[-1],
                                                                     rel=0.01)


def test_the_field_turns_with_the_body(relplasma):
    run = relplasma.run("custom", *turning_magnet(), "time.end=8", "--quiet")
    first, end = package.Run(run.path).snapshots
    inside = np.hypot(*np.meshgrid(end.coordinates("x"), end.coordinates("y"), indexing="ij")) < 0.7
    before, after = ((state["bx"] + 1j * state["by"])[inside].mean() for state in (first, end))
    assert np.angle(after / before) == approx(2.4, abs=0.06)
    assert abs(after / before) == approx(1, abs=0.06)
    assert max(imbalances(run.history())) < 1e-12


def test_a_moving_body_makes_no_monopoles(relplasma):
    """Those of the open sides reach the middle only later."""
    end = relplasma.run("custom", *replaced(turning_magnet(), "mesh.cells=80 80", "mesh.lower=-8",
                                            "mesh.upper=8"), "time.end=2").snapshot()
    divergence = sum(8 * (np.roll(b, -1, n) - np.roll(b, 1, n)) - np.roll(b, -2, n)
                     + np.roll(b, 2, n) for n, b in enumerate([end["B/x"], end["B/y"]])) / 12
    assert np.abs(divergence[30:50, 30:50]).max() < 1e-13 * np.abs(end["B/x"]).max()


def test_the_guides_magnet_is_that_of_the_formulas(relplasma, source_dir, build_dir):
    guide = (source_dir / "docs/plugins.md").read_text()
    source = "// magnet.cpp" + guide.split("// magnet.cpp")[1].split("```")[0]
    (relplasma.directory / "mine").mkdir()
    compile_plugin(source, relplasma.directory / "mine/magnet.so", source_dir, build_dir)
    own = relplasma.run("magnet", "--plugin-path", "mine")
    given = relplasma.run("custom", *replaced(
        turning_magnet("(cos(0.3*t)*y - sin(0.3*t)*x)*ff/2"), *species(1e3, 1, "5/3"),
        *keys("mesh", cells="64 64", lower=-4, upper=4)), out="given")
    for record, values in own.snapshot().items():
        assert given.snapshot()[record] == approx(values, abs=1e-9), record


def test_a_potential_is_the_same_however_it_is_written(relplasma):
    forms = ["(cos(0.3*t)*y - sin(0.3*t)*x)*ff", "sqrt(r2)*ff*sin(atan2(y, x) - 0.3*t)",
             "sinh(asinh(cos(0.3*t)*y - sin(0.3*t)*x))*ff"]
    runs = [relplasma.run("custom", *turning_magnet(form), "time.end=0.6", out=f"form{n}")
            for n, form in enumerate(forms)]
    assert ["several times as long" in run.process.stderr for run in runs] == [False, False, True]
    for run in runs[1:]:
        for record, values in runs[0].snapshot().items():
            assert run.snapshot()[record] == approx(values, abs=1e-7), record


def test_nothing_that_goes_wrong_inside_matters(relplasma):
    """The sources are not finite there, and the plasma has a jump that would need the repair."""
    run = relplasma.run(
        "custom", *keys("problem", rho=1, p="abs(x - 0.5) < 0.05 ? 1e6 : 1", bx=1), *species(100),
        "mesh.cells=40", "body.inside=abs(x - 0.5) < 0.2", "sources.use=cooling",
        "cooling.rate=0*sqrt(abs(x - 0.5) - 0.2)", "physics.electron_heating=0.3",
        "time.end=0.3", "--quiet")
    history = run.history()
    assert history["repaired_cells"][-1] == history["retried_steps"][-1] == 0
    assert history["energy_fluid"] == approx(0.6 * 4, rel=1e-9) and run.process.stderr == ""


def test_a_tracer_marks_what_the_body_gives_off(relplasma):
    run = relplasma.run("custom", *keys("problem", rho=1, p="abs(x) < 0.1 ? 2 : 1"), *species(100),
                        *keys("mesh", cells=100, lower=-1, upper=1), "body.inside=abs(x) < 0.1",
                        "tracers.wind=abs(x) < 0.1", "time.end=1")
    history = run.history()
    assert history["tracer_wind"] == approx(history["mass_body"], abs=1e-12)
    assert history["mass_body"][-1] > 0.05


def same_bits(one, other):
    first, second = one.snapshot(), other.snapshot()
    assert [name for name in first if first[name].tobytes() != second[name].tobytes()] == []
    for column in "energy_body", "mass_body", "force_body_x", "torque_body_z", "gauss_l1":
        assert one.history()[column] == approx(other.history()[column], rel=1e-9, abs=1e-8)


SPLIT = {"formulas": ("custom", *replaced(turning_magnet(), "boundary.y=problem"), "tracers.a=x",
                      "sources.use=cooling", "cooling.rate=0.1*p", "time.end=1"),
         "pulsar": ("pulsar", "problem.inclination=50", "problem.light_cylinder=2",
                    "mesh.cells=20 18 17", "time.end=1.2")}


@pytest.mark.parametrize("name", SPLIT)
def test_threads_and_restarts_change_no_bit(relplasma, name):
    whole = relplasma.run(*SPLIT[name], "output.history_every=2")
    relplasma.run(*SPLIT[name], "output.history_every=2", "time.max_steps=6", out="parts")
    parts = relplasma.run(*SPLIT[name], "output.history_every=2", "--restart", out="parts",
                          threads=3)
    same_bits(whole, parts)
    assert (whole.path / "history.csv").read_text() == (parts.path / "history.csv").read_text()


@pytest.mark.parametrize("name, ranks", [("formulas", 3), ("pulsar", 4)])
def test_ranks_change_no_bit(relplasma, mpi, name, ranks):
    same_bits(relplasma.run(*SPLIT[name]), relplasma.run(*SPLIT[name], out="split", ranks=ranks))


def test_a_start_from_a_snapshot_keeps_the_body(relplasma):
    settings = [*mhd(1, 0.2, (0.3, 0, 0), (0, 0, 1), 100), *MESHES["plane"], "body.vy=0.1*t"]
    whole = relplasma.run("custom", *settings, "time.end=0.2", "output.interval=0.1")
    again = relplasma.run("file", f"problem.path={whole.snapshot_files()[1]}", "time.end=0.2",
                          out="again")
    for record in "body", "v_ion/y", "B/z":
        assert again.snapshot()[record] == approx(whole.snapshot()[record], abs=2e-3)
