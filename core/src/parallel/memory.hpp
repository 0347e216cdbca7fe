// How much memory a rank may take.
#pragma once

#include <cstddef>

namespace relplasma {

/// In bytes: the rank's share of the machine and of its control group, within its own limit.
/// Every rank must call it.
double memory_limit();

/// For memory that is not yet touched. It is only a hint, which a system may decline.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace relplasma
