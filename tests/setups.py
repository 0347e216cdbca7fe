"""States for the problem `custom` that several tests share, as lists of overrides.

Units are Heaviside. With the mass ratio M the density is split M : 1, the pressure is split
equally, and r_e = -M r_i.
"""

import math

import numpy as np

ACCURATE, PAPER = "scheme.preset=accurate", "scheme.preset=paper"
TUBE = ["mesh.lower=-0.5", "mesh.upper=0.5", "boundary.x=outflow", "time.end=0.4"]


def keys(section, **values):
    return [f"{section}.{name}={value}" for name, value in values.items()]


def species(r, mass_ratio=1, gamma="4/3"):
    return [*keys("ion", charge_to_mass=r, gamma=gamma),
            *keys("electron", charge_to_mass=f"-{mass_ratio}*({r})", gamma=gamma)]


def mhd(rho, p, v=(0, 0, 0), b=(0, 0, 0), r=1e5, mass_ratio=1, gamma="4/3", noise=0):
    """Both species move at v, and E = -v x B. `noise` is relative, in rho and in each pressure."""
    state = {"rho_ion": f"({rho})*(1 + {noise}*noise)*{mass_ratio}/({mass_ratio} + 1)",
             "rho_electron": f"rho_ion/{mass_ratio}",
             "p_ion": f"({p})*(1 + {noise}*noise2)/2",
             "p_electron": f"({p})*(1 + {noise}*noise3)/2"}
    for n, axis in enumerate("xyz"):
        one, two = "xyz"[(n + 1) % 3], "xyz"[(n + 2) % 3]
        state |= {f"v{axis}_ion": v[n], f"v{axis}_electron": f"v{axis}_ion", f"b{axis}": b[n],
                  f"e{axis}": f"v{two}_ion*b{one} - v{one}_ion*b{two}"}
    return keys("problem", **state) + species(r, mass_ratio, gamma)


def speed(lorentz):
    return math.sqrt(1 - 1 / lorentz**2)


def centres(cells, lower=-0.5, upper=0.5):
    return lower + (upper - lower) * (np.arange(cells) + 0.5) / cells


def total(snapshot, name):
    return snapshot[f"{name}_ion"] + snapshot[f"{name}_electron"]


def collision(lorentz, sigma, mass_ratio, r=1e5, cells=400):
    """Two cold streams meet across a field."""
    return [*mhd(1, 0.01, (f"x < 0 ? {speed(lorentz)} : -{speed(lorentz)}", 0, 0),
                 (0, lorentz * math.sqrt(sigma), 0), r, mass_ratio), *TUBE, f"mesh.cells={cells}"]


def shocked_state(snapshot, shock_speed):
    """The total density and pressure of a collision, clear of the middle and of the shock."""
    share = centres(len(snapshot["rho_ion"])) / (shock_speed * snapshot.time)
    return [np.median(total(snapshot, name)[(share > 0.3) & (share < 0.7)])
            for name in ("rho", "p")]


def mhd_tube(mass_ratio, r, cells=400):
    """Brio and Wu's."""
    return [*mhd("x < 0 ? 1 : 0.125", "x < 0 ? 1 : 0.1", b=(0.5, "x < 0 ? 1 : -1", 0), r=r,
                 mass_ratio=mass_ratio, gamma=2), *TUBE, f"mesh.cells={cells}"]


def turbulence(cells=48):
    """Three modes of the flux decay in a pair plasma whose magnetisation is 100."""
    modes = "+".join(f"{size}*sin(2*pi*{kx}*x + {a})*sin(2*pi*{ky}*y + {b})" for size, kx, a, ky, b
                     in ((1, 1, 1, 2, 2), (1, 2, 4, 1, 0.3), (0.7, 2, 2.2, 2, 5)))
    return [*mhd(0.01, 0.001, b=(0, 0, 1), r=1e6), f"problem.az=({modes})/(4*pi)",
            f"mesh.cells={cells} {cells}", "time.end=3"]


def beam(inside, r):
    """A light pair beam at a Lorentz factor of 10 where `inside` holds, in a plasma at rest."""
    return [*mhd(f"{inside} ? 0.01 : 1", 0.001, (f"{inside} ? sqrt(0.99) : 0", 0, 0), r=r),
            "boundary.x_lower=problem", "boundary.x_upper=outflow"]


