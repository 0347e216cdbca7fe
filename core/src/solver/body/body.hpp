// A conducting body in the mesh: its cells, its matter and the background field that it carries.
#pragma once

#include "solver/body/frozen_check.hpp"
#include "solver/body/matter.hpp"
#include "solver/body/moving_background.hpp"

namespace relplasma {

/// Without a body in the case, it does nothing. Every rank must make the same calls to the
/// functions that are not const.
class Body {
 public:
  /// Steps between calls of require_frozen().
  static constexpr int period = 20;

  /// Does not communicate. The team holds an exception.
  Body(const Plan& plan, TileTeam& team, MetricArrays& metrics);

  /// Throws InputError for a body that the run can't have, and returns warnings.
  std::vector<std::string> check(Halo& halo);
  /// Throws SolutionError if the background field is no longer frozen into the body.
  void require_frozen(double time);

  [[nodiscard]] const BodyRegion& region() const { return region_; }
  [[nodiscard]] const BodyMatter& matter() const { return matter_; }

  /// For the state that a stage reads, and for the one that it writes.
  void move_background(double time) { background_.move_to(time); }
  void move_matter(double time) { matter_.move_to(time); }

  [[nodiscard]] std::size_t bytes() const { return background_.bytes(); }

 private:
  void check_speed(double time) const;
  void require_vacuum_outside();
  [[nodiscard]] bool holds_current() const;
  /// Some times from the start to the end, which are unlikely to be special.
  [[nodiscard]] std::vector<double> sample_times(int count) const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  BodyRegion region_;
  BackgroundPotential potential_;
  MovingBackground background_;
  BodyMatter matter_;
  std::optional<FrozenCheck> frozen_;
};

}  // namespace relplasma
