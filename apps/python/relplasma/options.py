"""Command lines, with faults reported as the rest of the program does."""

import argparse
import math
import re
from collections.abc import Callable
from typing import NoReturn

from .errors import InputError


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(prog=f"relplasma {command}", description=description, allow_abbrev=False)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-3 is a value too

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a finite number")


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
        return int(text)
    return parse


def names(text: str) -> list[str]:
    """A comma in brackets belongs to a formula."""
    found, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and depth <= 0:
            found.append("")
        else:
            found[-1] += character
    found = [name.strip() for name in found]
    if not all(found):
        raise argparse.ArgumentTypeError(f"'{text}' has an empty name")
    return found