def jet():
    inside = "x < 0.3 && abs(y) < 1"
    return [*(key for key in beam(inside, 1e4) if not key.startswith("problem.bz")),
            f"problem.bz={inside} ? 0.1*y : 0", "mesh.cells=96 64", "mesh.lower=0 -4",
            "mesh.upper=12 4", "boundary.y=outflow", "time.end=14"]


def electron_beams():
    """Two beams at a Lorentz factor of 2. The start's Gauss error stands for the ions."""
    wave = "1e-8*cos(sqrt(0.5)*x)"
    return [*keys("problem", rho_ion=f"(1 + {wave})/2", rho_electron=f"(1 - {wave})/2", p_ion=5e-4,
                  p_electron=5e-4, vy_ion="sqrt(0.75)", vy_electron="-vy_ion"),
            "ion.charge_to_mass=-1", "electron.charge_to_mass=-1", "mesh.cells=64",
            "mesh.upper=2*pi/sqrt(0.5)", "time.end=20", "output.history_every=1"]


def lumpy(r=10):
    """Unequal masses and every component in play, neutral and periodic, on a mesh of any shape."""
    lumps = "(1 + 0.5*sin(2*pi*x)*cos(2*pi*y)*cos(2*pi*z))"
    one, other = "0.3*sin(2*pi*y)", "0.2*cos(2*pi*(x + z))"
    return [*keys("problem", rho_ion=lumps, rho_electron=f"{lumps}/16", p_electron=0.2,
                  p_ion="0.5 + 0.2*cos(2*pi*(x + y))", vx_ion=f"0.4 + {one}", vz_ion=other,
                  vx_electron=f"0.4 + {one}", vy_electron=other, bz=0.7, ey=0.3,
                  ax="0.05*sin(2*pi*y)*sin(2*pi*z)", ay="0.05*sin(2*pi*x)*sin(2*pi*z)",
                  az="0.1*sin(2*pi*x)*cos(2*pi*y)"),
            *species(r, 16), "ion.gamma=5/3", "time.end=0.3"]


def five_steps():
    """The state of which an independent implementation has taken five steps."""
    def mass(name):
        return f"(1 + 0.3*sin(a + 1)*cos(b))*sqrt(1 - vx_{name}^2 - vy_{name}^2 - vz_{name}^2)"

    return [
        *keys("constants", a="2*pi*x", b="2*pi*y/0.9"), *species(0.25, 4),
        *keys("problem", rho_ion=f"0.8*{mass('ion')}", rho_electron=f"0.2*{mass('electron')}",
              p_ion="0.5*exp(sin(a - b))", p_electron="0.3 + 0.1*cos(a + b)", vx_ion="0.3*sin(b)",
              vy_ion="0.2*cos(a)", vz_ion="0.1*sin(a + b)", vx_electron="0.2*sin(b + 1)",
              vy_electron="0.3*cos(a + 2)", vz_electron="-0.1*cos(a)", bx="0.5 + sin(b)",
              by="cos(2*a)", bz="0.3*sin(a)*sin(b)", ez="0.2*cos(a - b)"),
        "mesh.cells=10 8", "mesh.upper=1 0.9", "time.max_steps=5", "time.cfl=0.8"]


def with_taub_mathews(settings, names=("ion", "electron")):
    """The same settings, with the gas of Taub and Mathews for these species."""
    return [*(key for key in settings if key.partition(".gamma=")[0] not in names),
            *(f"{name}.gas=taub_mathews" for name in names)]


def run_state(relplasma, *settings, **options):
    """Runs `custom`. Of two values for a key the later one counts."""
    merged = dict(setting.split("=", 1) for setting in settings if not setting.startswith("-"))
    return relplasma.run("custom", *map("=".join, merged.items()), "--overwrite",
                         *(flag for flag in settings if flag.startswith("-")), **options)


def alarms(run):
    """The warnings about the scheme, as against those about the initial state."""
    return [line for line in run.process.stderr.splitlines() if "the initial state" not in line]


def books(history):
    """The greatest relative error in the budgets of the two masses and of the energy."""
    errors = []
    for name in ("mass_ion", "mass_electron", "energy"):
        held = history[name + "_total" * (name == "energy")]
        kept = held + history[f"{name}_outflow"] + history.get(f"{name}_absorbed", 0)
        if name == "energy":
            kept = kept - history.get("energy_force", 0)
        errors.append(np.abs(kept - kept[0]).max() / held[0])
    return max(errors)
