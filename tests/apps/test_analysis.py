"""Spectra, waves, growth rates and derived quantities, against exact values."""

import re

import numpy as np
import pytest

from relplasma import (InputError, MissingField, dispersion, growth_rate, load, simulate, spacetime,
                       spectrum)
from relplasma.plot.command import main
from relplasma.plot.overview import overview

pytestmark = pytest.mark.filterwarnings("ignore::relplasma.RunWarning")

UNIFORM = {"rho_ion": 1, "rho_electron": 1, "p_ion": 1, "p_electron": 1}
VACUUM = {"ion.charge_to_mass": 0, "electron.charge_to_mass": 0}


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")


def start(initial, config=()):
    return simulate({"time.max_steps": 0, **dict(config)}, {**UNIFORM, **initial})


@pytest.mark.parametrize("cells", [(30,), (16, 9), (12, 10, 7)])
def test_a_spectrum_sums_to_the_energy(cells):
    random = np.random.default_rng(len(cells))
    run = start({field + axis: random.normal(1, 2, cells) for field in "be" for axis in "xyz"},
                {"physics.units": "gaussian", "mesh.upper": (3, 0.7, 2)[:len(cells)]})
    for name, column in ("b", "energy_magnetic"), ("e", "energy_electric"):
        assert spectrum(run.at(), name).power.sum() == pytest.approx(run.history[column][0], 1e-12)


def test_a_known_mode_lies_in_its_shell():
    x, y = np.meshgrid((np.arange(32) + 0.5) / 16, (np.arange(16) + 0.5) / 16, indexing="ij")
    wave = np.cos(3 * np.pi * x - 4 * np.pi * y)
    first = start({"bz": 1 + 3 * wave, "p_ion": 2 + wave}, {"mesh.upper": (2, 1)}).at()
    k, power = spectrum(first)
    assert k[5] == pytest.approx(5 * np.pi)
    assert power == pytest.approx(np.bincount([0, 5], [1, 4.5], len(k)), abs=1e-13)
    assert spectrum(first, "p_ion").power[[0, 5]] == pytest.approx([8, 1])


def test_light_has_its_direction_frequency_and_power_in_uneven_samples():
    wave = 0.1 * np.sin(6 * np.pi * (np.arange(96) + 0.5) / 96)
    run = simulate({**VACUUM, "time.end": 4, "output.interval": 0.7, "slices.line": "all",
                    "slices.every": 3, "slices.fields": "ey", "scheme.preset": "accurate"},
                   {**UNIFORM, "ey": wave, "bz": -wave})
    time, x, values = spacetime(run.slices["line"], "ey")
    assert values == pytest.approx(0.1 * np.sin(6 * np.pi * (x + time[:, None])), abs=1e-2)
    k, omega, power = dispersion(run.slices["line"], "ey")
    row, column = np.unravel_index(power.argmax(), power.shape)
    assert k[column] == pytest.approx(-6 * np.pi) and abs(omega[row] - 6 * np.pi) < omega[1] / 2
    assert power[:, k < 0].sum() == pytest.approx(0.005, rel=0.1)
    assert power[:, k > 0].sum() < 1e-4 * power.sum()


def test_noise_in_a_magnetised_plasma_shows_the_analytic_branches():
    """Along B, cold: k² = ω² - Σ ω_s² ω/(ω + Ω_s), where the sign of ω is the polarisation."""
    noise = 1e-5 * np.random.default_rng(3).normal(size=(6, 256))
    ratios, densities, field = np.array([0.5, -2]), np.array([1, 0.25]), 0.75
    run = simulate({"ion.charge_to_mass": 0.5, "electron.charge_to_mass": -2, "mesh.upper": 40,
                    "time.end": 200, "slices.line": "all", "slices.every": 4,
                    "slices.fields": "ey", "scheme.preset": "accurate"},
                   {"rho_ion": 1, "rho_electron": 0.25, "p_ion": 1e-6, "p_electron": 1e-6,
                    "bx": field, **dict(zip(["ey", "ez", "by", "bz", "vy_ion", "vz_electron"],
                                            noise))}, folder="noise")
    k, omega, power = dispersion(run.slices["line"], "ey")
    w = np.polynomial.Polynomial([0, 1])
    (ion, electron), plasma = ratios * field, densities * ratios ** 2
    for column in np.flatnonzero((0.7 < np.abs(k)) & (np.abs(k) < 2.5)):
        branches = np.abs(((w ** 2 - k[column] ** 2) * (w + ion) * (w + electron)
                           - w * (plasma[0] * (w + electron) + plasma[1] * (w + ion))).roots())
        near = np.abs(omega[:, None] - branches) < 2.5 * omega[1]
        elsewhere = power[~near.any(axis=1), column]
        assert elsewhere.sum() < 0.01 * power[:, column].sum()
        assert (power[:, column] @ near).min() > 30 * np.median(elsewhere)


@pytest.mark.parametrize("seed", range(10))
def test_the_growth_is_found_between_noise_and_saturation(seed):
    random = np.random.default_rng(seed)
    rate = 10 ** random.uniform(-6, 6)
    time = np.linspace(0, random.uniform(20, 60) / rate, random.integers(100, 5000))
    wave = 1e-6 * (np.exp(rate * time) + 5 * np.cos(7 * rate * time))
    growth = growth_rate(time, (wave / np.hypot(1, wave)) ** 2 * (time > 0))
    assert growth.rate == pytest.approx(2 * rate, rel=0.01) and growth.error < 0.03 * growth.rate


