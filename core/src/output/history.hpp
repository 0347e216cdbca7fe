// history.csv, as the root rank writes it. The file holds whole rows only.
#pragma once

#include <string>
#include <vector>

#include "output/files.hpp"
#include "solver/solver.hpp"

namespace relplasma {

/// Throws InputError if one of the problem's columns repeats a name.
/// The budget's columns come last, so that the others keep their places.
std::string history_header(const std::vector<std::string>& problem_columns,
                           const std::vector<std::string>& budget_columns = {});

class History {
 public:
  /// Keeps the rows that the file has up to step `keep_until`, and drops the others.
  History(const Path& path, const std::string& header, std::int64_t keep_until);

  /// The step of the last row, or -1.
  [[nodiscard]] std::int64_t last_step() const { return last_step_; }

  /// Drops the last of the kept rows at the next flush(). Call it before add().
  void drop_last_row();

  /// Only buffers the row.
  void add(const Clock& clock, const Diagnostics& diagnostics);
  void flush();
  /// Returns when the rows are on the disk.
  void sync();

 private:
  OpenFile file_;
  std::string buffer_;
  std::int64_t size_ = 0;
  std::int64_t last_row_start_ = 0;
  std::int64_t last_step_ = -1;
  bool has_dropped_row_ = false;
};

}  // namespace relplasma
