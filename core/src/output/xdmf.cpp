#include "output/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "config/text.hpp"
#include "output/layout.hpp"
#include "output/shared_file.hpp"

namespace relplasma {
namespace {

constexpr const char* vertices_name = "/vertices";
constexpr const char* grid_start = "   <Grid Name=\"mesh\" GridType=\"Uniform\">\n";
constexpr const char* ending = "  </Grid>\n </Domain>\n</Xdmf>\n";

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
                      const std::string& dataset, bool single = false) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="{}" Format="HDF">{}:{}</DataItem>)",
      dimensions, single ? 4 : 8, file, dataset);
}

std::string geometry(const Series& series, const Mesh& mesh) {
  const int dimension = drawn_dimension(mesh);
  Index vertices = mesh.cells;
  for (int& count : vertices) ++count;
  return fmt::format(
      "    <Topology TopologyType=\"{}DSMesh\" Dimensions=\"{}\"/>\n"
      "    <Geometry GeometryType=\"{}\">{}</Geometry>\n",
      dimension, shape(vertices, dimension), dimension == 3 ? "XYZ" : "XY",
      data_item(shape(vertex_share({.mesh = mesh}).whole, dimension),
                layout::xdmf_mesh(series).filename(), vertices_name));
}

std::string attributes(const Series& series, const Mesh& mesh, const SnapshotContent& snapshot) {
  const std::int64_t step = snapshot.stamp.step;
  const std::string cells = shape(mesh.cells, mesh.dimension);
  const std::string file = series.folder.filename() / series.file(step).filename();
  std::string text;
  for (const auto& [name, single] : snapshot.datasets) {
    // A user's own additions to a file are left out, as their names need not suit XML.
    std::string shown = text::replace_all(name, "/", "_");
    if (!text::is_name(shown)) continue;
    text += fmt::format(
        "    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">{}</Attribute>\n",
        shown, data_item(cells, file, record_path(step, name), single));
  }
  return text;
}

}  // namespace

void write_xdmf_mesh(const Path& folder, const Series& series, const Domain& domain,
                     const MeshRecord& mesh) {
  const Share share = vertex_share(domain);
  const Array vertices = array_of(vertices_name, [&](Index at) {
    for (int axis = 0; axis < 3; ++axis) at[axis] += share.first[axis];
    int& last = at[share.dimension - 1];
    const int axis = last % share.dimension;
    last /= share.dimension;
    return mesh.drawn(at)[axis];
  });
  write_shared_file(folder / layout::xdmf_mesh(series), share, {vertices}, [&](hid_t file) {
    hdf5::create_dataset(file, vertices_name, shape_in_file(share));
  });
}

void write_xdmf(const Path& folder, const Series& series, const Mesh& mesh,
                const std::vector<SnapshotContent>& snapshots) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
      "  <Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  const std::string grid = geometry(series, mesh);
  for (const SnapshotContent& snapshot : snapshots) {
    text += fmt::format("{}    <Time Value=\"{}\"/>\n{}{}   </Grid>\n", grid_start,
                        snapshot.stamp.time, grid, attributes(series, mesh, snapshot));
  }
  replace_file(folder / layout::xdmf(series), text + ending);
}

void cut_xdmf(const Path& folder, const Series& series, std::int64_t step) {
  const Path path = folder / layout::xdmf(series);
  if (!std::filesystem::exists(path)) return;
  const std::string text = read_text(path);
  const std::size_t mention = text.find(series.file(step).filename().string() + ":");
  if (mention == std::string::npos) return;
  replace_file(path, text.substr(0, text.rfind(grid_start, mention)) + ending);
}

}  // namespace relplasma
