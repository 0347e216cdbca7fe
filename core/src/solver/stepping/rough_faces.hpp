// The faces of a tile that take the costly flux anew in every stage. Without them, a flux that is
// taken once a step lets contacts and strong shocks overshoot.
#pragma once

#include "solver/boundaries/sides.hpp"
#include "solver/mesh/cover.hpp"

namespace relplasma {

class RoughFaces {
 public:
  explicit RoughFaces(const Tile& tile);

  /// A face is rough if it or a neighbour along its axis is steep, or if a side asks for it.
  void find(const Sides& sides, const Physics& physics, double dt, const ConstView& primitives,
            const ConstView& lapse, const View& scratch);

  /// By axis, 1 at the rough faces and 0 at the others.
  [[nodiscard]] ConstView faces() const { return faces_.view(); }
  /// Boxes of cells, whose faces include all the rough ones.
  [[nodiscard]] std::span<const Box> parts() const { return cover_.parts(); }

  [[nodiscard]] std::size_t bytes() const { return faces_.bytes(); }

 private:
  /// Of `count` faces along x.
  void cover(int axis, const Index& first, int count);

  Tile tile_;
  Field faces_;
  Cover cover_;
};

}  // namespace relplasma
