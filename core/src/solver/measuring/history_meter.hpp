// The integrals and norms of the history.
#pragma once

#include "kernels/measuring/measure.hpp"
#include "solver/measuring/diagnostics.hpp"
#include "solver/stepping/background.hpp"

namespace relplasma {

/// Divergences are those that the Maxwell scheme keeps: at the centres if it has a stencil, and
/// otherwise on the vertices. Every rank must make the same calls.
class HistoryMeter {
 public:
  HistoryMeter(const Plan& plan, TileTeam& team, const MetricArrays& metrics, const Sides& sides,
               const BodyRegion& body, const Background& background);

  /// `primitives` and `impulse` have their ghost cells; `impulse` may have no data.
  Diagnostics measure(const ConstView& conserved, const ConstView& primitives,
                      const ConstView& impulse, double time);

  /// At the cells' centres, as one variable.
  void gauss_error(const ConstView& primitives, const View& out);

 private:
  struct TileSums {
    kernels::CellSums cells;
    kernels::DivergenceSums errors;
    std::vector<double> problem;
    double places = 0;  ///< that count in the norms
  };

  /// Sets the workspace's `plasma` to kappa rho_c, which is what div E should be.
  void set_charge(const Patch& patch, const ConstView& primitives, Workspace& space) const;
  /// These add a part of a tile to its sums.
  void add_cells(TileSums& sums, const Patch& part, const ConstView& conserved,
                 const ConstView& primitives) const;
  void add_errors(TileSums& sums, const Patch& part, const ConstView& primitives,
                  const ConstView& impulse, Workspace& space) const;
  [[nodiscard]] Diagnostics total() const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  const BodyRegion& body_;
  const Background& background_;
  Box measured_;  ///< the mesh's cells or vertices that count in the norms
  std::vector<TileSums> sums_;
};

}  // namespace relplasma
