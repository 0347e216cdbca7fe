// What Highway compiled the kernels for, as its bits for targets.
#pragma once

#include <cstdint>

namespace relplasma::kernels {

std::int64_t compiled_targets();

/// The target that a kernel runs on now.
std::int64_t dispatched_target();

}  // namespace relplasma::kernels
