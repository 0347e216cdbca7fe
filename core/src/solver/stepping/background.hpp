// A fixed charge that belongs to neither fluid: declared, or implied by the start's Gauss error.
#pragma once

#include "solver/body/region.hpp"
#include "solver/boundaries/sides.hpp"

namespace relplasma {

/// Every rank must make the same calls to the functions that are not const.
class Background {
 public:
  explicit Background(const Plan& plan) : plan_(plan), charge_(plan.shape(1)) {}

  /// Sets what the config declares.
  void declare(TileTeam& team, Sides& sides);
  /// Adds the start's `gauss_error` where it is a real charge, and no mere truncation error: above
  /// 1% of what the fluids carry. Says whether there was such a place.
  bool adopt(const ConstView& gauss_error, const ConstView& conserved, TileTeam& team, Sides& sides,
             const BodyRegion& body);
  /// After values() has been filled.
  void share(Sides& sides);

  /// One variable with ghost cells; no data if there is no background.
  [[nodiscard]] ConstView all() const { return present_ ? charge_.view() : View{}; }
  [[nodiscard]] ConstView on(const Patch& patch) const {
    return present_ ? charge_.view().shifted(patch.offset) : View{};
  }
  [[nodiscard]] bool present() const { return present_; }
  [[nodiscard]] const View& values() const { return charge_.view(); }
  [[nodiscard]] std::size_t bytes() const { return present_ ? charge_.bytes() : 0; }

 private:
  const Plan& plan_;
  Field charge_;
  bool present_ = false;
};

}  // namespace relplasma
