"""The CSV files of a run: its history and its probes."""

import csv
import itertools
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from . import export
from .errors import InputError, MissingField
from .lookup import lookup
from .quantities import Array, Physics


def read_table(path: Path) -> dict[str, Array]:
    """The columns by name, without a last row that is still being written."""
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            names: list[str] = next(filter(None, csv.reader(file)), [])
            if "time" not in names:
                raise ValueError("it has no column 'time'")
            rows = (line.replace('"', "") for line in file if line.endswith("\n") and line != "\n")
            # A row of zeros makes numpy check every row's length, and spares it an empty file.
            first = ",".join("0" * len(names))
            table = np.loadtxt(itertools.chain([first], rows), delimiter=",", comments=None,
                               ndmin=2)
    except OSError as error:
        raise InputError(f"can't read '{path}': {error.strerror}") from error
    except (csv.Error, ValueError) as error:
        raise InputError(f"'{path}' is damaged: {str(error).partition('; use')[0]}") from error
    return dict(zip(names, table[1:].T))


class Probe:
    """`probe["ez"]` is a quantity in one cell, at each of `probe.time`."""

    rounding = 0.0  # the file has all digits

    def __init__(self, path: Path, physics: Callable[[], Physics]) -> None:
        self.path = path
        self._physics = physics

    def __repr__(self) -> str:
        return f"Probe({str(self.path)!r})"

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return read_table(self.path)

    @property
    def physics(self) -> Physics:
        return self._physics()

    @property
    def step(self) -> Array:
        return self.stored("step")

    @property
    def time(self) -> Array:
        return self.stored("time")

    @property
    def records(self) -> list[str]:
        return [name for name in self._columns if name not in ("step", "time")]

    def stored(self, record: str) -> Array:
        if record not in self._columns:
            raise MissingField(f"'{self.path}' has no {record}, only {', '.join(self.records)}; "
                               "probes.fields says what a run writes")
        return self._columns[record]

    def radius(self) -> Array:
        raise MissingField(f"'{self.path}' has no radius; only snapshots and slices have")

    @property
    def variables(self) -> dict[str, Array]:
        """What a formula sees besides the quantities."""
        return {"t": self.time}

    def __getitem__(self, name: str) -> Array:
        return lookup(name, self).compute(self)

    def to_xarray(self, names: Sequence[str] | None = None) -> Any:
        """A Dataset of these quantities, by default the stored ones."""
        chosen = (lookup(name, self) for name in names or self.records)
        return export.table({"step": self.step, "time": self.time,
                             **{quantity.name: quantity.compute(self) for quantity in chosen}})
