"""Runs' folders that are written here, so that their content is known exactly."""

import shutil

import h5py
import numpy as np

from curved_cases import start
from relplasma import load


def blank(program, mesh, *words, out="out"):
    """A snapshot of the program on this mesh, for store() to fill."""
    return load(start(program, mesh, *words, out=out)).at()


def store(snapshot, **records):
    """Adds or replaces records; a list is a vector. Returns the snapshot, read anew."""
    shape = snapshot.mesh.shape
    with h5py.File(snapshot.path, "r+") as file:
        (iteration,) = file["data"].values()
        meshes = iteration["meshes"]
        grid = dict(next(iter(meshes.values())).attrs)
        for name, values in records.items():
            meshes.pop(name, None)
            places = ({f"{name}/{axis}": part for axis, part in zip("xyz", values)}
                      if isinstance(values, list) else {name: values})
            for place, part in places.items():
                meshes[place] = np.broadcast_to(np.asarray(part, float), shape)
            meshes[name].attrs.update(grid)
    return next(found for found in load(snapshot.path.parents[1]).snapshots
                if found.path == snapshot.path)


def copy_of(folder, place):
    return load(shutil.copytree(folder, place))


def store_particles(snapshot, **species):
    """Each species is a dict of datasets, where those of shape [n, 3] are vectors."""
    with h5py.File(snapshot.path, "r+") as file:
        file.attrs["particlesPath"] = np.bytes_("particles/")
        (iteration,) = file["data"].values()
        for name, records in species.items():
            group = iteration.create_group(f"particles/{name}")
            for record, values in records.items():
                if np.ndim(values) == 2:
                    group.update({f"{record}/{axis}": part for axis, part in zip("xyz", values.T)})
                else:
                    group[record] = values
            group.create_group("mass").attrs.update(value=1.0, shape=[len(records["id"])])
