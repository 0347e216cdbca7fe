// An outflow that lets nothing in.
#include <algorithm>
#include <cmath>

#include "relplasma/boundary.hpp"

namespace {

using namespace relplasma;

class Diode : public BoundaryCondition {
 public:
  [[nodiscard]] State ghost_state(const GhostCell& ghost) const override {
    State state = ghost.here().state;
    Vec3 normal;
    normal[ghost.axis] = ghost.outward;
    // The field turns round with the plasma, or it would keep entering alone. To turn more of E
    // than there is would be unstable.
    const Vec3 turn = cross(state.b, normal);
    const double entering = -dot(state.bulk_velocity(), normal);
    const double drifting = -dot(state.e, turn) / dot(turn, turn);
    if (entering > 0 && drifting > 0) state.e = state.e + 2 * std::min(entering, drifting) * turn;
    for (Fluid* fluid : {&state.ion, &state.electron})
      fluid->u[ghost.axis] = ghost.outward * std::abs(fluid->u[ghost.axis]);
    return state;
  }

  [[nodiscard]] bool lets_plasma_in() const override { return false; }
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(Diode, "diode", "An outflow that lets nothing in");
