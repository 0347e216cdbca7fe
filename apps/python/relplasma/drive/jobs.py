"""Watches runs while they go: their progress, their warnings, and requests to stop."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..errors import Failure, InputError, RunWarning
from ..run import Run
from .affinity import unpinned, without_pinning
from .program import environment, failure


class Job:
    """One run of the program."""

    def __init__(self, command: list[str], folder: Path, launched: bool, label: str = "") -> None:
        self.command, self.folder, self.label = command, folder, label
        self.status: int | None = None
        self._launched = launched
        self._errors = b""
        self._told = 0
        self._span: tuple[float, float] | None = None

    def start(self, alone: bool) -> None:
        self._started = time.time()
        self._messages = tempfile.TemporaryFile()
        variables = environment(self._launched)
        with unpinned():
            # A terminal's Ctrl-C must not reach mpirun, which would kill the ranks.
            self._process = subprocess.Popen(self.command, stdin=subprocess.DEVNULL,
                                             stdout=self._messages, stderr=self._messages,
                                             start_new_session=self._launched,
                                             env=variables if alone else without_pinning(variables))

    def ask_to_stop(self, again: bool) -> None:
        if not again:
            self._process.send_signal(signal.SIGUSR1)  # mpirun passes this one on, and waits
        else:
            self._process.send_signal(signal.SIGTERM if self._launched else signal.SIGKILL)

    def is_running(self) -> bool:
        if self.status is None:
            self.status = self._process.poll()
            while more := os.pread(self._messages.fileno(), 1 << 16, len(self._errors)):
                self._errors += more
            if self.status is not None:
                self._messages.close()
        return self.status is None

    def take_warnings(self) -> list[str]:
        end = self._errors.rfind(b"\n") + 1
        text, self._told = self._errors[self._told:end].decode(errors="replace"), end
        return [f"{self.label}: " * bool(self.label) + warning
                for warning in re.findall(r"^warning: (?!stopped by )(.*)", text, re.MULTILINE)]

    def failure(self) -> Failure | None:
        if not self.status:
            return None
        error = failure(self.status, self._errors.decode(errors="replace"))
        error.folder = self.folder if self.folder.exists() else None
        return error

    def share_done(self) -> float:
        """From the last row of the history."""
        with contextlib.suppress(OSError, InputError, KeyError, IndexError, ValueError,
                                 ZeroDivisionError):  # the files are not there yet
            with open(self.folder / "history.csv", "rb") as file:
                status = os.fstat(file.fileno())
                if status.st_mtime < self._started - 0.01:  # an earlier run's
                    return 0
                file.seek(max(0, status.st_size - 8192))
                now = float(file.read().split(b"\n")[-2].split(b",")[1])
            if self._span is None:
                config = Run(self.folder).config
                self._span = float(config["time.start"]), float(config["time.end"])
            return min(1, (now - self._span[0]) / (self._span[1] - self._span[0]))
        return 0


class Progress:
    """One line that a terminal or a notebook rewrites. A log gets a line for each tenth."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._live = sys.stdout.isatty() or "ipykernel" in sys.modules
        self._start = time.monotonic()
        self._next = 0.0
        self._first: tuple[float, float] | None = None  # a restart does not begin at 0
        self._shown = ""
        self._tenths = 0

    def is_due(self) -> bool:
        return time.monotonic() >= self._next

    def show(self, share: float, ending: str = "") -> None:
        now = time.monotonic()
        self._next = now + 0.25
        filled = int(20 * share)
        line = f"{self._title} [{'#' * filled:.<20}] {share:4.0%}, {now - self._start:.0f} s"
        if self._first is None and share > 0:
            self._first = now, share
        if ending:
            line += f", {ending}"
        elif self._first and share > self._first[1]:
            pace = (now - self._first[0]) / (share - self._first[1])
            line += f", {pace * (1 - share):.0f} s left"
        if self._live and line != self._shown:
            print(f"\r{line:{len(self._shown)}}", end="\n" * bool(ending), flush=True)
        elif not self._live and (ending or int(10 * share) > self._tenths):
            print(line, flush=True)
        self._shown, self._tenths = line, max(self._tenths, int(10 * share))

    def make_room(self) -> None:
        if self._live and self._shown:
            print(f"\r{'':{len(self._shown)}}\r", end="", flush=True)
            self._shown = ""


@contextlib.contextmanager
def _noting_signals(note: Callable[[int], None]) -> Iterator[None]:
    """Takes over the signals that would end Python, where its thread is allowed to."""
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                before[number] = signal.signal(number, lambda received, _: note(received))
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop(jobs: Sequence[Job], signals: Sequence[int]) -> None:
    """Waits for the checkpoints, unless a further signal comes."""
    heard = max(1, len(signals))
    for job in jobs:
        job.ask_to_stop(again=False)
    while any([job.is_running() for job in jobs]):
        if len(signals) > heard:
            heard = len(signals)
            for job in jobs:
                job.ask_to_stop(again=True)
        time.sleep(0.01)


def run_jobs(jobs: Sequence[Job], at_once: int, title: str | None) -> None:
    """Returns when each job has ended, however it did. No run outlives an exception."""
    progress = Progress(title) if title is not None else None
    waiting, running = list(jobs), list[Job]()
    signals: list[int] = []
    share = 0.0
    with _noting_signals(signals.append):
        try:
            while (waiting or running) and not signals:
                while waiting and len(running) < at_once:
                    waiting[0].start(alone=min(at_once, len(jobs)) == 1)
                    running.append(waiting.pop(0))
                time.sleep(0.01)
                watched, running = running, [job for job in running if job.is_running()]
                for warning in (warning for job in watched for warning in job.take_warnings()):
                    if progress:
                        progress.make_room()
                    warnings.warn(warning, RunWarning, stacklevel=3)
                if progress and running and progress.is_due():
                    ended = len(jobs) - len(waiting) - len(running)
                    share = (ended + sum(job.share_done() for job in running)) / len(jobs)
                    progress.show(share)
        finally:
            _stop(running, signals)
            if progress:
                done = all(job.status == 0 for job in jobs)
                progress.show(1 if done else share, "done" if done else "not finished")
    if signals and signals[0] != signal.SIGINT:
        signal.raise_signal(signals[0])
    if signals:
        raise KeyboardInterrupt("; ".join(
            f"{job.folder}: {job.failure()}" for job in jobs if job.status == 4))
