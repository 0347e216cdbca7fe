#pragma once

#include <functional>

#include "parallel/communicator.hpp"

namespace relplasma {

/// Runs `work` on the root rank alone; all ranks throw its error. Every rank must call it.
inline void on_root(const std::function<void()>& work) {
  world::together([&] {
    if (world::is_root()) work();
  });
}

}  // namespace relplasma
