"""Smooth or simple flows that are hard to keep free of noise, as overrides for `custom`."""

import math

from setups import TUBE, keys, mhd, species


def _opposed(uy, uz):
    """The species pass each other across x."""
    return keys("problem", uy_ion=uy, uz_ion=uz, uy_electron="-uy_ion", uz_electron="-uz_ion")


def cool_tube(mass_ratio):
    """Sod's, in the MHD limit."""
    return [*mhd("x < 0 ? 1 : 0.125", "x < 0 ? 0.01 : 0.001", r=1e6, mass_ratio=mass_ratio,
                 gamma="5/3"), *TUBE, "mesh.cells=400", "time.end=2"]


def helix(u):
    """Force-free: the current runs along B."""
    return [*keys("problem", rho_ion=0.5, rho_electron=0.5, p_ion=0.05, p_electron=0.05,
                  by="-30*uy_ion/(2*pi)", bz="-30*uz_ion/(2*pi)"),
            *_opposed(f"-{u}*cos(2*pi*x)", f"-{u}*sin(2*pi*x)"), *species(30), "mesh.cells=256",
            "time.end=4"]


def wind(u, b, p_ion, p_electron, r, gamma):
    """Uniform, with the four-velocity u and a mass ratio of 25."""
    lorentz = math.sqrt(1 + sum(part**2 for part in u))
    return [*mhd("1 + 1e-8*noise", 2 * p_ion, [part / lorentz for part in u], b, r, 25, gamma),
            f"problem.p_electron={p_electron}", "mesh.cells=16", "time.end=100"]


COOL_HYDROGEN = [*mhd("(1 + 1e-10*noise)*1837/1836", 0.002, r=1000, mass_ratio=1836, gamma="5/3"),
                 "mesh.cells=64", "time.end=20"]

# At Mach 30.
COLD_SHEAR = [*mhd("1 + 1e-8*noise", "0.6*(0.1/30)^2", (0, "0.1*sin(2*pi*x)", 0), r=7500,
                   mass_ratio=1836, gamma="5/3"), "mesh.cells=32", "time.end=60"]

# One period of an exact wave at twice the speed of light, with u = 10 and an enthalpy of 1.4.
STRONG_WAVE = [*keys("problem", rho_ion="1.4*6*pi^2", rho_electron="rho_ion", p_ion="0.1*rho_ion",
                     p_electron="p_ion", by="1.4*2*pi*uy_ion", bz="1.4*2*pi*uz_ion", ey="2*bz",
                     ez="-2*by"),
               *_opposed("-10*cos(2*pi*x)", "-10*sin(2*pi*x)"), *species(1), "mesh.cells=128",
               "time.end=0.5"]

# Two periods of a Langmuir wave over a fixed charge.
TRACE_SPECIES = [*keys("problem", rho_ion=1e-8, p_ion=1e-12, vx_electron="0.01*sin(2*pi*x)",
                       rho_electron="sqrt(1 - vx_electron^2)", p_electron=1e-4),
                 "physics.background_charge=1 - 1e-8", "mesh.cells=64", "time.end=4*pi"]

# A cold stream at a Lorentz factor of 2 runs into a wall.
PLANE_SHOCK = [*mhd("2 + 2e-12*noise", 2e-4, ("-sqrt(0.75)", 0, 0), r=1000), "mesh.cells=64 8",
               "mesh.upper=1 0.125", *keys("boundary", x_lower="conducting", x_upper="problem"),
               "time.end=3.6", "output.interval=0.52"]

# Isothermal, and five scale heights deep.
ATMOSPHERE = [*mhd("2*exp(-5*x)", "0.4*exp(-5*x)", r=1, gamma="5/3"), "mesh.cells=64",
              "boundary.x=conducting", "sources.use=force", "force.x=-1", "time.end=30"]

# At Lorentz factors of 5 and 30.
FAST_WIND = wind((0.4, -4.4, -2.1), (14.4, 4, 2.9), 0.025, 0.0025, 7.15, "5/3")
UNSTABLE_WIND = wind((-5.8, -7.2, -28.5), (159, 0, 0), 0.08, 0.8, 382, "4/3")
