// Snapshots and slices: fields on the mesh, or on one layer of it, in openPMD 1.1.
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

/// What the files of a series hold.
struct SeriesPlan {
  Series series;
  std::vector<OutputField> fields;
  Cuts cuts;
  bool with_particles = false;
};

/// What one file holds. The config may have changed since it was written.
struct SnapshotContent {
  struct Dataset {
    std::string name;  ///< as OutputField::name()
    bool single = false;
  };

  SnapshotStamp stamp;
  std::vector<Dataset> datasets;  ///< sorted by name
};

std::string record_path(std::int64_t step, const std::string& name);

/// A cut axis stays, one cell thick, so that every reader puts a slice in its place. A rank that
/// the slice misses has no cells. The mesh of the result is a mere box, without a grid.
Domain cut_domain(const Domain& domain, const Cuts& cuts);

/// Every rank must call it.
SnapshotContent write_snapshot(const Path& folder, const SeriesPlan& plan, const Case& run,
                               Solver& solver);

/// On this rank alone. Throws SystemError if the file is damaged.
SnapshotContent read_snapshot_content(const Path& path, std::int64_t step);

}  // namespace relplasma
