#include "run/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <thread>
#include <utility>

#include "output/layout.hpp"
#include "output/table.hpp"
#include "parallel/communicator.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

using namespace std::chrono_literals;

// Tasks that meet in a folder were most likely meant as the ranks of one run.
std::string advice_for_tasks() {
  return world::why_separate().empty() ? "" : "\n  " + world::why_separate();
}

bool holds_file(const Path& path) {
  std::error_code absent;
  return std::filesystem::is_regular_file(path, absent);
}

// Returns false, with errno set, if the file system has no locks.
bool take_lock(const OpenFile& file, const Path& folder, std::chrono::milliseconds patience) {
  constexpr auto pause = 20ms;
  for (; flock(file.descriptor(), LOCK_EX | LOCK_NB) != 0; patience -= pause) {
    if (errno != EWOULDBLOCK) return false;
    if (patience <= 0ms) {
      const std::string taken = "another run is writing the folder " + folder.string();
      if (world::why_separate().empty()) throw SystemError(taken);
      throw InputError(taken + advice_for_tasks());
    }
    std::this_thread::sleep_for(pause);
  }
  return true;
}

bool is_plot(const Path& file) {
  return file.extension() == ".png" || file.extension() == ".gif" || file.extension() == ".mp4";
}

}  // namespace

RunFolder::RunFolder(Path path, Path config) : path_(std::move(path)), config_(std::move(config)) {}

// Those that any run has written here.
std::vector<Series> RunFolder::slices() const {
  std::vector<Series> found;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(path_ / layout::slices, absent)) {
    if (entry.is_directory(absent)) found.push_back(layout::slice(entry.path().filename()));
  }
  return found;
}

// In the order of removal: a folder never claims more than it holds.
std::vector<Path> RunFolder::results() const {
  std::vector<Path> files{path_ / layout::summary};
  std::vector<Series> all_series = slices();
  all_series.insert(all_series.begin(), {layout::checkpoints, layout::snapshots});
  for (const Series& series : all_series) {
    files.push_back(path_ / layout::xdmf(series));
    for (const std::int64_t step : series.steps(path_)) files.push_back(path_ / series.file(step));
    files.push_back(path_ / layout::xdmf_mesh(series));
  }
  std::vector<Path> tables = files_in(path_ / layout::probes);
  tables.push_back(path_ / layout::tracks);
  for (const Path& file : tables) {
    if (file.extension() == ".csv" && holds_file(file) && is_table(file)) files.push_back(file);
  }
  for (const char* name : {layout::history, layout::provenance, layout::log}) {
    files.push_back(path_ / name);
  }
  std::erase_if(files, [&](const Path& file) {
    std::error_code absent;
    return !holds_file(file) || std::filesystem::equivalent(file, config_, absent);
  });
  return files;
}

bool RunFolder::has_data() const {
  return holds_file(path_ / layout::history) || !layout::snapshots.steps(path_).empty();
}

void RunFolder::require_no_results() const {
  const std::vector<Path> files = results();
  if (files.empty()) return;
  if (!lock_ && access((path_ / layout::lock).c_str(), W_OK) == 0) {
    take_lock(OpenFile(path_ / layout::lock, O_RDWR), path_, 0ms);
  }
  throw InputError(fmt::format(
      "the folder {} already has results ({}): continue them with --restart, replace them with "
      "--overwrite, or choose another folder with -o{}",
      path_.string(), files.front().lexically_relative(path_).string(), advice_for_tasks()));
}

void RunFolder::lock(RunLog& log, bool patient) {
  make_folder(path_);
  if (!take_lock(lock_.emplace(path_ / layout::lock, O_RDWR | O_CREAT), path_, patient ? 3s : 0s)) {
    log.warn(fmt::format("can't lock {} ({}), so nothing keeps a second run out of it",
                         path_.string(), std::strerror(errno)));
  }
  claim_.emplace(path_);
}

void RunFolder::remove_results() const {
  const std::vector<Path> files = results();
  if (files.empty()) return;
  for (const Path& file : files_in(path_ / layout::plots)) {
    if (is_plot(file)) remove_file(file);
  }
  for (const Path& file : files) remove_file(file);
  // A folder stays if the user has files in it.
  for (const Series& series : slices()) rmdir((path_ / series.folder).c_str());
  for (const char* name : {layout::plots, layout::slices, layout::probes}) {
    rmdir((path_ / name).c_str());
  }
}

void RunFolder::prepare(const OutputSettings& output) const {
  std::vector<Path> folders{path_, path_ / layout::snapshots.folder,
                            path_ / layout::checkpoints.folder};
  if (!output.probes.places.empty()) folders.push_back(path_ / layout::probes);
  if (!output.slices.places.empty()) folders.push_back(path_ / layout::slices);
  for (const SliceSettings& slice : output.slices.places) {
    folders.push_back(path_ / layout::slice(slice.name).folder);
  }
  for (const Path& folder : folders) {
    make_folder(folder);
    // Better now than after days of stepping.
    if (access(folder.c_str(), W_OK) != 0) throw_file_error("write in", folder);
    for (const Path& file : files_in(folder)) {
      if (PartialFile::is_one(file)) remove_file(file);
    }
  }
}

Path RunFolder::resolved_config() const {
  const Path usual = path_ / layout::config;
  const bool users_own = holds_file(usual) && !read_text(usual).starts_with(config_mark);
  return users_own ? path_ / layout::config_aside : usual;
}

void RunFolder::write_config(const std::string& resolved_ini) const {
  replace_file(resolved_config(),
               fmt::format("{}, which replaces it on each start.\n{}", config_mark, resolved_ini));
}

}  // namespace relplasma
