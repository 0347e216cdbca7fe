#include "output/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "config/field_values.hpp"
#include "output/mesh_record.hpp"
#include "output/particle_lists.hpp"
#include "output/shared_file.hpp"
#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"

namespace relplasma {
namespace {

using hdf5::create_group;
using hdf5::Handle;
using hdf5::set_attribute;

// What a run that starts from the snapshot needs besides its fields, as lines of key=value.
std::string physical_settings(const Case& run) {
  std::string text;
  for (const auto& [key, value] : run.resolved) {
    for (const char* section : {"ion.", "electron.", "physics.", "boundary.", "body.", "constants.",
                                "geometry.", "mesh.map_", "tracers."}) {
      // The kind of current belongs to the numerical method.
      if (key.starts_with(section) && key != "physics.current" &&
          (!key.starts_with("body.") || run.settings.body.present())) {
        text += fmt::format("{}={}\n", key, value);
      }
    }
  }
  return text;
}

void describe_series(hid_t file, const SeriesPlan& plan, const Case& run) {
  using namespace std::string_literals;
  set_attribute(file, "openPMD", "1.1.0"s);
  set_attribute(file, "openPMDextension", std::uint32_t{0});
  set_attribute(file, "basePath", "/data/%T/"s);
  set_attribute(file, "meshesPath", "meshes/"s);
  set_attribute(file, "iterationEncoding", "fileBased"s);
  set_attribute(file, "iterationFormat", plan.series.stem + "_%T.h5");
  set_attribute(file, "software", "relplasma"s);
  set_attribute(file, "softwareVersion", std::string(RELPLASMA_VERSION));
  set_attribute(file, "comment", "Dimensionless units with c = 1"s);
  set_attribute(file, "relplasmaSettings", physical_settings(run));
  std::string cut_axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (plan.cuts[axis]) cut_axes += "xyz"[axis];
  }
  if (!cut_axes.empty()) set_attribute(file, "relplasmaCutAxes", cut_axes);
  // A reader of version 1 may count on all the default records, as plain doubles.
  const OutputSettings& output = run.settings.output;
  const bool plain = plan.fields == default_fields() && cut_axes.empty() &&
                     !output.single_precision && !output.compressed;
  set_attribute(file, "relplasmaSnapshotVersion",
                std::uint32_t{!run.settings.grid->plain() ? 3U
                              : plain                     ? 1U
                                                          : 2U});
}

std::string geometry_name(const Case& run) {
  const auto named = std::ranges::find(run.plugins, Geometry::kind, &PluginUsed::kind);
  return named != run.plugins.end() ? named->name : "cartesian";
}

// openPMD has no uneven spacing, so other meshes are given in index space.
void describe_record(hid_t record, const Mesh& mesh, const Case& run) {
  const bool plain = run.settings.grid->plain();
  std::vector<double> spacing;
  std::vector<double> offset;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    spacing.push_back(plain ? mesh.spacing(axis) : 1);
    offset.push_back(plain ? mesh.lower[axis] : 0);
  }
  set_attribute(record, "geometry", std::string(plain ? "cartesian" : "other"));
  if (!plain) set_attribute(record, "geometryParameters", geometry_name(run));
  set_attribute(record, "dataOrder", std::string("C"));
  set_attribute(record, "axisLabels", std::span<const char>("xyz", mesh.dimension));
  set_attribute(record, "gridSpacing", spacing);
  set_attribute(record, "gridGlobalOffset", offset);
  set_attribute(record, "gridUnitSI", 1.0);
  set_attribute(record, "timeOffset", 0.0);
  set_attribute(record, "unitDimension", std::array<double, 7>{});
}

// The meshes group, with all that lies above it.
Handle describe_iteration(hid_t file, const Clock& clock) {
  const Handle iteration = create_group(create_group(file, "data"), std::to_string(clock.step));
  set_attribute(iteration, "time", clock.time);
  set_attribute(iteration, "dt", clock.dt);
  set_attribute(iteration, "timeUnitSI", 1.0);
  return create_group(iteration, "meshes");
}

// In cgs or SI magnitudes an array may lie beyond the range of floats, and then stays in doubles.
bool suits_floats(double largest) {
  using Float = std::numeric_limits<float>;
  return largest == 0 || (largest >= Float::min() / Float::epsilon() && largest <= Float::max());
}

