"""`simulate` and `sweep`."""

import contextlib
import hashlib
import itertools
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from .. import identity
from ..errors import Failure, InputError, RunWarning
from ..particles import Particles
from ..run import Run
from .arrays import InitialState
from .jobs import Job, run_jobs
from .particles import KEY, InitialParticles
from .program import Config, Request, available_cores, settings_text, unquoted, value_text
from .start_files import kept_if_used

Folder = str | os.PathLike[str]
# A run that differs only in these is the same run, at another stage.
LIMITS = {"time.end", "time.max_steps"}
IMMATERIAL = {"output.directory", "time.wall_limit", "output.checkpoint_interval",
              "output.checkpoint_wall_interval"}


def _check_counts(**counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and not (hasattr(count, "__index__") and count >= 1):
            raise InputError(f"{name} is {count!r}, and must be a whole number from 1")


def _new_folder(name: str) -> Path:
    for number in itertools.count(1):
        folder = Path("runs") / f"{name}_{number:03}"
        folder.parent.mkdir(exist_ok=True)
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def _default_folder(request: Request, state: InitialState | None) -> Path | None:
    """The config's own, if it has one."""
    if request.file is None and "output.directory" not in request.settings:
        return None
    resolved = state.resolve(request) if state else request.resolve()
    return Path(unquoted(resolved["output.directory"])).expanduser()


def _on_cells(request: Request, cells: str) -> Request:
    """A request that starts from a file with these cells. The config's own give way to them."""
    fitting = request.with_settings({"mesh.cells": cells})
    if request.file is None and "mesh.cells" not in request.settings:
        return fitting
    try:
        request.resolve()  # only the program can read a config, and it refuses other cells
    except InputError:
        fitting.resolve()  # raises if the cause is another
        warnings.warn(f"the arrays of `initial` set the mesh to {' x '.join(cells.split())} cells, "
                      "in place of the config's mesh.cells", RunWarning)
    return fitting


@contextlib.contextmanager
def _starting_from(state: InitialState | None, particles: InitialParticles | None, request: Request,
                   folder: Path) -> Iterator[Request]:
    """Gives the request that starts from the arrays. Afterwards the folder has only the start files
    that its run used."""
    with contextlib.ExitStack() as files:
        if particles:
            path = files.enter_context(kept_if_used(folder, KEY, partial(particles.write, folder)))
            request = request.with_settings({KEY: path})
        if state:
            resolved = state.resolve(request)
            path = files.enter_context(kept_if_used(
                folder, "problem.path", partial(state.write, folder, request, resolved)))
            bundled = request.settings.get("plugins.bundled", "")
            settings = {"problem.name": "file", "problem.path": path,
                        "time.end": resolved["time.end"],
                        "plugins.bundled": f"{bundled} problem/file"}
            request = _on_cells(request.with_settings(settings), resolved["mesh.cells"])
        if particles:
            particles.check_mesh(request)
        yield request


def _job(request: Request, folder: Path, threads: int | None, start: str | None,
         label: str = "") -> Job:
    settings = {key: value for key, value in request.settings.items() if key != "output.directory"}
    command = Request(request.file, settings, request.ranks).command(
        "run", "-o", str(folder.absolute()), "--quiet", *([f"--{start}"] if start else []),
        *(["--threads", str(threads)] if threads else []))
    return Job(command, folder, (request.ranks or 1) > 1, label)


def simulate(config: Config, initial: Mapping[str, Any] | None = None, folder: Folder | None = None,
             threads: int | None = None, ranks: int | None = None, *,
             overrides: Mapping[str, Any] | None = None, overwrite: bool = False,
             restart: bool = False, progress: bool = True,
             particles: Mapping[str, Any] | Particles | None = None) -> Run:
    """Runs a config, a file or a dict by "section.key", and returns what `load` does.

    `initial` has arrays or numbers under the names of the problem `custom`, at the cell centres
    that `mesh_of` gives and indexed [x, y, z] or by an xarray's names; it sets the problem and the
    cells. Without `folder`, a file has its usual one, and a dict gets a new one under runs/.
    Ctrl-C leaves a checkpoint for `restart=True`.

    `particles` starts test particles: a snapshot's, or a dict with `position` and the four-velocity
    `momentum` of shape [n, 3], or with arrays or numbers for x, y, z, ux, uy and uz.
    """
    _check_counts(threads=threads, ranks=ranks)
    if overwrite and restart:
        raise InputError("restart continues the results and overwrite removes them: give only one")
    request = Request.of(config, ranks).with_settings(overrides or {})
    seeds = None if particles is None else InitialParticles(particles, request)
    with seeds.trial(request) if seeds else contextlib.nullcontext(request) as trial:
        state = None if initial is None else InitialState(initial, trial)
        chosen = Path(folder) if folder is not None else _default_folder(trial, state)
    if chosen is None and restart:
        raise InputError("restart=True needs the folder of the run")
    name = "arrays" if state else re.sub(r"\W", "_", request.settings.get("problem.name", "run"))
    path = chosen or _new_folder(name)
    try:
        with _starting_from(state, seeds, request, path) as ready:
            job = _job(ready, path, threads, "restart" if restart else "overwrite" * overwrite)
            run_jobs([job], 1, str(path) if progress else None)
    finally:
        if chosen is None and not any(path.iterdir()):
            path.rmdir()
    if error := job.failure():
        raise error
    return Run(path)


def _folder_name(point: Mapping[str, Any]) -> str:
    name = ",".join(map("=".join, settings_text(point).items())).replace(", ", " ")
    plain = re.sub(r"[^\w.,=+-]", "_", name)[:120]
    if plain == name:
        return name
    return f"{plain}-{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


def _progress_of(folder: Path, wanted: str) -> str:
    """"finished", "restart" or "overwrite"; "" for a folder that no run has begun in."""
    if not (folder / "history.csv").exists():
        return "overwrite" if (folder / "run.log").exists() else ""
    run = Run(folder)
    changed = identity.differences(run, wanted) - IMMATERIAL
    if changed - LIMITS:
        raise InputError(f"'{folder}' holds a run with another {', '.join(sorted(changed))}; "
                         "choose another folder, or replace the runs with overwrite=True")
    finished = (folder / "summary.json").exists() and run.summary.get("status") == "finished"
    return "finished" if finished and not changed else "restart"


def sweep(config: Config, grid: Mapping[str, Iterable[Any]], folder: Folder = "sweep",
          initial: Mapping[str, Any] | None = None, threads: int | None = None,
          ranks: int | None = None, *, cores: int | None = None, overwrite: bool = False,
          progress: bool = True) -> dict[tuple[Any, ...], Run]:
    """Runs the config with each combination of the grid's values, several at once.

    Returns the runs by their values, in the order of the grid's keys. Finished runs are kept and
    stopped ones continued, but refused if a setting, a file that they read or the program has
    changed. If some fail, the others are finished before the exception is raised.
    """
    _check_counts(threads=threads, ranks=ranks, cores=cores)
    for key, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"the grid's {key} must be a list of values")
    axes = [[value if isinstance(value, str) or not isinstance(value, Iterable) else tuple(value)
             for value in values] for values in grid.values()]
    if not axes or not all(0 < len(set(axis)) == len(set(map(value_text, axis))) == len(axis)
                           for axis in axes):
        raise InputError("the grid needs a key, and for each key some values that all differ")
    base = Request.of(config, ranks)
    state = None if initial is None else InitialState(initial, base)
    if state and state.shape and "mesh.cells" in settings_text(dict.fromkeys(grid, "")):
        raise InputError("the arrays of `initial` set mesh.cells, so the grid can't")
    folders: dict[tuple[Any, ...], Path] = {}
    with contextlib.ExitStack() as start_files:
        todo = []  # every point is checked before any runs
        for choice in itertools.product(*axes):
            point = dict(zip(grid, choice))
            path = folders[choice] = Path(folder) / _folder_name(point)
            request = start_files.enter_context(
                _starting_from(state, None, base.with_settings(point), path))
            wanted = request.output(*identity.CHECK)
            start = "overwrite" if overwrite else _progress_of(path, wanted)
            if start != "finished":
                todo.append((request, path, start))
        slots = max(1, (cores or available_cores()) // (ranks or 1))
        threads = threads or max(1, slots // max(1, len(todo)))
        jobs = [_job(request, path, threads, start, path.name) for request, path, start in todo]
        title = f"{os.fspath(folder)}: {len(jobs)} of {len(folders)} to run"
        run_jobs(jobs, max(1, slots // threads), title if progress else None)
    if errors := [(job, error) for job in jobs if (error := job.failure())]:
        first: Failure = errors[0][1]
        first.args = (f"{len(errors)} of {len(folders)} runs did not finish:" + "".join(
            f"\n{job.folder}: {error}" for job, error in errors),)
        raise first
    return {values: Run(path) for values, path in folders.items()}
