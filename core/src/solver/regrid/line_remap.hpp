// Takes the values of one row of cells to another row with the same ends.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "grid/folds.hpp"

namespace relplasma::regridding {

/// What a quantity's new values must stay within.
struct Limits {
  bool bounded = true;    ///< by the old values nearby, but for a smooth extremum
  bool positive = false;  ///< and above half of the least of those
  double least = -HUGE_VAL;
  double greatest = HUGE_VAL;
};

/// Whether a quantity changes its sign beyond the lower and the upper end, where they fold back.
using Oddness = std::array<bool, 2>;

/// Values at the centres become means over the cells; each old cell is cut into its pieces in the
/// new cells, by a polynomial through seven means; and the new means become values at the centres.
/// Each step conserves, and together they are of fourth order.
///
/// A quantity is given for each unit of a carrier: a density for each of volume, a velocity for
/// each of inertia. So the product is conserved while the quantity itself is bounded.
class LineRemap {
 public:
  static constexpr int ghosts = 3;

  /// A product at each step. The first three start with ghost cells.
  struct Amounts {
    std::vector<double> old_points, old_means, new_means;
    std::vector<double> pieces;
    std::vector<double> fluxes;  ///< through the new faces, in the last step
    std::vector<double> new_points;
  };

  /// `faces` has the places of the new faces, in old cells from the lower end.
  LineRemap(std::vector<double> faces, const std::array<Fold, 2>& folds);

  [[nodiscard]] bool changes_nothing() const { return same_; }
  [[nodiscard]] int new_cells() const { return new_cells_; }

  /// The first carrier. Its new values are `new_points`.
  [[nodiscard]] Amounts volumes(std::span<const double> values, const Oddness& odd) const;
  /// The new values are `new_points` over those of the carrier.
  [[nodiscard]] Amounts carry(std::span<const double> values, const Amounts& carrier,
                              const Oddness& odd, const Limits& limits) const;

 private:
  struct Piece {
    int cell;  ///< the new one
    double share;
    std::array<double, 2 * ghosts + 1> weights;
  };

  [[nodiscard]] std::vector<double> extended(std::span<const double> values, const Oddness& odd,
                                             bool positive) const;
  [[nodiscard]] std::vector<double> gathered(const std::vector<double>& pieces) const;
  [[nodiscard]] std::vector<double> cut(const std::vector<double>& values, const Amounts& carrier,
                                        const Limits& limits) const;
  [[nodiscard]] std::vector<double> sharpening(const std::vector<double>& values,
                                               const Amounts& carrier, const Limits& limits) const;

  std::array<Fold, 2> folds_;
  int old_cells_;
  int new_cells_;
  bool same_;
  std::vector<Piece> pieces_;
  std::vector<int> first_piece_;  ///< of each old cell, and then their number
};

}  // namespace relplasma::regridding
