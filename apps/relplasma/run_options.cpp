#include "run_options.hpp"

#include <omp.h>

#include <cstdlib>

#include "parallel/communicator.hpp"

namespace relplasma {

int default_threads() {
  const int cores = world::available_cores();
  const char* requested = std::getenv("OMP_NUM_THREADS");
  return requested != nullptr && *requested != '\0' ? omp_get_max_threads() : cores;
}

// The shell has already dealt with quotes and ~, so the name is taken to the letter.
std::string folder_override(const std::string& name) {
  const bool special = name.find_first_of("~'\"") == 0;
  return (special ? "output.directory=./" : "output.directory=") + name;
}

}  // namespace relplasma
