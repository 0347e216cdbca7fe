// Pieces of an initial state that several problems share.
#pragma once

#include <cmath>

#include "../custom/noise.hpp"
#include "relplasma/problem.hpp"

namespace set_up {

using namespace relplasma;

/// Pairs with a relativistic ratio of specific heats, under a problem's `own` defaults.
inline Defaults pair_plasma(const std::string& charge_to_mass, Defaults own) {
  own.insert({{"ion.charge_to_mass", charge_to_mass},
              {"electron.charge_to_mass", "-" + charge_to_mass},
              {"ion.gamma", "4/3"},
              {"electron.gamma", "4/3"}});
  return own;
}

inline void require_opposite_charges(const Setup& setup) {
  if (setup.physics.opposite_charges()) return;
  throw InputError("ion.charge_to_mass and electron.charge_to_mass must have opposite signs");
}

inline void require_plane(const Setup& setup) {
  if (setup.mesh.dimension > 1) return;
  throw InputError("this needs a 2-D or 3-D mesh: give mesh.cells two or three numbers");
}

/// Of a plasma whose species share the pressure equally, at a total p/rho of `temperature`.
inline double specific_enthalpy(const Physics& physics, double temperature) {
  const auto ion = physics.ion.gas(), electron = physics.electron.gas();
  if (ion.ideal && electron.ideal) return 1 + (ion.a + electron.a) * temperature / 2;
  return ion.enthalpy(physics.neutral_share(0), temperature / 2) +
         electron.enthalpy(physics.neutral_share(1), temperature / 2);
}

/// A neutral plasma of total proper density `rho`. Each species has half of the pressure and half
/// of the current, so both are in balance where the whole is.
inline State neutral_plasma(const Physics& physics, double rho, double p,
                            const Vec3& current = {}) {
  const double rho_ion = rho * physics.neutral_share(0);
  const Vec3 drift = (1 / (2 * physics.ion.charge_to_mass * rho_ion)) * current;
  return {{rho_ion, drift, p / 2}, {rho * physics.neutral_share(1), -drift, p / 2}};
}

/// A state without E, set moving along x with the four-velocity `u`.
inline State boosted(State state, double u) {
  const double lorentz = std::sqrt(1 + u * u);
  for (Fluid* fluid : {&state.ion, &state.electron})
    fluid->u.x = lorentz * fluid->u.x + u * fluid->lorentz();
  state.e = cross(state.b, {u, 0, 0});
  state.b = {state.b.x, lorentz * state.b.y, lorentz * state.b.z};
  return state;
}

/// The derivative as the scheme `central` takes it, so that its constraints start at rounding.
template <class Function>
double slope(const Mesh& mesh, int axis, const Vec3& position, const Function& f) {
  if (axis >= mesh.dimension) return 0;
  const double offset = mesh.offset(axis, position[axis]);
  const auto at = [&](double cells) {
    Vec3 place = position;
    place[axis] = mesh.grid != nullptr ? mesh.coordinate(axis, offset + cells)
                                       : position[axis] + cells * mesh.spacing(axis);
    return f(place);
  };
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) /
         (12 * mesh.step(axis, mesh.cell_at(position)[axis]));
}

/// A layer across y in the middle of the box; or, if y is periodic, two at a quarter and three
/// quarters of its height.
class Layers {
 public:
  Layers() = default;
  Layers(const Setup& setup, double thickness)
      : thickness_(thickness), centre_(0.5 * (setup.mesh.lower + setup.mesh.upper)) {
    if (setup.boundaries[1][0] != Boundary::periodic) return;
    k_ = 2 * pi / setup.mesh.length(1);
    centre_.y -= setup.mesh.length(1) / 4;
    if (k_ * thickness > 0.4) {
      setup.warn("the two layers of a periodic y overlap: make the box 16 thicknesses tall");
    }
  }

  /// The middle of the first layer.
  [[nodiscard]] const Vec3& centre() const { return centre_; }
  /// The signed distance from the nearest layer in thicknesses, rounded off between the two.
  [[nodiscard]] double distance(double y) const {
    return (k_ > 0 ? std::sin(k_ * (y - centre_.y)) / k_ : y - centre_.y) / thickness_;
  }
  /// The derivative of distance(), times the thickness: 1 in the first layer, -1 in the second.
  [[nodiscard]] double sense(double y) const { return std::cos(k_ * (y - centre_.y)); }

 private:
  double thickness_ = 1;
  double k_ = 0;
  Vec3 centre_;
};

/// The parameters `noise` and `noise_seed`.
class Roughness {
 public:
  Roughness(Parameters& parameters, const std::string& what)
      : size_(parameters.real("noise", 0, "greatest random change, cell by cell, of " + what,
                              {.lower = 0, .upper = 0.5})),
        seed_(parameters.integer("noise_seed", 1, "chooses the noise")) {}

  void prepare(const Setup& setup) { noise_ = Noise(seed_, setup); }
  [[nodiscard]] bool absent() const { return size_ == 0; }
  double operator()(const Vec3& position) const {
    return size_ * (2 * noise_.at(position).uniform() - 1);
  }

 private:
  double size_;
  int seed_;
  Noise noise_;
};

}  // namespace set_up
