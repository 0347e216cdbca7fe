// The kinds of side, each defined in the file of its name.
#pragma once

#include "solver/boundaries/side.hpp"

namespace relplasma {

std::unique_ptr<Side> absorbing_side(const SidePlace& place);
std::unique_ptr<Side> axis_side(const SidePlace& place);
std::unique_ptr<Side> conducting_side(const SidePlace& place);
std::unique_ptr<Side> mirror_side(const SidePlace& place);
std::unique_ptr<Side> outflow_side(const SidePlace& place);
std::unique_ptr<Side> plugin_side(const SidePlace& place);
std::unique_ptr<Side> problem_side(const SidePlace& place);
std::unique_ptr<Side> radiating_side(const SidePlace& place);
std::unique_ptr<Side> star_side(const SidePlace& place);

}  // namespace relplasma
