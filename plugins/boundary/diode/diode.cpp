// An outflow that lets nothing in.
#include <cmath>

#include "relplasma/boundary.hpp"

namespace {

using namespace relplasma;

Vec3 bulk_velocity(const State& state) {
  const double ion = state.ion.rho * state.ion.lorentz();
  const double electron = state.electron.rho * state.electron.lorentz();
  return (1 / (ion + electron)) *
         (state.ion.rho * state.ion.u + state.electron.rho * state.electron.u);
}

class Diode : public BoundaryCondition {
 public:
  [[nodiscard]] State ghost_state(const GhostCell& ghost) const override {
    State state = ghost.here().state;
    const Vec3 before = bulk_velocity(state);
    for (Fluid* fluid : {&state.ion, &state.electron})
      fluid->u[ghost.axis] = ghost.outward * std::abs(fluid->u[ghost.axis]);
    // The field turns round with the plasma, or it would keep entering alone.
    state.e = state.e - cross(bulk_velocity(state) - before, state.b);
    return state;
  }

  [[nodiscard]] bool lets_plasma_in() const override { return false; }
};

}  // namespace

RELPLASMA_PLUGIN(Diode, "diode", "An outflow that lets nothing in");
