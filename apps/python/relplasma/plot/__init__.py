"""Figures of runs: profiles, colour maps with field lines, histories, spectra and animations."""

from .bodies import draw_luminosity
from .canvas import Style, save
from .emission import draw_synchrotron
from .fields import animate, draw_fields
from .histories import draw_growth, draw_histories, draw_probes
from .particles import draw_particle_spectra
from .tracks import draw_tracks
from .waves import draw_dispersion, draw_spacetime, draw_spectra

__all__ = ["Style", "animate", "draw_dispersion", "draw_fields", "draw_growth", "draw_histories",
           "draw_luminosity", "draw_particle_spectra", "draw_probes", "draw_spacetime",
           "draw_spectra", "draw_synchrotron", "draw_tracks", "save"]