def test_a_window_is_obeyed_and_no_growth_is_invented():
    time = np.linspace(0, 10, 200)
    decay = growth_rate(time, -3 * np.exp(-np.minimum(time, 5) / 2), (1, 4))
    assert (decay.rate, decay(0)) == pytest.approx((-0.5, 3))
    for values in np.ones(200), np.exp(-time), np.random.default_rng(0).random(200), 0 * time:
        with pytest.raises(InputError):
            growth_rate(time, values)


def test_the_tutorial_measures_its_growth_rate(source_dir, tmp_path):
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", (source_dir / "docs/notebook.md").read_text(),
                              re.DOTALL)), names)
    assert names["measured"] == pytest.approx(names["theory"], rel=0.002)
    assert (tmp_path / "growth.png").exists() and "warning" not in (
        tmp_path / "two_stream/run.log").read_text()
    shown = overview([names["run"].at()])
    assert "ex" in shown and not {"by", "ez"} & set(shown)


@pytest.mark.parametrize("size", [0.5, 300])
def test_the_comoving_field_undoes_a_boost(size):
    u, b, e = size * np.array([0.6, 0, -0.8]), np.array([1, 2, 3.0]), np.array([0.3, -0.1, 0.2])
    lorentz = np.hypot(1, size)

    def boosted(own, other):
        return lorentz * own + np.cross(u, other) - u * (u @ own) / (1 + lorentz)

    lab = {"b{}": boosted(b, e), "e{}": boosted(e, -b), "u{}_ion": u, "u{}_electron": u}
    first = start({name.format(axis): value for name, vector in lab.items()
                   for axis, value in zip("xyz", vector)} | {"rho_ion": 3},
                  {"physics.units": "gaussian"}).at()
    poynting = np.cross(lab["e{}"], lab["b{}"]) / (4 * np.pi)
    for name, vector in ("b{}_comoving", b), ("e{}_comoving", e), ("poynting_{}", poynting):
        assert [first[name.format(axis)][0] for axis in "xyz"] == pytest.approx(vector, abs=1e-6,
                                                                                rel=1e-9)
    assert first["e_dot_j"] == pytest.approx(2 * u @ lab["e{}"])


def test_the_comoving_frame_of_two_streams_is_that_of_their_mass():
    first = start({"vx_ion": 0.6, "rho_ion": 2.4, "vx_electron": 0, "by": 1}).at()
    assert first["b_comoving"] == pytest.approx((1 - 0.45 ** 2) ** -0.5)


@pytest.fixture
def lean(relplasma):
    return load(relplasma.run(
        "orszag_tang", "mesh.cells=16 12", "time.end=0.2", "output.fields=rho_ion v_ion jz",
        "output.precision=single", "output.compression=gzip", "slices.cut=y=0.3", "slices.every=1",
        "probes.here=0.5 0.3", "output.history_every=1").path)


def test_the_reader_takes_chosen_fields_slices_and_probes(lean):
    last, line, probe = lean.at(), lean.at(series="cut"), lean.probes["here"]
    assert line.axes == ["x"] and line.coordinates("y") == pytest.approx([3.5 / 12])
    assert probe.time[-1] == line.time == last.time
    for name in "jz", "rho_ion", "lorentz_ion":  # stored in one and derived in another
        assert line[name] == pytest.approx(last.slice("y", 0.3)[name], rel=1e-5, abs=1e-4)
        assert probe[name][-1] == pytest.approx(line[name][8], rel=1e-5, abs=1e-4)
    with pytest.raises(MissingField, match="no rho_electron, only J/z"):
        last["rho"]
    assert overview([last])[:2] == ["rho_ion", "lorentz_ion"]


def test_each_kind_of_picture(lean):
    def plot(*arguments):
        main([str(lean.path), *arguments, "--dpi", "30"])

    plot()
    plot("--spectrum", "v_ion", "--probes", "ez", "--growth", "gauss_l1", "--window", "0", "1")
    plot("--series", "cut", "--spacetime", "B/y", "--dispersion", "e")
    plot("--spacetime", "jz", "--slice", "x=0.2")
    assert sorted(path.stem for path in lean.path.glob("plots/*.png")) == [
        "dispersion_e_cut", "growth_gauss_l1", "history", "overview", "probes_ez",
        "spacetime_by_cut", "spacetime_jz_x3", "spectrum_v_ion"]
    for arguments, cause in [(["--series", "cat"], "mean 'cut'"), (["-q", "bx"], "no B/x"),
                             (["--dispersion", "jz"], "at least 8"),
                             (["--window", "0", "1"], "goes with")]:
        with pytest.raises(InputError, match=cause):
            plot(*arguments)


def test_xarray(lean):
    pytest.importorskip("xarray")
    data, last = lean.to_xarray(), lean.at()
    assert set(data) == {"jz", "rho_ion", "vx_ion", "vy_ion", "vz_ion"}
    assert data.jz.sel(time=0.2, x=0.51, y=0.3, method="nearest") == last["jz"][8, 3]
    assert last.to_xarray(["lorentz_ion"]).lorentz_ion.dims == ("x", "y")
    line = lean.to_xarray(["by"], "cut")
    assert line.by.dims == ("time", "x") and float(line.y) == pytest.approx(3.5 / 12)
    assert np.allclose(lean.probes["here"].to_xarray().by, line.by[:, 8], atol=1e-6)
    assert lean.history_to_xarray().entropy.sel(time=0.2) == lean.history["entropy"][-1]
