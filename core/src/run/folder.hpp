// A run's folder: who may write it, and which of its files are the program's.
// For the root rank alone.
#pragma once

#include <optional>
#include <vector>

#include "config/output_settings.hpp"
#include "output/files.hpp"
#include "run/log.hpp"
#include "run/task_claim.hpp"

namespace relplasma {

class RunFolder {
 public:
  /// Tells our config.ini from the user's, so it can never change.
  static constexpr std::string_view config_mark = "; Written by relplasma run";

  /// Touches nothing. `config` is the file being run, which is never removed.
  RunFolder(Path path, Path config);

  /// Throws InputError if the folder has results, or SystemError if another run is writing it.
  void require_no_results() const;

  /// Makes the folder and holds it until this object or the process ends. A `patient` caller
  /// waits a little for it: the ranks of a killed mpirun live on for a second.
  void lock(RunLog& log, bool patient);

  void remove_results() const;
  /// The files that this would remove, but for the plots.
  [[nodiscard]] std::vector<Path> results() const;
  /// Makes the subfolders, and removes what a killed run left half written.
  void prepare(const OutputSettings& output) const;

  /// Where the resolved config is, or will be: a config.ini of the user's own is left alone.
  [[nodiscard]] Path resolved_config() const;
  void write_config(const std::string& resolved_ini) const;

  /// Whether there is a history or a snapshot.
  [[nodiscard]] bool has_data() const;

 private:
  [[nodiscard]] std::vector<Series> slices() const;

  Path path_;
  Path config_;
  std::optional<OpenFile> lock_;
  std::optional<TaskClaim> claim_;
};

}  // namespace relplasma
