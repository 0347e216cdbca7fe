#include "output/table.hpp"

#include <fcntl.h>
#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <fstream>

#include "config/text.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

using Names = std::vector<std::string>;

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  return '"' + text::replace_all(text, "\"", "\"\"") + '"';
}

// Leaves the stream at the first row. Empty if the header is not whole.
Names read_header(std::istream& file) {
  Names names(1);
  bool quoted = false;
  for (char letter = 0; file.get(letter);) {
    if (letter == '"' && (!quoted || file.peek() != '"')) {
      quoted = !quoted;
    } else if (quoted || (letter != ',' && letter != '\n')) {
      names.back() += letter == '"' ? static_cast<char>(file.get()) : letter;
    } else if (letter == ',') {
      names.emplace_back();
    } else {
      return names;
    }
  }
  return {};
}

// Calls `visit(step, line)` for the whole rows up to step `last`.
template <class Visit>
void for_each_row(std::istream& file, const Path& path, std::int64_t last, Visit visit) {
  std::int64_t previous = 0;
  for (std::string line; std::getline(file, line) && !file.eof();) {
    std::int64_t step = -1;
    std::from_chars(line.data(), line.data() + line.size(), step);
    if (step < previous || step > last) break;
    visit(previous = step, line);
  }
  if (file.bad()) throw_file_error("read", path);
}

// Gives the file `columns`, followed by those that only its old rows have. Returns how many follow.
std::size_t migrate(const Path& path, const Names& columns, std::int64_t keep_until) {
  if (keep_until >= 0 && !is_table(path)) {
    throw InputError(
        fmt::format("{} has other columns than this run writes: move it away, and the run goes on "
                    "in a new file",
                    path.string()));
  }
  std::ifstream file(path, std::ios::binary);
  const Names old = keep_until >= 0 ? read_header(file) : Names{};
  const auto place_in = [](const Names& names, const std::string& name) -> std::size_t {
    return std::find(names.begin(), names.end(), name) - names.begin();
  };
  Names merged = columns;
  for (const std::string& name : old) {
    if (place_in(merged, name) == merged.size()) merged.push_back(name);
  }
  if (merged == old) return merged.size() - columns.size();

  std::vector<std::size_t> places;
  for (const std::string& name : merged) places.push_back(place_in(old, name));
  std::string content = csv_header(merged);
  for_each_row(
      file, path, old.empty() ? -1 : keep_until, [&](std::int64_t, const std::string& row) {
        const Names values = text::split(row, ',');
        for (const std::size_t place : places) {
          content.append(place < std::min(old.size(), values.size()) ? values[place] : "nan") +=
              ',';
        }
        content.back() = '\n';
      });
  replace_file(path, content);
  return merged.size() - columns.size();
}

}  // namespace

bool is_table(const Path& path) {
  constexpr std::string_view start = "step,time,";
  std::ifstream file(path, std::ios::binary);
  std::string first(start.size(), '\0');
  first.resize(file.read(first.data(), std::ssize(first)).gcount());
  return start.starts_with(first);
}

std::string csv_header(const Names& columns) {
  Names fields(columns.size());
  std::transform(columns.begin(), columns.end(), fields.begin(), csv_field);
  return text::join(fields, ",") + '\n';
}

Table::Table(const Path& path, const Names& columns, std::int64_t keep_until)
    : retired_columns_(migrate(path, columns, keep_until)), file_(path, O_RDWR) {
  std::ifstream old(path, std::ios::binary);
  if (read_header(old).empty()) throw_file_error("read", path);
  size_ = old.tellg();
  for_each_row(old, path, keep_until, [&](std::int64_t step, const std::string& row) {
    last_step_ = step;
    last_row_start_ = size_;
    size_ += std::ssize(row) + 1;
  });
  file_.truncate(size_);
}

void Table::drop_last_row() {
  size_ = last_row_start_;
  has_dropped_row_ = true;
}

void Table::add(std::int64_t step, std::span<const double> values) {
  constexpr std::size_t longest_number = 26;
  const std::size_t before = buffer_.size();
  buffer_.resize(before + longest_number * (1 + values.size() + retired_columns_));
  char* end = fmt::format_to(&buffer_[before], FMT_COMPILE("{}"), step);
  for (const double value : values) end = fmt::format_to(end, FMT_COMPILE(",{}"), value);
  for (std::size_t n = 0; n < retired_columns_; ++n) end = std::copy_n(",nan", 4, end);
  *end++ = '\n';
  buffer_.resize(end - buffer_.data());
  last_step_ = step;
}

void Table::flush() {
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

void Table::sync() {
  flush();
  file_.sync();
}

}  // namespace relplasma
