#include "config/output_parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/core_parameters.hpp"
#include "config/field_lists.hpp"
#include "config/formula.hpp"
#include "config/section.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

using Kind = OutputField::Kind;

constexpr std::size_t longest_name = 64;

// The cell that holds a position; of two that meet there, the upper.
int cell_at(const Config& config, const Entry& entry, const Mesh& mesh, int axis, double position) {
  constexpr double slack = 1e-6;
  const double offset = mesh.offset(axis, position);
  if (!(offset >= -slack && offset <= mesh.cells[axis] + slack)) {
    entry.fail(coordinate_name(config, axis) + " = " + text::number(position) +
               " is outside the mesh, " + text::number(mesh.lower[axis]) + " to " +
               text::number(mesh.upper[axis]));
  }
  return std::min(static_cast<int>(offset + slack), mesh.cells[axis] - 1);
}

struct Cut {
  int axis;
  std::string name;  ///< as it is written
};

// The axis whose name ends a part of a slice.
std::optional<Cut> cut_ending(const Config& config, const std::string& part) {
  std::size_t start = part.size();
  while (start > 0 && text::is_name_character(part[start - 1])) --start;
  for (int axis = 0; axis < 3; ++axis) {
    if (part.substr(start) == coordinate_name(config, axis)) return Cut{axis, part.substr(start)};
  }
  if (part.empty() || part.back() < 'x' || part.back() > 'z') return std::nullopt;
  return Cut{part.back() - 'x', {part.back()}};
}

void warn_of_mixed_cuts(Config& config, const Entry& entry, const std::vector<Cut>& cuts) {
  for (const Cut& cut : cuts) {
    for (const Cut& other : cuts) {
      if (cut.name != coordinate_name(config, cut.axis) && !is_reserved(other.name))
        config.warnings.push_back(entry.message(mixed_coordinates(config, cut.axis, other.name)));
    }
  }
}

SliceSettings read_slice(Config& config, const Entry& entry, const Mesh& mesh, std::string& value) {
  SliceSettings slice{entry.name};
  value = "all";
  if (text::lower(text::trim(entry.value)) == value) return slice;
  // Each part but the last ends in the name of the axis whose position the next one gives.
  std::vector<std::string> parts = text::split(text::lower(entry.value), '=');
  std::vector<Cut> axes;
  const auto malformed = [&] {
    entry.fail(
        fmt::format("{0} is not like '{3} = 0', '{2} = 0.5, {3} = 0' or 'all'; the coordinates are "
                    "{1}, {2} and {3}",
                    text::quote(entry.value), coordinate_name(config, 0),
                    coordinate_name(config, 1), coordinate_name(config, 2)));
  };
  for (std::size_t n = 0; n + 1 < parts.size(); ++n) {
    std::string& part = parts[n] = text::trim(parts[n]);
    if (const auto cut = cut_ending(config, part)) {
      axes.push_back(*cut);
    } else {
      malformed();
    }
    part = text::trim(part.substr(0, part.size() - axes.back().name.size()));
    if (part.ends_with(',')) part.pop_back();
  }
  if (axes.empty() || !parts[0].empty()) malformed();
  std::vector<std::string> cuts;
  for (std::size_t n = 0; n < axes.size(); ++n) {
    const int axis = axes[n].axis;
    const std::string shown = axis_label(config, axis);
    if (axis >= mesh.dimension) entry.fail("the mesh has no axis " + shown);
    if (slice.cuts[axis]) entry.fail(shown + " is given twice");
    const double position = read_number(config, entry, parts[n + 1]);
    slice.cuts[axis] = cell_at(config, entry, mesh, axis, position);
    cuts.push_back("xyz"[axis] + (" = " + text::number(position)));
  }
  if (std::ssize(axes) == mesh.dimension) entry.fail("this is a single cell: list it in [probes]");
  warn_of_mixed_cuts(config, entry, axes);
  std::sort(cuts.begin(), cuts.end());
  value = text::join(cuts, ", ");
  return slice;
}

ProbeSettings read_probe(Config& config, const Entry& entry, const Mesh& mesh, std::string& value) {
  ProbeSettings probe{entry.name};
  const std::vector<double> position = read_numbers(config, entry);
  if (std::ssize(position) != mesh.dimension) {
    entry.fail(text::quote(entry.value) + " is not a position on a " +
               std::to_string(mesh.dimension) + "-D mesh");
  }
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    probe.cell[axis] = cell_at(config, entry, mesh, axis, position[axis]);
    value += (axis > 0 ? " " : "") + text::number(position[axis]);
  }
  return probe;
}

