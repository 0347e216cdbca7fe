#include "run/task_claim.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>

#include "parallel/communicator.hpp"
#include "parallel/launcher.hpp"
#include "relplasma/error.hpp"

namespace relplasma {

TaskClaim::TaskClaim(const Path& folder) {
  const std::string stem = ".task.";
  const Launch launch = find_launch();
  const bool claims = !world::why_separate().empty() && !launch.step.empty();
  const Path file = folder / (stem + launch.step);
  if (claims) {
    const std::string task = std::to_string(launch.task);
    if (const int fresh = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666); fresh >= 0) {
      close(fresh);
      OpenFile(file, O_WRONLY).write_at(0, task);
    } else if (errno != EEXIST) {
      throw_file_error("write", file);
    } else if (read_text(file) != task) {  // a task may continue its own run that was killed
      throw InputError(fmt::format("another task holds the folder {}, by its file {}\n  {}",
                                   folder.string(), file.filename().string(),
                                   world::why_separate()));
    }
    file_ = file;
  }
  // Those of launches that were killed.
  for (const Path& other : files_in(folder)) {
    if (other.filename().string().starts_with(stem) && other != file_) unlink(other.c_str());
  }
}

TaskClaim::~TaskClaim() {
  if (!file_.empty()) unlink(file_.c_str());
}

}  // namespace relplasma
