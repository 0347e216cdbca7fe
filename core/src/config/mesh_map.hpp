// The keys mesh.map_x and so on: where the cells of a stretched axis lie.
#pragma once

#include "config/config.hpp"
#include "grid/folds.hpp"
#include "grid/mesh_map.hpp"

namespace relplasma {

struct MapRequest {
  double lower;
  double upper;
  std::array<Fold, 2> ends;
  double origin = 0;  ///< of the logarithm
};

/// Refuses a map that is not smooth and increasing, and gives its canonical `value`.
MeshMap read_map(Config& config, const Entry& entry, const MapRequest& box, std::string& value);

}  // namespace relplasma
