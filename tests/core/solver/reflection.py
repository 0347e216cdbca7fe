"""What a boundary sends back of a wave packet whose wavelength in vacuum is 1."""

import numpy as np

# Both polarisations at once: Ez is one, and Ey with Bz the other.
PACKET = """
[constants]
w = 2*pi
k = w*sqrt(1 - plasma^2)
kx = k*cos(angle)
ky = k*sin(angle)
size = 1e-5*exp(-(x/length)^2)
wave = size*cos(kx*x + ky*y)
lag = size*sin(kx*x + ky*y)
r = max(w*plasma, 1e-3)
[problem]
name = custom
rho_ion = 0.5
rho_electron = 0.5
p_ion = 1e-4
p_electron = 1e-4
az = lag
ez = w*wave
bz = k*wave
ex = -w*sin(angle)*wave
ey = w*cos(angle)*wave
uy_ion = -r*lag
uz_ion = -r*lag
uy_electron = r*lag
uz_electron = r*lag
[ion]
charge_to_mass = r
[electron]
charge_to_mass = -r
[boundary]
x_lower = conducting
"""


def reflection(relplasma, preset, degrees=0, plasma=0, width=4, cells=16, kind="absorbing"):
    """The reflected amplitudes of Ez and Ey, and the run.

    A second run in a longer box has no reflection, so the difference of the two is the reflected
    packet. It is set against the second run's packet, which the scheme has damped as much.
    `plasma` is the plasma frequency over the wave's; `cells` counts those in a wavelength along x.
    """
    angle = np.radians(degrees)
    speed = np.sqrt(1 - plasma**2) * np.cos(angle)
    dx = 1 / (speed * cells)
    length = (1 + 2 * plasma) / speed
    reach, layer = round(3 * length / dx), round(width / dx)

    def run(out, beyond, *more):
        count = 3 * reach + layer + beyond
        lower = -(reach + layer) * dx
        mesh = [f"mesh.cells={count}", f"mesh.lower={lower}", f"mesh.upper={lower + count * dx}"]
        if degrees:
            mesh = [f"{key} {y}" for key, y in zip(mesh, (cells, 0, 1 / np.sin(angle)))]
        return relplasma.run(
            PACKET, *mesh, f"constants.plasma={plasma}", f"constants.angle={angle}",
            f"constants.length={length}", f"scheme.preset={preset}",
            f"time.end={2 * (reach + layer) * dx / speed}", *more, out=out)

    if kind == "absorbing":
        short = run("short", layer - reach, "boundary.x_upper=absorbing",
                    f"boundary.absorbing_width={layer * dx}")
    else:
        short = run("short", -reach, f"boundary.x_upper={kind}")
    long = run("long", reach + 2 * layer, "boundary.x_upper=outflow").snapshot()
    end, inner = short.snapshot(), 2 * reach + layer
    return [np.linalg.norm(end[name][:inner] - long[name][:inner]) / np.linalg.norm(long[name])
            for name in ("E/z", "E/y")], short
