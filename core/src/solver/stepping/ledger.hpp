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
  /// The places of the amounts. First comes the momentum that a body has taken, its moment, and the
  /// masses and the energy that the body has given. Then masses by species, and energies. The
  /// sources' energies follow in the order of the case, and the masses of those that change it.
  enum : int {
    body_impulse,
    body_moment = body_impulse + 3,
    body_mass = body_moment + 3,
    body_energy = body_mass + 2,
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
  /// Adds an `impulse` in the local frame, at a place with these scale factors, to `shares`.
  static void push_body(std::span<double> shares, const Vec3& position, const Vec3& scale,
                        const Vec3& impulse) {
    const Vec3 moment = cross(position, impulse);
    for (int k = 0; k < 3; ++k) {
      shares[body_impulse + k] += scale[k] * impulse[k];
      shares[body_moment + k] += moment[k];
    }
  }
  /// Every rank must call it.
  void close_step();

  [[nodiscard]] const std::vector<double>& amounts() const { return amounts_; }
  /// The part of them that the last step has added.
  [[nodiscard]] const std::vector<double>& last_step() const { return step_; }
  /// What the mesh would hold if the scheme itself made and lost nothing.
  [[nodiscard]] double expected_energy() const;
  /// Makes the account balance now, unless it has a start already.
  void start_from(double energy);

  [[nodiscard]] Accounts save() const;
  void restore(const Accounts& accounts);

 private:
  [[nodiscard]] double gain() const;

  std::vector<std::string> names_;  ///< empty for an amount that is not saved
  std::vector<double> amounts_;
  std::vector<double> step_;
  std::vector<double> shares_;
  std::optional<double> start_;
  std::ptrdiff_t energies_;  ///< the place after the last energy
  int stages_;
  bool closed_;  ///< nothing can enter or leave
};

}  // namespace relplasma
