// Release 0.3 gives these names to a source that includes no more than this.
#include "relplasma/plugin.hpp"

using namespace relplasma;

double lapse(const Setup& setup) {
  const auto& [mesh, boundaries, physics, start, end, cleans, warn] = setup;
  const Geometry* geometry = setup.geometry;
  const Grid* grid = mesh.grid;
  return geometry != nullptr ? grid->metric({}).lapse : Metric{}.lapse;
}
