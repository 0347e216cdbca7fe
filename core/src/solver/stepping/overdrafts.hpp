// Cells that lose more mass in a step than they held, as a thin one behind a dense front may. The
// rest of their outflow is what flowed in, and it must carry that mass's tracer to keep the bounds.
#pragma once

#include <vector>

#include "kernels/fluid/tracer_transport.hpp"
#include "solver/mesh/halo.hpp"

namespace relplasma {

class Overdrafts {
 public:
  Overdrafts(const Plan& plan, TileTeam& team, Halo& halo);

  /// Lists a tile's overdrawn cells, if it has `some`. The views are the patch's.
  void find(const Patch& patch, const kernels::MassFlow& flow, const ConstView& carrier, bool some);

  /// Sets leaving() from the block's views of a TracerTask. Every rank must call it.
  void settle(const ConstView& tracer, const ConstView& added, kernels::TracerRange range);
  /// Makes it zero again. Every rank must call it.
  void clear();

  /// As in TracerTask.
  [[nodiscard]] const View& leaving() const { return leaving_.view(); }
  [[nodiscard]] std::size_t bytes() const { return leaving_.bytes(); }

 private:
  struct Cell {
    Index place;                    ///< in the block
    std::array<double, 6> inflows;  ///< of D, by axis and side
    double weight;                  ///< the overdraft, over all that comes in
    double leaving = 0;
  };

  /// Returns the greatest change.
  double publish();

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  Field leaving_;
  std::vector<std::vector<Cell>> cells_;  ///< by tile
};

/// What turns a MassFlow through a face of a cell into the cell's D.
inline double density_per_flow(const CurvedCells& cells, int axis, const Index& cell) {
  if (cells.flat()) return 1;
  return (axis == cells.across ? cells.metric(metric::boost, cell) : 1) /
         cells.metric(metric::volume, cell);
}

}  // namespace relplasma
