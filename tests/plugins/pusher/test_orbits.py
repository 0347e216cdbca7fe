"""Both pushers against exact orbits, and against each other in a changing field."""

import numpy as np
import pytest

import orbits
import setups
from orbits import PUSHERS, boost, given, lorentz, species, tracks, uniform
from setups import keys, run_state

# So wide that no particle wraps, and a step lasts about 0.01.
LINE = ["mesh.cells=8", "mesh.lower=-40", "mesh.upper=40", "time.cfl=0.001"]


def push(relplasma, e, b, u, charge_to_mass, end, *settings):
    return run_state(relplasma, *uniform(e, b), *LINE, given(relplasma, [0, 0, 0], u),
                     f"particles.charge_to_mass={charge_to_mass}", f"time.end={end}", *settings)


@pytest.mark.parametrize("pusher, b, charge_to_mass", [
    ("guiding_centre", 0, -3), ("full_orbit", 2, -3), ("guiding_centre", 1e4, -3),
    ("guiding_centre", 0, 1e7), ("guiding_centre", 1, 1e7)])
def test_motion_along_a_uniform_e(relplasma, pusher, b, charge_to_mass):
    along = np.array([2, -1, 2]) / 3
    end = species(push(relplasma, 0.5 * along, b * along, 0.7 * along, charge_to_mass, 2,
                       f"particles.pusher={pusher}"))
    u = 0.7 + charge_to_mass
    gain = np.hypot(1, u) - np.hypot(1, 0.7)
    assert end["momentum"][0] == pytest.approx(u * along, rel=1e-12)
    assert end["position"][0] == pytest.approx(gain / (0.5 * charge_to_mass) * along, abs=1e-4)
    works = end["work_parallel"][0], end["work_perpendicular"][0]
    assert works == pytest.approx((gain, 0) if b else (0, gain), abs=1e-11 * gain)


@pytest.mark.parametrize("pusher, charge_to_mass", [
    ("full_orbit", 5), ("full_orbit", 1e3), ("guiding_centre", 100), ("guiding_centre", 1e7)])
def test_gyration_keeps_the_energy(relplasma, pusher, charge_to_mass):
    u = np.random.default_rng(1).normal(size=(9, 3)) * np.logspace(-4, 2, 9)[:, None]
    b = np.array([0.3, -0.5, 0.8])
    end = species(push(relplasma, [0, 0, 0], b, u, charge_to_mass, 30,
                       f"particles.pusher={pusher}"))
    assert (end["momentum"]**2).sum(-1) == pytest.approx((u**2).sum(-1), rel=1e-12, abs=0)
    assert end["position"] @ b == pytest.approx(30 * u @ b / lorentz(u), rel=1e-9)


@pytest.mark.parametrize("pusher, charge_to_mass", [
    ("full_orbit", 1), ("full_orbit", 1e4), ("guiding_centre", 1e7)])
def test_the_drift_at_a_lorentz_factor_of_10(relplasma, pusher, charge_to_mass):
    frame = np.array([0, np.sqrt(99), 0])
    own = np.array([[0, 0, 0], [0.4, 0.3, 0]])
    end = species(push(relplasma, [-frame[1], 0, 0], [0, 0, 10], boost(own, -frame),
                       charge_to_mass, 2, f"particles.pusher={pusher}"))
    assert lorentz(boost(end["momentum"], frame)) == pytest.approx(lorentz(own), rel=1e-10)
    assert end["position"][0] == pytest.approx(0.2 * frame, abs=1e-12)
    assert end["position"][1] == pytest.approx(0.2 * frame, abs=11 / charge_to_mass)


