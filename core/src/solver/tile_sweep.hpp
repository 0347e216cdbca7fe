// One stage on one tile, from the primitives of the stage before to its own.
#pragma once

#include <optional>
#include <span>

#include "kernels/combine.hpp"
#include "kernels/primitives.hpp"
#include "solver/repair.hpp"

namespace relplasma {

/// The arrays that a rank keeps between sweeps.
struct Arrays {
  std::vector<Field> state;  ///< numbered as in Schedule
  /// kappa times the current applied so far in the step, integrated over time, less the old E.
  /// Sweeps write the two in turn.
  std::array<Field, 2> impulse;
};

struct Failure {
  Index cell;  ///< in the mesh
  int species = 0;
  bool in_solve = false;  ///< the implicit solve failed, rather than a state being inadmissible
  FluidVector state{};
  Vec3 b;
  Vec3 e;
};

struct TileResult {
  int marked = 0;  ///< cells newly found troubled
  std::optional<Failure> failure;
};

struct SweepContext {
  const Plan& plan;
  const Arrays& arrays;
  const Repair& repair;
  const Sweep& sweep;
  double time;
  double dt;
  bool track_ampere;
  bool wary;  ///< a cell is also troubled if this stage's own sum is inadmissible
};

TileResult sweep_tile(const SweepContext& context, const Patch& patch, Workspace& space);

/// The primitives of `conserved`, on the tile.
std::optional<Failure> recover_tile(const Plan& plan, const Tile& tile, const ConstView& conserved,
                                    const View& primitives, Workspace& space);

}  // namespace relplasma
