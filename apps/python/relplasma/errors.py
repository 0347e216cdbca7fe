"""Errors that reach the user, with the program's exit statuses."""

import difflib
from collections.abc import Iterable


class Failure(Exception):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class InputError(Failure):
    """A folder, file, name or option that can't be used."""

    def __init__(self, message: str) -> None:
        super().__init__(message, 2)


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    names = list(known)
    nearest = difflib.get_close_matches(name, names, 1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"unknown {kind} '{name}'.{hint} Choose from: {', '.join(names)}")
