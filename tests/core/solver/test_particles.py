"""Where test particles start, what the sides do to them, and their files."""

import h5py
import numpy as np
import pytest

import setups
from harness import assert_same_fields, contents
from orbits import VACUUM, boost, given, lorentz, species, tracks, uniform
from setups import keys, run_state

FREE = [*VACUUM, "mesh.cells=8 6", "mesh.upper=2 1"]


def start(relplasma, *settings):
    return species(run_state(relplasma, *settings, "time.max_steps=0"))


@pytest.mark.parametrize("mesh", [
    ["mesh.cells=64"], ["mesh.cells=40 3 4", "mesh.map_x=finer 4 at 0.3"]])
def test_they_start_by_the_density(relplasma, mesh):
    found = start(relplasma, *VACUUM, *mesh, "problem.rho_ion=1 + x", "tracers.far=x > 0.5",
                  *keys("particles", count=20001, density="(rho_ion - 1)*(1 + 0*tracer_far)"))
    assert (found["id"] == np.arange(20001)).all()
    assert np.sort(found["position"][:, 0])**2 == pytest.approx(np.linspace(0, 1, 20001), abs=0.01)
    assert not found["momentum"].any()


@pytest.mark.parametrize("temperature", [1e-4, 0.7, 50])
def test_they_have_the_momentum_and_pressure_of_a_moving_gas(relplasma, temperature):
    flow = np.array([1.5, -2, 0.5])
    u = start(relplasma, *FREE, *keys("particles", count=100000, temperature=temperature,
                                      ux=flow[0], uy=flow[1], uz=flow[2]))["momentum"]
    energy = np.linspace(0, 40, 40001) * temperature
    weight = (1 + energy) * np.sqrt(energy * (2 + energy)) * np.exp(-energy / temperature)
    enthalpy = 1 + (energy * weight).sum() / weight.sum() + temperature
    scatter = 4 * u.std(axis=0).max() / np.sqrt(len(u))
    assert u.mean(axis=0) == pytest.approx(enthalpy * flow, abs=scatter)
    # Weighted so, the mesh's particles are those that the gas's own frame counts.
    own = boost(u, flow)
    counted = lorentz(own) / lorentz(u)
    pressure = np.average(own**2 / lorentz(own)[:, None], axis=0, weights=counted)
    assert pressure == pytest.approx(temperature, rel=0.03)


def test_they_start_with_the_flow_at_the_time_given(relplasma):
    run = run_state(relplasma, *setups.mhd(1, 1, (0, 0, "0.5*sin(2*pi*x)")), "mesh.cells=64",
                    "time.end=0.2", *keys("particles", count=50, start=0.123, tracks=50))
    assert species(run, 0) is None and run.history()["particles_count"][0] == 0
    track = tracks(run)
    assert (track["time"][0] == 0.123).all()
    assert track["uz"][0] / track["lorentz"][0] == pytest.approx(
        0.5 * np.sin(2 * np.pi * track["x"][0]), abs=2e-3)


@pytest.mark.parametrize("kind, end, speed", [
    ("periodic", 0.5, 0.6), ("mirror", 1.5, -0.6), ("conducting", 1.5, -0.6)])
def test_sides_wrap_and_reflect(relplasma, kind, end, speed):
    found = species(run_state(relplasma, *FREE, f"boundary.x={kind}", "time.end=1",
                              given(relplasma, [1.9, 0.5, 7], [0.75, 0, 0])))
    assert found["position"][0] == pytest.approx([end, 0.5, 7])
    assert found["momentum"][0] == pytest.approx([speed * 1.25, 0, 0])


@pytest.mark.parametrize("settings, edge", [
    *(([f"boundary.x={kind}"], 2) for kind in ("outflow", "problem", "diode", "radiating")),
    (["boundary.x=absorbing", "boundary.absorbing_width=0.5"], 1.5),
    (["body.inside=abs(x - 1.5) < 0.25"], 1.25)])
