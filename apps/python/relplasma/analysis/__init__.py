"""Spectra, waves, growth rates and fluxes, as plain arrays and numbers."""

from .fluxes import Flux, flux, flux_function
from .growth import Growth, growth_rate
from .spectra import Dispersion, Spacetime, Spectrum, dispersion, spacetime, spectrum

__all__ = ["Dispersion", "Flux", "Growth", "Spacetime", "Spectrum", "dispersion", "flux",
           "flux_function", "growth_rate", "spacetime", "spectrum"]
