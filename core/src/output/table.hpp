// A CSV file with rows for some steps: the history, a probe's or the tracks. It holds whole rows
// only.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "output/files.hpp"

namespace relplasma {

class Table {
 public:
  /// Keeps the rows that the file has up to step `keep_until`, and drops the others. `columns`
  /// start with step and time. If the kept rows have other columns, the file gets those of both,
  /// with nan where a row has no value.
  Table(const Path& path, const std::vector<std::string>& columns, std::int64_t keep_until);

  /// The step of the last row, or -1.
  [[nodiscard]] std::int64_t last_step() const { return last_step_; }

  /// Drops the last of the kept rows at the next flush(). Call it before add().
  void drop_last_row();

  /// Only buffers the row. `values` are those after the step.
  void add(std::int64_t step, std::span<const double> values);
  void flush();
  /// Returns when the rows are on the disk.
  void sync();

 private:
  std::size_t retired_columns_;  ///< at the end of each row, for the sake of earlier rows
  OpenFile file_;
  std::string buffer_;
  std::int64_t size_ = 0;
  std::int64_t last_row_start_ = 0;
  std::int64_t last_step_ = -1;
  bool has_dropped_row_ = false;
};

/// Whether the file starts as a Table's does, or a kill has cut that start short.
bool is_table(const Path& path);

/// The first line of a file with these columns.
std::string csv_header(const std::vector<std::string>& columns);

}  // namespace relplasma
