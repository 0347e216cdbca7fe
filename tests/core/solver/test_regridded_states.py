"""The state that `relplasma regrid` makes: against exact solutions, and the laws it must keep."""

import numpy as np
import pytest
from pytest import approx

from setups import (ACCURATE, PAPER, books, centres, collision, keys, lumpy, mhd, run_state,
                    shocked_state, species, total)

TOTALS = ("mass_ion", "mass_electron", "energy_total")


def changes(old, new, names=TOTALS):
    before, after = old.history(), new.history()
    return [abs(after[name][0] / before[name][-1] - 1) for name in names]


def slope(values, axis, cells):
    """The fourth-order difference in a periodic unit box."""
    return cells * sum(weight * (np.roll(values, -n, axis) - np.roll(values, n, axis))
                       for n, weight in ((1, 8 / 12), (2, -1 / 12)))


def carried(snapshot, r, mass_ratio, part=None):
    """The density of charge, or of a component of the current."""
    return sum(ratio * snapshot[f"rho_{name}"] * snapshot[f"lorentz_{name}"] *
               (snapshot[f"v_{name}/{part}"] if part else 1)
               for name, ratio in (("ion", r), ("electron", -mass_ratio * r)))


def test_pulsar_keeps_its_luminosity(relplasma):
    old = relplasma.run("pulsar", "mesh.cells=24x24", "mesh.upper=12 pi", "time.end=25")
    new = relplasma.regrid(old, "mesh.cells=36x36")
    assert new.process.stderr == ""
    new = relplasma.resume(new, "time.end=26", "output.history_every=1")
    assert new.process.stderr == ""
    before, after = old.history(), new.history()
    for name in "luminosity_star", "luminosity_0_5", "luminosity_1", "open_flux":
        assert before[name][-1] > 0.8
        assert after[name] == approx(before[name][-1], rel=0.05), name
    assert after["div_b_max"][0] < 1e-14 * np.abs(new.snapshot(0)["B/x"]).max() * 36
    kept = after["energy_total"] + after["energy_outflow"] - after["energy_pairs"] \
        - after["energy_cooling"]
    assert kept == approx(kept[0], rel=1e-12)
    assert after["energy_outflow"][0] == before["energy_outflow"][-1]


def test_turbulence_keeps_its_totals_and_its_large_scales(relplasma):
    old = relplasma.run("turbulence", "problem.sigma=100", "problem.k_max=2", "mesh.cells=14x14x14",
                        "time.end=0.5")
    new = relplasma.regrid(old, "mesh.cells=28x28x28")
    assert max(changes(old, new)) < 1e-3
    assert new.history()["div_b_max"] < 1e-12

    def spectrum(snapshot, name):
        cells = len(snapshot[f"{name}/x"])
        k = np.linalg.norm(np.meshgrid(*3 * [np.fft.fftfreq(cells, 1 / cells)]), axis=0)
        power = sum(np.abs(np.fft.fftn(snapshot[f"{name}/{part}"]) / cells**3)**2 for part in "xyz")
        return np.bincount(np.rint(k).astype(int).ravel(), power.ravel())[:4]

    for name in "B", "E":
        assert spectrum(new.snapshot(), name) == approx(spectrum(old.snapshot(), name), rel=0.02,
                                                        abs=1e-6)


def wave_error(snapshot, exact):
    return max(np.abs(snapshot[name] - exact[name]).mean() / np.abs(exact[name]).mean()
               for name in ("B/z", "E/z", "v_ion/z", "v_electron/z", "p_ion", "rho_electron"))


STIFF_AND_STRONG = [*species(1e4, 25), "problem.b0=10", "problem.amplitude=5"]


@pytest.mark.parametrize("plasma, factor, maps", [
    (species(2, 4), 1.5, []), (STIFF_AND_STRONG, 0.75, []),
    (STIFF_AND_STRONG, 1.5, ["mesh.map_x=s + sin(2*pi*s)/20"])],
    ids=["finer", "coarser", "stretched"])
def test_wave_is_remapped_to_fourth_order(relplasma, plasma, factor, maps):
    errors = []
    for cells in 16, 32:
        def start(count, *more, out):
            return relplasma.run("circular_wave", *plasma, f"mesh.cells={count} {count}", *more,
                                 "time.max_steps=0", "--overwrite", out=out)

        count = int(factor * cells)
        new = relplasma.regrid(start(cells, out="old"), f"mesh.cells={count} {count}", *maps,
                               "--overwrite")
        errors.append(wave_error(new.snapshot(), start(count, *maps, out="exact").snapshot()))
    assert errors[1] < 1e-4 and errors[0] / errors[1] > 12


