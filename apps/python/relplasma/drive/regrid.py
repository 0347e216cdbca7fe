"""`regrid`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..run import Run
from .jobs import Job, run_jobs
from .program import Request, settings_text
from .runs import Folder, _check_counts


def regrid(old: Run | Folder, folder: Folder, overrides: Mapping[str, Any] | None = None,
           threads: int | None = None, *, overwrite: bool = False) -> Run:
    """Takes the last checkpoint of a run to another mesh, and returns the run in the new folder.

        fine = regrid(run, "fine", {"mesh.cells": (256, 256), "time.end": 20})
        fine = simulate("fine/config.ini", restart=True)

    `overrides` give the mesh's cells and maps, and any key that a restart may change. The new run
    has one snapshot and one row of history, and its run.log says what has changed.
    """
    _check_counts(threads=threads)
    source = Path(old.path if isinstance(old, Run) else old)
    # The program must take it for no option.
    request = Request(os.path.join(".", source), settings_text(overrides or {}), None)
    job = Job(request.command("regrid", "-o", str(Path(folder).absolute()), "--quiet",
                              *["--overwrite"] * overwrite,
                              *(["--threads", str(threads)] if threads else [])),
              Path(folder), launched=False)
    run_jobs([job], 1, None)
    if error := job.failure():
        raise error
    return Run(folder)
