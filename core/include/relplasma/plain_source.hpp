// Turns a plain function of one cell's state into a Source.
#pragma once

#include <algorithm>
#include <utility>

#include "relplasma/source.hpp"

namespace relplasma {

/// What a source sees of one cell.
struct SourceCell {
  State state;
  Vec3 position;
  double time = 0;
  Physics physics;

  /// 0 is the ions, 1 the electrons.
  [[nodiscard]] const Fluid& fluid(int species) const {
    return species == 0 ? state.ion : state.electron;
  }
};

/// What it gives that cell, per volume and time of the mesh's frame.
struct CellRates {
  std::array<FluidVector, 2> fluid{};  ///< of (D, mx, my, mz, energy): the ions, the electrons
  Vec3 current;                        ///< an external current density
};

/// The force D a and its work. It leaves the entropy as it is.
inline FluidVector accelerate(const Fluid& fluid, const Vec3& a) {
  const double mass = fluid.rho * fluid.lorentz();
  return {0, mass * a.x, mass * a.y, mass * a.z, fluid.rho * dot(fluid.u, a)};
}

/// A gain of `power` per proper volume and time, isotropic in the fluid's frame. It leaves the
/// velocity as it is.
inline FluidVector heat(const Fluid& fluid, double power) {
  return {0, power * fluid.u.x, power * fluid.u.y, power * fluid.u.z, power * fluid.lorentz()};
}

/// The inverse of the time in which `rates` change a fluid's mass or heat by as much as it has, or
/// its velocity by about the speed of sound. A larger kick would spoil the pressure.
inline double relative_rate(const Fluid& fluid, double gamma, const FluidVector& rates) {
  const FluidVector held = conserved(fluid, gamma);
  const double growth = rates[0] / held[0];
  const auto rest = [&](int n) { return rates[n] - growth * held[n]; };
  const Vec3 force{rest(1), rest(2), rest(3)};
  const double lorentz = fluid.lorentz();
  const double along = dot(fluid.u, force);
  // Both in the fluid's frame.
  const double power = lorentz * rest(4) - along;
  const Vec3 push = force + (along / (lorentz + 1) - rest(4)) * fluid.u;
  const thermodynamics::Gas gas{gamma};
  const double thermal = gas.heat(fluid.rho, fluid.p);
  // Divided first, as the square of a force may overflow.
  const Vec3 per_heat{push.x / thermal, push.y / thermal, push.z / thermal};
  const double kick =
      std::sqrt(dot(per_heat, per_heat) * (thermal / gas.enthalpy(fluid.rho, fluid.p)));
  return std::max(std::abs(growth), std::max(std::abs(power) / thermal, kick) / lorentz);
}

/// Declares the parameter `species`, and returns whether it holds the ions and the electrons.
inline std::array<bool, 2> declare_species(Parameters& parameters) {
  const std::string name =
      parameters.choice("species", {"both", "ion", "electron"}, "The species that it acts on");
  return {name != "electron", name != "ion"};
}

/// `Law` is a type built from `Parameters&` whose call operator is a SourceFunction. For a source
/// without parameters, use PlainSource<function>.
///
/// The step is limited by relative_rate(). A law that is stiff even while its rates are small, as a
/// drag is on a fluid almost at rest, also needs `double stiffness(const SourceCell&) const`, which
/// gives the inverse of its time scale. It may have a prepare(const Setup&) too, a
/// `bool idle(const State&) const` that spares it the cells where it does nothing, and a
/// `static constexpr bool changes_mass`.
template <class Law, bool with_current = false>
class PlainSourceOf : public Source {
 public:
  explicit PlainSourceOf(Parameters& parameters) : law_(parameters) {}

  void prepare(const Setup& setup) override {
    physics_ = setup.physics;
    if constexpr (requires { law_.prepare(setup); }) law_.prepare(setup);
  }

  void rates(const SourceTask& task) const override {
    visit(task.tile, task.primitives, task.time,
          [&](const Index& at, const SourceCell&, const CellRates& given) {
            for (const int s : {0, 1}) {
              for (int n = 0; n < 5; ++n) task.rates(slot::fluid(s) + n, at) = given.fluid[s][n];
            }
            for (int axis = 0; axis < 3; ++axis)
              task.rates(slot::e + axis, at) = given.current[axis];
          });
  }

  [[nodiscard]] double fastest_rate(const Tile& tile, const ConstView& primitives,
                                    double time) const override {
    double fastest = 0;
    visit(tile, primitives, time, [&](const Index&, const auto& cell, const CellRates& given) {
      if constexpr (requires { law_.stiffness(cell); })
        fastest = std::max(fastest, law_.stiffness(cell));
      for (const int s : {0, 1}) {
        if (given.fluid[s] == FluidVector{}) continue;
        fastest = std::max(fastest,
                           relative_rate(cell.fluid(s), physics_.species(s).gamma, given.fluid[s]));
      }
    });
    return fastest;
  }

  [[nodiscard]] bool has_current() const override { return with_current; }

  [[nodiscard]] bool changes_mass() const override {
    if constexpr (requires { requires Law::changes_mass; }) return true;
    return false;
  }

 private:
  template <class Use>
  void visit(const Tile& tile, const ConstView& primitives, double time, const Use& use) const {
    auto cell = [&] {
      if constexpr (requires { typename Law::CellWithTracers; }) {
        return typename Law::CellWithTracers{{{}, {}, time, physics_}, primitives};
      } else {
        return SourceCell{{}, {}, time, physics_};
      }
    }();
    Index row{-1, -1, -1};  // of which the position has the y and z
    for_each_cell(tile, [&](const Index& at) {
      if constexpr (requires { law_.idle(State{}); }) {
        if (law_.idle(state_at(primitives, at))) return;
      }
      if (at[1] != row[1] || at[2] != row[2]) cell.position = tile.center(row = at);
      cell.position.x = tile.mesh.coordinate(0, tile.first[0] + at[0] + 0.5);
      cell.state = state_at(primitives, at);
      if constexpr (requires { typename Law::CellWithTracers; })
        cell.primitives = primitives.shifted(at);
      const CellRates given = law_(std::as_const(cell));
      if (!with_current && dot(given.current, given.current) != 0) {
        throw InputError(
            "a plain source that sets a current must be a PlainCurrent or a PlainCurrentOf");
      }
      use(at, cell, given);
    });
  }

  Law law_;
  Physics physics_;
};

using SourceFunction = CellRates (*)(const SourceCell& cell);

template <SourceFunction function>
struct LawWithoutParameters {
  explicit LawWithoutParameters(Parameters& /*parameters*/) {}
  CellRates operator()(const SourceCell& cell) const { return function(cell); }
};

template <SourceFunction function>
using PlainSource = PlainSourceOf<LawWithoutParameters<function>>;

/// For a law that sets CellRates::current.
template <class Law>
using PlainCurrentOf = PlainSourceOf<Law, true>;
template <SourceFunction function>
using PlainCurrent = PlainCurrentOf<LawWithoutParameters<function>>;

}  // namespace relplasma
