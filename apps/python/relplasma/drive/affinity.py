"""Keeps OpenMP's pinning of threads from crowding runs onto one core."""

import contextlib
import ctypes
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

PINNING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")


def without_pinning(environment: Mapping[str, str]) -> dict[str, str]:
    """For runs side by side, each of which would pin its threads to the same first cores."""
    return {name: value for name, value in environment.items() if name not in PINNING}


def _places() -> set[int]:
    """The cores of the OpenMP libraries that this process has loaded."""
    cores: set[int] = set()
    with contextlib.suppress(OSError):
        maps = Path("/proc/self/maps").read_text(errors="surrogateescape")
        for file in set(re.findall(r" (/.*/lib[gi]?omp5?(?:-\w+)?\.so[.\d]*)$", maps, re.M)):
            library = ctypes.CDLL(file)
            for place in range(library.omp_get_num_places()):
                ids = (ctypes.c_int * library.omp_get_place_num_procs(place))()
                library.omp_get_place_proc_ids(place, ids)
                cores.update(ids)
    return cores


@contextlib.contextmanager
def unpinned() -> Iterator[None]:
    """For starting a program. Importing a package that uses OpenMP, such as yt, pins Python itself
    to one core, and the program would inherit that."""
    if not any(name in os.environ for name in PINNING):
        yield
        return
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, before | _places())
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)
