// The interface of a boundary: the state of the ghost cells beyond a side of the box.
#pragma once

#include "relplasma/plugin.hpp"

namespace relplasma {

/// A ghost cell, and the row of the mesh that ends in it. Vectors are in each cell's local frame.
class RELPLASMA_API GhostCell {
 public:
  struct Point {
    Vec3 position;
    Metric metric;
    State state;
    Vec3 background;  ///< the part of state.b that is physics.background_field
  };

  int axis = 0;     ///< that crosses the side
  int outward = 0;  ///< -1 at the lower side, 1 at the upper
  int layer = 0;    ///< 1 beside the mesh
  int layers = 0;   ///< how many cells inside() can see: as many as there are ghosts, if they exist
  double time = 0;

  virtual ~GhostCell() = default;

  /// The ghost cell itself, with the state that `outflow` would give it: a copy of inside(0).
  [[nodiscard]] virtual Point here() const = 0;
  /// A cell of the mesh. The one beside the side has the depth 0.
  [[nodiscard]] virtual Point inside(int depth) const = 0;
  /// The state that a side of kind `problem` would have here.
  [[nodiscard]] virtual State problem_state() const = 0;
};

class RELPLASMA_API BoundaryCondition : public Plugin {
 public:
  static constexpr const char* kind = "boundary";

  /// Asked at every stage. Densities and pressures must be positive.
  [[nodiscard]] virtual State ghost_state(const GhostCell& ghost) const = 0;

  /// Where this is false, a face through which a species would enter is closed to it.
  [[nodiscard]] virtual bool lets_plasma_in() const { return true; }
};

}  // namespace relplasma
