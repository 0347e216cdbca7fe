"""Slices and probes hold the snapshots' values, whatever the ranks and the restarts."""

import resource
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from harness import Snapshot, assert_same_fields, contents, kill, read_table, wait_until

CUBE = """
[constants]
edge = 0.5
[problem]
name = custom
rho_ion = 1 + 0.3*sin(2*pi*(x + y) + 4*pi*z)
rho_electron = rho_ion/4
p_ion = 1 + 0.2*cos(2*pi*(x - z))
p_electron = 0.5
vx_ion = 0.9*cos(2*pi*(y + z))
vx_electron = vx_ion
az = 0.5*sin(2*pi*(x + y))
[mesh]
cells = 20 16 12
[ion]
charge_to_mass = 5
[electron]
charge_to_mass = -20
[time]
max_steps = 6
[slices]
every = 3
fields = default J gauss_error
top = z = 1
side = x = 0.01
rod = z=edge y=1/3
whole = all
[probes]
every = 2
fields = default charge
corner = 1 1 1
inside = 0.31 edge 0.2
"""
WAVE = ("circular_wave", "mesh.cells=48", "time.end=1", "output.interval=0.3", "slices.line=all",
        "slices.fields=by", "probes.a=0.1", "probes.b=0.9", "output.checkpoint_interval=0.17")


def slice_files(folder, name):
    return sorted(folder.path.glob(f"slices/{name}/*.h5"))


def samples(folder):
    return contents(folder.path / "slices"), contents(folder.path / "probes")


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_they_hold_the_snapshots_values_on_any_ranks_and_change_nothing(relplasma, preset):
    case = (CUBE, f"scheme.preset={preset}")
    folder = relplasma.run(*case, "output.fields=default J charge gauss_error")
    last = folder.snapshot()
    for name, cells, lower in [("top", np.s_[:, :, 11:], (0, 0, 11 / 12)),
                               ("side", np.s_[:1], (0, 0, 0)), ("whole", np.s_[:], (0, 0, 0)),
                               ("rod", np.s_[:, 5:6, 6:7], (0, 5 / 16, 0.5))]:
        layers = [Snapshot(path) for path in slice_files(folder, name)]
        assert [layer.step for layer in layers] == [0, 3, 6] and len(layers[-1]) == 22
        assert all(np.array_equal(values, last[key][cells]) for key, values in layers[-1].items())
        with h5py.File(layers[0].path) as file:
            assert file["data/0/meshes/B"].attrs["gridGlobalOffset"] == pytest.approx(lower)
    for name, cell in ("corner", (19, 15, 11)), ("inside", (6, 8, 2)):
        probe = read_table(folder.path / f"probes/{name}.csv")
        assert list(probe.pop("step")) == [0, 2, 4, 6] and probe.pop("time")[-1] == last.time
        assert len(probe) == 19 and all(probe[key][-1] == last[key][cell] for key in probe)

    bare = relplasma.run(CUBE.partition("[slices]")[0], case[1], out="bare")
    split = relplasma.run(folder.path / "config.ini", "output.fields=default", ranks=4, out="split")
    assert samples(split) == samples(folder)
    assert_same_fields(split.snapshot(), bare.snapshot())


@pytest.mark.parametrize("cadence", [("slices.every=4", "probes.every=1"),
                                     ("slices.interval=0.05", "probes.interval=0.04")])
def test_a_restart_leaves_no_gap_and_no_duplicate(relplasma, cadence):
    straight = relplasma.run(*WAVE, *cadence, out="straight")
    for steps in 0, 4, 5, 23:
        folder = relplasma.run(*WAVE, *cadence, f"time.max_steps={steps}", "--restart")
    folder.checkpoint_files()[-1].unlink()  # as after a kill: the samples are ahead of the state
    relplasma.run(*WAVE, *cadence, "--restart", ranks=2)
    assert samples(folder) == samples(straight) and len(slice_files(folder, "line")) > 5


def test_a_cadence_in_time_takes_the_first_step_at_each_multiple(relplasma):
    folder = relplasma.run(*WAVE, "probes.interval=0.1", "output.history_every=1")
    times = folder.history()["time"]
    assert list(read_table(folder.path / "probes/a.csv")["time"]) == [
        times[times > tenths / 10 - 1e-12][0] for tenths in range(11)]


def test_they_survive_kills(relplasma):
    case = (*WAVE, "slices.every=2", "output.compression=gzip", "--restart")
    straight = relplasma.run(*case, out="straight")
    for count in 2, 9, 17:
        with relplasma.running(*case) as folder:
            wait_until(lambda: len(slice_files(folder, "line")) > count, folder.process)
            kill(folder.process)
    assert samples(relplasma.run(*case)) == samples(straight)


