// How much memory a rank may take.
#pragma once

namespace relplasma {

/// In bytes: the rank's share of the machine and of its control group, within its own limit.
/// Every rank must call it.
double memory_limit();

}  // namespace relplasma
