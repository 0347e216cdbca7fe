#include "output/checkpoint.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <charconv>
#include <sstream>

#include "config/text.hpp"
#include "output/checksum.hpp"
#include "output/on_root.hpp"
#include "output/shared_file.hpp"
#include "output/summary.hpp"

namespace relplasma {
namespace {

using hdf5::Handle;

// Version 2 adds the optional arrays and the ledger; without them, it reads as version 1 does.
// Version 3 adds test particles, and a checkpoint without them is still of version 2.
constexpr std::uint32_t format_version = 3;
constexpr const char* version_name = "relplasmaCheckpointVersion";
constexpr const char* header_name = "header";
constexpr const char* header_checksum_name = "headerCrc32";

std::string dataset_path(const std::string& variable) { return "/conserved/" + variable; }

std::uint64_t checksum(const ConstView& variable, const Domain& domain) {
  Checksum sum;
  for_each_index({0, 0, 0}, domain.cells, [&](const Index& cell) {
    std::uint64_t place = 0;
    for (int axis = 0; axis < 3; ++axis) {
      place = place * domain.mesh.cells[axis] + domain.first[axis] + cell[axis];
    }
    sum.add(place, variable(0, cell));
  });
  return sum.of_all_ranks();
}

std::uint32_t text_checksum(const std::string& text) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(text.data()), text.size());
}

template <class Header, class Visit>
void for_each_number(Header& header, Visit visit) {
  visit("step", header.clock.step);
  visit("time", header.clock.time);
  visit("dt", header.clock.dt);
  visit("step_fraction", header.clock.step_fraction);
  visit("repaired_cells", header.clock.repaired_cells);
  visit("retried_steps", header.clock.retried_steps);
  visit("step_seconds", header.record.step_seconds);
  visit("history_step", header.record.history_step);
}

// One line an entry: kind, name and value, with tabs between them.
std::string encode(const CheckpointHeader& header) {
  std::string text;
  const auto add = [&](const char* kind, const auto& name, const auto& value) {
    text += fmt::format("{}\t{}\t{}\n", kind, name, value);
  };
  add("program", "version", RELPLASMA_VERSION);
  for_each_number(header, [&](const char* name, auto value) { add("run", name, value); });
  for (const auto& [key, value] : header.config) add("config", key, value);
  for (const auto& [variable, sum] : header.checksums) add("checksum", variable, sum);
  for (const auto& [name, list] : header.particles) {
    add("particles", name, list.count);
    add("particle_checksum", name, list.checksum);
  }
  for (const auto& [name, amount] : header.accounts) add("ledger", name, amount);
  for (const auto& [step, time] : header.record.snapshots) add("snapshot", step, time);
  return text;
}

template <class Number>
void parse(const std::string& text, Number& number) {
  if constexpr (std::is_floating_point_v<Number>) {
    const std::optional<double> value = text::parse_number(text);
    number = value.value_or(0);
    if (value) return;
  } else {
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, number);
    if (result.ec == std::errc() && result.ptr == end) return;
  }
  throw SystemError(fmt::format("its header has '{}' for a number", text));
}

// Entries that only a later release knows are passed over.
CheckpointHeader decode(const std::string& text) {
  CheckpointHeader header;
  std::map<std::string, std::string> numbers;
  std::istringstream lines(text);
  std::string kind;
  std::string name;
  std::string value;
  while (getline(lines, kind, '\t') && getline(lines, name, '\t') && getline(lines, value)) {
    if (kind == "run") numbers[name] = value;
    if (kind == "config") header.config[name] = value;
    if (kind == "checksum") parse(value, header.checksums[name]);
    if (kind == "particles") parse(value, header.particles[name].count);
    if (kind == "particle_checksum") parse(value, header.particles[name].checksum);
    if (kind == "ledger") parse(value, header.accounts[name]);
    if (kind == "snapshot") {
      SnapshotStamp& snapshot = header.record.snapshots.emplace_back();
      parse(name, snapshot.step);
      parse(value, snapshot.time);
    }
  }
  for_each_number(header, [&](const char* key, auto& number) { parse(numbers[key], number); });
  return header;
}

}  // namespace

ConfigValues config_values(const Case& run) {
  ConfigValues values;
  for (const auto& [key, value] : run.resolved) values[key] = json_string(value);
  return values;
}

void write_checkpoint(const Path& path, const Case& run, const Solver& solver,
                      const RunRecord& record) {
  CheckpointHeader header{solver.clock(), record, config_values(run), solver.accounts()};
  const Share share = cell_share(solver.domain());
  std::vector<Array> arrays;
  for (const SavedArray& saved : solver.saved_arrays()) {
    const std::string& name = saved.name;
    const ConstView view = saved.values;
    header.checksums[name] = checksum(view, solver.domain());
    arrays.push_back(array_of(dataset_path(name), [view](const Index& at) { return view(0, at); }));
  }
  const std::vector<ArrayGroup> lists = checkpoint_lists(solver.particles(), header.particles);
  const auto describe = [&](hid_t file) {
    const std::string text = encode(header);
    hdf5::set_attribute(file, version_name, lists.empty() ? 2U : format_version);
    hdf5::set_attribute(file, header_checksum_name, text_checksum(text));
    hdf5::write_text(file, header_name, text);
    hdf5::create_group(file, dataset_path(""));
    for (const Array& array : arrays) hdf5::create_dataset(file, array.path, shape_in_file(share));
    describe_checkpoint_lists(file, lists);
  };
  write_shared_file(path, share, arrays, describe, lists);
}

CheckpointHeader read_checkpoint_header(const Path& path) {
  std::string text;
  on_root([&] {
    const Handle file = hdf5::open_file(path);
    if (const auto version = hdf5::integer_attribute(file, version_name);
        version > format_version) {
      throw InputError(fmt::format("{} has format version {}, and this relplasma reads up to {}",
                                   path.string(), version, format_version));
    }
    text = hdf5::read_text(file, header_name);
    if (text_checksum(text) != hdf5::integer_attribute(file, header_checksum_name)) {
      throw SystemError("its header has a wrong checksum");
    }
  });
  world::broadcast(text);
  return decode(text);
}

void read_checkpoint_state(const Path& path, const CheckpointHeader& header, Solver& solver) {
  const Share share = cell_share(solver.domain());
  const auto has = [&](const SavedArray& saved) {
    if (header.checksums.contains(saved.name)) return true;
    if (!saved.optional) throw SystemError("it lacks the variable " + saved.name);
    return false;
  };
  solver.restore(header.clock, header.accounts, has, [&](const std::vector<SavedArray>& wanted) {
    std::vector<Array> arrays;
    arrays.reserve(wanted.size());
    for (const SavedArray& saved : wanted) {
      arrays.push_back(
          {dataset_path(saved.name), [view = saved.values](const Slab& slab, const double* buffer) {
             for_each_in_slab(slab,
                              [&](int place, const Index& at) { view(0, at) = buffer[place]; });
           }});
    }
    read_shared_file(path, share, arrays);
    for (const SavedArray& saved : wanted) {
      if (checksum(saved.values, solver.domain()) != header.checksums.at(saved.name)) {
        throw SystemError(saved.name + " has a wrong checksum");
      }
    }
  });
  solver.restore_particles(read_checkpoint_lists(path, header.particles));
}

}  // namespace relplasma
