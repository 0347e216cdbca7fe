"""Test particles in Python: reading them, their spectra and their pictures."""

import numpy as np
import pytest

from curved_cases import start
from harness import Program
from made_runs import copy_of, store_particles
from relplasma import InputError, MissingField, load
from relplasma.plot import draw_particle_spectra, draw_tracks
from relplasma.plot.command import main
from relplasma.plot.tracks import path_segments

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

HEADER = ("step,time,id,x,y,z,ux,uy,uz,lorentz,work_parallel,work_perpendicular,"
          "ex,ey,ez,bx,by,bz\n")


def species(kinetic, **more):
    count = len(kinetic)
    momentum = np.sqrt(kinetic * (kinetic + 2))[:, None] * [0.6, 0, -0.8]
    return {"id": 3 * np.arange(count, dtype=np.uint64), "momentum": momentum,
            "position": np.arange(3.0 * count).reshape(-1, 3), "work_parallel": kinetic / 4,
            "work_perpendicular": kinetic / 2, **more}


def write_tracks(folder, times):
    """Particle 7 crosses the periodic x of a unit box at the speed 0.6, and 2 leaves early."""
    rows = [f"{step},{t},{number},{(0.5 + 0.6 * t * (number == 7)) % 1},0.5,0,"
            f"{0.75 * (number == 7)},0,0,{1.25 if number == 7 else 1},{t},{-t},1,2,3,4,5,6\n"
            for step, t in enumerate(times) for number in (2, 7) if number == 7 or step < 2]
    (folder / "tracks.csv").write_text(HEADER + "".join(rows))
    return load(folder)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("runs"))
    box = {"mesh.lower": 0, "mesh.upper": 1, "time.end": 0.02, "output.interval": 0.01}
    return {len(cells): start(program, {**box, "mesh.cells": cells}, out=f"{len(cells)}d", steps=9,
                              by="sin(2*pi*x)") for cells in [(8,), (8, 8), (8, 8, 4)]}


def with_particles(folder, place):
    run = copy_of(folder, place)
    first, second, last = run.snapshots
    store_particles(first)
    store_particles(second, test=species(np.array([1e-20, 0, 3])))
    store_particles(last, test=species(np.geomspace(1, 1e3, 3000)),
                    escaped=species(np.array([9.0]), time=[0.015]))
    return write_tracks(run.path, np.arange(11) / 5)


@pytest.fixture
def run(plain, tmp_path):
    return with_particles(plain[2], tmp_path / "run")


def plot(folders, *words, output):
    main([*map(str, folders), *words, "-o", str(output), "--dpi", "20", "--no-field-lines"])
    return sorted(path.name for path in output.iterdir())


def test_a_snapshots_particles_are_arrays(run):
    first, second, last = run.snapshots
    particles = second.particles
    assert len(particles) == 3 and particles.id.dtype == np.uint64
    assert list(particles["id"]) == [0, 3, 6] and list(particles.y) == [1, 4, 7]
    assert particles.position.shape == particles["momentum"].shape == (3, 3)
    assert particles.kinetic_energy == pytest.approx([1e-20, 0, 3], rel=1e-12, abs=0)
    assert particles.lorentz[2] == pytest.approx(4) and particles.uz[2] < 0 < particles.ux[2]
    assert (particles.work_parallel[2], particles.work_perpendicular[2]) == (0.75, 1.5)
    assert list(last.escaped_particles.time) == [0.015]
    assert first.particles.position.shape == (0, 3) and len(second.escaped_particles.time) == 0
    with pytest.raises(InputError, match="mean 'lorentz'"):
        particles["lorenz"]


def test_a_run_without_particles_says_so(plain, tmp_path):
    run = load(plain[2])
    for read in lambda: run.at().particles, lambda: run.at().escaped_particles, lambda: run.tracks:
        with pytest.raises(MissingField, match="particles"):
            read()
    with pytest.raises(MissingField, match="no test particles"):
        plot([run.path], "--particles", output=tmp_path)


def test_the_spectrum_of_a_power_law(run):
    energy, density, edges = run.at().particles.spectrum(10)
    assert density @ np.diff(edges) == pytest.approx(3000)
    assert density * energy == pytest.approx(3000 / np.log(1e3), rel=0.03)
    assert list(run.snapshots[1].particles.spectrum([0, 2, 6]).dn_dgamma) == [1, 0.25]
    assert not run.snapshots[0].particles.spectrum().dn_dgamma.any()
    for bins in 0, 2.5, [2, 1], [-1, 1]:
        with pytest.raises(InputError, match="bins"):
            run.at().particles.spectrum(bins)


def test_tracks_are_sorted_by_particle(run):
    assert {number: len(track) for number, track in run.tracks.items()} == {2: 2, 7: 11}
    track = run.tracks[7]
    assert track.id == 7 and list(track.step) == list(range(11))
    assert np.array_equal(track["work_perpendicular"], -track.time)
    assert track.kinetic_energy == pytest.approx(0.25) and list(track.b[3]) == [4, 5, 6]
    assert write_tracks(run.path, []).tracks == {}
    (run.path / "tracks.csv").write_text("step,time,x\n")
    with pytest.raises(InputError, match="damaged.*'id'"):
        load(run.path).tracks


def test_a_path_has_no_line_across_a_periodic_box(run):
    segments = path_segments(run.tracks[7], run.at(), "xy")
    assert len(segments) == 11 and np.diff(segments[..., 0]) == pytest.approx(0.12)
    assert segments[..., 0].min() < 0 and segments[..., 0].max() > 1
    # Here it has moved by 0.9, which would pass for -0.1.
    sparse = write_tracks(run.path, [0, 1.5, 1.6]).tracks[7]
    assert path_segments(sparse, run.at(), "xy")[..., 0] == pytest.approx(np.array([[0.4, 0.46]]))


def test_the_pictures_show_the_spectra_and_the_works(run):
    axis = draw_particle_spectra({"run": run.snapshots}).axes[0]
    assert [text.get_text() for text in axis.get_legend().get_texts()] == [
        "3000 in the box at t = 0.02", "1 escaped"]
    assert len({str(line.get_color()) for line in axis.lines}) == 4
    figure = draw_tracks([run.tracks[7]], run.snapshots)
    ends = [axis.lines[0].get_ydata()[-1] for axis in figure.axes[1:]]
    assert ends == pytest.approx([0.25, 2, -2])


def test_plot_draws_particles_by_default(run, plain, tmp_path):
    assert plot([run.path], output=tmp_path / "a") == [
        "history.png", "overview.png", "particle_spectra.png", "tracks.png"]
    assert plot([run.path, with_particles(plain[1], tmp_path / "line").path], "--particles", "-t",
                "0", output=tmp_path / "b") == ["compare_particle_spectra_0000000000.png"]
    with pytest.raises(InputError, match="no track of the particle 3; it has 2, 7"):
        plot([run.path], "--tracks", "3", output=tmp_path)


@pytest.mark.parametrize("dimension", [1, 3])
def test_tracks_are_drawn_in_any_dimension(plain, tmp_path, dimension):
    run = with_particles(plain[dimension], tmp_path / "run")
    assert plot([run.path], "--tracks", "2,7", output=tmp_path / "plots") == ["tracks.png"]
