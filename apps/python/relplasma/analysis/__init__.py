"""Spectra, waves and growth rates, as plain arrays and numbers."""

from .growth import Growth, growth_rate
from .spectra import Dispersion, Spacetime, Spectrum, dispersion, spacetime, spectrum

__all__ = ["Dispersion", "Growth", "Spacetime", "Spectrum", "dispersion", "growth_rate",
           "spacetime", "spectrum"]
