// Which instruction set the vector kernels of the core and of all plugins use.
#pragma once

#include <string>
#include <vector>

namespace relplasma {

/// The targets that this build and this processor share, best first: avx512, avx2, sse4, scalar;
/// on Arm, neon and scalar.
std::vector<std::string> simd_targets();

/// "auto" takes the best. Throws InputError, with the choices, for a name that is not available.
void select_simd_target(const std::string& name);

std::string current_simd_target();

}  // namespace relplasma
