// Optically thin losses, isotropic in each fluid's own frame.
#include <sstream>

#include "relplasma/tracers.hpp"

namespace {

using namespace relplasma;

double comoving_b2(const Vec3& u, const State& state) {
  const double lorentz = std::sqrt(1 + dot(u, u));
  const Vec3 b = lorentz * state.b - cross(u, state.e) - (dot(u, state.b) / (lorentz + 1)) * u;
  return dot(b, b);
}

[[noreturn]] void fail_at_zero_pressure(const SourceCell& cell, int species) {
  std::ostringstream message;
  message << "cooling.rate has taken all the heat of the " << (species == 0 ? "ions" : "electrons")
          << " at (" << cell.position.x << ", " << cell.position.y << ", " << cell.position.z
          << "), t = " << cell.time << "; give a law that vanishes with p, or ends at a floor";
  throw SolutionError(message.str());
}

class Cooling {
 public:
  using CellWithTracers = TracedCell;

  explicit Cooling(Parameters& parameters)
      : rate_(
            parameters, {"t", "rho", "p", "b2"}, "rate", "",
            "Energy lost per proper volume and time; b2 is the square of B in the species' frame"),
        synchrotron_(parameters.real(
            "synchrotron", 0,
            "The electrons' Thomson cross-section per mass; adds 4 p h b2 / (2 kappa) times it",
            Range::at_least(0))),
        compton_(parameters.real(
            "inverse_compton", 0,
            "That cross-section per mass times the photons' energy density; adds 4 p h times it",
            Range::at_least(0))),
        ceiling_(parameters.real("ceiling", 1, "The p/rho above which ceiling_rate acts",
                                 Range::above(0))),
        ceiling_rate_(parameters.real("ceiling_rate", 0, "Adds max(0, p - ceiling rho) times this",
                                      Range::at_least(0))),
        acts_on_(declare_species(parameters)) {}

  void prepare(const Setup& setup) {
    if (synchrotron_ == 0 && compton_ == 0) {
      if (!rate_.empty() || ceiling_rate_ > 0) return;
      setup.warn(
          "it does nothing without cooling.rate, cooling.synchrotron, cooling.inverse_compton or "
          "cooling.ceiling_rate");
      return;
    }
    const Physics& physics = setup.physics;
    if (physics.electron.charge_to_mass == 0) {
      throw InputError("electrons with a charge_to_mass of 0 don't radiate; use cooling.rate");
    }
    // For charges of one size, the cross-section per mass goes as the inverse cube of the mass.
    opacity_ = {std::pow(std::abs(physics.ion.charge_to_mass / physics.electron.charge_to_mass), 3),
                1};
  }

  [[nodiscard]] bool idle(const State& state) const {
    return rate_.empty() && synchrotron_ == 0 && compton_ == 0 && excess(state.ion) == 0 &&
           excess(state.electron) == 0;
  }

  CellRates operator()(const TracedCell& cell) const {
    CellRates rates;
    for (const int s : {0, 1}) {
      if (!acts_on_[s]) continue;
      const Fluid& fluid = cell.fluid(s);
      const double b2 = needs_field_ ? comoving_b2(fluid.u, cell.state) : 0;
      double radiated = ceiling_rate_ * excess(fluid);
      if (synchrotron_ > 0 || compton_ > 0) {
        // A particle loses 4/3 sigma U u^2, and in a thermal gas the mean of u^2 is 3 h p / rho.
        const double enthalpy =
            cell.physics.species(s).gas().enthalpy(fluid.rho, fluid.p) / fluid.rho;
        radiated += 4 * opacity_[s] * fluid.p * enthalpy *
                    (synchrotron_ * b2 / (2 * cell.physics.kappa) + compton_);
      }
      rates.fluid[s] = heat(fluid, -radiated - rate_(cell, {cell.time, fluid.rho, fluid.p, b2}));
    }
    return rates;
  }

  /// A law that holds the gas at a temperature is stiff even where its rate is 0.
  [[nodiscard]] double stiffness(const TracedCell& cell) const {
    double fastest = 0;
    for (const int s : {0, 1}) {
      if (!acts_on_[s]) continue;
      const Fluid& fluid = cell.fluid(s);
      const double per_slope =
          (cell.physics.species(s).gas().index(fluid.rho, fluid.p) - 1) / fluid.lorentz();
      if (excess(fluid) > 0) fastest = std::max(fastest, ceiling_rate_ * per_slope);
      if (rate_.empty()) continue;
      const double b2 = needs_field_ ? comoving_b2(fluid.u, cell.state) : 0;
      const auto at = [&](double p) { return rate_(cell, {cell.time, fluid.rho, p, b2}); };
      const double loss = at(fluid.p);
      // A loss that falls more slowly than p ends it in a finite time, over ever shorter steps.
      if (fluid.p < 1e-12 * fluid.rho * (1 + dot(fluid.u, fluid.u)) && loss > 0 &&
          at(0.5 * fluid.p) > 0.501 * loss) {
        fail_at_zero_pressure(cell, s);
      }
      // The gentler side, since a cut-off in the law is no stiffness.
      const double step = 1e-6 * fluid.p;
      double slope = std::abs(at(fluid.p + step) - loss) / step;
      if (slope > 0) slope = std::min(slope, std::abs(loss - at(fluid.p - step)) / step);
      fastest = std::max(fastest, slope * per_slope);
    }
    return fastest;
  }

 private:
  [[nodiscard]] double excess(const Fluid& fluid) const {
    return std::max(0.0, fluid.p - ceiling_ * fluid.rho);
  }

  TracedFormula rate_;
  double synchrotron_;
  double compton_;
  double ceiling_, ceiling_rate_;
  std::array<bool, 2> acts_on_;
  bool needs_field_ = synchrotron_ > 0 || rate_.uses("b2");
  std::array<double, 2> opacity_{};  // relative to the electrons'
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(PlainSourceOf<Cooling>, "cooling",
                 "Radiative losses: a formula, synchrotron, inverse Compton and a ceiling");
