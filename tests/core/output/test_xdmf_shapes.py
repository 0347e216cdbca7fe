"""The cells and the directions that the XDMF gives. check_readers.py asks ParaView itself."""

import os
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

import orientation
from uniform_field import CASES, FIELD, run_uniform_field


def read(index, item):
    name, dataset = item.text.split(":")
    with h5py.File(index.parent / name) as file:
        values = file[dataset][...]
    assert values.shape == tuple(map(int, item.get("Dimensions").split()))
    assert values.itemsize == int(item.get("Precision"))
    assert values.dtype.kind == {"Int": "i", "Float": "f"}[item.get("NumberType")]
    return values


def hexahedra(index):
    """The corners, indexed [cell, corner, axis]."""
    grid = ElementTree.parse(index).find("Domain/Grid/Grid")
    topology = grid.find("Topology")
    corners = read(index, topology[0]).reshape(-1, 8)
    assert topology.attrib == {"TopologyType": "Hexahedron", "NumberOfElements": str(len(corners))}
    return read(index, grid.find("Geometry/DataItem")).reshape(-1, 3)[corners]


def signed_volumes(corners):
    """By six tetrahedra around a diagonal, in VTK's order of corners."""
    ring = [1, 2, 3, 7, 4, 5, 1]
    edges = corners - corners[:, :1]
    return sum(np.linalg.det(edges[:, [a, b, 6]]) for a, b in zip(ring, ring[1:])) / 6


@pytest.mark.parametrize("ranks", [0, 3])
def test_the_cells_of_a_box_are_right_side_out_and_hold_their_values(relplasma, ranks):
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(3), "slices.cut=y=2.5",
                           "time.max_steps=0", ranks=ranks)
    for name in "snapshots.xdmf", "slices/cut.xdmf":
        index = folder.path / name
        corners = hexahedra(index)
        assert signed_volumes(corners) == pytest.approx(3 * 1 * 2 / (12 * 7 * 5))
        density = read(index, ElementTree.parse(index).find(".//*[@Name='rho_ion']/DataItem"))
        assert density.ravel() == pytest.approx(orientation.density(*corners.mean(axis=1).T))


@pytest.mark.parametrize("case, volume", [("spherical 3-D", 7 / 3 * (np.cos(1) - np.cos(2))),
                                          ("cylindrical 3-D", 1.5), ("polar 3-D", 1.5)])
def test_curved_cells_are_right_side_out(relplasma, case, volume):
    volumes = signed_volumes(hexahedra(run_uniform_field(relplasma, case)))
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(volume, rel=0.02)


@pytest.mark.parametrize("case", CASES)
def test_the_unit_vectors_make_a_uniform_field_uniform(relplasma, case):
    index = run_uniform_field(relplasma, case)
    shown = {item.get("Name"): read(index, item[0])
             for item in ElementTree.parse(index).iter("Attribute")}
    arrows = sum(shown[f"B_{axis}"].reshape(-1, 1) * shown[f"unit_{axis}"].reshape(-1, 3)
                 for axis in "xyz")
    assert arrows == pytest.approx(np.broadcast_to(FIELD[case], arrows.shape), abs=1e-6)


def test_a_geometry_that_is_drawn_mirrored_has_its_cells_right_side_out(relplasma, source_dir,
                                                                        tmp_path):
    (tmp_path / "mirror.cpp").write_text("""
        #include "relplasma/geometry.hpp"
        using namespace relplasma;
        struct Mirror : Geometry {
          Metric metric(const Vec3&) const override { return {}; }
          Vec3 draw(const Vec3& at) const override { return {at.y, at.x, at.z}; }
        };
        RELPLASMA_PLUGIN(Mirror, "mirror", "x and y change places");""")
    subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-shared", "-fPIC", "mirror.cpp",
                    f"-I{source_dir}/core/include", "-o", "mirror.so"], cwd=tmp_path, check=True)
    folder = relplasma.run(orientation.CONFIG, *orientation.mesh(3), "geometry.name=mirror",
                           "--plugin-path", ".", "time.max_steps=0")
    assert signed_volumes(hexahedra(folder.path / "snapshots.xdmf")) == pytest.approx(6 / 420)
