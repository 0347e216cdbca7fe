// provenance.ini: what a folder's results came from, over all its restarts. It has the digests of
// the inputs, and the place of every slice and probe, also of those that a restart has dropped.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "output/checkpoint.hpp"
#include "run/log.hpp"

namespace relplasma {

/// Every rank makes the same calls.
class Provenance {
 public:
  using Values = std::map<std::string, std::string>;

  /// Takes the digests of the run's inputs.
  Provenance(Path folder, const Case& run);

  /// For a restart. Before release 0.3, a folder had only its resolved `config` to go by.
  void read(const Path& config);

  /// Whether the parameter names the same file as when it was `old_value`, a json_string().
  [[nodiscard]] bool is_moved_file(const std::string& key, const std::string& old_value) const;

  /// Throws InputError if a slice or a probe would continue the samples of another place, and logs
  /// the inputs that have changed. `saved` is the checkpoint's config.
  void check(const ConfigValues& saved, RunLog& log) const;

  /// For a run that continues from this step, or for -1 starts afresh. Dropped places lose their
  /// later samples as the others do, since the run may now take another course.
  void write(std::int64_t step) const;

 private:
  Path folder_;
  const Case& run_;
  Values inputs_;
  Values places_;
  Values old_inputs_;
  Values old_places_;
};

/// Overrides for the files that are gone from where the config names them, because they have moved
/// with the run in `folder`. With `by_name`, a folder that has no digests is taken at its word.
std::vector<std::string> moved_inputs(const Case& run, const Path& folder, bool by_name);

}  // namespace relplasma
