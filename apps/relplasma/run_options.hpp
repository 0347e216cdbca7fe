// What the options of run and regrid have in common.
#pragma once

#include <string>

namespace relplasma {

/// Without --threads.
int default_threads();

/// The override that -o stands for.
std::string folder_override(const std::string& name);

}  // namespace relplasma
