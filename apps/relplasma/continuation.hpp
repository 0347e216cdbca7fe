// What a restart takes over from the run that it continues.
#pragma once

#include "wiring/case.hpp"

namespace relplasma {

/// Gives `request` the default preset and the plugins of the run in its folder, and loads it. Every
/// rank must call it.
Case load_continued_case(CaseRequest& request);

}  // namespace relplasma