@pytest.mark.parametrize("r", [2, 1e4])
def test_wave_regridded_on_its_way_converges_as_the_scheme_does(relplasma, r):
    def run(cells, *times, out):
        return relplasma.run("circular_wave", *species(r, 4), f"mesh.cells={cells}", *times,
                             "--overwrite", out=out)

    def exact(cells):
        return run(cells, "time.start=1", "time.end=2", "time.max_steps=0", out="exact").snapshot()

    errors = []
    for cells in 16, 32:
        old = run(cells, "time.end=0.5", out="old")
        new = relplasma.regrid(old, f"mesh.cells={2 * cells}", "time.end=1", "--overwrite")
        errors.append(wave_error(relplasma.resume(new).snapshot(), exact(2 * cells)))
    assert errors[0] / errors[1] > 7
    # The first half of the way has made half of the coarse mesh's error.
    assert errors[1] < 0.7 * wave_error(relplasma.resume(old, "time.end=1").snapshot(), exact(32))


@pytest.mark.parametrize("cells", [36, 18])
def test_fast_hydrogen_in_a_strong_field_obeys_maxwells_and_ohms_laws(relplasma, cells):
    """A force-free field that a flow carries along: B = curl B / k in the flow's frame."""
    r, v, lorentz = 1e5, 0.8, 1 / 0.6
    phase = f"2*pi*(x - {v}*t + y)"
    k = 2 * np.pi * np.hypot(1 / lorentz, 1)
    along = 2 * np.pi / k
    old = run_state(relplasma, *species(r, 1836), *keys(
        "problem", rho=1, p=0.01, vx=v, bx=f"30*{along}*cos({phase})",
        by=f"-30*{along}*cos({phase})", bz=f"-30*{lorentz}*sin({phase})"),
        "mesh.cells=24 24", "time.end=0.1", "time.max_steps=0")
    new = relplasma.regrid(old, f"mesh.cells={cells} {cells}", "time.max_steps=none")
    state = new.snapshot()

    def change(name, axis):
        return slope(state[name], axis, cells)

    assert np.abs(change("B/x", 0) + change("B/y", 1)).max() < 1e-11
    charge = change("E/x", 0) + change("E/y", 1)
    assert carried(state, r, 1836) == approx(charge, abs=1e-5 * np.abs(charge).max())
    current = change("B/y", 0) - change("B/x", 1) + v * change("E/z", 0)
    assert carried(state, r, 1836, "z") == approx(current, abs=1e-3 * np.abs(current).max())
    assert state["E/y"] == approx(v * state["B/z"], abs=0.02)
    assert max(changes(old, new, TOTALS[:2])) < 1e-12
    # The field has 1e5 times the energy of the heat, so any mismatch would show.
    heat = total(relplasma.resume(new).snapshot(), "p").mean()
    direct = relplasma.resume(old, "time.max_steps=none")
    assert heat < (1 if cells > 24 else 3) * total(direct.snapshot(), "p").mean()


@pytest.mark.parametrize("cells", [300, 70])
def test_shock_keeps_its_place_and_its_jump(relplasma, cells):
    """Cold streams at a Lorentz factor of 10, against Blandford and McKee's jump."""
    old = run_state(relplasma, *collision(10, 0, 1836, cells=128), "time.end=0.4")
    new = relplasma.regrid(old, f"mesh.cells={cells}", "time.end=0.9")
    assert max(changes(old, new)) < 1e-3
    start, before = new.snapshot(), old.snapshot()
    for name in "rho_ion", "p_ion", "p_electron":
        assert 0.95 * before[name].min() < start[name].min()
        assert start[name].max() < 1.05 * before[name].max()
    end = relplasma.resume(new).snapshot()
    speed = np.sqrt(0.99) * 10 / 33
    assert shocked_state(end, speed) == approx([43, 43 * 9.4 / 3], rel=0.03)
    assert np.sum(total(end, "rho") > 22) / cells == approx(2 * 0.9 * speed, abs=2.5 / cells)


def test_contact_and_cold_shear_keep_a_uniform_pressure(relplasma):
    old = run_state(relplasma, *mhd("abs(x - 0.5) < 0.2 ? 1e4 : 1", 1e-6,
                                    (0.1, "0.9*sin(2*pi*x)", 0)), "mesh.cells=32",
                    "time.max_steps=0")
    for cells in 100, 20:
        new = relplasma.regrid(old, f"mesh.cells={cells}", "--overwrite")
        assert total(new.snapshot(), "p") == approx(1e-6, rel=1e-3)
        assert max(changes(old, new, TOTALS[:2])) < 1e-13


