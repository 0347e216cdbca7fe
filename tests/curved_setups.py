"""States on stretched and curved meshes whose right answers are known, as lists of overrides."""

import math

import numpy as np

from setups import keys, mhd, species

NEUTRAL = 1e-9
NINEFOLD = "s + 0.8*sin(2*pi*s)/(2*pi)"
ROOT_OF_J1 = 3.831705970207512
DIFFUSION_RATE = (1 - math.sqrt(1 - (0.04 * ROOT_OF_J1)**2)) / 0.04


def polynomial(coefficients, variable):
    """Horner's form, from the lowest power on."""
    first, *rest = coefficients
    return f"({first!r} + {variable}*{polynomial(rest, variable)})" if rest else repr(first)


def bessel(order, argument):
    """As a formula, good to rounding up to 5."""
    terms = [(-0.25)**n / (math.factorial(n) * math.factorial(n + order)) for n in range(16)]
    return f"({argument}/2)^{order}*{polynomial(terms, f'({argument})^2')}"


def alfven_wave():
    """It passes once through cells whose widths differ ninefold."""
    speed = math.sqrt(1 / 2.4)
    wave = [f"1e-6*{function}(2*pi*(x - {speed}*t))" for function in ("cos", "sin")]
    return [*mhd(1, 0.1, [0, *(f"-{speed}*{b}" for b in wave)], [1, *wave], 1e7),
            "problem.exact=true", f"mesh.map_x={NINEFOLD}", f"time.end={1 / speed}"]


def bennett_pinch():
    current = "2/(1 + r^2)^2"
    return [*mhd(1, "0.01 + 0.5/(1 + r^2)^2", (f"{current}/25e4", 0, 0), (0, 0, "r/(1 + r^2)"),
                 1e4, 25), "problem.vx_electron=-25*vx_ion", "problem.ey=0",
            "geometry.name=cylindrical", "mesh.upper=40 sinh(2.3)", "mesh.map_y=sinh(2.3*s)",
            "boundary.y_upper=problem", "time.end=20"]


def round_blast(field=0):
    outside = "clamp((hypot(height, r) - 0.8)/0.2, 0, 1)"
    return [*mhd(f"1e-2 - 99e-4*{outside}", f"1 - 0.9995*{outside}", b=(field, 0, 0),
                 mass_ratio=25), "geometry.name=cylindrical", "mesh.cells=64 64", "mesh.upper=6",
            "boundary.x=conducting", "boundary.y_upper=conducting", "time.end=4"]


def michel_inflow(sigma=0):
    """p = rho^(4/3), sonic at r = 8. The temperature is a fit to the roots of Bernoulli's law."""
    flux, bernoulli = 0.075**3 * 0.25 * 64, 1.3**2 * (1 - 2 / 8 + 1 / 16)

    def temperature(r):
        # T^6 times the law is a polynomial. Inside the sonic point the flow has its lesser root.
        law = np.poly1d([4, 1])**2 * np.poly1d([1 - 2 / r, 0, 0, 0, 0, 0, flux**2 / r**4])
        roots = (law - np.poly1d([bernoulli] + [0] * 6)).roots
        real = np.sort(roots[(np.abs(roots.imag) < 1e-12) & (roots.real > 0)].real)
        return real[0 if r < 8 else -1]

    nodes = np.cos(np.pi * (np.arange(40) + 0.5) / 40)
    radii = 8.3 * np.exp(1.35 * nodes)
    fit = np.polynomial.polynomial.polyfit(nodes, np.log([*map(temperature, radii)]), 13)
    state = keys("problem", rho_ion="heat^3*25/26", rho_electron="heat^3/26", p_ion="heat^4/2",
                 p_electron="p_ion", ux_ion=f"-{flux}/(heat^3*r^2*sqrt(1 - 2/r))",
                 ux_electron="ux_ion", bx=f"9*sqrt({sigma * temperature(3)**3})/r^2", exact="true")
    return [*state, f"constants.heat=exp({polynomial(list(map(float, fit)), 'log(r/8.3)/1.35')})",
            *species(1e7, 25), "geometry.name=kerr", "mesh.lower=3", "mesh.upper=20",
            "mesh.map_x=log", "boundary.x=problem", "time.end=100"]


def pipe_wave():
    """The lowest TM mode of an empty pipe, with an amplitude of 1e-3, for a period."""
    root = 2.404825557695773
    omega = math.hypot(root, math.pi)
    turning = f"1e-3*{bessel(1, f'{root}*r')}*sin(pi*x - {omega}*t)/{root}"
    return [*mhd(1, 1, r=NEUTRAL), "problem.exact=true",
            *keys("problem", ex=f"1e-3*{bessel(0, f'{root}*r')}*cos(pi*x - {omega}*t)",
                  ey=f"pi*{turning}", bz=f"{omega}*{turning}"),
            "geometry.name=cylindrical", "mesh.cells=2 1", "mesh.upper=2 1",
            "boundary.y_upper=conducting", f"time.end={2 * math.pi / omega}"]