std::vector<Array> arrays_of(const SeriesPlan& plan, const Settings& settings, Solver& solver) {
  const Domain& domain = solver.domain();
  const Index cells = cut_domain(domain, plan.cuts).cells;
  Index origin{0, 0, 0};
  for (int axis = 0; axis < 3; ++axis) {
    if (cells[axis] > 0)
      origin[axis] = plan.cuts[axis].value_or(domain.first[axis]) - domain.first[axis];
  }
  const ConstView primitives = solver.primitives();
  const ConstView quantities =
      solver.quantities(plan.fields, std::array{Box{origin, plus(origin, cells)}});
  std::vector<Array> arrays;
  for (const OutputField& field : plan.fields) {
    if (field.kind == OutputField::Kind::body) {
      arrays.push_back(array_of(record_path(solver.clock().step, field.name()),
                                [&solver, origin](const Index& at) {
                                  return solver.in_body(plus(origin, at)) ? 1.0 : 0.0;
                                }));
      arrays.back().single = true;
      continue;
    }
    const bool gauss = field.kind == OutputField::Kind::gauss_error;
    const ConstView& usual = field.kind == OutputField::Kind::quantity ? quantities : primitives;
    const ConstView source = (gauss ? solver.gauss_error() : usual).shifted(origin);
    const auto value = [&field, &settings, source](const Index& at) {
      return field_value(field, settings.physics, source, at);
    };
    arrays.push_back(array_of(record_path(solver.clock().step, field.name()), value));
    if (!settings.output.single_precision) continue;
    double largest = 0;
    for_each_index({0, 0, 0}, cells,
                   [&](const Index& at) { largest = std::max(largest, std::abs(value(at))); });
    world::max({&largest, 1});
    arrays.back().single = suits_floats(largest);
  }
  return arrays;
}

void list_datasets(hid_t group, const std::string& prefix, SnapshotContent& content) {
  for (const std::string& name : hdf5::members(group)) {
    const Handle member(H5Oopen(group, name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(member) == H5I_DATASET) {
      const bool single = H5Tget_size(Handle(H5Dget_type(member))) == sizeof(float);
      content.datasets.push_back({prefix + name, single});
    } else if (prefix.empty()) {
      list_datasets(member, name + "/", content);
    }
  }
}

}  // namespace

std::string record_path(std::int64_t step, const std::string& name) {
  return fmt::format("/data/{}/meshes/{}", step, name);
}

Domain cut_domain(const Domain& domain, const Cuts& cuts) {
  Domain part = domain;
  part.mesh.grid = nullptr;
  for (int axis = 0; axis < 3; ++axis) {
    const int layer = cuts[axis].value_or(-1);
    if (layer < 0) continue;
    part.mesh.cells[axis] = 1;
    part.mesh.lower[axis] = domain.mesh.coordinate(axis, layer);
    part.mesh.upper[axis] = domain.mesh.coordinate(axis, layer + 1);
    part.first[axis] = 0;
    const int own = layer - domain.first[axis];
    part.cells[axis] = own >= 0 && own < domain.cells[axis] ? 1 : 0;
  }
  return part;
}

SnapshotContent write_snapshot(const Path& folder, const SeriesPlan& plan, const Case& run,
                               Solver& solver) {
  const Clock& clock = solver.clock();
  const Domain part = cut_domain(solver.domain(), plan.cuts);
  const Share share = cell_share(part);
  const MeshRecord mesh(run.settings, plan.cuts);
  std::vector<Array> arrays = arrays_of(plan, run.settings, solver);
  std::ranges::move(mesh.arrays(part.first), std::back_inserter(arrays));
  const Population none;
  const ParticleSpecies species(plan.with_particles ? solver.particles() : none,
                                run.settings.particles.charge_to_mass,
                                fmt::format("/data/{}", clock.step));
  const auto describe = [&](hid_t file, std::span<const hsize_t> chunk) {
    describe_series(file, plan, run);
    const Handle meshes = describe_iteration(file, clock);
    for (std::size_t n = 0; n < plan.fields.size(); ++n) {
      const OutputField& field = plan.fields[n];
      if (field.axis >= 0 && (n == 0 || plan.fields[n - 1].record != field.record)) {
        describe_record(create_group(meshes, field.record), part.mesh, run);
      }
      const Handle dataset =
          hdf5::create_dataset(file, arrays[n].path, shape_in_file(share), arrays[n].single, chunk);
      if (field.axis < 0) describe_record(dataset, part.mesh, run);
      set_attribute(dataset, "unitSI", 1.0);
      set_attribute(dataset, "position", std::vector<double>(share.dimension, 0.5));
    }
    species.describe(file);
    if (!mesh.plain()) mesh.describe(file, geometry_name(run));
    for (std::size_t n = plan.fields.size(); n < arrays.size(); ++n)
      hdf5::create_dataset(file, arrays[n].path, shape_in_file(share), false, chunk);
  };
  const Path path = folder / plan.series.file(clock.step);
  if (run.settings.output.compressed) {
    write_compressed_file(path, share, arrays, describe, species.lists());
  } else {
    write_shared_file(
        path, share, arrays, [&](hid_t file) { describe(file, {}); }, species.lists());
  }

  SnapshotContent content{{clock.step, clock.time}};
  for (std::size_t n = 0; n < plan.fields.size(); ++n) {
    content.datasets.push_back({plan.fields[n].name(), arrays[n].single});
  }
  std::sort(content.datasets.begin(), content.datasets.end(),
            [](const auto& a, const auto& b) { return a.name < b.name; });
  return content;
}

SnapshotContent read_snapshot_content(const Path& path, std::int64_t step) {
  const Handle file = hdf5::open_file(path);
  const Handle iteration(H5Gopen2(file, fmt::format("data/{}", step).c_str(), H5P_DEFAULT));
  SnapshotContent content{{step, hdf5::real_attribute(iteration, "time")}};
  list_datasets(Handle(H5Gopen2(iteration, "meshes", H5P_DEFAULT)), "", content);
  return content;
}

}  // namespace relplasma