SPHERE = ["geometry.name=spherical", "mesh.lower=1 0", "mesh.upper=2 pi", "boundary.y=axis"]
CYLINDER = ["geometry.name=cylindrical", "boundary.y_lower=axis", "boundary.y_upper=conducting"]
SIDES = {
    "periodic": [], "paper": [PAPER], "paper_3d": [PAPER, "mesh.cells=6 5 7"],
    "paper_walls": [PAPER, "boundary.x=conducting", "boundary.y=mirror"],
    "mirrors": ["boundary.x=mirror", "boundary.y=mirror", "mesh.map_x=s + s^2/2"],
    "walls": ["boundary.x=conducting", "boundary.y=conducting"],
    "walls_3d": ["boundary.x=conducting", "boundary.z=mirror", "mesh.cells=6 5 7"],
    "outflow": ["boundary.x=outflow", "boundary.y=diode"],
    "problem": ["boundary.x=problem", "boundary.y=radiating"],
    "absorbing": ["boundary.x=absorbing", "boundary.absorbing_width=0.2"],
    "cylinder": CYLINDER,
    "sphere": [*SPHERE, "boundary.x=conducting", "mesh.map_x=log"],
    "star": [*SPHERE, "boundary.x_lower=star", "boundary.x_upper=radiating"],
    "centre": ["geometry.name=spherical", "mesh.cells=12", "boundary.x_lower=axis",
               "boundary.x_upper=outflow"],
    "thin": ["boundary.y=conducting", "mesh.cells=12 1"],
}


@pytest.mark.parametrize("seed, sides", enumerate(SIDES), ids=list(SIDES))
def test_noise_beside_each_side_stays_admissible_and_loses_its_divergence(relplasma, seed, sides):
    """The plasma is seeded noise, which has stirred a field along z and an arch for some steps."""
    settings = SIDES[sides]
    field = [] if sides in ("centre", "thin") else keys(
        "problem", az="0.1*sin(pi*x)^3*sin(pi*y)^3" if "geometry" not in str(settings)
        else "0.1*sin(pi*x)^2*sin(y)*(y < 1 ? (1 - y^2)^4 : 0)")
    old = run_state(relplasma, *keys(
        "problem", rho_ion="exp(2*noise)", rho_electron="rho_ion/25", p_ion="exp(2*noise2)",
        p_electron="exp(noise3)", ux_ion="noise4", uy_ion="noise5", ux_electron="ux_ion",
        uy_electron="uy_ion", noise_seed=seed), *species(1 if PAPER in settings else 300, 25),
        *field, ACCURATE, "mesh.cells=12 10", "tracers.dye=x > 0.5 && x < 1.5", *settings,
        "time.max_steps=4")
    shape = old.snapshot()["rho_ion"].shape
    for factor in 0.8, 2.3:
        new = relplasma.regrid(old, "mesh.cells=" + "x".join(str(round(factor * n)) for n in shape),
                               "time.max_steps=7", "--overwrite")
        assert "has not reached rounding" not in new.process.stderr
        state, before = new.snapshot(), old.snapshot()
        assert 0 <= state["tracer_dye"].min() and state["tracer_dye"].max() <= 1
        for name in "p_ion", "p_electron", "rho_ion":
            assert before[name].min() / 3 < state[name].min() < 3 * before[name].max()
        assert max(changes(old, new)) < 0.05
        assert new.history()["div_b_max"] < 1e-12
    history = relplasma.resume(new).history()
    assert history["step"].tolist() == [4, 7]
    assert PAPER in settings or books(history) < 1e-12
    # An error in the cells beside a side would have spread inwards by now.
    assert history["div_b_max"][-1] < 1e-12 or old.history()["div_b_max"][-1] > 1e-12


def test_divergence_that_a_layer_has_made_stays_in_it(relplasma):
    old = run_state(relplasma, *keys("problem", rho=1, p=1, bx=1,
                                     az="0.1*exp(-150*((x - 0.5)^2 + (y - 0.5)^2))"),
                    *species(100, 25), "boundary.x=absorbing", "boundary.y=absorbing",
                    "boundary.absorbing_width=0.15", "mesh.cells=24 24", "time.end=0.6")
    new = relplasma.resume(relplasma.regrid(old, "mesh.cells=36 36", "time.end=0.8"))
    assert new.history()["div_b_max"].max() < 10 * old.history()["div_b_max"].max() < 1e-6