def test_those_that_leave_are_counted_with_their_energy(relplasma, settings, edge):
    run = run_state(relplasma, *FREE, "mesh.cells=32 6", *settings, "time.end=2",
                    given(relplasma, [1, 0.5, 0], [[0, 2, 0], [0.75, 0, 0]]))
    gone, history = species(run, name="escaped"), run.history()
    assert list(gone["id"]) == [1] and list(species(run)["id"]) == [0]
    assert 0 < gone["time"][0] - (edge - 1) / 0.6 < history["dt"].max()
    assert [history[f"particles_{name}"][-1] for name in (
        "count", "energy", "escaped", "energy_escaped")] == pytest.approx([1, 5**0.5 - 1, 1, 0.25])


@pytest.mark.parametrize("kind, b", [("mirror", (1, 0, 0)), ("conducting", (1, 0.7, 0.4))])
def test_guided_particles_stay_even_between_walls(relplasma, kind, b):
    run = run_state(relplasma, *uniform((0, 0, 0), b), "mesh.cells=32", f"boundary.x={kind}",
                    "time.end=10", *keys("particles", count=4000, temperature=1,
                                         charge_to_mass=1e6))
    first, last = species(run, 0), species(run)
    assert last["lorentz"] == pytest.approx(first["lorentz"], rel=1e-11)
    # Where B is oblique to a wall, a bounce takes a few steps, and the last cell holds too many.
    counts = np.histogram(last["position"][:, 0], 6, (1 / 32, 31 / 32))[0]
    assert counts == pytest.approx(4000 * 5 / 32, rel=0.15)


@pytest.mark.parametrize("charge_to_mass", [100, 3000])
def test_bounces_against_an_electric_field_add_no_energy(relplasma, charge_to_mass):
    run = run_state(relplasma, *uniform((10 / charge_to_mass, 0, 0), (1, 0, 0)), "mesh.cells=32",
                    "boundary.x=conducting", "time.end=30", *keys(
                        "particles", count=64, density="x > 0.8", charge_to_mass=charge_to_mass))
    first, last = (found["lorentz"] - 10 * found["position"][:, 0]
                   for found in (species(run, 0), species(run)))
    print(np.abs(last - first).max(), (last - first).mean())
    assert last == pytest.approx(first, abs=0.3) and abs((last - first).mean()) < 0.1


LIVELY = [*setups.lumpy(100), "time.end=0.6", "output.history_every=3", "output.interval=0.3",
          *keys("particles", count=1500, temperature=1, start=0.05, tracks=7, track_ids="3 1499",
                density="rho*j", charge_to_mass=-900),
          "quantities.heat=ohm_ion_scheme_x*jx + e_dot_b", "output.fields=default heat e_comoving",
          "probes.fields=heat bz"]
LAYOUTS = [
    (["mesh.cells=24", "probes.one=0.7", "boundary.x_lower=mirror", "boundary.x_upper=diode"], 3),
    (["mesh.cells=16 8", "probes.one=0.7 0.2", "boundary.y=conducting",
      "mesh.map_x=s + 0.1*sin(2*pi*s)", "output.compression=gzip"], 4),
    (["mesh.cells=6 8 8", "probes.one=0.7 0.2 0.5", "boundary.z=outflow"], 4)]


def results(run):
    return {name: data for name, data in contents(run.path).items()
            if name.endswith(("tracks.csv", "one.csv")) or name.startswith("snapshots/")}


@pytest.mark.parametrize("layout, ranks", LAYOUTS)
def test_the_same_bits_however_the_run_is_split(relplasma, mpi, layout, ranks):
    def files(run):
        """Ranks lay a file out in another way."""
        return [{name: values.tobytes() for name, values in found.items()} for found in (
            run.snapshot(), species(run), species(run, 1), species(run, name="escaped") or {})]

    whole = run_state(relplasma, *LIVELY, *layout)
    assert results(run_state(relplasma, *LIVELY, *layout, out="threads", threads=3)) == results(
        whole)
    run_state(relplasma, *LIVELY, *layout, "time.max_steps=9", out="split", ranks=ranks)
    split = relplasma.run(relplasma.directory / "split/config.ini", "--restart", out="split",
                          *["time.max_steps=none"], ranks=2)
    assert (split.path / "tracks.csv").read_text() == (whole.path / "tracks.csv").read_text()
    assert (split.path / "probes/one.csv").read_text() == (
        whole.path / "probes/one.csv").read_text()
    for name in "particles_energy", "particles_work_parallel", "particles_energy_escaped":
        assert split.history()[name][-1] == whole.history()[name][-1]
    (stop,) = (path for path in split.snapshot_files() if path.name.endswith("09.h5"))
    if not (whole.path / "snapshots" / stop.name).exists():
        stop.unlink()
    assert files(split) == files(whole)


