"""Coordinates, volumes and fluxes on stretched and curved meshes, against closed forms."""

import h5py
import numpy as np
import pytest
from numpy import pi
from pytest import approx

from curved_cases import BALL, DISC, HOLE, PIPE, SHEET, SPHERE, WEDGE, start
from harness import Program
from relplasma import InputError, dispersion, flux, flux_function, load, spacetime, spectrum

RADII = 4 ** ((np.arange(24) + 0.5) / 24)
ANGLES = pi * (np.arange(16) + 0.5) / 16


@pytest.fixture(scope="module")
def star(tmp_path_factory):
    """A dipole in a plasma whose density tells the place."""
    return load(start(
        Program(tmp_path_factory.mktemp("star")), SPHERE, "slices.every=1", "slices.shell=x=2.05",
        "slices.ray=y=1", "probes.every=1", "probes.here=2.05 1", steps=2,
        rho_ion="r + 10*theta", bx="2*cos(theta)/r^3", by="sin(theta)/r^3"))


def test_coordinates_have_two_names(star):
    first = star.snapshots[0]
    assert first.mesh.geometry == "spherical" and not first.mesh.is_uniform
    assert first.mesh.names == {"x": "r", "y": "theta", "z": "phi"} and first.axes == ["x", "y"]
    assert first.coordinates("r") == approx(RADII) and first.coordinates("x") == approx(RADII)
    assert first.edges("r") == approx(4 ** (np.arange(25) / 24))
    r, theta = first.mesh.centres()
    assert first["rho_ion"] == approx(r + 10 * theta) and theta[0] == approx(ANGLES)
    assert first.metric().scale_z == approx(r * np.sin(theta))
    assert first.vertices()[12, 4] == approx([2 ** 0.5, 2 ** 0.5])
    with pytest.raises(InputError, match="no axis 'phi', only x or r, y or theta"):
        first.coordinates("phi")


def test_slices_and_probes_take_the_cell_that_holds_the_place(star):
    # r = 2.05 lies in cell 12; on an even mesh it would be 8.
    first, shell, ray = star.snapshots[0], star.slices["shell"][0], star.slices["ray"][0]
    assert first.slice("r", 2.05).cuts == first.slice("x", 2).cuts == {"x": 12}
    assert shell["rho_ion"] == approx(RADII[12] + 10 * ANGLES)
    assert shell.coordinates("r") == approx([RADII[12]])
    assert ray["rho_ion"] == approx(RADII + 10 * ANGLES[5])
    assert star.probes["here"]["rho_ion"][0] == approx(RADII[12] + 10 * ANGLES[5])
    assert star.probes["here"]["sy"][-1] == approx(star.at()["sy"][12, 5])
    assert ray.volumes() == approx(first.volumes()[:, 5])
    assert first.slice("theta", 1).volumes() == approx(ray.volumes())
    assert shell.areas().sum() == approx(4 * pi * RADII[12] ** 2, rel=1e-4)
    assert flux(shell, "unsigned_b") == approx((RADII[12], 4 * pi / RADII[12]), rel=1e-2)
    assert spacetime(star.slices["ray"], "rho_ion").position == approx(RADII)
    with pytest.raises(InputError, match="whole surfaces.*sliced at one y"):
        flux(ray, "b")
    with pytest.raises(InputError, match="whole 2-D mesh"):
        flux_function(ray)


@pytest.mark.parametrize("mesh, volume, area", [
    (SPHERE, 84 * pi, lambda r: 4 * pi * r ** 2), (BALL, 84 * pi, lambda r: 4 * pi * r ** 2),
    (WEDGE, 10.5, lambda r: r ** 2 / 2), (PIPE, 12 * pi, lambda _: 4 * pi),
    (DISC, 3 * pi, lambda r: 2 * pi * r), (SHEET, 4, lambda _: 2),
    ({"mesh.cells": (4, 5, 6), "mesh.upper": (1, 2, 3)}, 6, lambda _: 6)])
def test_volumes_and_areas(relplasma, mesh, volume, area):
    run = load(start(relplasma, mesh, bx=3, vx_ion=0.6))
    first = run.at()
    assert first.volumes().sum() == approx(volume, rel=5e-3)
    assert (1.25 * first.volumes()).sum() == approx(run.history["mass_ion"][0], rel=1e-12)
    x, values = flux(first, "b")
    assert values == approx(3 * area(x), rel=5e-3)
    assert flux(first, "mass").values == approx(0.75 * area(x), rel=5e-3)


