"""Small configs on stretched and curved meshes, without a problem."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

PLASMA = {"rho_ion": 1, "rho_electron": 1, "p_ion": 1, "p_electron": 1}
SPHERE = {"geometry.name": "spherical", "mesh.cells": (24, 16), "mesh.lower": (1, 0),
          "mesh.upper": (4, "pi"), "mesh.map_x": "log", "boundary.x": "problem"}
HOLE = {**SPHERE, "geometry.name": "kerr", "geometry.spin": 0.8, "mesh.lower": (1.7, 0),
        "mesh.upper": (8, "pi")}
PIPE = {"geometry.name": "cylindrical", "mesh.cells": (6, 16), "mesh.upper": (3, 2),
        "mesh.map_y": "sinh(s)", "boundary.y_upper": "problem"}
DISC = {"geometry.name": "polar", "mesh.cells": (12, 24), "mesh.lower": (1, 0),
        "mesh.upper": (2, "2*pi"), "boundary.x": "problem"}
SHEET = {"mesh.cells": (16, 24), "mesh.lower": (0, -1), "mesh.upper": (2, 1),
         "mesh.map_y": "sinh(4*s - 2)", "boundary.y": "problem"}
BALL = {"geometry.name": "spherical", "mesh.cells": 32, "mesh.lower": 1, "mesh.upper": 4,
        "mesh.map_x": "log", "boundary.x": "problem"}
WEDGE = {**SPHERE, "mesh.cells": (16, 12, 6), "mesh.lower": (1, "pi/3", 0),
         "mesh.upper": (4, "pi/2", 1), "boundary.y": "problem"}


def start(program, mesh, *words, out="out", steps=0, **formulas):
    """Runs a uniform plasma with these changes, by default without a step. Returns the folder."""
    keys = {**mesh, **{f"problem.{name}": text for name, text in {**PLASMA, **formulas}.items()}}
    texts = (f"{key}={', '.join(map(str, value)) if isinstance(value, tuple) else value}"
             for key, value in keys.items())
    return program.run("custom", *texts, f"time.max_steps={steps}", *words, out=out).path


def greys(axis, *points):
    """The picture's brightness there, from 0 to 1."""
    canvas = FigureCanvasAgg(axis.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, 0] / 255
    return [pixels[int(y), int(x)] for x, y in axis.transData.transform(points)]
