#include "output/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <utility>

#include "relplasma/error.hpp"

namespace relplasma {
namespace {

constexpr const char* partial_extension = ".relplasma-partial";

void check(const std::error_code& error, std::string_view action, const Path& path) {
  if (!error) return;
  errno = error.value();
  throw_file_error(action, path);
}

// The user knows a file by the name that it was to get.
Path shown(const Path& path) {
  return PartialFile::is_one(path) ? path.parent_path() / path.stem().stem() : path;
}

}  // namespace

void throw_file_error(std::string_view action, const Path& path) {
  const char* cause = std::strerror(errno);
  throw SystemError(fmt::format("can't {} {}: {}", action, shown(path).string(), cause));
}

OpenFile::OpenFile(Path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw_file_error((flags & O_ACCMODE) == O_RDONLY ? "read" : "write", path_);
}

OpenFile::~OpenFile() { close(descriptor_); }

void OpenFile::write_at(std::int64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throw_file_error("write", path_);
    bytes.remove_prefix(written);
    offset += written;
  }
}

void OpenFile::reserve(std::int64_t size) const {
  int result = 0;
  do {
    result = fallocate(descriptor_, 0, 0, size);
  } while (result != 0 && errno == EINTR);
  if (result == 0) return;
  if (errno != EOPNOTSUPP && errno != ENOSYS) throw_file_error("write", path_);
  // Some network file systems can't reserve; the free space is then the best that is known.
  struct statvfs disk {};
  if (fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0 &&
      disk.f_bavail * disk.f_frsize < static_cast<std::uint64_t>(size)) {
    errno = ENOSPC;
    throw_file_error("write", path_);
  }
  truncate(size);
}

void OpenFile::truncate(std::int64_t size) const {
  if (ftruncate(descriptor_, size) != 0) throw_file_error("write", path_);
}

void OpenFile::sync() const {
  // EINVAL: the file system has no way to sync this kind of file.
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", path_);
}

// The process id keeps the ranks of a killed run, and the locks that MPI-IO derives from a file's
// name, away from the next run's files.
PartialFile::PartialFile(Path target)
    : target_(std::move(target)),
      path_(fmt::format("{}.{}{}", target_.string(), getpid(), partial_extension)) {}

PartialFile::~PartialFile() { unlink(path_.c_str()); }

void PartialFile::commit() const {
  OpenFile(path_, O_WRONLY).sync();
  if (rename(path_.c_str(), target_.c_str()) != 0) throw_file_error("write", target_);
  OpenFile(target_.parent_path() / ".", O_RDONLY | O_DIRECTORY).sync();
}

bool PartialFile::is_one(const Path& path) { return path.extension() == partial_extension; }

void replace_file(const Path& path, std::string_view text) {
  const PartialFile partial(path);
  OpenFile(partial.path(), O_WRONLY | O_CREAT | O_TRUNC).write_at(0, text);
  partial.commit();
}

std::string read_text(const Path& path) {
  const OpenFile file(path, O_RDONLY);
  std::string text;
  std::array<char, 1 << 16> block{};
  while (const ssize_t count = read(file.descriptor(), block.data(), block.size())) {
    if (count < 0) throw_file_error("read", path);
    text.append(block.data(), count);
  }
  return text;
}

void remove_file(const Path& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) throw_file_error("remove", path);
}

void make_folder(const Path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  check(error, "make the folder", path);
}

std::vector<Path> files_in(const Path& folder) {
  std::vector<Path> files;
  std::error_code error;
  const std::filesystem::directory_iterator entries(folder, error);
  if (error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory) {
    return files;
  }
  check(error, "read the folder", folder);
  for (const auto& entry : entries) {
    if (!entry.is_directory(error)) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

Path Series::file(std::int64_t step) const {
  return folder / fmt::format("{}_{:010}.h5", stem, step);
}

std::vector<std::int64_t> Series::steps(const Path& run_folder) const {
  std::vector<std::int64_t> found;
  for (const Path& path : files_in(run_folder / folder)) {
    const std::string name = path.filename();
    std::int64_t step = 0;
    std::from_chars(name.data() + (name.rfind('_') + 1), name.data() + name.size(), step);
    if (step >= 0 && file(step).filename() == name) found.push_back(step);
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace relplasma
