#include "tasks.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <set>

#include "config/text.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

constexpr const char* remedy =
    ". Give them all the same config for one run, or each a folder of its own and "
    "RELPLASMA_SERIAL=1 for a farm";

int count_folders(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::path folder = std::filesystem::absolute(directory, error) / "";
  if (auto real = std::filesystem::weakly_canonical(folder, error); !error) folder = real / "";
  std::vector<double> hashes(world::size());
  // A double holds 53 bits of it.
  hashes[world::rank()] =
      static_cast<double>(std::uint64_t{std::hash<std::string>{}(folder.string())} >> 11);
  world::sum(hashes);
  return static_cast<int>(std::set(hashes.begin(), hashes.end()).size());
}

// Without the keys that may depend on a rank's machine or clock.
std::string shared_keys(const Case& run) {
  std::string lines;
  for (const auto& [key, value] : run.resolved) {
    if (key == "plugins.path" || key == "output.directory" || key == "time.wall_limit") continue;
    lines.append(key).append(" = ").append(text::escape(value)).append("\n");
  }
  return lines;
}

}  // namespace

bool is_farm(const Case& run) {
  if (world::size() == 1) return false;
  const int folders = count_folders(run.settings.output.directory);
  if (folders == world::size()) return true;
  if (folders > 1) {
    throw InputError("MPI joins " + std::to_string(world::size()) + " tasks, which name " +
                     std::to_string(folders) + " folders" + remedy);
  }
  std::string first = shared_keys(run);
  const std::vector<std::string> own = text::split(first, '\n');
  world::broadcast(first);
  world::together([&] {
    const std::vector<std::string> theirs = text::split(first, '\n');
    const auto [mine, other] = std::ranges::mismatch(own, theirs);
    if (mine == own.end() || other == theirs.end()) return;  // both end with an empty line
    throw InputError("MPI joins the tasks into one run, but task 0 has " + text::quote(*other) +
                     " and task " + std::to_string(world::rank()) + " has " + text::quote(*mine) +
                     remedy);
  });
  return false;
}

}  // namespace relplasma
