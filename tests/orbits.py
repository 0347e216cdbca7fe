"""Runs with test particles, and their exact motion in uniform fields and in a dipole."""

import h5py
import numpy as np

from harness import read_table
from setups import keys, run_state

PUSHERS = ["guiding_centre", "full_orbit"]
# The gas is uncharged, so a uniform or a vacuum field stays as it is.
VACUUM = [*keys("problem", rho_ion=1, rho_electron=1, p_ion=1, p_electron=1),
          "ion.charge_to_mass=0", "electron.charge_to_mass=0"]


def components(name, vector):
    return {f"{name}{axis}": value for axis, value in zip("xyz", vector)}


def uniform(e, b):
    return [*VACUUM, *keys("problem", **components("e", e), **components("b", b))]


def given(relplasma, position, u):
    """Writes a file of particles, and returns the setting that starts from it."""
    position, u = np.broadcast_arrays(np.atleast_2d(position), np.atleast_2d(u))
    with h5py.File(relplasma.directory / "given.h5", "w") as file:
        for name, values in ("position", position), ("momentum", u):
            for axis, column in zip("xyz", values.T):
                file[f"data/0/particles/test/{name}/{axis}"] = column.astype(float)
    return "particles.path=given.h5"


def species(run, index=-1, name="test"):
    """A snapshot's particles, with `position` and `momentum` as [particle, axis]; or None."""
    with h5py.File(run.snapshot_files()[index], "r") as file:
        (iteration,) = file["data"].values()
        if f"particles/{name}" not in iteration:
            return None
        group = iteration[f"particles/{name}"]
        found = {key: item[...] for key, item in group.items() if isinstance(item, h5py.Dataset)}
        for record in "position", "momentum":
            found[record] = np.stack([group[record][axis][...] for axis in "xyz"], axis=-1)
    return found | {"lorentz": lorentz(found["momentum"])}


def tracks(run):
    """The columns as [time, particle], for a run in which none leaves."""
    table = read_table(run.path / "tracks.csv")
    columns = {name: values.reshape(-1, len(set(table["id"]))) for name, values in table.items()}
    for vector, stem in ("position", ""), ("u", "u"), ("e", "e"), ("b", "b"):
        columns[vector] = np.stack([columns[stem + axis] for axis in "xyz"], axis=-1)
    return columns


def lorentz(u):
    return np.sqrt(1 + (np.asarray(u)**2).sum(-1))


def boost(u, frame):
    """Four-velocities as the frame with the four-velocity `frame` sees them."""
    along = (u * frame).sum(-1) / (1 + lorentz(frame)) - lorentz(u)
    return u + along[..., None] * frame


def exact_orbit(e, b, charge_to_mass, u, time):
    """The displacement and the four-velocity in uniform fields, from the modes of their tensor."""
    tensor = np.zeros((4, 4))
    tensor[0, 1:] = tensor[1:, 0] = e
    tensor[1:, 1:] = np.cross(np.eye(3), b).T
    rates, modes = np.linalg.eig(charge_to_mass * tensor)
    sizes = np.linalg.solve(modes, [lorentz(u), *u])

    def event(proper):
        return (modes @ (sizes * np.expm1(rates * proper) / rates)).real

    early, late = 0, min(time, 40 / np.abs(rates.real).max())
    for _ in range(80):
        middle = (early + late) / 2
        early, late = (middle, late) if event(middle)[0] < time else (early, middle)
    return event(late)[1:], (modes @ (sizes * np.exp(rates * late))).real[1:]


def dipole_periods(pitch, u, charge_to_mass):
    """Of the bounce and the drift on the line through r = 1, where the equator has B = 1."""
    def field(latitude):
        return np.sqrt(1 + 3 * np.sin(latitude)**2) / np.cos(latitude)**6

    grid = np.linspace(0, 1.2, 200001)
    mirror = np.interp(1 / np.sin(pitch)**2, field(grid), grid)
    angles = (np.arange(200) + 0.5) * np.pi / 400
    latitude = mirror * np.sin(angles)
    cosine, sine2 = np.cos(latitude), np.sin(latitude)**2
    share = field(latitude) / field(mirror)
    speed = u / np.hypot(1, u)
    times = (cosine * np.sqrt((1 + 3 * sine2) / (1 - share)) * mirror * np.cos(angles)
             * np.pi / 400 / speed)
    curvature = 3 * (1 + sine2) / (cosine * (1 + 3 * sine2)**1.5)
    rates = u * speed * curvature * (1 - share / 2) / (charge_to_mass * field(latitude) * cosine**3)
    return 4 * times.sum(), 2 * np.pi * times.sum() / (rates * times).sum()


def measured_dipole_periods(relplasma, pitches, u, charge_to_mass, cells, *settings):
    """In a box that holds a piece of that field line; for each pitch angle at the equator."""
    start, pitches = 0.05, np.asarray(pitches)
    outwards = np.array([np.cos(start), np.sin(start), 0])
    velocity = u * (np.sin(pitches)[:, None] * outwards + np.cos(pitches)[:, None] * [0, 0, 1])
    position = np.tile(outwards, (len(pitches), 1))
    position -= np.cross(velocity, [0, 0, -1]) / charge_to_mass
    track = tracks(run_state(
        relplasma, *VACUUM, "problem.ax=-y/hypot(x, y, z)^3", "problem.ay=x/hypot(x, y, z)^3",
        "physics.background_field=true", f"mesh.cells={cells}", "mesh.lower=0.6 -0.12 -0.44",
        "mesh.upper=1.12 0.2 0.44", *(f"boundary.{axis}=problem" for axis in "xyz"), "time.end=9",
        given(relplasma, position, velocity), f"particles.charge_to_mass={charge_to_mass}",
        f"particles.tracks={len(pitches)}", *settings))
    centre = track["position"]
    if "particles.pusher=full_orbit" in settings:
        b = track["b"]
        centre = centre + np.cross(track["u"], b) / (charge_to_mass * (b**2).sum(-1)[..., None])
    periods = []
    for time, (x, y, z) in zip(track["time"].T, centre.transpose(1, 2, 0)):
        rises = np.flatnonzero((z[:-1] < 0) & (z[1:] >= 0) & (time[1:] > 1))
        last = slice(rises[-1], rises[-1] + 2)
        end = np.interp(0, z[last], time[last])
        angle = np.arctan2(y, x)
        periods.append((end / len(rises),
                        2 * np.pi * end / (np.interp(end, time, angle) - angle[1])))
    return np.array(periods)
