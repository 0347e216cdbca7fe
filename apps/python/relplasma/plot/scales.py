"""The range of a picture's values, and whether their scale is linear or logarithmic."""

from dataclasses import dataclass, replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib import colors

from ..quantities import ON_REQUEST, Quantity
from .canvas import Extent, Style

# Shares of the greatest value, below which a logarithmic colour scale takes values for noise. A
# field or a flow can vanish, and then leaves the scheme's errors, which are far above rounding.
NOISE = 1e-12
NOISE_OF_A_MAGNITUDE = 1e-6
FEW = 0.01  # this share of the cells may be outliers
MARGIN = 3  # outliers lie this many times below the others
NOT_FINITE = "0.8"  # white would pass for 0 on a diverging scale


@dataclass(frozen=True)
class Scale:
    quantity: Quantity
    norm: Any
    diverging: bool
    extend: str = "neither"  # or "min" or "max", if some values lie beyond that end of the bar

    def colormap(self, style: Style) -> Any:
        usual = "inferno" if self.quantity.name == "r2j" else "viridis"
        name = style.colormap or ("RdBu_r" if self.diverging else usual)
        if self.quantity.is_builtin:
            return name
        return matplotlib.colormaps[name].with_extremes(bad=NOT_FINITE)


def _lower_end(quantity: Quantity, extent: Extent) -> float:
    """Of a logarithmic colour scale."""
    can_vanish = quantity.signed or "|" in quantity.title or quantity.name == "sigma"
    noise = extent.high * (NOISE_OF_A_MAGNITUDE if can_vanish else NOISE)
    signal = np.append(extent.sample[extent.sample > noise], extent.high)
    return max(extent.low, noise, float(np.quantile(signal, FEW)) / MARGIN)


def choose_scale(quantity: Quantity, extent: Extent, is_map: bool, style: Style) -> Scale:
    if not quantity.is_builtin:
        quantity = replace(quantity, signed=extent.low < 0)
    # It is there to show the sheet, which a few cells on the star would outshine.
    if quantity is ON_REQUEST["r2j"] and is_map and style.scale == "auto" and not style.limits:
        top = np.quantile(extent.sample, 0.997) if extent.sample.size else 1
        return Scale(quantity, colors.Normalize(0, top), False, "max")

    low, high = style.limits or ((extent.low, extent.high) if extent.low <= extent.high else (0, 0))
    diverging = is_map and quantity.signed and low < 0 < high and not style.limits
    if diverging:
        low, high = -max(-low, high), max(-low, high)
    if high - low <= 1e-12 * abs(high):  # uniform, to rounding
        margin = 0.05 * abs(high) or 1
        return Scale(quantity, colors.Normalize(low - margin, high + margin), quantity.signed)

    bottom = low
    if is_map and not style.limits and high > 0 and (low > 0 or not quantity.signed):
        bottom = _lower_end(quantity, extent)
    # A magnitude passes through zero, so its range says nothing about the scale that suits it.
    spans_decades = (0 < 100 * bottom < high and (low > 0 or quantity.name == "sigma")
                     and not quantity.signed and "|" not in quantity.title
                     and not quantity.name.startswith("tracer_"))
    if style.scale == "linear" or (style.scale == "auto" and not spans_decades):
        return Scale(quantity, colors.Normalize(low, high), diverging)
    if bottom > low:  # clipped, or zeros would have no colour
        return Scale(quantity, colors.LogNorm(bottom, high, clip=True), False, "min")
    if low > 0:
        return Scale(quantity, colors.LogNorm(low, high), False)
    linear = 10 ** np.round(np.log10(1e-3 * max(-low, high)))  # so that no ticks crowd at zero
    return Scale(quantity, colors.SymLogNorm(linear, vmin=low, vmax=high, base=10), diverging)
