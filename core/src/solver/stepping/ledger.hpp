// The energy and the masses that have entered and left the mesh since the start of the run.
#pragma once

#include <span>
#include <vector>

#include "solver/mesh/tile_team.hpp"
#include "solver/stepping/clock.hpp"

namespace relplasma {

/// Tiles enter their shares of a step, which count once the step stands.
class Ledger {
 public:
  /// The places of the amounts: masses by species, then energies. The sources' energies follow in
  /// the order of the case, and then the masses of those that change the mass.
  enum : int {
    mass_outflow,
    mass_absorbed = mass_outflow + 2,
    outflow = mass_absorbed + 2,
    absorbed,
    first_source
  };

  Ledger(const Plan& plan, const TileTeam& team);

  /// Clears and returns the shares of a tile in a stage. The first stage has no transport, and
  /// holds those of the absorbing layers.
  [[nodiscard]] std::span<double> open(const Patch& patch, int stage);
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
  std::ptrdiff_t energies_;  ///< the place after the last energy
  int stages_;
  bool closed_;  ///< nothing can enter or leave
};

}  // namespace relplasma
