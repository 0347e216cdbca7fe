"""Spectra, waves, growth rates, fluxes and synchrotron maps, as plain arrays and numbers."""

from .emission import SynchrotronMap, synchrotron
from .fluxes import Flux, flux, flux_function
from .growth import Growth, growth_rate
from .spectra import Dispersion, Spacetime, Spectrum, dispersion, spacetime, spectrum

__all__ = ["Dispersion", "Flux", "Growth", "Spacetime", "Spectrum", "SynchrotronMap", "dispersion",
           "flux", "flux_function", "growth_rate", "spacetime", "spectrum", "synchrotron"]
