"""Test particles that start from arrays."""

import h5py
import numpy as np
import pytest

from curved_cases import PLASMA
from relplasma import InputError, simulate
from relplasma.drive.particles import InitialParticles
from relplasma.drive.program import Request

BOX = {"mesh.cells": (8, 8), "mesh.lower": 0, "mesh.upper": 1, "time.end": 0.1,
       "particles.charge_to_mass": 1}
AT_REST = {**BOX, "problem.name": "custom", **{f"problem.{key}": 1 for key in PLASMA}}
POSITION = np.array([[0.1, 0.2], [0.5, 0.6], [0.3, 0.4]])
MOMENTUM = np.array([[0.75, 0, 0], [0, -0.75, 0], [0, 0, 0]])
GIVEN = {"position": POSITION, "momentum": MOMENTUM}


def run(folder, particles=GIVEN, config=AT_REST, **options):
    return simulate(config, folder=folder, particles=particles, threads=1, progress=False,
                    **options)


def test_the_file_has_doubles_and_is_named_after_them(tmp_path):
    def write(given):
        return InitialParticles(given, Request.of(AT_REST, None)).write(tmp_path)

    path, is_new = write({"x": [1, 2], "y": 3, "uz": np.float32([4, 5])})
    with h5py.File(path) as file:
        test = file["data/0/particles/test"]
        found = [test[f"{name}/{axis}"][...] for name in ("position", "momentum") for axis in "xyz"]
    assert is_new and {part.dtype for part in found} == {np.dtype(float)}
    assert np.array(found).T.tolist() == [[1, 3, 0, 0, 0, 4], [2, 3, 0, 0, 0, 5]]
    same = {"position": [[1, 3], [2, 3]], "momentum": [[0, 0, 4], [0, 0, 5]]}
    assert write(same) == (path, False)
    assert write({"x": [1, 2], "y": 3})[0] != path


@pytest.mark.parametrize("particles, cause", [
    ({"x": [0, np.nan]}, "not finite"), ({"x": [1, 2], "ux": [1]}, "x has 2, ux has 1"),
    ({"x": []}, "empty"), ({"ux": 1}, "position along x"), ({"x": 0, "vx": 0}, "unknown"),
    ({"position": [0.1, 0.2]}, "shape"), ({"position": np.zeros((3, 5))}, "shape"),
    ({**GIVEN, "momentum": POSITION}, "shape"), ({**GIVEN, "x": 0}, "both"), ({"x": 1j}, "real"),
    ({"x": POSITION}, "1-D"), ({"x": np.ma.masked_less([0, 1], 1)}, "masked"), (100, "count")])
def test_bad_arrays_are_refused(tmp_path, particles, cause):
    with pytest.raises(InputError, match=cause):
        run(tmp_path / "out", particles)
    assert not any(tmp_path.iterdir())


def test_a_refused_run_leaves_no_file(tmp_path):
    with pytest.raises(InputError, match="particles.count"):
        run(tmp_path / "out", overrides={"particles.count": 5})
    with pytest.raises(InputError):
        run(tmp_path / "out", overrides={"time.end": "soon"})
    assert not any(tmp_path.iterdir())


def test_the_program_moves_them_and_a_snapshots_particles_start_another_run(tmp_path):
    last = run(tmp_path / "first").at().particles
    assert list(last.id) == [0, 1, 2] and last.momentum == pytest.approx(MOMENTUM, abs=1e-12)
    assert last.position[:, :2] == pytest.approx(POSITION + 0.08 * MOMENTUM[:, :2])
    second = run(tmp_path / "second", last, BOX, initial=PLASMA)
    assert second.snapshots[0].particles.position == pytest.approx(last.position)
    with pytest.raises(InputError, match="position along y"):
        run(tmp_path / "flat", {"x": 0.5})


def test_the_programs_folder_keeps_only_the_file_that_its_run_used(tmp_path):
    other = {**GIVEN, "momentum": -MOMENTUM}
    run(tmp_path)
    (used,) = tmp_path.glob("particles_*.h5")
    for options in {}, {"restart": True}:
        with pytest.raises(InputError):
            run(tmp_path, other, **options)
        assert list(tmp_path.glob("particles_*.h5")) == [used]
    longer = run(tmp_path, restart=True, overrides={"time.end": 0.2})
    assert longer.at().particles.x[0] == pytest.approx(0.22)
    run(tmp_path, other, overwrite=True)
    assert len(list(tmp_path.glob("particles_*.h5"))) == 1 and not used.exists()
