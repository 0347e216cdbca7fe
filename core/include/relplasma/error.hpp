// Errors that reach the user. Each kind has its own exit status.
#pragma once

#include <stdexcept>

// Types that cross between the program and a plugin.
#define RELPLASMA_API __attribute__((visibility("default")))

namespace relplasma {

/// The system or a file failed: status 1.
class RELPLASMA_API SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The config, the command line or a plugin is at fault: status 2.
class RELPLASMA_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The solution left the admissible states: status 3.
class RELPLASMA_API SolutionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace relplasma
