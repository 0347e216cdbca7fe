// The energy that has entered and left the mesh since the start of the run.
#pragma once

#include <span>
#include <vector>

#include "solver/solver.hpp"
#include "solver/tile_team.hpp"

namespace relplasma {

/// Tiles enter their shares of a step, which count once the step stands.
class Ledger {
 public:
  /// The places of the amounts. The sources follow in the order of the case.
  enum : int { outflow, absorbed, first_source };

  Ledger(const Plan& plan, const TileTeam& team);

  /// The shares of a tile in a sweep. An absorbing layer counts as a last sweep.
  [[nodiscard]] std::span<double> shares(const Patch& patch, int sweep);
  /// Every rank must call it.
  void close_step();

  [[nodiscard]] const std::vector<double>& amounts() const { return amounts_; }
  /// What the mesh would hold if the scheme itself made and lost nothing.
  [[nodiscard]] double expected_energy() const;
  /// Makes the account balance now, unless it has a start already.
  void start_from(double energy);

  [[nodiscard]] Accounts save() const;
  void restore(const Accounts& accounts);

 private:
  [[nodiscard]] double gain() const;

  std::vector<std::string> names_;
  std::vector<double> amounts_;
  std::vector<double> step_;
  std::vector<double> shares_;
  std::optional<double> start_;
  int sweeps_;
  bool closed_;  ///< nothing can enter or leave
};

/// The energy that `flux`, one variable, takes out through the mesh's boundary in unit time.
double boundary_outflow(const Plan& plan, const Tile& tile, const std::array<View, 3>& flux,
                        int variable);

/// The same for the Poynting flux of the mean fields, for a Maxwell scheme that shows no fluxes.
double poynting_outflow(const Plan& plan, const Tile& tile, const ConstView& primitives);

}  // namespace relplasma
