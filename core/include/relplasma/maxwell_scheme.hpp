// The interface of a scheme for Maxwell's equations.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// A variable that a scheme evolves beside B and E. It starts at zero.
struct ExtraVariable {
  std::string name;
  bool odd_at_wall = false;  ///< its sign is reversed in the mirror image behind a conducting wall
};

/// A linear scheme on point values. At the face between cells 0 and 1 it has
///   I[f] = sum_k mean[k] (f(1 + k) + f(-k)),    K[f] = sum_k damping[k] (f(1 + k) - f(-k)),
/// and its flux is the exact flux of I[B] and I[E], less K of each of the six components.
struct FaceStencil {
  std::array<double, 2> mean{0.5, 0};  ///< they sum to 1/2
  std::array<double, 3> damping{};

  static constexpr int reach = 3;

  /// The difference of I across a cell is sum_k slope(k) (f(1 + k) - f(-1 - k)).
  [[nodiscard]] constexpr double slope(int k) const { return k == 0 ? mean[0] - mean[1] : mean[1]; }
};

struct MaxwellTask {
  Tile tile;
  ConstView fields;  ///< (Bx, By, Bz, Ex, Ey, Ez), then the extra variables, with ghost cells
  /// Set if the scheme cleans Gauss's law: kappa rho_c, then the stiffness, which is the share of
  /// E, from 0 to 1, that an implicit stage turns into current.
  ConstView plasma;
  View rates;    ///< the time derivative of each of `fields`, without the current
  View scratch;  ///< scratch_arrays() variables, with ghost cells
  Upcoming upcoming;
};

class RELPLASMA_API MaxwellScheme : public Plugin {
 public:
  static constexpr const char* kind = "maxwell";

  /// How many cells beyond the tile the update reads, corners included.
  [[nodiscard]] virtual int ghost_width() const = 0;
  [[nodiscard]] virtual int scratch_arrays() const { return 0; }
  [[nodiscard]] virtual std::vector<ExtraVariable> extra_variables() const { return {}; }

  /// The speed of the fastest wave, which sets the time step.
  [[nodiscard]] virtual double top_speed() const { return 1; }

  /// Whether the rates have no divergence on the vertices, as physics.current = flux needs.
  [[nodiscard]] virtual bool keeps_divergence() const { return false; }

  /// Whether the scheme drives div E towards kappa rho_c, and so needs `task.plasma`.
  [[nodiscard]] virtual bool cleans_gauss_law() const { return false; }

  /// A scheme that has this form opts in to scheme.charge_flux and scheme.conserve_totals by giving
  /// its stencil. Divergences and curls are then taken with it, at the cells' centres.
  [[nodiscard]] virtual std::optional<FaceStencil> face_stencil() const { return std::nullopt; }

  /// Fills `task.rates` on the tile's cells.
  virtual void field_rates(const MaxwellTask& task) const = 0;
};

}  // namespace relplasma
