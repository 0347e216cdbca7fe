"""`python3 -m relplasma plot` and `relplasma-plot`, for a machine without the program."""

import importlib
import sys
import warnings

from .errors import Failure


def run_command(command: str, arguments: list[str]) -> int:
    """Returns the exit status."""
    sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)  # type: ignore
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        importlib.import_module(f"relplasma.{command}.command").main(arguments)
    except (Failure, OSError) as error:
        print(f"relplasma: error: {error}", file=sys.stderr)
        return error.status if isinstance(error, Failure) else 1
    except KeyboardInterrupt:
        return 130
    return 0


def plot() -> int:
    return run_command("plot", sys.argv[1:])


if __name__ == "__main__":
    if sys.argv[1:2] != ["plot"]:
        print("usage: python3 -m relplasma plot DIR [options]", file=sys.stderr)
        sys.exit(2)
    sys.exit(run_command("plot", sys.argv[2:]))
