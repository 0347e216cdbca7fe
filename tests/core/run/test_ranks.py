"""Runs on several ranks: the same bits however the mesh is split, and one message for an error.

CTest runs each case of a covering subset in one layout. For every case in every layout:

    RELPLASMA_ALL_LAYOUTS=1 build/pytest tests/core/run/test_ranks.py
"""

import itertools
import os
import resource

import numpy as np
import pytest

from harness import PROGRAM, assert_same_fields, cores, rank_ids, wait_until

# Unequal masses, and every variable differs from cell to cell along each axis.
LOPSIDED = """
[problem]
name = custom
rho_ion = 1 + 0.3*sin(2*pi*(x + y) + 4*pi*z)
rho_electron = 0.25 + 0.05*cos(2*pi*(x - y + z))
p_ion = 1 + (x + y/2 + z/3 < 0.6 ? 0.5 : 0)
p_electron = 0.5 + 0.1*x*(1 + y)*(1 - z)
vx_ion = 0.3*cos(2*pi*(x + z))
vy_ion = 0.2*sin(2*pi*(x + 2*y))
vz_ion = 0.1 + 0.1*x*y
vx_electron = 0.1*y - 0.2*x
vy_electron = 0.2*cos(2*pi*(x - z))
vz_electron = -0.2*sin(2*pi*(x + y + z))
ax = 0.05*sin(2*pi*(y + z))
ay = 0.05*cos(2*pi*(x - z))
az = 0.05*sin(2*pi*(x + y))
bx = 0.3
ex = 0.1*sin(2*pi*(x + y))
ey = 0.1*cos(2*pi*(x + z))
ez = 0.1*x
[mesh]
lower = 0
upper = 1
[ion]
charge_to_mass = 5
[electron]
charge_to_mass = -20
[physics]
resistivity = 0.01
[time]
end = 1
max_steps = 8
[output]
interval = 0
history_every = 4
"""

# Cold streams collide at the middle and part at the ends, where the edges of two or four ranks lie.
STREAMS = """
[problem]
name = custom
rho_ion = 1
rho_electron = 1
p_ion = 1e-4
p_electron = 1e-4
vx_ion = x < 0.5 ? 0.57 : -0.57
vy_ion = y < 0.5 ? 0.57 : -0.57
vz_ion = z < 0.5 ? 0.57 : -0.57
vx_electron = x < 0.5 ? 0.9995 : -0.9995
bz = 1
[mesh]
lower = 0
upper = 1
[ion]
charge_to_mass = 10
[electron]
charge_to_mass = -100
[time]
end = 1
max_steps = 25
cfl = 1.5
[output]
interval = 0
history_every = 5
"""

# No rank count divides these, and each has several tiles.
CELLS = {1: "1303", 2: "67 59", 3: "19 17 13"}
EVEN_CELLS = {1: "48", 2: "24 24", 3: "12 12 12"}
BOUNDARIES = ["periodic", "outflow", "conducting", "problem"]
MAXWELL = ["multid", "phm", "plain"]
LAYOUTS = list(itertools.product([1, 2, 3, 4], [1, 2]))
ALL = bool(os.environ.get("RELPLASMA_ALL_LAYOUTS"))


def cases():
    """Triples of dimension, boundary and scheme. The subset has each pair of two of the three.

    A key of the paper's scheme brings its preset.
    """
    for (d, dimension), (b, boundary) in itertools.product(enumerate(CELLS), enumerate(BOUNDARIES)):
        for m, maxwell in enumerate(MAXWELL):
            if ALL or (d + b) % 3 == m:
                yield dimension, boundary, f"maxwell.name={maxwell}"
        for e, extra in enumerate(["physics.current=flux", "integrator.name=imex_ars2",
                                   "integrator.name=ssp_rk2"]):
            if ALL or (d, b, e) in [(1, 2, 0), (2, 0, 0), (1, 1, 1), (0, 0, 2)]:
                yield dimension, boundary, extra
        yield dimension, boundary, "scheme.preset=accurate"


def assert_same_history(one, other):
    """Sums over ranks differ in their rounding, which is that of the terms where these cancel."""
    expected = other.history()
    for name, column in one.history().items():
        cancels = name.startswith(("momentum_", "e_dot_j", "energy_outflow", "energy_absorbed"))
        np.testing.assert_allclose(column, expected[name], rtol=1e-12, err_msg=name,
                                   atol=1e-13 * expected["energy_total"][0] * cancels)


def assert_same_in_layouts(relplasma, case, layouts):
    serial = relplasma.run(*case, out="serial")
    for ranks, threads in layouts:
        split = relplasma.run(*case, "--overwrite", ranks=ranks, threads=threads)
        assert (split.summary()["ranks"], split.summary()["threads"]) == (ranks, threads)
        assert_same_fields(split.snapshot(), serial.snapshot())
        assert_same_history(split, serial)
        mesh = "snapshots.xdmf.h5"
        assert (split.path / mesh).read_bytes() == (serial.path / mesh).read_bytes()
    return serial


@pytest.mark.parametrize("dimension, boundary, scheme, layout", [
    (*case, layout) for case, layout in zip(cases(), itertools.cycle(LAYOUTS[:0:-1]))])
