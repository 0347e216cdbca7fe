// Each species' equation of motion over its charge density r D, as a mean over the last step:
//   E + v x B = (d/dt + v . grad)(h U) / r + grad p / (r D) - R / (r D) - F / (r D) + the rest.
// The rest is zero in the equations, so it shows what the numerical scheme has added.
#include <limits>

#include "relplasma/quantity.hpp"

namespace {

using namespace relplasma;

constexpr std::array term_names{"field", "inertia", "pressure", "friction", "sources", "scheme"};

struct Terms {
  Vec3 field, inertia, pressure, friction, sources;
};

class Ohm : public Quantity {
 public:
  [[nodiscard]] std::vector<Record> records() const override {
    std::vector<Record> all;
    for (const std::string species : {"ion_", "electron_"}) {
      for (const char* term : term_names) all.push_back({species + term, true});
    }
    return all;
  }

  [[nodiscard]] bool needs_step() const override { return true; }

  void prepare(const Setup& setup) override {
    if (setup.geometry != nullptr)
      throw InputError("it needs Cartesian space, as it lacks the forces of curved coordinates");
    physics_ = setup.physics;
    if (physics_.ion.charge_to_mass == 0 || physics_.electron.charge_to_mass == 0)
      throw InputError("a neutral species has no Ohm's law; both need a charge_to_mass");
  }

  void compute(const QuantityTask& task) const override {
    for_each_cell(task.tile, [&](const Index& cell) {
      int variable = 0;
      for (const int s : {0, 1}) {
        const auto [field, inertia, pressure, friction, sources] = over_step(task, s, cell);
        const Vec3 scheme = field - inertia - pressure - friction - sources;
        for (const Vec3& term : {field, inertia, pressure, friction, sources, scheme}) {
          for (int k = 0; k < 3; ++k) task.values(variable++, cell) = term[k];
        }
      }
    });
  }

 private:
  // h U
  [[nodiscard]] Vec3 momentum(const ConstView& primitives, int s, const Index& cell) const {
    const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), cell);
    return physics_.species(s).gas().enthalpy(fluid.rho, fluid.p) / fluid.rho * fluid.u;
  }

  // The inertia still lacks its time derivative.
  [[nodiscard]] Terms at(const QuantityTask& task, const QuantityTask::Moment& moment, int s,
                         const Index& cell) const {
    const ConstView& w = moment.primitives;
    const int first = slot::fluid(s);
    const Fluid fluid = fluid_at(w.from(first), cell);
    const Vec3 v = fluid.velocity();
    const double r = physics_.species(s).charge_to_mass;
    const double per_charge = 1 / (r * fluid.rho * fluid.lorentz());
    Terms terms{vector_at(w.from(slot::e), cell) + cross(v, vector_at(w.from(slot::b), cell))};
    for (int axis = 0; axis < 3; ++axis) {
      const auto slope = [&](const auto& value) { return task.derivative(axis, cell, value); };
      terms.inertia =
          terms.inertia + v[axis] / r * slope([&](const Index& c) { return momentum(w, s, c); });
      terms.pressure[axis] = per_charge * slope([&](const Index& c) { return w(first + 4, c); });
    }
    terms.friction = -per_charge * vector_at(moment.friction.from(first + 1), cell);
    // Mass that is added at the fluid's own velocity and temperature exerts no force.
    terms.sources = per_charge * (moment.sources(first, cell) * momentum(w, s, cell) -
                                  vector_at(moment.sources.from(first + 1), cell));
    return terms;
  }

  [[nodiscard]] Terms over_step(const QuantityTask& task, int s, const Index& cell) const {
    const auto& [start, end] = task.step;
    const Terms a = at(task, start, s, cell), b = at(task, end, s, cell);
    const Vec3 change = momentum(end.primitives, s, cell) - momentum(start.primitives, s, cell);
    const double span = physics_.species(s).charge_to_mass * (end.time - start.time);
    const double rate = span != 0 ? 1 / span : std::numeric_limits<double>::quiet_NaN();
    return {0.5 * (a.field + b.field), 0.5 * (a.inertia + b.inertia) + rate * change,
            0.5 * (a.pressure + b.pressure), 0.5 * (a.friction + b.friction),
            0.5 * (a.sources + b.sources)};
  }

  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(Ohm, "ohm",
                 "The terms of each species' Ohm's law over the last step, as in "
                 "ohm_electron_inertia");
