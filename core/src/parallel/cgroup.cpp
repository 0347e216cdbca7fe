#include "parallel/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <string>

#include "config/text.hpp"

namespace relplasma {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// Gives the limit of the group in a folder.
using Reader = double (*)(const fs::path&);

bool lists(const std::string& controllers, const std::string& controller) {
  return std::ranges::count(text::split(controllers, ','), controller) != 0;
}

// By the type of file system, from the lines "id:controllers:path".
std::map<std::string, fs::path> own_groups(const fs::path& root, const std::string& controller) {
  std::map<std::string, fs::path> groups;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       getline(file, id, ':') && getline(file, controllers, ':') && getline(file, path);) {
    if (controllers.empty()) groups["cgroup2"] = path;
    if (lists(controllers, controller)) groups["cgroup"] = path;
  }
  return groups;
}

fs::path mount_path(const std::string& word) {
  return text::replace_all(text::replace_all(word, "\\040", " "), "\\134", "\\");
}

// Of the group at `folder`, and of each on the way down to `below`.
double tightest_along(fs::path folder, const fs::path& below, Reader read) {
  double limit = read(folder);
  for (const auto& part : below) {
    if (part == "..") break;  // the group is outside what this mount shows
    folder /= part;
    limit = std::min(limit, read(folder));
  }
  return limit;
}

double tightest(const fs::path& root, const std::string& controller, Reader version1,
                Reader version2) {
  const auto groups = own_groups(root, controller);
  double limit = version2(root / "sys/fs/cgroup");
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; getline(mounts, line);) {
    // id parent device top folder options ... - type source options
    const auto words = text::split(line, ' ');
    if (words.size() < 10) continue;
    const std::string& type = words[words.size() - 3];
    const auto group = groups.find(type);
    if (group == groups.end() || (type == "cgroup" && !lists(words.back(), controller))) continue;
    limit = std::min(limit, tightest_along(root / mount_path(words[4]).relative_path(),
                                           group->second.lexically_relative(mount_path(words[3])),
                                           type == "cgroup" ? version1 : version2));
  }
  return limit;
}

// Where there is no limit, a file says "max" or -1.
double read_limit(const fs::path& file) {
  double value = 0;
  return (std::ifstream(file) >> value) && value >= 0 ? value : unlimited;
}

double cores(double quota, double period) {
  return period > 0 && period < unlimited ? quota / period : unlimited;
}

}  // namespace

double cgroup_memory_limit(const fs::path& root) {
  return tightest(
      root, "memory", [](const fs::path& at) { return read_limit(at / "memory.limit_in_bytes"); },
      [](const fs::path& at) { return read_limit(at / "memory.max"); });
}

double cgroup_cpu_quota(const fs::path& root) {
  const Reader version1 = [](const fs::path& at) {
    return cores(read_limit(at / "cpu.cfs_quota_us"), read_limit(at / "cpu.cfs_period_us"));
  };
  const Reader version2 = [](const fs::path& at) {
    double quota = 0;
    double period = 0;
    std::ifstream(at / "cpu.max") >> quota >> period;
    return cores(quota, period);
  };
  return tightest(root, "cpu", version1, version2);
}

}  // namespace relplasma
