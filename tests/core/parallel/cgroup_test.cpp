#include "parallel/cgroup.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace relplasma {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& content) {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << content << '\n';
  }

  std::filesystem::path root_ = testing::TempDir() + "relplasma_root_" + std::to_string(getpid());
};

TEST_F(ControlGroups, NoneIsNoLimit) {
  EXPECT_TRUE(std::isinf(cgroup_memory_limit(root_)));
  EXPECT_TRUE(std::isinf(cgroup_cpu_quota(root_)));
}

TEST_F(ControlGroups, Version2FollowsTheParents) {
  write("proc/self/cgroup", "0::/slurm/job_7/step_0");
  write("proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw");
  write("sys/fs/cgroup/slurm/memory.max", "9000");
  write("sys/fs/cgroup/slurm/job_7/memory.max", "2000");
  write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max");
  write("sys/fs/cgroup/slurm/job_8/memory.max", "10");
  EXPECT_EQ(cgroup_memory_limit(root_), 2000);
}

TEST_F(ControlGroups, Version1TakesTheMemoryController) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job:7\n0::/");
  write("proc/self/mountinfo",
        "31 24 0:27 / /cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
        "32 24 0:28 / /cgroup/memory rw - cgroup cgroup rw,memory");
  write("cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  write("cgroup/memory/slurm/job:7/memory.limit_in_bytes", "3000");
  write("cgroup/memory/other/memory.limit_in_bytes", "10");
  EXPECT_EQ(cgroup_memory_limit(root_), 3000);
}

TEST_F(ControlGroups, AContainerSeesItsOwnGroupAtTheTop) {
  write("proc/self/cgroup", "4:memory:/docker/abc/inner");
  write("proc/self/mountinfo", "32 24 0:28 /docker/abc /sys/fs/cgroup/memory ro - cgroup x memory");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000");
  write("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "4000");
  EXPECT_EQ(cgroup_memory_limit(root_), 4000);
}

TEST_F(ControlGroups, Version2HasAQuotaAndAPeriodInOneFile) {
  write("proc/self/cgroup", "0::/pods/a/b");
  write("proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw");
  write("sys/fs/cgroup/pods/a/b/cpu.max", "max 100000");
  EXPECT_TRUE(std::isinf(cgroup_cpu_quota(root_)));
  write("sys/fs/cgroup/pods/cpu.max", "100000 10000");
  write("sys/fs/cgroup/pods/a/cpu.max", "125000 50000");
  EXPECT_EQ(cgroup_cpu_quota(root_), 2.5);
}

TEST_F(ControlGroups, Version1TakesTheCpuController) {
  write("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/job");
  write("proc/self/mountinfo", "31 24 0:27 / /cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct");
  for (const std::string group : {"", "job/", "other/"}) {
    write("cgroup/cpu/" + group + "cpu.cfs_period_us", "100000");
    write("cgroup/cpu/" + group + "cpu.cfs_quota_us", group == "other/" ? "1000" : "-1");
  }
  EXPECT_TRUE(std::isinf(cgroup_cpu_quota(root_)));
  write("cgroup/cpu/job/cpu.cfs_quota_us", "300000");
  EXPECT_EQ(cgroup_cpu_quota(root_), 3);
}

}  // namespace
}  // namespace relplasma
