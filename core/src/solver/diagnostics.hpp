// The integrals and norms of the history.
#pragma once

#include "kernels/measure.hpp"
#include "solver/solver.hpp"
#include "solver/tile_team.hpp"

namespace relplasma {

class Gauge {
 public:
  Gauge(const Plan& plan, TileTeam& team);

  /// `primitives` and `impulse` have their ghost cells; `impulse` may have no data.
  /// Every rank must call it.
  Diagnostics measure(const ConstView& conserved, const ConstView& primitives,
                      const ConstView& impulse, double time);

 private:
  struct TileSums {
    kernels::CellSums cells;
    kernels::VertexSums vertices;
    std::vector<double> problem;
  };

  [[nodiscard]] Diagnostics total() const;

  const Plan& plan_;
  TileTeam& team_;
  std::vector<TileSums> sums_;
};

}  // namespace relplasma
