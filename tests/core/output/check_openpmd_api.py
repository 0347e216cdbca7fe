"""Checks that openPMD-api reads a run's particles as h5py does. Not part of CTest.

Run it with a Python that has openpmd-api and h5py: python check_openpmd_api.py RUN
"""

import sys
from pathlib import Path

import h5py
import openpmd_api as io


def check(folder):
    series = io.Series(str(folder / "snapshots/snapshot_%T.h5"), io.Access.read_only)
    checked = 0
    for step, iteration in series.iterations.items():
        with h5py.File(folder / f"snapshots/snapshot_{step:010}.h5", "r") as file:
            stored = file[f"data/{step}"].get("particles", {})
            assert sorted(iteration.particles) == sorted(stored)
            for name, species in iteration.particles.items():
                for record, axis in [("id", None), ("work_parallel", None), *(
                        (record, axis) for record in ("position", "momentum") for axis in "xyz")]:
                    values = species[record][axis or io.Record_Component.SCALAR].load_chunk()
                    series.flush()
                    assert (values == stored[name][f"{record}/{axis or ''}"][...]).all()
                assert species["positionOffset"]["x"].shape == [len(values)]
                checked += len(values)
    assert checked > 0, "the run has no particles"
    print(f"openPMD-api {io.__version__} read {checked} particles")


if __name__ == "__main__":
    check(Path(sys.argv[1]))
