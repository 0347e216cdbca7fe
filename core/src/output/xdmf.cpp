#include "output/xdmf.hpp"

#include <fmt/format.h>

#include <span>

#include "output/layout.hpp"
#include "output/shared_file.hpp"

namespace relplasma {
namespace {

// XDMF has no structured mesh in 1-D, so that is a strip one cell high.
int drawn_dimension(const Mesh& mesh) { return std::max(mesh.dimension, 2); }

std::string axis_name(int axis) { return {"xyz"[axis]}; }

std::string shape(const Mesh& mesh, int dimension, int extra) {
  Index count = mesh.cells;
  for (int& along : count) along += extra;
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
  const std::string vertices = shape(mesh, dimension, 1);
  std::string text = fmt::format(
      "    <Topology TopologyType=\"{}DSMesh\" Dimensions=\"{}\"/>\n"
      "    <Geometry GeometryType=\"{}\">\n",
      dimension, vertices, dimension == 3 ? "X_Y_Z" : "X_Y");
  for (int axis = 0; axis < dimension; ++axis) {
    text += fmt::format("     {}\n", data_item(vertices, layout::xdmf_mesh, "/" + axis_name(axis)));
  }
  return text + "    </Geometry>\n";
}

std::string attributes(const Mesh& mesh, std::int64_t step) {
  const std::string cells = shape(mesh, mesh.dimension, 0);
  const std::string file = layout::snapshots.file(step);
  std::string text;
  for (const Record& record : snapshot_records()) {
    int axis = 0;
    for (const std::string& dataset : record.datasets(step)) {
      text += fmt::format(
          "    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">{}</Attribute>\n",
          record.is_vector() ? record.name + "_" + axis_name(axis++) : record.name,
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
  Share share = cell_share(domain);
  share.dimension = drawn_dimension(mesh);
  std::vector<Array> arrays;
  for (int axis = 0; axis < share.dimension; ++axis) {
    if (share.first[axis] + share.count[axis] == share.whole[axis]) ++share.count[axis];
    ++share.whole[axis];
    arrays.push_back(array_of(axis_name(axis), [&, axis](const Index& at) {
      return mesh.coordinate(axis, share.first[axis] + at[axis]);
    }));
  }
  write_shared_file(folder / layout::xdmf_mesh, share, arrays, [&](hid_t file) {
    for (const Array& array : arrays) hdf5::create_dataset(file, array.path, shape_in_file(share));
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
