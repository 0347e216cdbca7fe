// The interface of a quantity: values for the output that follow from a cell and its neighbours.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// Of the rest mass. From the four-velocities, as 1 - v^2 has no digits left at a high speed.
inline Vec3 bulk_four_velocity(const State& state) {
  const Fluid &ion = state.ion, &electron = state.electron;
  const Vec3 slip = ion.u - electron.u;
  const double lorentz_jump = dot(slip, ion.u + electron.u) / (ion.lorentz() + electron.lorentz());
  const double ions = ion.rho / (ion.rho + electron.rho);
  const double electrons = electron.rho / (ion.rho + electron.rho);
  const double mass2 = 1 + ions * electrons * (dot(slip, slip) - lorentz_jump * lorentz_jump);
  return (1 / std::sqrt(mass2)) * (ions * ion.u + electrons * electron.u);
}

struct QuantityTask {
  /// The plasma at one end of the last step.
  struct Moment {
    double time = 0;
    ConstView primitives;  ///< as below
    /// Rates of the fluids' conserved variables on the tile's cells, indexed by `slot`.
    ConstView friction;
    ConstView sources;  ///< with the problem's forcing
  };

  Tile tile;
  double time = 0;
  /// The whole state, indexed by `slot`; state_at() reads it. It goes on for two cells beyond the
  /// tile along each axis, but not always into the corners between them. Tracers don't.
  ConstView primitives;
  /// To be set on the tile's cells alone: one variable for each scalar record, three for a vector.
  View values;
  /// For a quantity that needs_step(): the step's start and its end. Before a run has taken a step,
  /// both are the present state.
  std::array<Moment, 2> step{};

  /// The derivative of `value(cell)`, a number or a Vec3, along an axis; of fourth order. It is
  /// per unit of the coordinate, and zero along an axis that the mesh lacks.
  template <class Value>
  [[nodiscard]] auto derivative(int axis, const Index& cell, const Value& value) const {
    if (axis >= tile.mesh.dimension) return decltype(value(cell)){};
    const auto across = [&](int n) {
      return value(neighbour(cell, axis, n)) - value(neighbour(cell, axis, -n));
    };
    const double width = tile.mesh.step(axis, tile.first[axis] + cell[axis]);
    return (1 / (12 * width)) * (8.0 * across(1) - across(2));
  }
};

class RELPLASMA_API Quantity : public Plugin {
 public:
  static constexpr const char* kind = "quantity";

  struct Record {
    /// With the plugin's name and an underscore in front, this names the record. It may be empty.
    std::string suffix;
    bool is_vector = false;
  };

  /// Asked before prepare(). The default is one scalar with the plugin's name.
  [[nodiscard]] virtual std::vector<Record> records() const { return {{}}; }

  /// Whether it needs `task.step`, for which the run keeps a copy of the state at every step.
  [[nodiscard]] virtual bool needs_step() const { return false; }

  virtual void compute(const QuantityTask& task) const = 0;
};

}  // namespace relplasma
