// The section [body].
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// `of_problem` is the problem's own body, or null.
Settings::Body read_body(Config& config, const Problem::ConductingBody* of_problem);

}  // namespace relplasma
