// The declarations of [output], [slices] and [probes].
#pragma once

#include "config/config.hpp"
#include "config/output_settings.hpp"

namespace relplasma {

/// `plugins` are the names of all quantity plugins, for a message about an unknown field.
OutputSettings read_output(Config& config, const Mesh& mesh, const std::string& default_directory,
                           std::vector<QuantityColumn> quantities,
                           const std::vector<std::string>& plugins);

}  // namespace relplasma
