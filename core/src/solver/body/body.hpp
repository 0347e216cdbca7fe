// A conducting body in the mesh: its cells, its matter and the background field that it carries.
#pragma once

#include <memory>

#include "solver/body/frozen_check.hpp"
#include "solver/body/matter.hpp"
#include "solver/body/moving_background.hpp"
#include "solver/mesh/vacuum_check.hpp"

namespace relplasma {

/// Without a body in the case, it does nothing. Every rank must make the same calls to the
/// functions that are not const.
class Body {
 public:
  /// Does not communicate. The team holds an exception.
  Body(const Plan& plan, TileTeam& team, MetricArrays& metrics);

  /// Throws InputError for a body that the run can't have.
  void check(Halo& halo);
  /// After that. Every rank must call it.
  [[nodiscard]] std::vector<std::string> start_warnings(const ConstView& primitives) const;
  /// Before each step. Throws SolutionError if the background field has slipped from the body, or
  /// has gained a current outside it.
  void check_again(std::int64_t step, double time);

  [[nodiscard]] const BodyRegion& region() const { return region_; }
  [[nodiscard]] const BodyMatter& matter() const { return matter_; }

  /// For the state that a stage reads, and for the one that it writes.
  void move_background(double time) { background_.move_to(time); }
  void move_matter(double time) { matter_.move_to(time); }

  [[nodiscard]] std::size_t bytes() const { return background_.bytes(); }

 private:
  /// Says whether the matter moves where it touches a side.
  [[nodiscard]] bool check_speed(double time) const;
  void check_background();
  /// As in VacuumCheck. The `first_look` finds the allowance for the potential.
  double current_outside(const ConstView& field, bool first_look);
  std::string fault_of_background(double time, bool first_look);
  [[nodiscard]] bool holds_current(const ConstView& b) const;
  /// Some times from the start to the end, which are unlikely to be special.
  [[nodiscard]] std::vector<double> sample_times() const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  BodyRegion region_;
  BackgroundPotential potential_;
  MovingBackground background_;
  BodyMatter matter_;
  VacuumCheck vacuum_;
  std::unique_ptr<FrozenCheck> frozen_;
  bool may_gain_current_ = false;  ///< some moving part of the background is no vacuum field
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
