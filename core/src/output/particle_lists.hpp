// Particles in snapshots and checkpoints: one list for each of their numbers, in the order of their
// ids, so that a file is the same however the run was split.
#pragma once

#include <map>
#include <memory>

#include "output/shared_file.hpp"
#include "solver/particles/population.hpp"

namespace relplasma {

/// The openPMD species `test` and `escaped` of a snapshot. Every rank must make one.
class ParticleSpecies {
 public:
  /// `iteration` is the path of the step's group.
  ParticleSpecies(const Population& population, double charge_to_mass, std::string iteration);

  /// Creates the groups and the datasets, on the root rank.
  void describe(hid_t file) const;
  [[nodiscard]] const std::vector<ArrayGroup>& lists() const { return lists_; }

 private:
  double charge_to_mass_;
  std::string iteration_;
  std::vector<std::string> names_;
  std::vector<ArrayGroup> lists_;
};

/// What a checkpoint's header says of its particles, by list.
struct SavedList {
  std::int64_t count = 0;
  std::uint64_t checksum = 0;
};
using SavedLists = std::map<std::string, SavedList>;

/// The lists for a checkpoint, which are entered in `saved`. Every rank must call these two.
std::vector<ArrayGroup> checkpoint_lists(const Population& population, SavedLists& saved);
/// Throws SystemError if the file is damaged. The particles come back on any ranks.
Population read_checkpoint_lists(const Path& path, const SavedLists& saved);

/// Creates the datasets of those lists, on the root rank.
void describe_checkpoint_lists(hid_t file, const std::vector<ArrayGroup>& lists);

}  // namespace relplasma
