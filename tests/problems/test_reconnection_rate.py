"""The history column reconnection_rate_global of harris, against the flux in the snapshots."""

import numpy as np
import pytest
from pytest import approx

# The perturbation puts an island in the middle, and the noise chooses the dominant X-point.
SHEET = ["problem.sigma=100", "problem.perturbation=-1", "problem.noise=0.3", "mesh.lower=-8",
         "mesh.upper=8", "physics.resistivity=0.002", "time.end=12", "output.history_every=1"]


def unreconnected_flux(snapshot, edges, rows):
    """The least, over x, of the most flux that lies between a point and the last of the rows."""
    bx = snapshot["B/x"] if snapshot["B/x"].ndim == 2 else snapshot["B/x"].mean(axis=2)
    return np.cumsum((bx * np.diff(edges))[:, :rows][:, ::-1], axis=1).max(axis=1).min()


@pytest.mark.parametrize("cells, more", [
    ((24, 32), []), ((25, 32), ["boundary.x=problem", "problem.perturbation=1"]),
    ((24, 32), ["mesh.map_y=sinh(2*s - 1)"]), ((16, 24, 3), []),
    ((24, 64), ["boundary.y=periodic", "mesh.lower=-8 -16", "mesh.upper=8 16"])],
    ids=["periodic", "open", "stretched", "3d", "two_sheets"])
def test_it_adds_up_to_the_flux_that_is_lost(relplasma, cells, more):
    settings = dict(word.split("=") for word in SHEET + more)
    run = relplasma.run("harris", *map("=".join, settings.items()),
                        "mesh.cells=" + "x".join(map(str, cells)))
    two = "boundary.y" in settings
    s = np.linspace(-1, 1, cells[1] + 1)
    edges = 8 * (np.sinh(s) / np.sinh(1) if "mesh.map_y" in settings else (1 + two) * s)
    first, last = (unreconnected_flux(run.snapshot(n), edges, cells[1] // (1 + two))
                   for n in (0, -1))
    history = run.history()
    rate = history["reconnection_rate_global"]
    assert first - last > 0.1
    assert np.sum((rate[1:] + rate[:-1]) / 2 * np.diff(history["time"])) == approx(first - last,
                                                                                   rel=0.03)
