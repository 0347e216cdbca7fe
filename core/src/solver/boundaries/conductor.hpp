// The magnetic field that a conductor holds, and about which it mirrors the rest.
#pragma once

#include "solver/boundaries/side.hpp"

namespace relplasma {

/// What `conducting` and `star` share.
class Conductor : public Side {
 public:
  explicit Conductor(const SidePlace& place) : Side(place) { traits_ = {.conducts = true}; }

  void fill_scalar(const View& array, int layer) const override { mirror_scalar(array, layer); }

 protected:
  /// Holds the initial B of the surroundings. Says whether it is finite; on a curved mesh the team
  /// holds an InputError if it is not.
  bool hold_initial_field();
  [[nodiscard]] Vec3& held(const Index& cell) { return held_[around_.place(cell)]; }
  [[nodiscard]] Vec3 held(const Index& cell) const {
    return held_.empty() ? Vec3{} : held_[around_.place(cell)];
  }

  /// Gives a ghost cell the held field, and the image of all that differs from it.
  void mirror_field(const View& primitives, const Index& ghost, int layer) const;
  [[nodiscard]] Vec3 mirrored_e(const Vec3& e, const Index& ghost) const;

  Box around_{};  ///< the surroundings, and two more cells of each later axis
  std::vector<Vec3> held_;

 private:
  /// The factors that take the components of B and of E from a ghost cell's image to it.
  struct Mirroring {
    Vec3 b, e;
  };

  void find_mirrorings();

  Box ghosts_{};
  std::vector<Mirroring> mirrorings_;
};

}  // namespace relplasma
