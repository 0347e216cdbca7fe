// Files that are whole or absent, whenever the program is killed or the disk fills.
// Every failure is a SystemError that names the path.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace relplasma {

using Path = std::filesystem::path;

/// Throws "can't <action> <path>: <errno's text>".
[[noreturn]] void throw_file_error(std::string_view action, const Path& path);

class OpenFile {
 public:
  /// `flags` are those of open(2).
  OpenFile(Path path, int flags);
  ~OpenFile();
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  void write_at(std::int64_t offset, std::string_view bytes) const;
  /// Claims the disk space for `size` bytes, so that later writes don't run out of it.
  void reserve(std::int64_t size) const;
  void truncate(std::int64_t size) const;
  void sync() const;
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  Path path_;
  int descriptor_;
};

/// A file written aside: commit() syncs it and gives it its name, and otherwise it is removed.
class PartialFile {
 public:
  explicit PartialFile(Path target);
  ~PartialFile();
  PartialFile(const PartialFile&) = delete;
  PartialFile& operator=(const PartialFile&) = delete;

  [[nodiscard]] const Path& path() const { return path_; }
  void commit() const;

  /// Whether a killed run left this file.
  static bool is_one(const Path& path);

 private:
  Path target_;
  Path path_;
};

void replace_file(const Path& path, std::string_view text);
std::string read_text(const Path& path);
void remove_file(const Path& path);
void make_folder(const Path& path);

/// Sorted; empty if there is no such folder.
std::vector<Path> files_in(const Path& folder);

/// HDF5 files that are named by their step, so that the names sort by time.
struct Series {
  Path folder;
  std::string stem;

  /// Relative to the run's folder.
  [[nodiscard]] Path file(std::int64_t step) const;
  /// The steps that have a file, rising.
  [[nodiscard]] std::vector<std::int64_t> steps(const Path& run_folder) const;
};

}  // namespace relplasma
