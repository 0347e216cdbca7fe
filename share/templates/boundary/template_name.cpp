// An open side that continues the plasma at its slope, where `outflow` would copy it.
#include "relplasma/boundary.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin : public BoundaryCondition {
 public:
  // Each call declares a key of [template_name] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : share_(parameters.real("share", 1, "share of the slope that goes on", Range::at_least(0))) {
  }

  // `ghost` also has the axis, the time, each cell's position and metric, and the problem's state.
  [[nodiscard]] State ghost_state(const GhostCell& ghost) const override {
    const State last = ghost.inside(0).state, next = ghost.inside(1).state;
    const double steps = share_ * ghost.layer;
    const auto line = [&](const Vec3& a, const Vec3& b) { return a + steps * (a - b); };
    // In the logarithm, so that densities and pressures stay positive.
    const auto power = [&](double a, double b) { return a * std::pow(a / b, steps); };
    const auto fluid = [&](const Fluid& a, const Fluid& b) {
      return Fluid{power(a.rho, b.rho), line(a.u, b.u), power(a.p, b.p)};
    };
    return {fluid(last.ion, next.ion), fluid(last.electron, next.electron), line(last.b, next.b),
            line(last.e, next.e)};
  }

 private:
  double share_;
};

}  // namespace

RELPLASMA_ANY_GAS;  // drop this if a formula of yours needs an ideal gas
RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "Continues the plasma at its slope");
