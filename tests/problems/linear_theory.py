"""Growth rates from the linearised two-fluid equations, written from docs/equations.md alone.

A state is an array of 16 primitives, (rho, ux, uy, uz, p) of each species, B and E, with any
further axes. Derivatives with respect to it are taken by a complex step. kappa is 1.
"""

from typing import NamedTuple

import numpy as np

# The variables that change sign in a conducting wall across y.
ODD = [2, 7, 11, 13, 15]


class Plasma(NamedTuple):
    charges: tuple
    gamma: float = 4 / 3
    resistivity: float = 0

    def terms(self, state):
        """The conserved variables, their fluxes along x and y, and their sources."""
        b, e = state[10:13], state[13:16]
        zero = 0 * b[0]
        conserved, fluxes, sources, flows = [], [[], []], [], []
        for r, fluid in zip(self.charges, (state[0:5], state[5:10])):
            rho, u, p = fluid[0], fluid[1:4], fluid[4]
            lorentz = np.sqrt(1 + (u * u).sum(0))
            inertia = rho + self.gamma / (self.gamma - 1) * p
            conserved += [rho * lorentz, *(inertia * lorentz * u), inertia * lorentz**2 - p]
            for axis, flux in enumerate(fluxes):
                stress = [inertia * u[axis] * u[n] + p * (n == axis) for n in range(3)]
                flux += [rho * u[axis], *stress, inertia * lorentz * u[axis]]
            sources += [zero, *(r * rho * (lorentz * e + np.cross(u, b, axis=0))),
                        r * rho * (u * e).sum(0)]
            flows.append(np.array([*u, lorentz]))
        (ri, re), ni, ne = self.charges, state[0], state[5]
        sources = np.array(sources + [zero] * 3 + [*-(ri * ni * flows[0] + re * ne * flows[1])[:3]])
        if self.resistivity:
            relative = flows[0][3] * flows[1][3] - (flows[0] * flows[1])[:3].sum(0)
            mean = (ri**2 * ni * flows[0] + re**2 * ne * flows[1]) / (ri**2 * ni + re**2 * ne)
            friction = self.resistivity * ri * re * ni * ne * (
                flows[0] - flows[1] + (relative - 1) * (ri + re) / (ri - re) * mean)
            sources[1:5] += friction
            sources[6:10] -= friction
        fluxes[0] += [zero, -e[2], e[1], zero, b[2], -b[1]]
        fluxes[1] += [e[2], zero, -e[0], -b[2], zero, b[0]]
        return np.array([conserved + [*b, *e], *fluxes, sources])

    def jacobians(self, state):
        """Those of terms(), indexed [term, point, row, column]."""
        step = 1e-30
        columns = [self.terms(state + 1j * step * unit[:, None]).imag / step for unit in np.eye(16)]
        return np.transpose(columns, (1, 3, 2, 0))


def uniform_growth(plasma, state, k):
    """The fastest growth of exp(i k x) in a uniform state."""
    inertia, along, _, source = plasma.jacobians(np.array(state, dtype=float)[:, None])[:, 0]
    return np.linalg.eigvals(np.linalg.solve(inertia, source - 1j * k * along)).real.max()