def diffusing_column():
    """Friction lets an axial field of 1e-4 decay in its lowest mode."""
    root, eta, rate = ROOT_OF_J1, 0.02, DIFFUSION_RATE
    size = f"1e-4*exp(-{rate}*t)"
    return [*mhd(1, 0.1, r=1e5, mass_ratio=25), "problem.exact=true",
            *keys("problem", bx=f"{size}*{bessel(0, f'{root}*r')}", ey=0,
                  ez=f"{size}*{rate / root}*{bessel(1, f'{root}*r')}",
                  vz_ion=f"ez/({eta}*25e5)", vz_electron="-25*vz_ion"),
            f"physics.resistivity={eta}", "geometry.name=cylindrical", "mesh.cells=1 1",
            "mesh.upper=10 1", "boundary.y_upper=conducting", "time.end=3"]


def dipole():
    """Plasma at rest between two spheres, with a magnetisation of 1e4 at the inner one."""
    return [*mhd(1, 0.01, r=1e5, mass_ratio=25), "problem.az=100*sin(theta)/r^2",
            "geometry.name=spherical", "mesh.cells=16 16", "mesh.lower=1 0", "mesh.upper=10 pi",
            "mesh.map_x=log", "boundary.x=conducting", "physics.background_field=true",
            "time.end=10"]


def wald_field(spin=0.9):
    """A field that is 1e-3 far from the hole, in a hot gas without charge."""
    constants = keys("constants", a=spin, c2="cos(theta)^2", sig="r^2 + a^2*c2",
                     delta="r^2 - 2*r + a^2", big="(r^2 + a^2)^2 - a^2*delta*(1 - c2)")
    scale = "1e-3*a/(sig^2*sqrt(big))"
    state = keys(
        "problem", exact="true", az="5e-4*sqrt(big/sig)*sin(theta)*(1 - 4*a^2*r/big)",
        ex=f"{scale}*(2*r^2*(1 - c2)*sig - (r^2 + a^2)*(r^2 - a^2*c2)*(1 + c2))",
        ey=f"{scale}*2*a^2*r*sqrt(delta)*sin(theta)*cos(theta)*(1 + c2)")
    return [*mhd("(big/(sig*delta))^1.5", "(big/(sig*delta))^2", r=NEUTRAL), *constants, *state,
            "geometry.name=kerr", "geometry.spin=a", "mesh.cells=2 1",
            "mesh.lower=1.02+sqrt(1-a^2) 0", "mesh.upper=20 pi", "mesh.map_x=log",
            "boundary.x=problem", "time.end=20"]


def flow_along_axis(lorentz):
    return [*mhd(1, 0.02, (math.sqrt(1 - lorentz**-2), 0, 0), (1, 0, 0), 1e5, 1836, noise=1e-8),
            "geometry.name=cylindrical", "mesh.cells=8 6", "boundary.y_upper=conducting",
            "time.end=1e6", "time.max_steps=1000"]


def warped_box(dimension=2):
    """A periodic spacetime in which every function of the metric varies, with its maps."""
    z = "*cos(2*pi*z + 1)" if dimension == 3 else ""
    y = "y" if dimension > 1 else "0"
    return [*keys("geometry", name="custom", hx=f"1 + 0.1*sin(2*pi*(x + {y})){z}",
                  hy=f"1.2 + 0.15*cos(2*pi*x)*sin(2*pi*{y} + 2)",
                  hz=f"0.9 + 0.2*sin(2*pi*x + 3)*cos(2*pi*{y})",
                  lapse=f"0.8 + 0.1*cos(2*pi*(x - {y})){z}",
                  drag=f"0.1*sin(2*pi*x)*sin(2*pi*{y} + 1)" if dimension < 3 else 0),
            *(f"mesh.map_{axis}=s + 0.02*sin(2*pi*s)" for axis in "xyz"[:dimension])]


def imbalance(history):
    """The energy that the scheme has made or lost, over the total."""
    given = sum(values for name, values in history.items()
                if name in ("energy_pairs", "energy_cooling", "energy_force"))
    total = history["energy_total"] + history["energy_outflow"] - given
    total += history.get("energy_absorbed", 0)
    return np.abs(total / total[0] - 1).max()


def merged(settings):
    """Of two values for a key the later one counts."""
    return [*map("=".join, dict(setting.split("=", 1) for setting in settings).items())]
