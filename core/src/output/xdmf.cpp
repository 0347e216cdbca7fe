#include "output/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "output/layout.hpp"
#include "output/shared_file.hpp"

namespace relplasma {
namespace {

constexpr const char* vertices_name = "/vertices";

// XDMF has no structured mesh in 1-D, so that is a strip one cell high.
int drawn_dimension(const Mesh& mesh) { return std::max(mesh.dimension, 2); }

// A vertex's coordinates lie together along the last axis: the Xdmf3 readers crash on an array for
// each coordinate.
Share vertex_share(const Domain& domain) {
  Share share = cell_share(domain);
  share.dimension = drawn_dimension(domain.mesh);
  for (int axis = 0; axis < share.dimension; ++axis) {
    if (share.first[axis] + share.count[axis] == share.whole[axis]) ++share.count[axis];
    ++share.whole[axis];
  }
  for (Index* index : {&share.whole, &share.first, &share.count}) {
    (*index)[share.dimension - 1] *= share.dimension;
  }
  return share;
}

std::string shape(const Index& count, int dimension) {
  return fmt::format("{}", fmt::join(std::span(count).first(dimension), " "));
}

std::string data_item(const std::string& dimensions, const std::string& file,
                      const std::string& dataset) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="8" Format="HDF">{}:{}</DataItem>)",
      dimensions, file, dataset);
}

std::string geometry(const Mesh& mesh) {
  const int dimension = drawn_dimension(mesh);
  Index vertices = mesh.cells;
  for (int& count : vertices) ++count;
  return fmt::format(
      "    <Topology TopologyType=\"{}DSMesh\" Dimensions=\"{}\"/>\n"
      "    <Geometry GeometryType=\"{}\">{}</Geometry>\n",
      dimension, shape(vertices, dimension), dimension == 3 ? "XYZ" : "XY",
      data_item(shape(vertex_share({.mesh = mesh}).whole, dimension), layout::xdmf_mesh,
                vertices_name));
}

std::string attributes(const Mesh& mesh, std::int64_t step) {
  const std::string cells = shape(mesh.cells, mesh.dimension);
  const std::string file = layout::snapshots.file(step);
  std::string text;
  for (const Record& record : snapshot_records()) {
    int axis = 0;
    for (const std::string& dataset : record.datasets(step)) {
      text += fmt::format(
          "    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">{}</Attribute>\n",
          record.is_vector() ? record.name + "_" + "xyz"[axis++] : record.name,
          data_item(cells, file, dataset));
    }
  }
  return text;
}

}  // namespace

void write_xdmf_mesh(const Path& folder, const Domain& domain) {
  Mesh mesh = domain.mesh;
  if (mesh.dimension == 1) {
    mesh.upper.y = mesh.length(0) / 20;
    mesh.lower.y = -mesh.upper.y;
  }
  const Share share = vertex_share(domain);
  const Array vertices = array_of(vertices_name, [&](Index at) {
    for (int axis = 0; axis < 3; ++axis) at[axis] += share.first[axis];
    int& last = at[share.dimension - 1];
    const int axis = last % share.dimension;
    last /= share.dimension;
    return mesh.coordinate(axis, at[axis]);
  });
  write_shared_file(folder / layout::xdmf_mesh, share, {vertices}, [&](hid_t file) {
    hdf5::create_dataset(file, vertices_name, shape_in_file(share));
  });
}

void write_xdmf(const Path& folder, const Mesh& mesh, const std::vector<SnapshotStamp>& snapshots) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
      "  <Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (const SnapshotStamp& snapshot : snapshots) {
    text += fmt::format(
        "   <Grid Name=\"mesh\" GridType=\"Uniform\">\n    <Time Value=\"{}\"/>\n{}{}   </Grid>\n",
        snapshot.time, geometry(mesh), attributes(mesh, snapshot.step));
  }
  replace_file(folder / layout::xdmf, text + "  </Grid>\n </Domain>\n</Xdmf>\n");
}

}  // namespace relplasma