@pytest.mark.parametrize("seed", range(4))
def test_random_uniform_fields(relplasma, seed):
    """Resolved, and with the centre followed from the start or until E along B makes it too fast.
    """
    random = np.random.default_rng(seed)
    b, e = random.normal(size=(2, 3))
    u = random.normal(size=(6, 3)) * np.logspace(-1, 1, 6)[:, None]
    end = species(push(relplasma, e, b, u, 2, 1))
    exact = np.array([orbits.exact_orbit(e, b, 2, own, 1) for own in u])
    assert end["position"] == pytest.approx(exact[:, 0], abs=1e-4)
    assert end["momentum"] == pytest.approx(exact[:, 1], abs=3e-4)

    across = np.cross(b, e)
    for charge_to_mass, parallel in (-1e6, 1e-5), (1e4, 1e-2):
        e = (0.8 * across / np.linalg.norm(across) + parallel * b / np.linalg.norm(b)) * (b @ b)**.5
        end = species(push(relplasma, e, b, u, charge_to_mass, 1))
        exact = np.array([orbits.exact_orbit(e, b, charge_to_mass, own, 1) for own in u])
        radius = 3 * lorentz(u)[:, None] / abs(charge_to_mass) / np.linalg.norm(b)
        assert (np.abs(end["position"] - exact[:, 0]) < 2 * radius + 1e-3).all()
        assert end["momentum"] @ b == pytest.approx(exact[:, 1] @ b, rel=2e-3)


@pytest.mark.parametrize("pusher, charge_to_mass", [("full_orbit", 600), ("guiding_centre", 3e3)])
def test_bounce_and_drift_in_a_dipole(relplasma, pusher, charge_to_mass):
    pitches = np.radians([45, 60, 75])
    measured = orbits.measured_dipole_periods(relplasma, pitches, 2, charge_to_mass, "13 8 22",
                                              f"particles.pusher={pusher}")
    exact = np.array([orbits.dipole_periods(pitch, 2, charge_to_mass) for pitch in pitches])
    print(measured / exact)
    assert np.abs(measured) == pytest.approx(exact, rel=0.02)
    assert (measured[:, 1] > 0).all()  # a positive charge goes round a moment along +z so


@pytest.mark.parametrize("mass_ratio, cells, amplitude", [(1, "36 24", 1.5), (1836, "48", 4)])
def test_an_ideal_alfven_wave_gives_no_energy(relplasma, mass_ratio, cells, amplitude):
    """Its frame has no E, so there every particle keeps its energy."""
    def wave(*settings):
        return relplasma.run("circular_wave", f"mesh.cells={cells}", "problem.b0=2",
                             f"problem.amplitude={amplitude}",
                             *setups.species(1e7, mass_ratio), "time.end=3",
                             "particles.count=200", "particles.tracks=200",
                             "particles.track_every=10", "--overwrite", *settings)

    cold = tracks(wave())
    print(np.abs(cold["lorentz"] / cold["lorentz"][0] - 1).max(), cold["lorentz"].mean())
    assert cold["lorentz"].min() > 1.2
    assert cold["lorentz"] == pytest.approx(cold["lorentz"].mean(), rel=0.03)
    assert np.abs(cold["work_parallel"]).max() < 1e-3 * cold["lorentz"].mean()

    hot = tracks(wave("particles.temperature=1"))
    k = np.array([1, 1 if " " in cells else 0, 0]) / np.sqrt(len(cells.split()))
    across = hot["b"] - (hot["b"] @ k)[..., None] * k
    speed = (np.cross(hot["e"], across) @ k).sum() / (across**2).sum()
    energy = lorentz(boost(hot["u"], speed / np.sqrt(1 - speed**2) * k))
    print(np.abs(energy / energy[0] - 1).max(), energy[-1].mean() / energy[0].mean())
    assert energy[-1] == pytest.approx(energy[0], rel=0.05)
    assert energy[-1].mean() == pytest.approx(energy[0].mean(), rel=0.01)


