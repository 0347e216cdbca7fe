"""Finds the program, words its command line, and reads its messages."""

import functools
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import Failure, InputError, SolutionError, Stopped
from ..run import parse_config
from .affinity import unpinned

Config = str | os.PathLike[str] | Mapping[str, Any]


def _installed_program() -> str | None:
    # The package is in share/relplasma/python or lib/pythonX/site-packages.
    for prefix in Path(__file__).resolve().parents[5:6]:
        if (prefix / "lib/relplasma/plugins").is_dir():
            return shutil.which(f"{prefix}/bin/relplasma")
    return None


def environment(launched: bool) -> dict[str, str]:
    """A run that we start has the ranks that we give it, even in a task of a farm."""
    return {**os.environ, "RELPLASMA_SERIAL": "0" if launched else "1"}


def _ask(program: str, option: str) -> str:
    done = subprocess.run([program, option], stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", errors="replace", env=environment(False))
    if done.returncode != 0:
        raise Failure(f"'{program} {option}' failed: {failure(done.returncode, done.stderr)}", 1)
    return done.stdout.strip()


@functools.cache
def _check_version(program: str, _changed: int) -> None:
    from .. import __version__

    if (answer := _ask(program, "--version")) != f"relplasma {__version__}":
        raise Failure(f"this package is relplasma {__version__}, but the program {program} is "
                      f"{answer[:80]!r}: install both from one release, or name the right program "
                      "in RELPLASMA_PROGRAM", 1)


def find_program() -> str:
    """RELPLASMA_PROGRAM, else the one that this package was installed with, else that on PATH.

    It must have the package's version.
    """
    if chosen := os.environ.get("RELPLASMA_PROGRAM"):
        if not (found := shutil.which(chosen)):
            raise Failure(f"RELPLASMA_PROGRAM is '{chosen}', which is not a program", 1)
    elif not (found := _installed_program() or shutil.which("relplasma")):
        raise Failure("found no program 'relplasma': put it on PATH, or set RELPLASMA_PROGRAM", 1)
    program = os.path.abspath(found)
    _check_version(program, os.stat(program).st_ctime_ns)
    return program


def available_cores() -> int:
    """Those that the program may use, within the quota of a container."""
    with unpinned():
        return int(_ask(find_program(), "--cores"))


def launcher(ranks: int | None) -> list[str]:
    if ranks is None or ranks == 1:
        return []
    words = shlex.split(os.environ.get("RELPLASMA_MPIEXEC", "")) or ["mpirun"]
    if not shutil.which(words[0]):
        raise Failure(f"{ranks} ranks need '{words[0]}'; RELPLASMA_MPIEXEC names another", 1)
    return [*words, "-n", str(ranks)]


def value_text(value: Any) -> str:
    """As a config has it. Floats keep all their digits."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (list, tuple, range)):
        return ", ".join(map(value_text, value))
    if isinstance(value, (bool, type(None))):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return str(value)


def settings_text(settings: Mapping[str, Any]) -> dict[str, str]:
    found = {}
    for key, value in settings.items():
        if not isinstance(key, str) or not re.fullmatch(r"\w[\w-]*\.\w+", key):
            raise InputError(f"{key!r} is not a key like 'time.end'")
        if key.lower() in found:
            raise InputError(f"{key} is given twice")
        found[key.lower()] = value_text(value)
    return found


@dataclass(frozen=True)
class Request:
    """A config with its overrides, and the ranks that run it."""

    file: str | None
    settings: dict[str, str]
    ranks: int | None

    @staticmethod
    def of(config: Config, ranks: int | None) -> "Request":
        if isinstance(config, Mapping):
            return Request(None, settings_text(config), ranks)
        if not os.path.exists(config):
            raise InputError(f"there is no config '{os.fspath(config)}'")
        # The program must take it for neither an option nor an override.
        return Request(os.path.join(".", config), {}, ranks)

    @property
    def scratch_folder(self) -> str | None:
        """For temporary files, or None for the usual one, which ranks on other hosts don't see."""
        return "." if (self.ranks or 1) > 1 else None

    def with_settings(self, settings: Mapping[str, Any]) -> "Request":
        return Request(self.file, {**self.settings, **settings_text(settings)}, self.ranks)

    def command(self, name: str, *options: str) -> list[str]:
        if not self.file and not self.settings:
            raise InputError("the config is empty: it needs at least problem.name")
        return [*launcher(self.ranks), find_program(), name, *filter(None, [self.file]),
                *(f"{key}={value}" for key, value in self.settings.items()), *options]

    def output(self, name: str, *options: str) -> str:
        done = subprocess.run(self.command(name, *options), stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace",
                              env=environment(bool(launcher(self.ranks))))
        if done.returncode != 0:
            raise failure(done.returncode, done.stderr)
        return done.stdout

    def resolve(self) -> dict[str, str]:
        """Every key's value, as the program checks it."""
        return parse_config(self.output("check"))


def unquoted(value: str) -> str:
    """A text of a resolved config."""
    if value.startswith("$'"):
        return os.fsdecode(re.sub(rb"\\x(..)", lambda code: bytes.fromhex(code[1].decode()),
                                  value[2:-1].encode()))
    return value[1:-1] if value.startswith('"') else value


def failure(status: int, errors: str) -> Failure:
    """The exception for an exit status, with the program's own message."""
    found = re.search(r"^(?:relplasma: error: |warning: (?=stopped by ))(.*?)(?:^-{9}|\Z)", errors,
                      re.MULTILINE | re.DOTALL)
    ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    message = found[1].strip() if found else f"the program {ending}\n{errors}".strip()
    message = re.sub(r"(?<= )--(restart|overwrite)\b", r"\1=True", message)
    message = message.replace("another folder with -o", "another folder")
    kinds = {2: InputError, 3: SolutionError, 4: Stopped}
    return kinds[status](message) if found and status in kinds else Failure(message, max(status, 1))
