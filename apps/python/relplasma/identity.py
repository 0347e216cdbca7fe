"""What makes two runs the same: the resolved config, and the content of all that they read."""

from collections.abc import Mapping

from .errors import InputError
from .run import Run, parse_config

# The arguments that make the program print a config and its inputs.
CHECK = ("check", "--inputs")
_INPUTS = "inputs."


def _inputs(values: Mapping[str, str]) -> dict[str, str]:
    return {key.removeprefix(_INPUTS): value for key, value in values.items()
            if key.startswith(_INPUTS)}


def differences(run: Run, checked: str) -> set[str]:
    """The keys and inputs in which a run differs from what CHECK has printed."""
    wanted = parse_config(checked)
    new = _inputs(wanted)
    try:
        old = _inputs(run.provenance)
    except InputError:  # before release 0.3 there was no such record
        old = {}
    # A file that has appeared since was not read, and one that has moved is still the same.
    changed = {f"{name} (the file's content)" if name in run.config else name
               for name in {"program", *old} if old.get(name) != new.get(name)}
    keys = {key for key in {*run.config, *wanted} if not key.startswith(_INPUTS)}
    return changed | {key for key in keys - old.keys() if run.config.get(key) != wanted.get(key)}
