"""Formulas in place of quantities, and the quantities that a run has stored under its own names."""

import shutil

import h5py
import numpy as np
import pytest

from curved_cases import SPHERE, start
from harness import Program
from made_runs import blank, copy_of, store
from relplasma import InputError, MissingField, dispersion, flux, flux_function, load, spectrum
from relplasma.plot import Style, draw_fields, draw_probes
from relplasma.plot.command import main

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FORMULAS = [
    "-x^2 + 2^-x - 2**3**0.5 + 1/2/4 - 1 - 2e-1*.5", "-1 < x <= 0.5", "x < 0 == y < 1",
    "x > 0 ? y > 1 ? 1 : 2 : x < -1 ? 3 : 4", "x > 1 || x < 0 && y > 1", "0.5 && x*y",
    "(x > 0) + (y > 0) - (x != y)", "mod(x, 0.7) + mod(y, -0.3) + rint(4*x) + floor(x) * ceil(y)",
    "clamp(x, -1, y) + min(x, y, 0) * max(x, y) + sum(x, y, 1) / avg(1, y) + hypot(x, y, z)",
    "sin(x) + cos(PI*y) * tan(x/2) + sinh(x) / cosh(y) - tanh(x) + sech(x) * erf(x) + hypot(x)",
    "asin(x/2) + acos(x/2) * atan(x) + asinh(x) * acosh(1 + y) + atanh(x/2) + atan2(x, y)",
    "exp(x) + sqrt(y) * pow(y, x) + abs(x) * sign(x) + log(y) + ln(y) * log2(y) - log10(y) + t"]


@pytest.fixture(scope="module")
def gem(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("runs"))
    return program.run("gem", "mesh.cells=16x8", "time.end=2", "output.interval=0.25",
                       "probes.middle=0 0", out="gem").path


@pytest.fixture
def run(gem, tmp_path):
    return copy_of(gem, tmp_path / "gem")


def plot(run, *words):
    shutil.rmtree(run.path / "plots", ignore_errors=True)
    main([str(run.path), *words, "--dpi", "20", "--no-field-lines"])
    return sorted(path.name for path in (run.path / "plots").iterdir())


def test_a_formula_means_what_it_does_in_a_config(relplasma):
    mesh = {"mesh.cells": (16, 6), "mesh.lower": (-2, 0), "mesh.upper": (2, 2), "time.start": 0.5}
    tracers = [f"tracers.f{n}={text}" for n, text in enumerate(FORMULAS)]
    snapshot = load(start(relplasma, mesh, *tracers)).at()
    for n, text in enumerate(FORMULAS):
        assert snapshot[text] == pytest.approx(snapshot[f"tracer_f{n}"], abs=1e-13), text


def test_a_formula_sees_quantities_coordinates_and_the_time(run, relplasma):
    last, probe = run.at(), run.probes["middle"]
    x, _ = last.mesh.centres()
    assert np.array_equal(last["Bx*t + rho/x"], last["bx"] * 2 + last["rho"] / x)
    assert np.array_equal(last["B/x"], last["bx"]) and np.array_equal(last["1*b_x"], last["bx"])
    assert np.array_equal(last["b / x"], last["b"] / x) and last["1"].shape == (16, 8)
    assert np.array_equal(last.slice("y", 1)["y*p"], last["y*p"][:, 4])
    assert last["sqrt(1 + u_ion^2)"] == pytest.approx(last["lorentz_ion"])
    assert np.array_equal(probe["t*ez"], probe.time * probe["ez"])
    with pytest.raises(InputError, match="unknown quantity 'x'"):
        probe["x*ez"]
    shell = blank(relplasma, SPHERE)
    r, theta = shell.mesh.centres()
    assert np.array_equal(shell["r*sin(theta)"], r * np.sin(theta))


@pytest.mark.parametrize("text, cause", [
    ("2*rh0", "mean 'rho'"), ("sinn(x)", "mean 'sin'"), ("atan2(x)", "takes 2"), ("", "ends where"),
    ("(x", r"needs '\)'"), ("x)", "unexpected"), ("2 x", "unexpected 'x'"), ("x = 1", "=="),
    ("x ? 1", "needs ':'"), ("0,5", "decimal point"), ("2*|b|", "magnitude"), ("2*B/x", "b_x"),
    ("__import__('os')", "unknown function"), ("rho.real", "unexpected"), ("x²", "unexpected"),
    pytest.param("(" * 999 + "1", "too deeply", id="deep"),
    pytest.param("1+" * 9999 + "1", "too long", id="long")])
def test_a_bad_formula_is_refused_with_its_cause(gem, text, cause):
    with pytest.raises(InputError, match=cause):
        load(gem).at()[text]


def test_each_formula_has_a_file_of_its_own(run):
    names = plot(run, "-q", "max(bx,by)/p, rho + p,rho - p,|B|")
    assert [name.rpartition("_")[0] or name for name in names] == [
        "b.png", "max_bx_by_p", "rho_p", "rho_p"]


def test_e_dot_b_is_derived_unless_it_is_stored(run, relplasma):
    last = store(run.at(), E=[1, 2, 3], B=[4, 5, -6])
    assert np.all(last["e_dot_b"] == -4) and np.all(store(last, e_dot_b=7)["E.B"] == 7)
    single = blank(relplasma, {"mesh.cells": 8}, "output.precision=single")
    with pytest.raises(MissingField, match="e_dot_b among"):
        store(single, E=[1, 1, 0], B=[1, -1, 0])["e_dot_b"]


