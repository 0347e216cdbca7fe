// The values that tracers are given, at the start and in mass that enters, and their range so far.
#pragma once

#include <vector>

#include "kernels/fluid/tracer_transport.hpp"
#include "solver/mesh/tile_team.hpp"
#include "solver/stepping/clock.hpp"

namespace relplasma {

/// Every rank must make the same calls, but for entering().
class TracerValues {
 public:
  TracerValues(const Plan& plan, TileTeam& team);

  /// Sets a tracer in a conserved state.
  void start(int tracer, const View& state, double time);

  /// For the thread that has the patch. The value counts for the range after the next gather().
  /// Throws InputError if it is not finite.
  double entering(int tracer, const Patch& patch, const Vec3& position, double time);
  /// Throws what the team holds.
  void gather();

  [[nodiscard]] kernels::TracerRange range(int tracer) const {
    return {-extremes_[2 * tracer], extremes_[2 * tracer + 1]};
  }

  void save(Accounts& accounts) const;
  /// Returns the accounts that are not its own. Throws InputError for a tracer that the run lacks.
  Accounts restore(Accounts accounts);

 private:
  double value(int tracer, bool of_problem, const Patch& patch, const Vec3& position, double time);

  const Plan& plan_;
  TileTeam& team_;
  std::vector<double> extremes_;           ///< of each tracer, minus the least, and the greatest
  std::vector<std::vector<double>> seen_;  ///< the same by tile
};

}  // namespace relplasma
