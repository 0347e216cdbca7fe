// The first-order flux on the faces of troubled cells.
#pragma once

#include "solver/halo.hpp"

namespace relplasma {

/// A stage runs in rounds. Each round marks the cells that it finds troubled, and the next redoes
/// the tiles that those marks touch. A round sees only the marks of earlier rounds, so the result
/// does not depend on the order of the tiles, nor on how the mesh is split.
class Repair {
 public:
  explicit Repair(const Plan& plan) : plan_(plan), marks_(plan.shape(1)) {}

  /// Whether the round before marked a cell in the tile or beside it.
  [[nodiscard]] bool needs_redo(const Patch& patch) const;

  /// Gives one species the Lax-Friedrichs flux at the speed of light on the faces of marked cells.
  /// Both species share the marks: then both masses diffuse alike, which separates no charge.
  void replace_fluxes(const Patch& patch, const FluxTask& task) const;

  /// Marks the cells that are set in `troubled`, clears that, and returns how many were new.
  [[nodiscard]] int mark(const Patch& patch, const View& troubled) const;

  /// Every rank must call it.
  void next_round(Halo& halo);
  void clear();

  [[nodiscard]] bool has_marks() const { return round_ > 0; }
  [[nodiscard]] std::size_t bytes() const { return marks_.bytes(); }

 private:
  [[nodiscard]] double mark_at(const Patch& patch, const Index& cell) const;

  const Plan& plan_;
  Field marks_;  ///< the first round that repairs a cell, or 0
  int round_ = 0;
};

}  // namespace relplasma
