"""The Python half of `relplasma plot` and `relplasma paper`; the program starts it by its path."""

import importlib
import sys


def main(command: str, arguments: list[str]) -> int:
    if command == "probe":
        for name in ("numpy", "h5py", "matplotlib", "PIL"):
            importlib.import_module(name)
        return 0 if sys.version_info >= (3, 10) else 1

    from relplasma.__main__ import run_command

    return run_command(command, arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
