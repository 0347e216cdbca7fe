"""The rate of an exponential growth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..quantities import Array

LEAST_SAMPLES = 8


@dataclass(frozen=True)
class Growth:
    """Within `window`, the values go as exp(rate t). `growth(t)` is that fit."""

    rate: float
    error: float  # half the difference between the rates of the window's halves
    window: tuple[float, float]
    start_value: float

    def __call__(self, time: ArrayLike) -> Array:
        factor: Array = np.exp(self.rate * (np.asarray(time, float) - self.window[0]))
        return self.start_value * factor

    def __str__(self) -> str:
        return (f"rate {self.rate:.5g} ± {self.error:.1g}, "
                f"from t = {self.window[0]:.4g} to {self.window[1]:.4g}")


def _line(time: Array, logs: Array) -> tuple[float, Array]:
    """The slope and the values of the best straight line."""
    offset = time - time.mean()
    slope = float(offset @ (logs - logs.mean()) / (offset @ offset))
    return slope, logs.mean() + slope * offset


def _straight_part(time: Array, logs: Array) -> tuple[float, float]:
    """The middle of the stretch that rises most while it keeps close to a line."""
    kept = np.unique(np.linspace(0, len(time) - 1, 1000).astype(int))
    time, logs = time[kept], logs[kept]
    marks = np.unique(np.linspace(0, len(time), 60).astype(int))
    stretches = []
    for first in marks:
        for end in marks[marks >= first + max(LEAST_SAMPLES, len(time) // 25)]:
            _, line = _line(time[first:end], logs[first:end])
            stretches.append((line[-1] - line[0], np.std(logs[first:end] - line), first, end))
    # A stretch must rise by a factor of e, and by a third of what any does.
    least_rise = max(1, max((stretch[0] for stretch in stretches), default=0) / 3)
    for tolerance in 0.002, 0.005, 0.015, 0.05:
        straight = [s for s in stretches if s[0] > least_rise and s[1] < tolerance * s[0]]
        if straight:
            _, _, first, end = max(straight)
            margin = (end - first) // 6  # the ends bend towards the transient and the saturation
            return time[first + margin], time[end - 1 - margin]
    raise InputError("found no stretch of exponential growth; give the window of the fit")


def growth_rate(time: ArrayLike, values: ArrayLike,
                window: tuple[float, float] | None = None) -> Growth:
    """Fits exp(rate t) to |values| between two times, by default where the growth is steadiest.

    An energy grows at twice the rate of its amplitude. With a window, a decay is fitted too.
    """
    times, sizes = np.asarray(time, float), np.abs(np.asarray(values)).astype(float)
    if times.ndim != 1 or times.shape != sizes.shape or not (np.diff(times) > 0).all():
        raise InputError("a growth rate needs rising times, and a value for each")
    usable = np.isfinite(sizes) & (sizes > 0)
    times, logs = times[usable], np.log(sizes[usable])
    if window is None and len(times) < LEAST_SAMPLES:
        raise InputError(f"a growth rate needs {LEAST_SAMPLES} values that are not 0, "
                         f"not {len(times)}")
    start, end = _straight_part(times, logs) if window is None else window
    inside = (start <= times) & (times <= end)
    times, logs = times[inside], logs[inside]
    if len(times) < 3:
        raise InputError(f"from t = {start:g} to {end:g} fewer than 3 values are not 0")
    rate, line = _line(times, logs)
    half = len(times) // 2
    early, late = _line(times[:half + 1], logs[:half + 1])[0], _line(times[half:], logs[half:])[0]
    return Growth(rate, abs(late - early) / 2, (float(times[0]), float(times[-1])),
                  float(np.exp(line[0])))