def test_long_flow_through_the_layers_goes_on_without_a_jump(relplasma):
    """The layers' own part of B has grown to many times the field."""
    old = run_state(relplasma, *keys("problem", rho=1, p=1, vx=0.5, bx=1, by=0.5), *species(100),
                    "sources.use=stirring", "stirring.acceleration=1", "boundary.x=absorbing",
                    "boundary.y=absorbing", "boundary.absorbing_width=0.2", "mesh.cells=20 20",
                    "time.end=12")
    new = relplasma.resume(relplasma.regrid(old, "mesh.cells=30 30", "time.end=12.4"))
    direct = relplasma.resume(old, "time.end=12.4").history()
    assert new.history()["energy_magnetic"][-1] == approx(direct["energy_magnetic"][-1], rel=0.05)
    assert new.history()["div_b_max"].max() < 1e-12


def test_uniform_field_and_plasma_stay_so_on_a_sphere(relplasma):
    errors = []
    for cells in 12, 24:
        old = run_state(relplasma, *SPHERE, "boundary.x=problem", f"mesh.cells={cells} {cells}",
                        *keys("problem", rho=1, p=1, az="x*sin(y)/2"), *species(1e4),
                        "time.max_steps=0")
        count = 3 * cells // 2
        state = relplasma.regrid(old, f"mesh.cells={count} {count}", "mesh.map_x=log",
                                 "--overwrite").snapshot()
        theta = centres(count, 0, np.pi)
        errors.append(np.hypot(state["B/x"] - np.cos(theta), state["B/y"] + np.sin(theta)).max())
        assert total(state, "rho") == approx(1, abs=1e-7)
    assert errors[1] < 3e-4 and errors[0] / errors[1] > 7


def test_inflow_to_a_black_hole_stays_michels(relplasma, source_dir):
    def run(cells, *more, out):
        return relplasma.run(source_dir / "share/examples/accretion.ini", f"mesh.cells={cells}",
                             *more, out=out)

    old = run(48, "time.end=5", out="old")
    new = relplasma.resume(relplasma.regrid(old, "mesh.cells=80", "time.end=10"))
    assert new.process.stderr == ""
    assert new.history()["div_b_max"].max() < 1e-12
    exact = run(80, "time.max_steps=0", out="exact").snapshot()
    for index in 0, -1:
        for name in "rho_ion", "p_ion", "v_ion/x", "B/x":
            assert new.snapshot(index)[name] == approx(exact[name], rel=3e-3), name


def test_spinning_black_hole_goes_on_as_it_would_have(relplasma):
    old = relplasma.run("black_hole", "mesh.cells=24x16", "time.max_steps=150")
    end = f"time.end={old.history()['time'][-1] + 1}"
    new = relplasma.regrid(old, "mesh.cells=32x24", "time.max_steps=none", end)
    assert max(changes(old, new, (*TOTALS, "angular_momentum"))) < 0.01
    after = relplasma.resume(new).history()
    direct = relplasma.resume(old, "time.max_steps=none", end).history()
    assert after["div_b_max"][0] < 1e-12
    for name in (name for name in after if name.startswith("luminosity")):
        assert after[name][-1] == approx(direct[name][-1], rel=0.05, abs=0.01), name


def test_body_keeps_its_matter_and_its_turning_field(relplasma):
    def run(cells, out):
        return run_state(
            relplasma, *keys("constants", r2="x^2 + y^2",
                             profile="r2 > 1 ? 1/r2 : 4 - 6*r2 + 4*r2^2 - r2^3"),
            *keys("problem", rho="r2 < 1 ? 3 : 1", p=0.5,
                  az="(cos(0.3*t)*y - sin(0.3*t)*x)*profile"),
            *keys("body", inside="r2 < 1", vx="-0.3*y", vy="0.3*x"), *species(1e3),
            "physics.background_field=true", f"mesh.cells={cells} {cells}", "mesh.lower=-4",
            "mesh.upper=4", "boundary.x=outflow", "boundary.y=outflow", "time.end=2", out=out)

    old, fine = run(32, "old"), run(48, "fine").snapshot()
    new = relplasma.regrid(old, "mesh.cells=48 48", "time.end=2.5")
    state = new.snapshot()
    inside = fine["body"] > 0
    assert np.array_equal(state["body"], fine["body"])
    for name in "rho_ion", "p_ion", "v_ion/x":
        assert state[name][inside] == approx(fine[name][inside], abs=1e-12)
    # A field that had not turned would be off by 0.6 of itself.
    assert np.abs(state["B/x"] - fine["B/x"]).max() < 0.05 * np.abs(fine["B/x"]).max()
    assert total(state, "rho")[~inside].max() < 1.05 * total(old.snapshot(), "rho")[
        old.snapshot()["body"] == 0].max()
    history = relplasma.resume(new).history()
    assert history["div_b_max"][0] < 1e-13
    kept = history["energy_total"] + history["energy_outflow"] - history["energy_body"]
    assert kept == approx(kept[0], rel=1e-12)


