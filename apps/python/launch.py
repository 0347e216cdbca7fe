"""The Python half of `relplasma plot` and `relplasma paper`; the program starts it by its path."""

import importlib
import sys


def main(command: str, arguments: list[str]) -> int:
    if command == "probe":
        for name in ("numpy", "h5py", "matplotlib", "PIL"):
            importlib.import_module(name)
        return 0 if sys.version_info >= (3, 10) else 1

    from relplasma.errors import Failure

    try:
        importlib.import_module(f"relplasma.{command}.command").main(arguments)
    except (Failure, OSError) as error:
        print(f"relplasma: error: {error}", file=sys.stderr)
        return error.status if isinstance(error, Failure) else 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)  # type: ignore
    sys.exit(main(sys.argv[1], sys.argv[2:]))
