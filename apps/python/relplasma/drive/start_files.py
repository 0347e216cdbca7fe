"""The openPMD files that carry arrays to the program, in the run's own folder.

A file's name follows from its content, so that it replaces no other, and a restart from other
arrays is refused.
"""

import contextlib
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import InputError
from ..run import Run
from .program import unquoted


def write(folder: Path, kind: str, digest: str, fill: Callable[[Any], None]) -> tuple[Path, bool]:
    """Returns the file, and whether it is new."""
    path = folder.absolute() / f"{kind}_{digest[:16]}.h5"
    if path.exists():
        return path, False
    folder.mkdir(parents=True, exist_ok=True)
    aside = path.with_name(f".{os.getpid()}.h5")
    try:
        with h5py.File(aside, "w") as file:
            fill(file)
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)
    return path, True


def add_iteration(file: Any, content: str, time: float) -> Any:
    """Returns the group for its `content`, "meshes" or "particles"."""
    for key, text in {"openPMD": "1.1.0", "basePath": "/data/%T/", f"{content}Path": f"{content}/",
                      "iterationEncoding": "groupBased", "iterationFormat": "/data/%T/"}.items():
        file.attrs[key] = np.bytes_(text)
    file.attrs["openPMDextension"] = np.uint32(0)
    group = file.create_group(f"data/0/{content}")
    group.parent.attrs.update(time=time, dt=0.0, timeUnitSI=1.0)
    return group


@contextlib.contextmanager
def kept_if_used(folder: Path, key: str, write: Callable[[], tuple[Path, bool]]) -> Iterator[Path]:
    """Gives the written file. Afterwards the folder has, of that kind, only the one that its run
    names under `key`."""
    existed = folder.exists()
    path, is_new = write()
    try:
        yield path
    finally:
        used = ""
        with contextlib.suppress(InputError):
            used = unquoted(Run(folder).config.get(key, ""))
        if Path(used).name == path.name:
            alike = path.name.partition("_")[0] + r"_[0-9a-f]{16}\.h5"
            for other in folder.iterdir():
                if other.name != path.name and re.fullmatch(alike, other.name):
                    other.unlink()
        elif is_new:
            path.unlink()
            if not existed and not any(folder.iterdir()):
                folder.rmdir()
