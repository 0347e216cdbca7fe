// A side whose ghost cells copy the last cell of the mesh.
#pragma once

#include "solver/boundaries/side.hpp"

namespace relplasma {

class Outflow : public Side {
 public:
  explicit Outflow(const SidePlace& place) : Side(place) { traits_ = {.copies = true}; }

  void fill(const View& primitives, int layer, double time) override;
};

}  // namespace relplasma