@pytest.mark.parametrize("preset", ["accurate", "paper"])
def test_they_leave_the_fluids_alone(relplasma, preset):
    settings = [*setups.lumpy(), "mesh.cells=12 8", "boundary.y=outflow", f"scheme.preset={preset}"]
    assert_same_fields(run_state(relplasma, *settings).snapshot(),
                       run_state(relplasma, *settings, "particles.count=99").snapshot())


def test_a_restart_may_add_them_but_not_change_them(relplasma):
    def again(*settings, **options):
        return relplasma.run("custom", *FREE, "--restart", *settings, **options)

    again("time.end=1")
    run = again("time.end=2", "particles.count=5", "particles.uz=0.75", "particles.track_ids=4",
                "particles.track_every=1000")
    assert tracks(run)["time"].tolist() == [[1]]
    assert species(run)["position"][:, 2] == pytest.approx(0.6)
    for change in ["particles.count=6", "particles.uz=0.75"], ["particles.count=5"], []:
        assert "the particles have started" in again("time.end=3", *change, status=2).process.stderr
    run = again("time.end=3", "particles.count=5", "particles.uz=0.75", "particles.track_ids=4")
    assert tracks(run)["z"][[0, 1, -1], 0] == pytest.approx([0, 0.6, 1.2])

    with h5py.File(run.checkpoint_files()[-1], "r+") as file:
        file["particles/inside_2"][3] += 1e-9
    run = again("time.end=3", "particles.count=5", "particles.uz=0.75")
    assert "its particles have a wrong checksum" in run.process.stderr
    assert species(run)["position"][:, 2] == pytest.approx(1.2, abs=1e-12)


def test_regridding_takes_them_along(relplasma):
    old = run_state(relplasma, *LIVELY, *LAYOUTS[0][0], "time.end=0.3", out="old")
    assert "the particles have started" in relplasma.regrid(
        old, "mesh.cells=36", "particles.seed=2", status=2).process.stderr
    new = relplasma.regrid(old, "mesh.cells=36", "time.end=0.31")
    for name in "test", "escaped":
        for record, values in species(old, name=name).items():
            assert (species(new, name=name)[record] == values).all()
    end = relplasma.resume(new).history()
    assert end["particles_count"][-1] + end["particles_escaped"][-1] == 1500


@pytest.mark.parametrize("settings, cause", [
    (["particles.count=1", "geometry.name=cylindrical", "boundary.y_upper=outflow"],
     "need a Cartesian mesh"),
    (["particles.temperature=1"], "give particles.count"),
    (["particles.count=1", "particles.density=x - 1"], "particles.density is -"),
    (["particles.count=1", "particles.density=b"], "particles.density is 0 in every cell"),
    (["particles.count=1", "particles.temperature=-1"], "at least 0"),
    (["particles.count=1", "particles.ux=1/b"], "particles.ux is inf"),
    (["particles.count=1", "particles.ux=1", "particles.uy=flow"], "all of ux, uy and uz"),
    (["particles.count=1", "particles.pusher=guiding_center"], "did you mean 'guiding_centre'"),
    (["particles.count=1", "particles.tracks=2"], "only 1 particles"),
    (["particles.count=4", "particles.track_ids=4"], "out of range"),
    (["particles.count=1", "particles.start=-1"], "before time.start"),
    (["particles.count=1", "time.cfl=1.1"], "at most 1"),
    (["particles.path=given.h5", "particles.count=1"], "would be ignored"),
    (["particles.path=given.h5", "boundary.x=outflow"], "particle 0 has x = 9, outside the mesh"),
    (["particles.path=case.ini"], "can't start particles from 'case.ini'"),
    (["particles.path=absent.h5"], "there is no such file")])
def test_refusals(relplasma, settings, cause):
    given(relplasma, [9, 0, 0], [0, 0, 0])
    assert cause in run_state(relplasma, *FREE, *settings, status=2).process.stderr
