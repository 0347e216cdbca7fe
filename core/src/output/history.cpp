#include "output/history.hpp"

#include <fcntl.h>
#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <fstream>

namespace relplasma {
namespace {

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string field = "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

}  // namespace

std::string history_header(const std::vector<std::string>& problem_columns,
                           const std::vector<std::string>& budget_columns) {
  std::vector<std::string> names{
      "step",         "time",     "dt",       "mass_ion",  "mass_electron",  "energy_fluid",
      "energy_field", "entropy",  "div_b_l1", "div_b_l2",  "div_b_max",      "ampere_l1",
      "ampere_l2",    "gauss_l1", "gauss_l2", "gauss_max", "repaired_cells", "retried_steps"};
  for (const std::string& column : problem_columns) {
    if (std::count(names.begin(), names.end(), csv_field(column)) > 0) {
      throw InputError(fmt::format("the problem's history column '{}' repeats a name", column));
    }
    names.insert(names.end() - 1, csv_field(column));
  }
  names.insert(names.end(), budget_columns.begin(), budget_columns.end());
  return fmt::format("{}\n", fmt::join(names, ","));
}

History::History(const Path& path, const std::string& header, std::int64_t keep_until)
    : file_(path, O_RDWR | O_CREAT) {
  std::ifstream old(path, std::ios::binary);
  std::string line(header.size(), '\0');
  old.read(line.data(), std::ssize(line));
  line.resize(old.gcount());
  // A kill may have cut the header short.
  if (keep_until >= 0 && !header.starts_with(line)) {
    throw InputError(
        fmt::format("{} has other columns than this run writes: move it away, and the "
                    "history goes on in a new file",
                    path.string()));
  }
  if (line != header) file_.write_at(0, header);
  size_ = std::ssize(header);
  while (std::getline(old, line) && !old.eof()) {
    std::int64_t step = -1;
    std::from_chars(line.data(), line.data() + line.size(), step);
    if (step <= last_step_ || step > keep_until) break;
    last_step_ = step;
    last_row_start_ = size_;
    size_ += std::ssize(line) + 1;
  }
  if (old.bad()) throw_file_error("read", path);
  file_.truncate(size_);
}

void History::drop_last_row() {
  size_ = last_row_start_;
  has_dropped_row_ = true;
}

void History::add(const Clock& clock, const Diagnostics& diagnostics) {
  const auto put = [&](auto... values) {
    (fmt::format_to(std::back_inserter(buffer_), FMT_COMPILE("{},"), values), ...);
  };
  const auto& [mass_ion, mass_electron, fluid, field, entropy, div_b, ampere, gauss, problem,
               budget] = diagnostics;
  put(clock.step, clock.time, clock.dt, mass_ion, mass_electron, fluid, field, entropy);
  put(div_b.l1, div_b.l2, div_b.max, ampere.l1, ampere.l2, gauss.l1, gauss.l2, gauss.max);
  put(clock.repaired_cells);
  for (const double value : problem) put(value);
  put(clock.retried_steps);
  for (const double value : budget) put(value);
  buffer_.back() = '\n';
  last_step_ = clock.step;
}

void History::flush() {
  if (has_dropped_row_) file_.truncate(size_);
  has_dropped_row_ = false;
  try {
    file_.write_at(size_, buffer_);
  } catch (const SystemError&) {
    file_.truncate(size_);
    throw;
  }
  size_ += std::ssize(buffer_);
  buffer_.clear();
}

void History::sync() {
  flush();
  file_.sync();
}

}  // namespace relplasma