def test_a_full_disk_is_reported_and_loses_no_sample(relplasma):
    case = ("circular_wave", "mesh.cells=16", "time.end=20", "output.interval=0", "probes.a=0.1")
    straight = relplasma.run(*case, out="straight")
    folder = relplasma.run(*case, status=1, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (60000, 60000)))
    assert "can't write out/probes/a.csv" in folder.process.stderr
    assert samples(relplasma.run(*case, "--restart")) == samples(straight)


def test_a_restart_may_add_places_and_fields_but_not_move_one(relplasma):
    folder = relplasma.run(*WAVE, "probes.fields=by", "time.max_steps=3")
    moved = [word.replace("a=0.1", "a=0.2") for word in WAVE]
    assert "a new name" in relplasma.run(*moved, "--restart", status=2).process.stderr
    relplasma.run(*WAVE, "probes.fields=ez", "probes.c=0.1", "time.max_steps=6", "--restart")
    old, new = (read_table(folder.path / f"probes/{name}.csv") for name in "ac")
    assert list(old["step"]) == list(range(7)) and list(new["step"]) == [3, 4, 5, 6]
    assert list(np.isnan(old["E/z"])) == list(~np.isnan(old["B/y"])) == [True] * 4 + [False] * 3
    assert np.array_equal(old["E/z"][4:], new["E/z"][1:])


@pytest.mark.parametrize("first, second, files", [
    ("probes.a=0.1 0.1", "probes.a=0.9 0.1", "probes/a.csv"),
    ("slices.a=x=0.1", "slices.a=x=0.9", "slices/a")])
@pytest.mark.parametrize("killed", [False, True])
def test_a_dropped_name_keeps_its_place(relplasma, first, second, files, killed):
    def run(steps, *words, **options):
        return relplasma.run("orszag_tang", "mesh.cells=12 12", "slices.every=1", *words,
                             f"time.max_steps={steps}", "--restart", **options)

    run(1)
    folder = run(3, first)
    if killed:  # before any checkpoint knew of the place
        folder.checkpoint_files()[-1].unlink()
    else:
        run(4)
    before = contents(folder.path)
    assert f"{files} has samples from" in run(5, second, status=2).process.stderr
    assert contents(folder.path) == before
    run(5, first)
    run(6)
    (folder.path / files).rename(relplasma.directory / "aside")
    run(7, second)


def test_a_dropped_place_loses_the_samples_after_the_checkpoint(relplasma):
    for steps in 2, 5:
        folder = relplasma.run(*WAVE, "slices.every=1", f"time.max_steps={steps}", "--restart")
    folder.checkpoint_files()[-1].unlink()
    relplasma.run(*WAVE[:4], "time.cfl=0.1", "time.max_steps=6", "--restart", ranks=2)
    assert list(read_table(folder.path / "probes/a.csv")["step"]) == [0, 1, 2]
    assert [Snapshot(path).step for path in slice_files(folder, "line")] == [0, 1, 2]
    assert len(ElementTree.parse(folder.path / "slices/line.xdmf").findall("Domain/Grid/Grid")) == 3


def test_overwrite_removes_the_samples_and_not_the_users_files(relplasma):
    folder = relplasma.run(*WAVE)
    for name in "probes/mine.csv", "slices/line/notes.txt":
        (folder.path / name).write_text("text")
    relplasma.run(*WAVE[:3], "--overwrite")
    assert samples(folder) == ({"line/notes.txt": b"text"}, {"mine.csv": b"text"})


@pytest.mark.parametrize("fault, cause", [
    ("slices.a=z=2", "outside the mesh"), ("slices.a=0.5", "is not like"),
    ("slices.a=w=0", "is not like"), ("slices.a=x=0,x=1", "twice"),
    ("slices.a=x=0,y=0,z=0", "[probes]"), ("slices.a/b=all", "letters, digits"),
    ("slices.evry=1", "mean 'every'"), ("slices.every=0", "out of range"),
    ("probes.a=0.5 0.5", "3-D mesh"), ("probes.a=0 0 -1", "outside the mesh"),
    ("probes.fields=gauss_error", "a slice can")])
def test_refusals(relplasma, fault, cause):
    folder = relplasma.run(CUBE, fault, status=2)
    message = folder.process.stderr
    assert cause in message and fault.split("=")[0] in message and not folder.path.exists()