def test_a_holes_fluxes_are_those_at_infinity(relplasma):
    """Field lines that turn at the rate 0.1, and gas that falls freely with an energy of 1.2 for
    each unit of enthalpy. Every sphere then passes the same, however the frames are dragged."""
    terms = {"across": "r^2 + (0.8*cos(theta))^2", "gap": "r^2 - 2*r + 0.64",
             "big": "sqrt((r^2 + 0.64)^2 - 0.64*gap*sin(theta)^2)",
             "slow": "sqrt(across*gap)/big", "spin": "1.6*r/big^2",
             "arm": "big/sqrt(across)*sin(theta)", "turn": "1.5*sin(theta)^2"}
    run = load(start(
        relplasma, HOLE, "physics.units=gaussian", "ion.gamma=4/3",
        *(f"constants.{name}={text}" for name, text in terms.items()),
        bx="2/big", ey="-(0.1 - spin)*arm/slow*bx", bz="-3*sin(theta)^2/(slow*arm)",
        uz_ion="turn/arm", ux_ion="-sqrt(((1.2 - spin*turn)/slow)^2 - 1 - uz_ion^2)",
        rho_ion="-1/(slow*big*ux_ion)", p_ion="rho_ion/4"))
    poynting, fluid = 0.1 * 2 * 3 * (8 * pi / 3) / (4 * pi), -4 * pi * 2 * 1.2
    for name, value in {"b": 8 * pi, "poynting": poynting, "mass": -4 * pi, "mass_ion": -4 * pi,
                        "mass_electron": 0, "energy_fluid": fluid,
                        "energy": poynting + fluid}.items():
        assert flux(run.at(), name).values == approx(value, rel=2e-4), name
    assert run.at().mesh.horizon == approx(1.6)


def test_the_flux_function_of_a_dipole(star):
    psi = np.sin(ANGLES) ** 2 / RADII[:, None]
    assert flux_function(star.snapshots[0]) == approx(psi - psi[0, 0], abs=2e-3)


@pytest.mark.parametrize("mesh, fields, psi", [
    (SHEET, {"bx": "y", "by": "2"}, lambda x, y: y ** 2 / 2 - 2 * x),
    (PIPE, {"bx": "2"}, lambda _, r: r ** 2),
    (DISC, {"bx": "cos(phi)", "by": "-sin(phi)"}, lambda r, phi: r * np.sin(phi))])
def test_other_flux_functions(relplasma, mesh, fields, psi):
    first = load(start(relplasma, mesh, **fields)).at()
    assert np.ptp(flux_function(first) - psi(*first.mesh.centres())) < 2e-3


def test_xarray_has_the_true_coordinates(star):
    pytest.importorskip("xarray")
    data = star.to_xarray(["rho_ion"]).isel(time=0)
    assert data.x.values == approx(RADII) and data.theta.values == approx(ANGLES)
    assert (data.rho_ion - data.r - 10 * data.theta).values == approx(0, abs=1e-12)
    assert float((data.rho_ion * data.volume).sum()) == approx(star.history["mass_ion"][0])
    assert float(star.to_xarray(series="shell").r) == approx(RADII[12])


def test_transforms_need_even_cartesian_cells(relplasma, star):
    sheet = load(start(relplasma, SHEET, bz="2*sin(pi*x)")).at()
    for call, cause in [(lambda: spectrum(sheet), "stretched along y"),
                        (lambda: spectrum(star.at().slice("r")), "geometry spherical"),
                        (lambda: dispersion(star.slices["ray"] * 3, "b"), "geometry spherical")]:
        with pytest.raises(InputError, match=cause):
            call()
    k, energy = spectrum(sheet.slice("y"))
    assert (k[1], energy[1], energy.sum()) == approx((pi, 2, 2))


def test_a_file_without_its_mesh_or_from_a_later_release_is_refused(relplasma):
    folder = start(relplasma, BALL)
    with h5py.File(load(folder).at().path, "r+") as file:
        del file["relplasmaMesh"]
    with pytest.raises(InputError, match="relplasmaMesh"):
        load(folder).at().coordinates("x")
    with h5py.File(load(folder).at().path, "r+") as file:
        file.attrs["relplasmaSnapshotVersion"] = 4
    with pytest.raises(InputError, match="version is 4"):
        load(folder).at()["rho"]