def test_the_bits_do_not_depend_on_the_layout(relplasma, dimension, boundary, scheme, layout):
    case = (LOPSIDED, f"mesh.cells={CELLS[dimension]}", scheme,
            *(f"boundary.{axis}={boundary}" for axis in "xyz"[:dimension]))
    assert_same_in_layouts(relplasma, case, LAYOUTS if ALL else [layout])


@pytest.mark.parametrize("dimension, layout", [(1, (2, 1)), (2, (4, 2)), (3, (3, 1))])
@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_both_remedies_across_a_rank_s_edge(relplasma, dimension, layout, preset):
    case = (STREAMS, f"mesh.cells={EVEN_CELLS[dimension]}", f"scheme.preset={preset}",
            "problem.bz=3")
    serial = assert_same_in_layouts(relplasma, case, LAYOUTS if ALL else [layout])
    assert serial.summary()["repaired_cells"] > 0 and serial.summary()["retried_steps"] > 0
    assert "cells repaired" in serial.log() and "steps retried" in serial.log()
    for mass in "mass_ion", "mass_electron":
        np.testing.assert_allclose(serial.history()[mass], serial.history()[mass][0], rtol=1e-13)


@pytest.mark.parametrize("preset", ["paper", "accurate"])
@pytest.mark.parametrize("config, boundary", [(STREAMS, "periodic"), (LOPSIDED, "conducting"),
                                              (LOPSIDED, "outflow"), (LOPSIDED, "absorbing")],
                         ids=["remedies", "walls", "open", "layer"])
def test_a_restart_on_other_ranks_keeps_the_bits(relplasma, config, boundary, preset):
    case = (config, "mesh.cells=24 24", f"boundary.x={boundary}", f"scheme.preset={preset}")
    straight = relplasma.run(*case, out="straight")
    relplasma.run(*case, "time.max_steps=5", ranks=3)
    folder = relplasma.run(*case, "--restart", threads=2)
    assert_same_fields(folder.snapshot(), straight.snapshot())
    assert_same_history(folder, straight)


def the_error(errors):
    message, = (line for line in errors.splitlines() if "relplasma: error" in line)
    assert "HDF5-DIAG" not in errors and "MPI_ABORT" not in errors
    return message


def test_an_inadmissible_start_on_the_last_rank(relplasma):
    folder = relplasma.run(LOPSIDED, "mesh.cells=30", "problem.p_ion=0.9-x", ranks=3, status=2)
    assert "0.91" in the_error(folder.process.stderr)
    assert not folder.path.exists()


def test_a_failed_solution_on_the_last_rank(relplasma):
    case = ("shock_tube", "mesh.cells=60", "problem.position=0.35", "problem.p_ion_left=1000",
            "problem.p_ion_right=1e-6", "robustness.repair=false", "robustness.max_retries=0")
    serial = relplasma.run(*case, out="serial", status=3)
    split = relplasma.run(*case, ranks=3, status=3)
    assert the_error(split.process.stderr) == the_error(serial.process.stderr)
    assert split.summary()["status"] == "failed" and split.checkpoint_files()
    assert_same_fields(split.snapshot(), serial.snapshot())


def test_a_rank_that_does_not_see_the_folder(relplasma):
    """As on a disk that the machines don't share: one path leads each rank to another place."""
    for name in ("elsewhere", "out", "local"):
        (relplasma.directory / name).mkdir()
    (relplasma.directory / "out/snapshots").symlink_to("/proc/self/cwd/local")
    run = ("run", relplasma.config("brio_wu"), "-o", relplasma.directory / "out")
    done = relplasma(*run, ":", "-n", 1, "-wdir", relplasma.directory / "elsewhere", PROGRAM, *run,
                     ranks=1, status=1)
    assert "rank 1 can't open it" in the_error(done.stderr)


@pytest.mark.parametrize("rank, interval, name", [
    (0, 0, "history.csv"), (0, 1, "snapshot_"), (1, 1, "snapshot_")])
def test_a_full_disk_on_one_rank(relplasma, rank, interval, name):
    case = ("brio_wu", "mesh.cells=400", "time.end=1e6", f"output.interval={interval}")
    with relplasma.running(*case, ranks=2) as folder:
        assert wait_until(folder.snapshot_files, folder.process)
        # Only now, since MPI itself needs larger files to start.
        resource.prlimit(rank_ids(folder.process)[rank], resource.RLIMIT_FSIZE, (30000, 30000))
        _, errors = folder.process.communicate(timeout=20)
    assert folder.process.returncode == 1
    assert name in the_error(errors)
    assert folder.summary()["status"] == "failed"
    assert not list(folder.path.rglob("*partial"))
    assert folder.snapshot()["rho_ion"].min() > 0


def test_ranks_share_the_cores_and_speak_once(relplasma):
    done = relplasma("run", relplasma.config("brio_wu"), "time.max_steps=1", ranks=2)
    threads = max(1, cores() // 2)
    assert done.stdout.count(f"ranks: 2, threads: {threads},") == done.stdout.count("finished") == 1
    again = relplasma("run", "case.ini", ranks=2, status=2)
    assert "already has results" in the_error(again.stderr)
