"""A run's folder: its config, summary, history, snapshots, slices, probes and tracks."""

import bisect
import configparser
import contextlib
import json
import math
import os
import re
import warnings
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from . import export
from .errors import InputError, MissingField, RunWarning, unknown
from .particles import STATE, Track, split_tracks
from .quantities import Array, Physics
from .snapshot import Snapshot
from .tables import Probe, read_table


def parse_config(text: str) -> dict[str, str]:
    """The values of a resolved config, by "section.key"."""
    parser = configparser.ConfigParser(interpolation=None, delimiters=["="])
    parser.read_string(text)
    # A ; starts a comment only outside quotes.
    comment = re.compile(r"""^("[^"]*"|\$?'[^']*'|.*?)(?:(?:^|\s+);.*)?$""")
    return {f"{section}.{key}": comment.sub(r"\1", value)
            for section in parser.sections() for key, value in parser[section].items()}


class Run:
    """Each part is read when it is first used, so the run may still be going."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        if not self.path.is_dir():
            raise InputError(f"'{self.path}' is not a folder")
        if not any((self.path / name).exists() for name in ("snapshots", "history.csv")):
            raise InputError(f"'{self.path}' holds no run: it has no snapshots and no history.csv")

    def __repr__(self) -> str:
        return f"Run({str(self.path)!r})"

    def _read(self, name: str) -> str:
        try:
            return (self.path / name).read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise InputError(f"can't read '{self.path / name}': {error.strerror}") from error

    def _damaged(self, name: str, cause: object) -> InputError:
        return InputError(f"'{self.path / name}' is damaged: {cause}")

    def _read_ini(self, name: str) -> dict[str, str]:
        try:
            return parse_config(self._read(name))
        except configparser.Error as error:
            raise self._damaged(name, error) from error

    @cached_property
    def config(self) -> dict[str, str]:
        """The resolved config, by "section.key"."""
        # A run leaves a config.ini of the user's own alone, and writes the other name.
        name = "config.resolved.ini"
        if not (self.path / name).exists():
            name = "config.ini"
        return self._read_ini(name)

    @cached_property
    def provenance(self) -> dict[str, str]:
        """provenance.ini, by "section.key"."""
        return self._read_ini("provenance.ini")

    @cached_property
    def physics(self) -> Physics:
        try:
            return Physics(
                {s: float(self.config[f"{s}.charge_to_mass"]) for s in ("ion", "electron")},
                {s: math.nan if self.config.get(f"{s}.gas") == "taub_mathews"
                 else float(self.config[f"{s}.gamma"]) for s in ("ion", "electron")},
                {"heaviside": 1.0, "gaussian": 4 * math.pi}[self.config["physics.units"]])
        except (KeyError, ValueError) as error:
            raise self._damaged("config.ini", f"missing or bad value: {error}") from error

    @cached_property
    def summary(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._read("summary.json")))
        except (TypeError, ValueError) as error:
            raise self._damaged("summary.json", error) from error

    @cached_property
    def history(self) -> dict[str, Array]:
        """The columns of history.csv by name."""
        return read_table(self.path / "history.csv")

    def _problem(self) -> dict[str, str]:
        # Snapshots that were copied without their config can still be drawn.
        if not any(self.path.glob("config*.ini")):
            return {}
        return {key.removeprefix("problem."): value for key, value in self.config.items()
                if key.startswith("problem.")}

    def _series(self, folder: Path) -> list[Snapshot]:
        return [Snapshot(file, lambda: self.physics, self._problem)
                for file in sorted(folder.glob("[!.]*.h5"))]

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        """In order of time."""
        return self._series(self.path / "snapshots")

    @cached_property
    def slices(self) -> dict[str, list[Snapshot]]:
        """Those of the config's [slices], each in order of time."""
        return {folder.name: self._series(folder)
                for folder in sorted(self.path.glob("slices/*")) if folder.is_dir()}

    @cached_property
    def probes(self) -> dict[str, Probe]:
        """Those of the config's [probes]."""
        return {file.stem: Probe(file, lambda: self.physics)
                for file in sorted(self.path.glob("probes/*.csv"))}

    @cached_property
    def tracks(self) -> dict[int, Track]:
        """Those of the test particles that the run follows, by id."""
        if not (self.path / "tracks.csv").exists():
            raise MissingField(f"'{self.path}' has no tracks.csv; particles.tracks says how many "
                               "test particles leave a track")
        table = read_table(self.path / "tracks.csv")
        if lacking := [name for name in ("id", *STATE) if name not in table]:
            raise self._damaged("tracks.csv", f"it has no column '{lacking[0]}'")
        return split_tracks(table)

    def series(self, name: str | None = None) -> list[Snapshot]:
        """The files of a slice, or without a name the snapshots. Never empty."""
        if name is not None and name not in self.slices:
            raise unknown("slice", name, self.slices)
        files = self.snapshots if name is None else self.slices[name]
        if not files:
            raise InputError(f"'{self.path}' has no snapshots" + (f" of '{name}'" if name else ""))
        return files

    def lag(self, series: str | None = None) -> str:
        """If the run has not finished and is past its last snapshot, a text that says so."""
        last = self.series(series)[-1]
        # Not from the cached parts, as the run may have gone on since they were read.
        now = Run(self.path)
        with contextlib.suppress(InputError, KeyError, IndexError):  # then nothing tells
            if (self.path / "summary.json").exists():
                status, reached = now.summary["status"], now.summary["time"]
            else:
                status, reached = "", now.history["time"][-1]
            if status != "finished" and reached > last.time:
                state = f"{status} at" if status else "is still going or was killed, and reached"
                remedy = (". Restarting it with time.max_steps=0 writes a snapshot from its "
                          "checkpoint" if status == "stopped" and series is None else "")
                return (f"'{self.path}' {state} t = {reached:g}, but its last "
                        f"{'slice' if series else 'snapshot'} is of t = {last.time:g}{remedy}")
        return ""

    def at(self, time: float | None = None, series: str | None = None) -> Snapshot:
        """The snapshot nearest to `time`, or the last; with `series`, that of a slice.

        It warns if the last is not where the run has got to.
        """
        files = self.series(series)
        if time is None:
            if lag := self.lag(series):
                warnings.warn(lag, RunWarning, stacklevel=2)
            return files[-1]
        first, last = files[0].time, files[-1].time
        slack = 1e-3 * (last - first) + 1e-12 * abs(last)
        if not first - slack <= time <= last + slack:
            raise InputError(f"'{self.path}' has snapshots from t = {first:g} to {last:g}, "
                             f"not at {time:g}")
        after = min(bisect.bisect_left(files, time, key=lambda s: s.time), len(files) - 1)
        earlier, later = files[max(after - 1, 0)], files[after]
        return earlier if time - earlier.time <= later.time - time else later

    def to_xarray(self, names: Sequence[str] | None = None, series: str | None = None) -> Any:
        """A Dataset of these quantities, by default the stored ones, in all snapshots or in all
        files of a slice. It is read into memory."""
        return export.snapshots(self.series(series), names).assign_attrs(self.config)

    def history_to_xarray(self) -> Any:
        return export.table(self.history).assign_attrs(self.config)


def load(path: str | os.PathLike[str]) -> Run:
    """The run whose results are in the folder `path`."""
    return Run(path)
