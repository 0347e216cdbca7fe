// Probes: single cells against time. The rank that holds a cell writes its file.
#pragma once

#include <list>
#include <vector>

#include "output/table.hpp"
#include "parallel/field.hpp"
#include "solver/solver.hpp"

namespace relplasma {

/// Only sample() communicates, and only if a probe holds a user's quantity. So an error may strike
/// one rank alone.
class Probes {
 public:
  /// Keeps the rows that the files have up to step `keep_until`.
  Probes(const Path& folder, const Settings& settings, Solver& solver, std::int64_t keep_until);

  /// Buffers a row for the solver's step, in each file that has none.
  void sample();
  void flush();
  void sync();

 private:
  struct Probe {
    Probe(const Index& own_cell, const Path& path, const std::vector<std::string>& columns,
          std::int64_t keep_until)
        : cell(own_cell), table(path, columns, keep_until) {}

    Index cell;  ///< from this rank's first
    Table table;
  };

  const Settings& settings_;
  Solver& solver_;
  std::list<Probe> probes_;
  std::vector<Box> cells_;  ///< of the probes
  Field primitives_;
  std::vector<double> row_;
};

}  // namespace relplasma
