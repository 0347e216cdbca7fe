// The declarations of [output], [slices] and [probes].
#pragma once

#include "config/config.hpp"
#include "config/output_settings.hpp"

namespace relplasma {

OutputSettings read_output(Config& config, const Mesh& mesh, const std::string& default_directory);

}  // namespace relplasma