// Any key but the three declared ones names a place. `place` declares those for the reference.
template <class Read>
auto read_samples(Config& config, const Mesh& mesh, FieldLists& lists, const std::string& name,
                  int every, bool single_precision, const Declaration& place, Read read_place) {
  const std::size_t resolved_before = config.resolved.size();
  Section section(config, name);
  Samples<std::invoke_result_t<Read, Config&, const Entry&, const Mesh&, std::string&>> samples;
  samples.cadence.every =
      section.integer("every", every, "Steps between samples", Range::at_least(1));
  samples.cadence.interval = section.real(
      "interval", 0, "If above 0, sample the first step that reaches each multiple of this time",
      Range::at_least(0));
  samples.fields =
      lists.read_fields(section, single_precision, "What a sample holds, as in output.fields");
  config.declarations.push_back(place);
  bool given = false;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section != name) continue;
    given = true;
    if (!places_a_sample(key)) continue;
    // In 1-D a misspelt `every = 1` would pass for a position.
    for (const char* known : {"every", "interval", "fields"}) {
      if (text::edit_distance(entry.name, known) == 1) {
        entry.fail("unknown key" + text::suggest(entry.name, {known}));
      }
    }
    if (!text::is_name(entry.name) || entry.name.size() > longest_name) {
      entry.fail("a name has up to 64 letters, digits and underscores, and no digit in front");
    }
    std::string value;
    samples.places.push_back(read_place(config, entry, mesh, value));
    section.resolve(entry.name, value);
  }
  if (samples.places.empty()) {
    config.resolved.resize(resolved_before);
    if (given) config.warnings.push_back("[" + name + "] names no place, so it has no effect");
  }
  return samples;
}

}  // namespace

void add_body_record(OutputSettings& output) {
  for (auto* fields : {&output.fields, &output.slices.fields})
    fields->push_back({"body", -1, Kind::body});
}

bool places_a_sample(const std::string& key) {
  return (key.starts_with("slices.") || key.starts_with("probes.")) && !key.ends_with(".every") &&
         !key.ends_with(".interval") && !key.ends_with(".fields");
}

OutputSettings read_output(Config& config, const Mesh& mesh, const std::string& default_directory,
                           std::vector<QuantityColumn> quantities,
                           const std::vector<std::string>& plugins) {
  Section section(config, "output");
  OutputSettings output{.quantities = std::move(quantities)};
  FieldLists lists(config, output.quantities, plugins);
  const std::string directory = section.text(
      "directory", default_directory, "The folder for the results, from the working directory");
  section.describe_default("the config's name");
  if (directory.empty()) section.fail("directory", "a value is missing");
  output.directory = expand_home(directory);
  output.interval =
      section.real("interval", output.interval,
                   "Time between snapshots; 0: only the first and the last", Range::at_least(0));
  output.history_every = section.integer("history_every", static_cast<int>(output.history_every),
                                         "Steps between rows of history.csv", Range::at_least(1));
  output.checkpoint_interval = section.real(
      "checkpoint_interval", output.checkpoint_interval,
      "Simulated time between checkpoints; 0: none by simulated time", Range::at_least(0));
  output.checkpoint_wall_interval = section.real(
      "checkpoint_wall_interval", output.checkpoint_wall_interval,
      "Most seconds of real time between checkpoints; 0: no limit", Range::at_least(0));
  output.single_precision =
      section.choice("precision", {"double", "single"}, "Of snapshots and slices") == "single";
  output.fields = lists.read_fields(section, output.single_precision,
                                    "What a snapshot holds, such as rho_ion, B, bz or a quantity; "
                                    "the default has no gauss_error, and J and "
                                    "charge only in single precision");
  output.integrals = lists.read_integrals(section);
  output.compressed = section.choice("compression", {"none", "gzip"},
                                     "Of snapshots and slices; lossless") != "none";
  section.finish();

  output.slices = read_samples(config, mesh, lists, "slices", 10, output.single_precision,
                               {"slices.NAME", "'z = 0', 'y = 0.5, z = 0' or 'all'", "",
                                "A plane, a line or the whole mesh, written to slices/NAME"},
                               read_slice);
  output.probes = read_samples(config, mesh, lists, "probes", 1, false,
                               {"probes.NAME", "a number for each axis", "",
                                "A position, whose cell is written to probes/NAME.csv"},
                               read_probe);
  if (std::ranges::count(output.probes.fields, Kind::gauss_error, &OutputField::kind) > 0) {
    Section(config, "probes")
        .fail("fields", "gauss_error needs a cell's neighbours; a slice can hold it");
  }
  lists.finish();
  return output;
}

}  // namespace relplasma
