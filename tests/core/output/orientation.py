"""A case in which a swap or a flip of axes shows: the axes differ in cells, spacing and origin."""

import numpy as np

CELLS = (12, 7, 5)
LOWER = (1.0, 2.0, 3.0)
UPPER = (4.0, 3.0, 5.0)

CONFIG = """
[problem]
name = custom
rho_ion = x + 10*y + 100*z
rho_electron = 2
p_ion = 3
p_electron = 4 + x
vx_ion = 0.1*x
vy_ion = 0.2
vz_ion = -0.3
vz_electron = 0.6
bx = 1
by = 2
bz = 3
ex = -0.1
ey = -0.2
ez = -0.3
[ion]
charge_to_mass = 1
[electron]
charge_to_mass = -1
[time]
end = 0.002
[output]
interval = 0.001
"""


def mesh(dimension, cells=CELLS):
    """The overrides that choose the mesh."""
    return [f"mesh.{key}=" + " ".join(map(str, values[:dimension]))
            for key, values in (("cells", cells), ("lower", LOWER), ("upper", UPPER))]


def density(x, y=0, z=0):
    return x + 10 * y + 100 * z


def centres(dimension, cells=CELLS):
    """The coordinates of each cell, indexed [x][y][z]."""
    return np.meshgrid(*(low + (np.arange(count) + 0.5) * (high - low) / count
                         for count, low, high in zip(cells[:dimension], LOWER, UPPER)),
                       indexing="ij")


def assert_initial_state(snapshot, dimension, cells=CELLS):
    position = centres(dimension, cells)
    x = position[0]
    expected = {
        "rho_ion": density(*position), "p_ion": 3, "rho_electron": 2, "p_electron": 4 + x,
        "v_ion/x": 0.1 * x, "v_ion/y": 0.2, "v_ion/z": -0.3,
        "lorentz_ion": (1 - 0.01 * x**2 - 0.13) ** -0.5,
        "v_electron/x": 0, "v_electron/y": 0, "v_electron/z": 0.6, "lorentz_electron": 1.25,
        "B/x": 1, "B/y": 2, "B/z": 3, "E/x": -0.1, "E/y": -0.2, "E/z": -0.3}
    assert snapshot.keys() == expected.keys()
    for name, value in expected.items():
        assert snapshot[name].shape == x.shape and snapshot[name].dtype == np.float64
        np.testing.assert_allclose(snapshot[name], value, rtol=1e-10, atol=1e-14, err_msg=name)
