#include "output/snapshot.hpp"

#include <fmt/format.h>

#include <array>

#include "output/layout.hpp"
#include "output/shared_file.hpp"

namespace relplasma {
namespace {

using hdf5::create_group;
using hdf5::Handle;
using hdf5::set_attribute;

constexpr std::uint32_t format_version = 1;

std::string record_path(std::int64_t step, const std::string& name) {
  return fmt::format("/data/{}/meshes/{}", step, name);
}

Array component(const Record& record, std::string path, int axis, const ConstView& primitives) {
  const ConstView view = primitives.from(record.slot);
  const auto lorentz = [view](const Index& at) {
    return Fluid{.u = vector_at(view, at)}.lorentz();
  };
  if (record.kind == Record::Kind::lorentz) return array_of(std::move(path), lorentz);
  if (record.kind == Record::Kind::velocity) {
    return array_of(std::move(path), [=](const Index& at) { return view(axis, at) / lorentz(at); });
  }
  return array_of(std::move(path), [=](const Index& at) { return view(axis, at); });
}

void describe_series(hid_t file) {
  using namespace std::string_literals;
  set_attribute(file, "openPMD", "1.1.0"s);
  set_attribute(file, "openPMDextension", std::uint32_t{0});
  set_attribute(file, "basePath", "/data/%T/"s);
  set_attribute(file, "meshesPath", "meshes/"s);
  set_attribute(file, "iterationEncoding", "fileBased"s);
  set_attribute(file, "iterationFormat", layout::snapshots.stem + "_%T.h5"s);
  set_attribute(file, "software", "relplasma"s);
  set_attribute(file, "softwareVersion", std::string(RELPLASMA_VERSION));
  set_attribute(file, "comment", "Dimensionless units with c = 1"s);
  set_attribute(file, "relplasmaSnapshotVersion", format_version);
}

void describe_record(hid_t record, const Mesh& mesh) {
  std::vector<double> spacing;
  std::vector<double> offset;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    spacing.push_back(mesh.spacing(axis));
    offset.push_back(mesh.lower[axis]);
  }
  set_attribute(record, "geometry", std::string("cartesian"));
  set_attribute(record, "dataOrder", std::string("C"));
  set_attribute(record, "axisLabels", std::span<const char>("xyz", mesh.dimension));
  set_attribute(record, "gridSpacing", spacing);
  set_attribute(record, "gridGlobalOffset", offset);
  set_attribute(record, "gridUnitSI", 1.0);
  set_attribute(record, "timeOffset", 0.0);
  set_attribute(record, "unitDimension", std::array<double, 7>{});
}

void describe(hid_t file, const Clock& clock, const Domain& domain) {
  describe_series(file);
  const Handle iteration = create_group(create_group(file, "data"), std::to_string(clock.step));
  set_attribute(iteration, "time", clock.time);
  set_attribute(iteration, "dt", clock.dt);
  set_attribute(iteration, "timeUnitSI", 1.0);
  const Handle meshes = create_group(iteration, "meshes");
  for (const Record& record : snapshot_records()) {
    if (record.is_vector()) describe_record(create_group(meshes, record.name), domain.mesh);
    for (const std::string& path : record.datasets(clock.step)) {
      const Handle dataset = hdf5::create_dataset(file, path, shape_in_file(cell_share(domain)));
      if (!record.is_vector()) describe_record(dataset, domain.mesh);
      set_attribute(dataset, "unitSI", 1.0);
      set_attribute(dataset, "position", std::vector<double>(domain.mesh.dimension, 0.5));
    }
  }
}

}  // namespace

std::vector<std::string> Record::datasets(std::int64_t step) const {
  const std::string path = record_path(step, name);
  if (!is_vector()) return {path};
  return {path + "/x", path + "/y", path + "/z"};
}

std::vector<Record> snapshot_records() {
  using enum Record::Kind;
  std::vector<Record> records;
  for (const int species : {0, 1}) {
    const std::string suffix = species == 0 ? "_ion" : "_electron";
    const int first = slot::fluid(species);
    records.push_back({"rho" + suffix, scalar, first});
    records.push_back({"p" + suffix, scalar, first + 4});
    records.push_back({"lorentz" + suffix, lorentz, first + 1});
    records.push_back({"v" + suffix, velocity, first + 1});
  }
  records.push_back({"B", vector, slot::b});
  records.push_back({"E", vector, slot::e});
  return records;
}

void write_snapshot(const Path& folder, Solver& solver) {
  const Clock& clock = solver.clock();
  const ConstView primitives = solver.primitives();
  std::vector<Array> arrays;
  for (const Record& record : snapshot_records()) {
    int axis = 0;
    for (const std::string& path : record.datasets(clock.step)) {
      arrays.push_back(component(record, path, axis++, primitives));
    }
  }
  write_shared_file(folder / layout::snapshots.file(clock.step), cell_share(solver.domain()),
                    arrays, [&](hid_t file) { describe(file, clock, solver.domain()); });
}

}  // namespace relplasma
