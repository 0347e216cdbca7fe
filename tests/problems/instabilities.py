"""Each function runs one instability, and returns its growth rate and that of linear theory."""

import numpy as np

from linear_theory import Plasma, column_growth, layer_growth, uniform_growth


def slope(history, column, start):
    """Of the logarithm of a column, from the time `start` on."""
    late = history["time"] >= start
    return np.polyfit(history["time"][late], np.log(history[column][late]), 1)[0]


def keys(section, **values):
    return [f"{section}.{name}={value}" for name, value in values.items()]


def beams(relplasma, mode, lorentz, *more, share=0.5, k=None, cells=32):
    speed, temperature = np.sqrt(1 - lorentz**-2), 1e-3
    if mode == "two_stream":
        axis, k, column = 0, k or 0.6 * lorentz**-1.5 / speed, "energy_electric"
    else:
        axis, k, column = 1, k or lorentz**-0.5, "energy_magnetic"
    state = []
    for charge, v in (share, speed), (1 - share, -speed * share / (1 - share)):
        rho = charge * np.sqrt(1 - v * v)
        state += [rho, *(v / np.sqrt(1 - v * v) * np.eye(3)[axis]), temperature * rho]
    theory = uniform_growth(Plasma((-1, -1), 5 / 3), state + [0] * 6, k)
    run = relplasma.run(
        "beams", *keys("problem", mode=mode, lorentz=lorentz, share=share, temperature=temperature,
                       perturbation=1e-9),
        f"mesh.cells={cells}", f"mesh.upper={2 * np.pi / k}", f"time.end={10 / theory}",
        "output.history_every=1", *more)
    return slope(run.history(), column, 6 / theory) / 2, theory


def layer_run(relplasma, problem, plasma, k, wall, cells, end, *more):
    return relplasma.run(
        problem, f"mesh.cells={cells}", f"mesh.lower=0 {-wall}",
        f"mesh.upper={2 * np.pi / k} {wall}",
        f"ion.charge_to_mass={plasma.charges[0]}", f"electron.charge_to_mass={plasma.charges[1]}",
        f"physics.resistivity={plasma.resistivity}", f"time.end={end}", "output.history_every=2",
        *more).history()


def shear(relplasma, *more, speed=0.5, sigma_x=0, sigma_z=0, charges=(1000, -1000), cells="16x64"):
    k, wall = 0.45, 6
    ri, re = charges

    def profile(y):
        v = speed * np.tanh(y)
        lorentz = 1 / np.sqrt(1 - v * v)
        bx, bz = np.sqrt(5 * sigma_x), np.sqrt(5 * sigma_z)
        excess = bz * lorentz**2 * speed / np.cosh(y)**2 / (ri - re)
        return np.array(np.broadcast_arrays(
            re / (re - ri) + excess, lorentz * v, 0, 0, 0.5,
            ri / (ri - re) - excess, lorentz * v, 0, 0, 0.5,
            bx, 0, lorentz * bz, 0, lorentz * v * bz, 0))

    plasma = Plasma(charges)
    theory = layer_growth(plasma, profile, k, wall, ceiling=0.15)
    history = layer_run(
        relplasma, "kelvin_helmholtz", plasma, k, wall, cells, 7 / theory,
        *keys("problem", speed=speed, sigma_x=sigma_x, sigma_z=sigma_z, perturbation=1e-6), *more)
    history["uy"] = np.hypot(history["uy_sin"], history["uy_cos"])
    return slope(history, "uy", 4 / theory), theory


def tearing(relplasma, sigma, *more, resistivity=0.01, charges=(1e4, -1e4), guide_field=0,
            cells="20x96", e_folds=2, wall=4):
    k = 0.4
    ri, re = charges

    def profile(y):
        sheet = np.cosh(y)**-2
        rho = 1 / (5 * sigma) + sheet / 2
        drift = -sheet / (2 * ri * rho * re / (re - ri))
        return np.array(np.broadcast_arrays(
            rho * re / (re - ri), 0, 0, drift, rho / 2, rho * ri / (ri - re), 0, 0, -drift, rho / 2,
            np.tanh(y), 0, guide_field, 0, 0, 0))

    plasma = Plasma(charges, resistivity=resistivity)
    theory = layer_growth(plasma, profile, k, wall, ceiling=0.08)
    history = layer_run(
        relplasma, "harris", plasma, k, wall, cells, e_folds / theory,
        *keys("problem", sigma=sigma, guide_field=guide_field, perturbation=1e-6,
              hold=resistivity > 0), *more)
    return slope(history, "reconnected_flux", 0.4 * e_folds / theory), theory


def pinch(relplasma, mode, *more, sigma=1, temperature=0.1, axial_field=0, force_free=0, k=1,
          cells="16x48", e_folds=7):
    wall, rho = 8, 1 / (sigma * (1 + 4 * temperature))

    def profile(r):
        pinching = 2 / (1 + r * r)**2
        return np.array([rho + 0 * r, rho * temperature + (1 - force_free) * pinching,
                         np.sqrt(axial_field**2 + 2 * force_free * pinching), 2 * r / (1 + r * r)])

    theory = column_growth(profile, k, -1 if mode == "kink" else 0, wall)
    run = relplasma.run(
        "pinch", *keys("problem", mode=mode, sigma=sigma, temperature=temperature,
                       axial_field=axial_field, force_free=force_free, perturbation=1e-7),
        f"mesh.cells={cells}", f"mesh.upper={2 * np.pi / k}" + f" {wall}" * cells.count("x"),
        f"time.end={e_folds / theory}", "--overwrite", *more)
    return slope(run.history(), "amplitude", 0.6 * e_folds / theory), theory
