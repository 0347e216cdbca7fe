"""A run's folder: its config, summary, history and snapshots."""

import configparser
import csv
import json
import math
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError
from .quantities import Array, Physics
from .snapshot import Snapshot


def parse_config(text: str) -> dict[str, str]:
    """The values of a resolved config, by "section.key"."""
    parser = configparser.ConfigParser(interpolation=None, delimiters=["="],
                                       inline_comment_prefixes=[";"])
    parser.read_string(text)
    return {f"{section}.{key}": value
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

    @cached_property
    def config(self) -> dict[str, str]:
        """The resolved config, by "section.key"."""
        # A run leaves a config.ini of the user's own alone, and writes the other name.
        name = "config.resolved.ini"
        if not (self.path / name).exists():
            name = "config.ini"
        try:
            return parse_config(self._read(name))
        except configparser.Error as error:
            raise self._damaged(name, error) from error

    @cached_property
    def physics(self) -> Physics:
        try:
            return Physics(
                {s: float(self.config[f"{s}.charge_to_mass"]) for s in ("ion", "electron")},
                {s: float(self.config[f"{s}.gamma"]) for s in ("ion", "electron")},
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
        try:
            text = self._read("history.csv")
            names, *rows = [row for row in csv.reader(text.splitlines(True)) if row] or [[]]
            if "time" not in names:
                raise ValueError("it has no column 'time'")
            if not text.endswith("\n"):
                rows = rows[:-1]  # still being written
            for number, row in enumerate(rows, 2):
                if len(row) != len(names):
                    raise ValueError(f"row {number} has {len(row)} values, not {len(names)}")
            table = np.array(rows, dtype=float).reshape(-1, len(names))
        except (csv.Error, ValueError) as error:
            raise self._damaged("history.csv", error) from error
        return dict(zip(names, table.T))

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        """In order of time."""
        files = sorted((self.path / "snapshots").glob("[!.]*.h5"))
        return [Snapshot(file, lambda: self.physics) for file in files]

    def at(self, time: float | None = None) -> Snapshot:
        """The snapshot nearest to `time`, or the last."""
        if not self.snapshots:
            raise InputError(f"'{self.path}' has no snapshots")
        if time is None:
            return self.snapshots[-1]
        first, last = self.snapshots[0].time, self.snapshots[-1].time
        slack = 1e-3 * (last - first) + 1e-12 * abs(last)
        if not first - slack <= time <= last + slack:
            raise InputError(f"'{self.path}' has snapshots from t = {first:g} to {last:g}, "
                             f"not at {time:g}")
        return self.snapshots[np.argmin([abs(s.time - time) for s in self.snapshots])]


def load(path: str | os.PathLike[str]) -> Run:
    """The run whose results are in the folder `path`."""
    return Run(path)
