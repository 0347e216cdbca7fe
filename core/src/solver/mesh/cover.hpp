// A few boxes that cover scattered cells of a tile, so that a kernel can skip the rest.
#pragma once

#include <span>
#include <vector>

#include "solver/mesh/box.hpp"

namespace relplasma {

class Cover {
 public:
  Cover() = default;
  /// For tiles of up to this many cells.
  Cover(int dimension, const Index& cells);

  /// Starts anew. After the boxes have been added, close() joins them.
  void open();
  void add(const Box& box);
  void close();

  /// They may overlap.
  [[nodiscard]] std::span<const Box> parts() const { return parts_; }

 private:
  int dimension_ = 0;
  Box blocks_{};  ///< each may hold one part
  std::vector<Box> parts_;
};

}  // namespace relplasma
