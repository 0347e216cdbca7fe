"""Runs cases with the program, and keeps what an earlier call has done."""

import signal
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from .. import identity
from ..errors import Failure, InputError
from ..run import Run
from .cases import Case

SOLUTION_FAILED, STOPPED = 3, 4


@dataclass
class Runner:
    program: Path
    examples: Path
    folder: Path
    threads: int | None = None
    overwrite: bool = False
    _done: dict[str, Run] = field(default_factory=dict)

    def __call__(self, case: Case) -> Run:
        if case.name not in self._done:
            self._finish(case)
            self._done[case.name] = Run(self.folder / case.name)
        return self._done[case.name]

    def _finish(self, case: Case) -> None:
        arguments = [str(self.examples / case.example),
                     *(f"{key}={value}" for key, value in case.settings.items())]
        folder = (self.folder / case.name).absolute()
        state = "new" if self.overwrite else self._state(case, folder, arguments)
        print({"finished": "have    ", "begun": "resuming", "new": "running "}[state], case.name)
        if state == "finished":
            return
        threads = 1 if case.timed else self.threads
        self._call(case, "run", *arguments, "-o", str(folder), "--quiet",
                   "--restart" if state == "begun" else "--overwrite",
                   *(["--threads", str(threads)] if threads else []))

    def _state(self, case: Case, folder: Path, arguments: list[str]) -> str:
        if not (folder / "config.ini").exists():
            return "new"
        wanted = self._call(case, *identity.CHECK, *arguments)
        try:
            run = Run(folder)
            if identity.differences(run, wanted) - {"output.directory"}:
                return "new"
            if (folder / "summary.json").exists() and run.summary.get("status") == "finished":
                return "finished" if run.at().step in run.history["step"][-1:] else "new"
        except InputError:  # damaged
            return "new"
        return "begun" if any(folder.glob("checkpoints/*.h5")) and not case.timed else "new"

    def _call(self, case: Case, *arguments: str) -> str:
        """Passes a request to stop on to the program, which then writes a checkpoint."""
        asked_to_stop = False

        def stop(number: int, _frame: object) -> None:
            nonlocal asked_to_stop
            asked_to_stop = True
            process.send_signal(number)

        with tempfile.TemporaryFile("w+", errors="replace") as messages:
            process = subprocess.Popen([self.program, *arguments], stdin=subprocess.DEVNULL,
                                       stdout=subprocess.PIPE, stderr=messages, errors="replace")
            before = {number: signal.signal(number, stop)
                      for number in (signal.SIGINT, signal.SIGTERM)}
            try:
                output = process.communicate()[0]
            finally:
                for number, handler in before.items():
                    signal.signal(number, handler)
            if asked_to_stop or process.returncode == STOPPED:
                raise Failure(f"stopped in {case.name}; the same command goes on from here",
                              STOPPED)
            if process.returncode != 0:
                messages.seek(0)
                raise Failure(f"{case.name} ended with status {process.returncode}: "
                              f"{messages.read().strip()}", max(process.returncode, 1))
        return output
