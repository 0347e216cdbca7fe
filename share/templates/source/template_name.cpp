// A drag against a medium at rest, as a plain function of one cell's state.
#include "relplasma/plain_source.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin {
 public:
  // Each call declares a key of [template_name] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : rate_(parameters.real("rate", 1, "rate at which the four-velocity decays",
                              Range::at_least(0))) {}

  // The rates of (D, mx, my, mz, energy) of each species. accelerate() and heat() give the usual
  // ones; `cell` also has the fields, the position and the time.
  CellRates operator()(const SourceCell& cell) const {
    CellRates rates;
    for (const int species : {0, 1}) {
      const Fluid& fluid = cell.fluid(species);
      const double enthalpy = cell.physics.species(species).gas().enthalpy(1, fluid.p / fluid.rho);
      rates.fluid[species] = accelerate(fluid, -rate_ * enthalpy * fluid.u);
    }
    return rates;
  }

  // The step stays well below the inverse of this, however slowly the fluid moves.
  [[nodiscard]] double stiffness(const SourceCell& /*cell*/) const { return rate_; }

 private:
  double rate_;
};

}  // namespace

RELPLASMA_ANY_GAS;  // drop this if a formula of yours needs an ideal gas
RELPLASMA_PLUGIN(PlainSourceOf<TemplatePlugin>, "template_name", "A drag against a medium at rest");
