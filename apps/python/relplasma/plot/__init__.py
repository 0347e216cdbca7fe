"""Figures of runs: profiles, colour maps with field lines, histories, spectra and animations."""

from .bodies import draw_luminosity
from .canvas import Style, save
from .fields import animate, draw_fields
from .histories import draw_growth, draw_histories, draw_probes
from .waves import draw_dispersion, draw_spacetime, draw_spectra

__all__ = ["Style", "animate", "draw_dispersion", "draw_fields", "draw_growth", "draw_histories",
           "draw_luminosity", "draw_probes", "draw_spacetime", "draw_spectra", "save"]
