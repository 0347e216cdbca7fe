// The faces of a tile that take the costly flux anew in every stage. Without them, a flux that is
// taken once a step lets contacts and strong shocks overshoot.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/boundaries/sides.hpp"

namespace relplasma {

class RoughFaces {
 public:
  explicit RoughFaces(const Tile& tile);

  /// A face is rough if it or a neighbour along its axis is steep, or if a side asks for it.
  void find(const Sides& sides, const Physics& physics, double dt, const ConstView& primitives,
            const ConstView& lapse);

  /// Boxes of cells, whose faces include all the rough ones.
  [[nodiscard]] const std::vector<Box>& parts() const { return parts_; }
  /// The rough faces of a part.
  void copy(const Box& part, const kernels::FluidFluxes& from,
            const kernels::FluidFluxes& to) const;

 private:
  void add(int axis, const Index& face);

  Tile tile_;
  Box faces_;
  Box blocks_;                      ///< each may hold one part
  std::vector<std::uint8_t> axes_;  ///< by face, a bit for each axis
  std::vector<Box> parts_;
};

}  // namespace relplasma
