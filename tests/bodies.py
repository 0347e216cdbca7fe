"""Set-ups with a conducting body, as lists of overrides for the problem `custom`."""

import numpy as np

from setups import keys, species


def dipole_profile(radius):
    """1/r^3 outside a star of radius 1, and smooth within."""
    return (f"({radius} > 1 ? 1/{radius}^3 : "
            f"(105 - 189*{radius}^2 + 135*{radius}^4 - 35*{radius}^6)/16)")


def magnetosphere(sigma, r, mass_ratio=1, rate=1.5):
    """The plasma around a star of radius 1, where the constant rr is the distance from it."""
    return [*keys("problem", rho_ion=f"{mass_ratio}/({mass_ratio} + 1)/max(1, rr)^6",
                  rho_electron=f"rho_ion/{mass_ratio}", p_ion="0.01*rho_ion",
                  p_electron="0.01*rho_electron"),
            f"constants.ff=sqrt({sigma})*{dipole_profile('rr')}", "body.inside=rr < 1",
            *species(r, mass_ratio), "physics.background_field=true",
            *(["sources.use=pairs cooling", "cooling.ceiling_rate=0.5",
               *keys("pairs", sigma=sigma, rate=rate)] if r else [])]


def oblique_star(inclination, cells, light_cylinder=3, edge=10, stretch=2.3, r=1e4):
    """With r = 0 the gas is uncharged, and the field is that of a vacuum."""
    spin, angle = 1 / light_cylinder, np.radians(inclination)
    return [*magnetosphere(1e4, r),
            *keys("constants", rr="sqrt(x^2 + y^2 + z^2)", turned=f"{spin}*(t < 2 ? t^2/4 : t - 1)",
                  spin=f"{spin}*min(1, t/2)", mx=f"{np.sin(angle)}*cos(turned)",
                  my=f"{np.sin(angle)}*sin(turned)", mz=np.cos(angle)),
            *keys("problem", ax="(my*z - mz*y)*ff", ay="(mz*x - mx*z)*ff", az="(mx*y - my*x)*ff"),
            *keys("body", vx="-spin*y", vy="spin*x"),
            *keys("mesh", cells=f"{cells} {cells} {cells}", lower=-edge, upper=edge),
            *(f"mesh.map_{axis}=sinh({stretch}*(2*s - 1))" for axis in "xyz"),
            *(f"boundary.{axis}=radiating" for axis in "xyz")]


def aligned_star(cells, sigma=1e4, r=1e4, mass_ratio=1):
    """On a cylindrical mesh, with its light cylinder at 4."""
    return [*magnetosphere(sigma, r, mass_ratio, 2), "geometry.name=cylindrical",
            "constants.rr=sqrt(x^2 + y^2)", "problem.az=y*ff", "body.vz=0.25*min(1, t/2)*y",
            *keys("mesh", cells=f"{2 * cells} {cells}", lower="-16 0", upper="16 16",
                  map_x="sinh(2.6*(2*s - 1))", map_y="sinh(2.6*s)"),
            "boundary.x=radiating", "boundary.y_upper=radiating"]


def turning_magnet(potential="(cos(0.3*t)*y - sin(0.3*t)*x)*ff", spin=0.3):
    """A line dipole in a cylinder that spins about z, in a moderate field."""
    return [*keys("constants", r2="x^2 + y^2", ff="2*(r2 > 1 ? 1/r2 : 4 - 6*r2 + 4*r2^2 - r2^3)"),
            *keys("problem", rho=1, p=0.5, az=potential), *species(300, 5),
            *keys("body", inside="r2 < 1", vx=f"-{spin}*y", vy=f"{spin}*x"),
            *keys("mesh", cells="36 32", lower="-3.2 -3", upper="3.4 3"),
            *keys("boundary", x="radiating", y="radiating"), "physics.background_field=true"]


def replaced(settings, *new):
    """An override may not be given twice."""
    return list({setting.split("=")[0]: setting for setting in [*settings, *new]}.values())


def imbalances(history):
    """Of the energy and of the mass, relative to what the mesh holds."""
    def total(*names):
        return sum(history.get(name, 0) for name in names)

    energy = (history["energy_total"] + total("energy_outflow", "energy_absorbed")
              - total("energy_body", "energy_pairs", "energy_cooling", "energy_force"))
    held = total("mass_ion", "mass_electron")
    mass = held - total("mass_body", "mass_pairs") + total(
        "mass_ion_outflow", "mass_electron_outflow", "mass_ion_absorbed", "mass_electron_absorbed")
    return np.ptp(energy) / history["energy_total"].max(), np.ptp(mass) / held.max()


def monopoles(snapshot):
    """On a 3-D Cartesian mesh: |div B| over |B| per cell, by the scheme's own differences. The
    two layers beside each side are meaningless."""
    x, y, z = np.ix_(*(snapshot.mesh.lines[axis].steps for axis in "xyz"))
    fluxes = [y * z * snapshot["bx"], z * x * snapshot["by"], x * y * snapshot["bz"]]
    divergence = sum((8 * (np.roll(flux, -1, n) - np.roll(flux, 1, n))
                      - (np.roll(flux, -2, n) - np.roll(flux, 2, n))) / 12
                     for n, flux in enumerate(fluxes))
    return np.abs(divergence) / np.sqrt(sum(flux**2 for flux in fluxes))