def test_stored_records_are_quantities(run, capsys):
    last = store(run.at(), heat=2, ohm_ion_field=[1, -2, 2], e_comoving=[0, 3, 4])
    for name, value in {"Heat": 2, "ohm_ion_field": 3, "|ohm_ion_field|": 3, "ohm_ion_field/y": -2,
                        "ohm_ion_field_y": -2, "heat*ohm_ion_field_z": 4, "e_comoving": 5,
                        "e_comoving/y": 3, "e_comoving_y": 3, "ey_comoving": 3}.items():
        assert last[name] == pytest.approx(value), name
    assert spectrum(last, "ohm_ion_field").power.sum() == pytest.approx(9 * last.volumes().sum())
    assert plot(run, "-q", "heat,ohm_ion_field/z") == ["heat.png", "ohm_ion_field_z.png"]
    with pytest.raises(InputError, match="mean 'ohm_ion_field'"):
        last["ohm_ion_feld"]
    main([str(run.path), "--list"])
    assert "ohm_ion_field_x" in capsys.readouterr().out


def test_a_stored_name_wins_but_changes_nothing_that_is_derived(run, gem):
    before = load(gem).at()
    names = ["beta", "p", "b", "bx", "rho", "magnetic_pressure", "sx", "density", "vx_ion"]
    last = store(run.at(), **dict.fromkeys(names, 7))
    for name in names:
        assert np.all(last[name] == 7) and np.all(last[f"2*{name}"] == 14)
        assert np.array_equal(last[f"{name}_builtin"], before[name])
    for name in "sigma", "B/x", "|B|", "jx", "r2j", "e_comoving", "s":
        assert np.array_equal(last[name], before[name])
    assert np.array_equal(flux(last).values, flux(before).values)
    assert np.array_equal(flux_function(last), flux_function(before))
    assert np.array_equal(spectrum(last, "|B|").power, spectrum(before, "b").power)
    assert spectrum(last, "b").power.sum() == pytest.approx(49 * last.volumes().sum())
    assert plot(run, "-q", "bx,B/x") == ["bx.png", "bx_builtin.png"]
    with pytest.raises(MissingField, match="beta_builtin"):
        draw_fields({"own": last, "other": before}, ["beta"])


def test_stored_names_reach_xarray(run):
    pytest.importorskip("xarray")
    dataset = store(run.at(), bx=7, ohm_ion_field=[1, 2, 3]).to_xarray()
    assert [dataset[name].max() for name in ("bx", "ohm_ion_field_y")] == [7, 2]
    assert np.array_equal(dataset["bx_builtin"], run.at()["B/x"])


def test_a_probes_own_columns_are_quantities(run):
    (run.path / "probes/middle.csv").write_text(
        "step,time,beta,ohm/x,ohm/y,ohm/z\n0,0,5,nan,nan,nan\n1,1,6,3,0,-4\n2,2,7,inf,0,0\n")
    probe = run.probes["middle"]
    assert list(probe["beta"]) == [5, 6, 7] and probe["ohm"][1] == 5 and probe["ohm_z"][1] == -4
    (note,) = draw_probes({"middle": probe}, ["ohm"]).axes[0].texts
    assert note.get_text() == "not finite in 2 of 3 samples"


def test_a_stored_quantity_is_signed_if_its_values_are(run):
    x = run.at()["x"]
    last = store(run.at(), both=x + 5, steep=np.exp(x))
    both, steep = (draw_fields({"gem": last}, [name]).axes[0].images[0]
                   for name in ("both", "steep"))
    assert both.norm.vmin == -both.norm.vmax and both.cmap.name == "RdBu_r"
    assert type(steep.norm).__name__ == "LogNorm"


def test_plots_cope_with_values_that_are_not_finite(run):
    series = [store(snapshot, ohm=[snapshot["x"] if snapshot.step else np.nan] * 3)
              for snapshot in run.snapshots]
    for snapshot, name, count in [(series[0], "ohm", "128 of 128"), (series[1], "log(x)", "64 of"),
                                  (series[0].slice("y"), "ohm_x", "16 of 16"),
                                  (series[1].slice("y"), "x/(x > 0)", "8 of 16")]:
        for scale in "auto", "log":
            figure = draw_fields({"gem": snapshot}, [name], Style(scale, field_lines=False))
            assert count in figure.axes[0].texts[0].get_text()
    assert len(plot(run, "-q", "ohm,1/(x > 0)", "-t", "0", "--spacetime", "ohm_x")) == 3
    with pytest.raises(InputError, match="not finite in 64"):
        spectrum(series[1], "log(x)")
    with pytest.raises(InputError, match="at t = 0"):
        dispersion([snapshot.slice("y") for snapshot in series], "ohm")


def test_a_file_with_only_its_own_quantities_has_an_overview(run):
    last = store(run.at(), heat=run.at()["x"])
    with h5py.File(last.path, "r+") as file:
        meshes = file[f"data/{last.step}/meshes"]
        for name in set(meshes) - {"heat"}:
            del meshes[name]
    assert plot(run, "-t", "2") == [f"overview_{last.step:010d}.png"]
