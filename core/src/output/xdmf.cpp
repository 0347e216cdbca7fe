#include "output/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>
#include <span>

#include "config/text.hpp"
#include "output/layout.hpp"
#include "output/shared_file.hpp"

namespace relplasma {
namespace {

constexpr const char* vertices_name = "/vertices";
constexpr const char* corners_name = "/corners";
constexpr std::array unit_names{"unit_x", "unit_y", "unit_z"};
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

// `count` numbers for each cell. Shares have three axes at most, so in 3-D they join the last.
Share cell_tuples(const Domain& domain, int count) {
  Share share = cell_share(domain);
  share.dimension = 3;
  for (Index* index : {&share.whole, &share.first, &share.count}) (*index)[2] *= count;
  return share;
}

// The array whose entries are `value(index in the whole mesh, place in its tuple)`.
template <class Value>
Array tuple_array(std::string name, const Share& share, int count, Value value) {
  return array_of(std::move(name), [share, count, value](Index at) {
    for (int axis = 0; axis < 3; ++axis) at[axis] += share.first[axis];
    int& last = at[share.dimension - 1];
    const int place = last % count;
    last /= count;
    return value(at, place);
  });
}

bool has_few_vertices(const Mesh& mesh) {
  const auto [nx, ny, nz] = mesh.cells;
  return (nx + 1.0) * (ny + 1.0) * (nz + 1.0) <= std::numeric_limits<std::int32_t>::max();
}

// A hexahedron lists a face anticlockwise as seen from inside, and then the opposite face.
ArrayGroup corners(const Domain& domain, const MeshRecord& mesh) {
  const Index cells = domain.mesh.cells;
  const Index middle{cells[0] / 2, cells[1] / 2, cells[2] / 2};
  // By the frame, as a cell that spans half a turn or more has no shape to go by.
  const bool mirrored =
      mesh.turns_vectors() && dot(cross(mesh.unit_vector(middle, 0), mesh.unit_vector(middle, 1)),
                                  mesh.unit_vector(middle, 2)) < 0;
  const Share share = cell_tuples(domain, 8);
  Array array = tuple_array(corners_name, share, 8, [=](const Index& cell, int corner) {
    const double i = cell[0] + (corner % 4 == 1 || corner % 4 == 2 ? 1 : 0);
    const double j = cell[1] + (corner % 4 >= 2 ? 1 : 0);
    const double k = cell[2] + ((corner >= 4) != mirrored ? 1 : 0);
    return (i * (cells[1] + 1) + j) * (cells[2] + 1) + k;
  });
  array.whole = true;
  array.single = has_few_vertices(domain.mesh);
  return {share, {array}};
}

ArrayGroup unit_vectors(const Domain& domain, const MeshRecord& mesh) {
  ArrayGroup group{cell_tuples(domain, 3)};
  for (int axis = 0; axis < 3; ++axis) {
    const auto component = [&mesh, axis](const Index& cell, int n) {
      return mesh.unit_vector(cell, axis)[n];
    };
    group.arrays.push_back(
        tuple_array(fmt::format("/{}", unit_names[axis]), group.share, 3, component));
    group.arrays.back().single = true;
  }
  return group;
}

std::string shape(const Index& count, int dimension) {
  return fmt::format("{}", fmt::join(std::span(count).first(dimension), " "));
}

std::string data_item(const std::string& dimensions, const std::string& file,
                      const std::string& dataset, bool single = false, const char* type = "Float") {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="HDF">{}:{}</DataItem>)",
      dimensions, type, single ? 4 : 8, file, dataset);
}

std::string attribute(const std::string& name, const char* type, const std::string& item) {
  return fmt::format(
      "    <Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"Cell\">{}</Attribute>\n", name,
      type, item);
}

std::string topology(const std::string& file, const Mesh& mesh) {
  if (mesh.dimension < 3) {
    return fmt::format("    <Topology TopologyType=\"2DSMesh\" Dimensions=\"{} {}\"/>\n",
                       mesh.cells[0] + 1, mesh.cells[1] + 1);
  }
  return fmt::format(
      "    <Topology TopologyType=\"Hexahedron\" NumberOfElements=\"{}\">{}</Topology>\n",
      mesh.cell_count(),
      data_item(shape(cell_tuples({.mesh = mesh}, 8).whole, 3), file, corners_name,
                has_few_vertices(mesh), "Int"));
}

// All that is the same at every time.
std::string fixed_part(const Series& series, const Mesh& mesh, const MeshRecord& record) {
  const std::string file = layout::xdmf_mesh(series).filename();
  const int dimension = drawn_dimension(mesh);
  std::string text = topology(file, mesh);
  text += fmt::format(
      "    <Geometry GeometryType=\"{}\">{}</Geometry>\n", dimension == 3 ? "XYZ" : "XY",
      data_item(shape(vertex_share({.mesh = mesh}).whole, dimension), file, vertices_name));
  if (!record.turns_vectors()) return text;
  const std::string cells = shape(cell_tuples({.mesh = mesh}, 3).whole, 3);
  for (const char* name : unit_names)
    text += attribute(name, "Vector", data_item(cells, file, fmt::format("/{}", name), true));
  return text;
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
    text += attribute(shown, "Scalar", data_item(cells, file, record_path(step, name), single));
  }
  return text;
}

}  // namespace

void write_xdmf_mesh(const Path& folder, const Series& series, const Domain& domain,
                     const MeshRecord& mesh) {
  const Share share = vertex_share(domain);
  const auto coordinate = [&](const Index& vertex, int axis) { return mesh.drawn(vertex)[axis]; };
  std::vector<ArrayGroup> groups{
      {share, {tuple_array(vertices_name, share, share.dimension, coordinate)}}};
  if (domain.mesh.dimension == 3) groups.push_back(corners(domain, mesh));
  if (mesh.turns_vectors()) groups.push_back(unit_vectors(domain, mesh));
  write_shared_file(folder / layout::xdmf_mesh(series), groups);
}

void write_xdmf(const Path& folder, const Series& series, const Mesh& mesh,
                const MeshRecord& record, const std::vector<SnapshotContent>& snapshots) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
      "  <Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  const std::string grid = fixed_part(series, mesh, record);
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
