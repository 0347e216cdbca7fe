// Keeps the tasks of one launch that each work alone out of each other's folders. A lock would not
// do, as a cluster's file system may have none that reaches across machines.
#pragma once

#include "output/files.hpp"

namespace relplasma {

class TaskClaim {
 public:
  /// Throws InputError if another task of this launch holds the folder.
  explicit TaskClaim(const Path& folder);
  ~TaskClaim();
  TaskClaim(const TaskClaim&) = delete;
  TaskClaim& operator=(const TaskClaim&) = delete;

 private:
  Path file_;
};

}  // namespace relplasma
