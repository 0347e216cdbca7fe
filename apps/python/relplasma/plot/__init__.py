"""Figures of runs: profiles, colour maps with field lines, histories and animations."""

from .canvas import Style, save
from .fields import animate, draw_fields
from .histories import draw_histories

__all__ = ["Style", "animate", "draw_fields", "draw_histories", "save"]
