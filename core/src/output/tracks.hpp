// tracks.csv: a row for each of some particles, at some steps.
#pragma once

#include <optional>

#include "output/table.hpp"
#include "solver/solver.hpp"

namespace relplasma {

class Tracks {
 public:
  /// Keeps the rows that the file has up to step `keep_until`. Does not communicate.
  Tracks(const Path& folder, const ParticleSettings& settings, std::int64_t keep_until);

  /// Buffers the rows of the solver's step, if they are due. Every rank must call it.
  void sample(Solver& solver);

  /// These two don't communicate.
  void flush();
  void sync();

 private:
  void choose(std::int64_t count);

  const ParticleSettings& settings_;
  std::optional<Table> table_;     ///< on the root rank
  std::vector<std::int64_t> ids_;  ///< in order
  std::vector<bool> chosen_;       ///< by id
};

}  // namespace relplasma
