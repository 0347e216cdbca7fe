// The XDMF index, which shows snapshots or slices to ParaView and VisIt as one time series.
//
// Readers disagree on the axis order of XDMF's uniform meshes, and all take x as the fastest index,
// where ours is the slowest. A curvilinear mesh, with every vertex in a file, leaves no doubt.
// In 3-D that order of indices would turn its cells inside out, so there each lists its corners.
#pragma once

#include <vector>

#include "output/mesh_record.hpp"
#include "output/snapshot.hpp"

namespace relplasma {

/// Writes the vertices, the cells, and the unit vectors of a geometry. Every rank must call it.
void write_xdmf_mesh(const Path& folder, const Series& series, const Domain& domain,
                     const MeshRecord& mesh);

void write_xdmf(const Path& folder, const Series& series, const Mesh& mesh,
                const MeshRecord& record, const std::vector<SnapshotContent>& snapshots);

/// Takes the file of this step, and those after it, out of the index. On this rank alone.
void cut_xdmf(const Path& folder, const Series& series, std::int64_t step);

}  // namespace relplasma