def layer_growth(plasma, profile, k, wall, points=40, crowding=0.85, ceiling=0.3):
    """The growth of exp(i k x) in the state profile(y), between walls at y = -wall and wall.

    Each variable is a series of cosines or, if odd at a wall, of sines, on points that crowd about
    y = 0. Inverse iteration finds the eigenvalue nearest to `ceiling`, which is the fastest of the
    modes that grow in place if that is slower than the ceiling.
    """
    angle = np.pi * (np.arange(points) + 0.5) / points
    y = wall / np.pi * (2 * angle - np.pi + crowding * np.sin(2 * angle))
    stretch = 2 * wall / np.pi * (1 + crowding * np.cos(2 * angle))
    n = np.arange(points)
    slopes, damping = [], []
    for row in range(16):
        waves = n + (row in ODD)
        basis = (np.sin if row in ODD else np.cos)(np.outer(angle, waves))
        # Without this the shortest waves, which have no right derivative, would grow.
        damping.append(basis * 3 * (waves / points)**24 @ np.linalg.inv(basis))
        # A variable's flux along y has the other parity.
        waves = n + (row not in ODD)
        phases = np.outer(angle, waves)
        basis, slope = ((np.cos(phases), -np.sin(phases)) if row in ODD
                        else (np.sin(phases), np.cos(phases)))
        slopes.append(slope * waves @ np.linalg.inv(basis) / stretch[:, None])

    inertia, along, across, source = plasma.jacobians(profile(y))
    operator = -np.einsum("rij,jrc->irjc", slopes, across).astype(complex)
    operator -= np.einsum("rij,jrc->irjc", damping, inertia)
    operator[n, :, n, :] += source - 1j * k * along
    operator = (np.linalg.inv(inertia) @ operator.reshape(points, 16, -1)).reshape(16 * points, -1)

    inverse = np.linalg.inv(operator - ceiling * np.eye(16 * points))
    mode = np.random.default_rng(1).normal(size=16 * points)
    for _ in range(2000):
        image = inverse @ mode
        factor = np.vdot(mode, image)
        if np.linalg.norm(image - factor * mode) < 1e-6 * abs(factor):
            return (ceiling + 1 / factor).real
        mode = image / np.linalg.norm(image)
    raise AssertionError("no mode grows in place")


def column_growth(profile, k, m, wall, gamma=4 / 3, modes=36):
    """The growth of exp(i (k x + m phi)) in a column at rest inside a wall, in the limit of ideal
    relativistic MHD. profile(r) gives rho, p, Bx and Bphi.

    Ritz's method on the energy principle. The field's E x B adds to the inertia of the enthalpy.
    """
    t, weights = np.polynomial.legendre.leggauss(4 * modes)
    squeeze = 2 * (wall + 2) / wall  # the points crowd about the axis
    r, stretch = 2 * (t + 1) / (squeeze - t - 1), 2 * squeeze / (squeeze - t - 1)**2
    basis = np.array([np.polynomial.Legendre.basis(n)(t) for n in range(modes)])
    slopes = np.array([np.polynomial.Legendre.basis(n).deriv()(t) for n in range(modes)]) / stretch
    (rho, p, bx, bphi), (_, dp, dbx, dbphi) = profile(r), np.imag(profile(r + 1e-30j)) / 1e-30
    none = 0 * basis
    # The displacements along x, r and phi; the second vanishes at the wall.
    radial, dradial = (1 - t) * basis, (1 - t) * slopes - basis / stretch
    shift = np.array([np.vstack([1j * basis, none, none]), np.vstack([none, radial, none]),
                      np.vstack([none, none, 1j * basis])])
    spread = (np.vstack([none, dradial, none]) + shift[1] / r + 1j * k * shift[0]
              + 1j * m / r * shift[2])
    b = np.array([bx + 0 * r, 0 * r, bphi])[:, None]
    current = np.array([dbphi + bphi / r, 0 * r, -dbx + 0 * r])[:, None]
    change = (1j * (k * bx + m * bphi / r) * shift - b * spread
              - shift[1] * np.array([dbx + 0 * r, 0 * r, dbphi - bphi / r])[:, None])

    def integral(one, other):
        return np.einsum("cip,cjp,p->ij", one.conj(), other, weights * stretch * r, optimize=True)

    energy = (integral(change, change) + integral(shift, np.cross(change, current, axis=0))
              + integral(spread[None], (gamma * p * spread + dp * shift[1])[None]))
    swept = np.cross(shift, b, axis=0)
    inertia = integral(shift, (rho + gamma / (gamma - 1) * p) * shift) + integral(swept, swept)
    squares = np.linalg.eigvals(np.linalg.solve(inertia, (energy + energy.conj().T) / 2))
    return np.sqrt(max(0, -squares.real.min()))
