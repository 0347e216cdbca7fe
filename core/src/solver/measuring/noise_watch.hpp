// Warns of noise that grows from cell to cell in a quiet flow, and of repairs in a smooth one.
#pragma once

#include <utility>

#include "kernels/measuring/roughness.hpp"
#include "solver/body/region.hpp"
#include "solver/stepping/clock.hpp"

namespace relplasma {

/// Every rank must make the same calls. `primitives` has its ghost cells.
class NoiseWatch {
 public:
  /// Steps between checks. Noise can come and go between two rows of the history.
  static constexpr int period = 5;

  NoiseWatch(const Plan& plan, TileTeam& team, const BodyRegion& body)
      : plan_(plan), team_(team), body_(body), tiles_(team.patches().size()) {}

  /// The share of the cells that zigzag.
  double measure(const ConstView& primitives);
  void check(const ConstView& primitives, const Clock& clock);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

  void save(Accounts& accounts) const;
  /// Returns the accounts that are not its own.
  Accounts restore(Accounts accounts, const Clock& clock);

 private:
  [[nodiscard]] std::string worst_place(int axis) const;
  void check_noise(int axis, const Clock& clock);
  void check_repair(const Clock& clock);

  const Plan& plan_;
  TileTeam& team_;
  const BodyRegion& body_;
  std::vector<kernels::TileRoughness> tiles_;
  std::array<std::array<double, kernels::Roughness::kinds>, 3> shares_{};
  /// By axis, the share of the cells whose noise the start or a steep flow accounts for.
  std::array<std::optional<double>, 3> excused_;
  std::int64_t repaired_ = 0;  ///< at the last check
  int smooth_repairs_ = 0;     ///< checks that found new repairs, less those that found none
  bool noise_told_ = false;
  bool repair_told_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