def test_guiding_centres_follow_the_orbits_in_a_fast_changing_flow(relplasma):
    """The difference between the two signs of the charge is twice the drifts of first order."""
    flow = [*setups.mhd("1 + 0.3*sin(2*pi*x)", 0.3, ("0.5*sin(2*pi*y)", "0.4 + 0.3*cos(2*pi*x)",
                                                     "0.3*sin(2*pi*(x + y))"),
                        ("0.4*cos(2*pi*y)", "0.3 + 0.6*sin(2*pi*x)", 1), r=1e7),
            "mesh.cells=64 48", "mesh.map_y=s + 0.05*sin(2*pi*s)", "time.end=0.2",
            *keys("particles", count=300, temperature=0.5, tracks=300)]

    def ends(pusher):
        """For a positive charge, the energy in the drift frame; and the mean guiding centres."""
        centres = []
        for charge_to_mass in -2e4, 2e4:
            track = tracks(run_state(relplasma, *flow, f"particles.pusher={pusher}",
                                     f"particles.charge_to_mass={charge_to_mass}"))
            e, b, u = (track[name][-1] for name in "ebu")
            b2 = (b**2).sum(-1)[:, None]
            drift = np.cross(e, b) / b2
            centres.append(track["position"][-1])
            if pusher == "full_orbit":  # the centre's event is r / (B^2 - E^2) times F u away
                scale = charge_to_mass * (b2 - (e**2).sum(-1)[:, None])
                force, power = lorentz(u)[:, None] * e + np.cross(u, b), (e * u).sum(-1)[:, None]
                frame = lorentz(u)[:, None] - (u * drift).sum(-1)[:, None]
                velocity = drift + b * (u * b).sum(-1)[:, None] / b2 * (
                    1 - (drift**2).sum(-1)[:, None]) / frame
                centres[-1] = centres[-1] + (force - velocity * power) / scale
        energy = (lorentz(u) - (u * drift).sum(-1)) / np.sqrt(1 - (drift**2).sum(-1))
        return energy, centres[1], wrapped(centres[1] - centres[0])

    def wrapped(distance):
        return (distance + 0.5) % 1 - 0.5

    (energy, centre, drift), (true_energy, true_centre, true_drift) = map(ends, PUSHERS)
    print(np.abs(energy / true_energy - 1).max(), np.abs(wrapped(centre - true_centre)).max(),
          np.median(np.abs(drift - true_drift)), np.median(np.abs(true_drift)))
    assert energy == pytest.approx(true_energy, rel=0.01)
    assert np.abs(wrapped(centre - true_centre)).max() < 1e-3
    # The orbits scatter about that, by terms of the same order that depend on the first phase.
    print((drift * true_drift).sum(0) / (drift**2).sum(0))
    assert (drift * true_drift).sum() / (drift**2).sum() == pytest.approx(1, abs=0.05)


def test_guided_particles_in_a_fast_flow_keep_their_spectrum(relplasma):
    run = run_state(relplasma, *uniform([-3, 0, 0], [0, 0, 10**0.5]), "mesh.cells=8", "time.end=3",
                    *keys("particles", count=40000, temperature=2, uy=3, charge_to_mass=1e7))
    first, last = species(run, 0), species(run)
    assert last["momentum"].mean(0) == pytest.approx(first["momentum"].mean(0), abs=0.3)
    shares = [0.1, 0.5, 0.9]
    assert np.quantile(last["lorentz"], shares) == pytest.approx(
        np.quantile(first["lorentz"], shares), rel=0.03)


def test_nulls_that_move_with_an_ideal_plasma_make_no_tail(relplasma):
    run = relplasma.run("orszag_tang", "mesh.cells=32 32", "time.end=0.15", setups.ACCURATE,
                        "ion.charge_to_mass=1e7", "electron.charge_to_mass=-1e7",
                        *keys("particles", count=5000, temperature=0.1))
    print(run.history()["particles_lorentz_max"])
    assert run.history()["particles_lorentz_max"][-1] < 6


def test_a_false_parallel_field_is_warned_of(relplasma):
    def warnings(integrator):
        return relplasma.run("circular_wave", setups.PAPER, *setups.species(1e4), "--overwrite",
                             "particles.count=1", "time.max_steps=1",
                             f"integrator.name={integrator}").process.stderr

    assert "false E along B" in warnings("imex_ssp2")
    assert "false E along B" not in warnings("imex_ars2")


def test_too_many_substeps_end_the_run(relplasma):
    said = run_state(relplasma, *uniform([0, 0, 0], [0, 0, 1]), *keys(
        "particles", count=1, charge_to_mass=1e9, pusher="full_orbit"), status=2).process.stderr
    assert "full_orbit.max_substeps" in said and "guiding_centre" in said
