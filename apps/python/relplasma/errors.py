"""Errors that reach the user, with the program's exit statuses."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class Failure(Exception):
    """`status` is the program's exit status, and `folder` that of the run, if one was begun."""

    folder: Path | None = None

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[object, ...]:  # so that it can leave a worker process
        return type(self).__new__, (type(self), *self.args), vars(self)


class InputError(Failure):
    """A folder, file, name or option that can't be used."""

    def __init__(self, message: str) -> None:
        super().__init__(message, 2)


class MissingField(InputError):
    """A quantity needs a record that the run did not write."""


class SolutionError(Failure):
    """The solution failed. The folder has its last good state."""

    def __init__(self, message: str) -> None:
        super().__init__(message, 3)


class Stopped(Failure):
    """The run stopped with a checkpoint, at its wall limit or on a signal."""

    def __init__(self, message: str) -> None:
        super().__init__(message, 4)


class RunWarning(UserWarning):
    """A warning of the program."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    names = list(known)
    nearest = difflib.get_close_matches(name, names, 1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    choices = f"Choose from: {', '.join(names)}" if names else "There are none."
    return InputError(f"unknown {kind} '{name}'.{hint} {choices}")
