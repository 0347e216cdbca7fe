// Snapshots: the primitive variables in openPMD 1.1.
#pragma once

#include <string>
#include <vector>

#include "output/files.hpp"
#include "solver/solver.hpp"

namespace relplasma {

struct SnapshotStamp {
  std::int64_t step = 0;
  double time = 0;
};

/// A mesh record: a dataset, or for a vector a group with the datasets x, y and z.
struct Record {
  enum class Kind { scalar, vector, lorentz, velocity };

  std::string name;
  Kind kind = Kind::scalar;
  int slot = 0;  ///< of the first primitive variable that it comes from

  [[nodiscard]] bool is_vector() const { return kind == Kind::vector || kind == Kind::velocity; }
  /// The paths of its datasets in the snapshot of that step.
  [[nodiscard]] std::vector<std::string> datasets(std::int64_t step) const;
};

std::vector<Record> snapshot_records();

/// Every rank must call it.
void write_snapshot(const Path& folder, Solver& solver);

}  // namespace relplasma