@pytest.mark.parametrize("settings", [[*lumpy(1), "tracers.dye=sin(2*pi*x)"],
                                      [*lumpy(1), PAPER], [*lumpy(1), PAPER, "maxwell.name=phm"]],
                         ids=["accurate", "paper", "phm"])
def test_same_mesh_changes_nothing(relplasma, settings):
    old = run_state(relplasma, *settings, "mesh.cells=10 8", "time.end=0.1")
    new = relplasma.regrid(old, "time.end=0.2")
    for one, other in (new.snapshot(), old.snapshot()), (
            relplasma.resume(new).snapshot(), relplasma.resume(old, "time.end=0.2").snapshot()):
        for name in other:
            assert one[name] == approx(other[name], abs=1e-9), name


def test_same_mesh_takes_only_the_gauss_error_from_a_stiff_plasma(relplasma):
    old = run_state(relplasma, *lumpy(1e3), "mesh.cells=10 8", "time.end=0.1")
    new = relplasma.regrid(old)
    error = old.history()["gauss_max"][-1]
    assert new.history()["gauss_max"] < 1e-9 * error
    for name, values in old.snapshot().items():
        assert new.snapshot()[name] == approx(values, abs=1e-12 if name[0] in "BE" else error / 1e3)


def test_light_in_an_uncharged_gas_keeps_div_e_at_rounding(relplasma):
    old = run_state(relplasma, *keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1,
                                     bz="sin(2*pi*(x + 2*y))"), *species(0), "mesh.cells=16 16",
                    "time.end=0.1")
    new = relplasma.regrid(old, "mesh.cells=24 20")
    assert np.abs(new.snapshot()["E/x"]).max() > 0.5
    assert new.history()["gauss_max"] < 1e-12


def test_current_of_the_fluxes_keeps_gauss_law_exact(relplasma, source_dir):
    old = relplasma.run(source_dir / "share/examples/gem_gauss.ini", "mesh.cells=24x16",
                        "time.end=5")
    new = relplasma.resume(relplasma.regrid(old, "mesh.cells=40x24", "time.end=6"))
    assert new.history()["gauss_max"].max() < 1e-13


@pytest.mark.parametrize("charge", [["physics.background_charge=100*(1 + sin(2*pi*x)/2)"], []],
                         ids=["declared", "adopted"])
def test_fixed_charge_goes_on_holding_the_fluids(relplasma, charge):
    old = run_state(relplasma, *keys("problem", rho_ion="(1 + sin(2*pi*x)/2)/2",
                                     rho_electron="rho_ion", p_ion=1, p_electron=1), *charge,
                    "ion.charge_to_mass=-100", "electron.charge_to_mass=-100", "mesh.cells=24",
                    "time.end=0.1")
    end = relplasma.resume(relplasma.regrid(old, "mesh.cells=40", "time.end=0.5")).snapshot()
    assert total(end, "rho") == approx(1 + np.sin(2 * np.pi * centres(40, 0, 1)) / 2, abs=1e-3)
    assert np.abs(end["E/x"]).max() < 1e-3


def test_charge_of_an_external_current_is_not_given_to_the_fluids(relplasma):
    """Under this scheme the forcing of smooth_wave is such a current, and the fluids' charge is
    not div E."""
    def run(cells, out):
        return relplasma.run("smooth_wave", ACCURATE, f"mesh.cells={cells}", "time.end=0.4",
                             out=out)

    new = relplasma.regrid(run(32, "old"), "mesh.cells=48", "time.end=0.4")
    fine = run(48, "fine").snapshot()
    assert new.history()["gauss_max"] < 1e-3
    for name in "rho_ion", "rho_electron", "E/x":
        assert new.snapshot()[name] == approx(fine[name], abs=1e-3), name


def test_plasma_that_cant_carry_a_sharper_sheet_is_reported(relplasma):
    old = run_state(relplasma, *mhd(1, 1, b=(0, "abs(x - 0.5) < 0.25 ? 30 : -30", 0), r=300),
                    "mesh.cells=16", "time.max_steps=0")
    said = relplasma.regrid(old, "mesh.cells=64").process.stderr
    assert "too thin to carry the current that Ampere's law needs" in said and " at x = 0." in said
