// The keys mesh.map_x and so on: where the cells of a stretched axis lie.
#pragma once

#include <functional>
#include <optional>

#include "config/config.hpp"
#include "relplasma/plugin.hpp"

namespace relplasma {

/// The coordinate at s, which goes from 0 to 1 over the box. Empty for a uniform axis.
using MeshMap = std::function<double(double s)>;

struct MapRequest {
  double lower;
  double upper;
  std::array<Boundary, 2> ends;
  double origin = 0;  ///< of the logarithm
};

/// Refuses a map that is not smooth and increasing, and gives its canonical `value`.
MeshMap read_map(Config& config, const Entry& entry, const MapRequest& box, std::string& value);

/// The place where an increasing function has a value, between two that enclose it.
double invert(const MeshMap& function, double value, double low, double high);

}  // namespace relplasma
