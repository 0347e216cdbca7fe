#include "parallel/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <string>

#include "config/text.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

bool lists_memory(const std::string& controllers) {
  return std::ranges::count(text::split(controllers, ','), "memory") != 0;
}

// By the type of file system, from the lines "id:controllers:path".
std::map<std::string, fs::path> own_groups(const fs::path& root) {
  std::map<std::string, fs::path> groups;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       getline(file, id, ':') && getline(file, controllers, ':') && getline(file, path);) {
    if (controllers.empty()) groups["cgroup2"] = path;
    if (lists_memory(controllers)) groups["cgroup"] = path;
  }
  return groups;
}

fs::path mount_path(const std::string& word) {
  return text::replace_all(text::replace_all(word, "\\040", " "), "\\134", "\\");
}

// Of the group at `folder`, and of each on the way down to `below`.
double tightest(fs::path folder, const fs::path& below, const char* name) {
  const auto read = [&] {
    double bytes = 0;  // the file says "max" where there is no limit
    return std::ifstream(folder / name) >> bytes ? bytes : unlimited;
  };
  double limit = read();
  for (const auto& part : below) {
    if (part == "..") break;  // the group is outside what this mount shows
    folder /= part;
    limit = std::min(limit, read());
  }
  return limit;
}

}  // namespace

double cgroup_memory_limit(const fs::path& root) {
  const auto groups = own_groups(root);
  double limit = tightest(root / "sys/fs/cgroup", {}, "memory.max");
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; getline(mounts, line);) {
    // id parent device top folder options ... - type source options
    const auto words = text::split(line, ' ');
    if (words.size() < 10) continue;
    const std::string& type = words[words.size() - 3];
    const auto group = groups.find(type);
    if (group == groups.end() || (type == "cgroup" && !lists_memory(words.back()))) continue;
    limit = std::min(limit, tightest(root / mount_path(words[4]).relative_path(),
                                     group->second.lexically_relative(mount_path(words[3])),
                                     type == "cgroup" ? "memory.limit_in_bytes" : "memory.max"));
  }
  return limit;
}

double memory_limit() {
  const double machine =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double limit = std::min(machine, cgroup_memory_limit("/")) / world::ranks_on_machine();
  if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(own.rlim_cur));
  }
  return limit;
}

}  // namespace relplasma
