// A current sheet that spreads by resistive diffusion: By = b0 erf(x / sqrt(4 D t)).
#include <cmath>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class CurrentSheet : public Problem {
 public:
  explicit CurrentSheet(Parameters& parameters)
      : b0_(parameters.real("b0", 1, "By far from the sheet")),
        density_(parameters.real("density", 1, "total density, split so that the plasma is neutral",
                                 Range::above(0))),
        pressure_(parameters.real("pressure", 50,
                                  "total pressure, split equally; keep it far above the field's",
                                  Range::above(0))) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"scheme.preset", "paper"},
            {"mesh.cells", "400"},
            {"mesh.lower", "-1.5"},
            {"mesh.upper", "1.5"},
            {"boundary.x", "outflow"},
            {"boundary.y", "periodic"},
            {"boundary.z", "periodic"},
            {"ion.charge_to_mass", "1000"},
            {"electron.charge_to_mass", "-1000"},
            {"ion.gamma", "5/3"},
            {"electron.gamma", "5/3"},
            {"physics.units", "heaviside"},
            {"physics.resistivity", "0.01"},
            {"time.start", "1"},
            {"time.end", "9"},
            {"output.interval", "3"}};
  }

  void prepare(const Setup& setup) override {
    physics_ = setup.physics;
    start_ = setup.start_time;
    if (setup.resistivity_varies) {
      throw InputError(
          "current_sheet needs a constant physics.resistivity, which sets the sheet's width; "
          "the problem custom takes any");
    }
    if (setup.has_sources) setup.warn("current_sheet: the erf solution leaves out the sources");
    if (physics_.resistivity <= 0 || start_ <= 0) {
      throw InputError(
          "current_sheet needs physics.resistivity and time.start above 0: together they set the "
          "sheet's width");
    }
    if (!physics_.opposite_charges()) {
      throw InputError("current_sheet needs ion and electron charge_to_mass of opposite signs");
    }
    if (b0_ * b0_ / (2 * physics_.kappa) > 0.1 * pressure_) {
      setup.warn(
          "current_sheet: the field's pressure is over a tenth of problem.pressure, so the plasma "
          "will move and the erf solution will not hold");
    }
    if (setup.boundaries[0][0] == Boundary::periodic) {
      setup.warn("current_sheet: By jumps at the periodic x boundary, unlike the erf solution");
    }
  }

  // As in the paper, E starts at zero and reaches eta J within a few plasma periods.
  [[nodiscard]] State initial_state(const Vec3& position) const override {
    State state = sheet(position.x, start_);
    state.e = {};
    return state;
  }

  // Exact in the limit of high pressure and small skin depth.
  [[nodiscard]] std::optional<State> exact_solution(const Vec3& position,
                                                    double time) const override {
    return sheet(position.x, time);
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double time,
                                                    const State& /*inside*/) const override {
    return sheet(position.x, time);
  }

 private:
  [[nodiscard]] State sheet(double x, double time) const {
    const double width = std::sqrt(4 * physics_.resistivity / physics_.kappa * time);
    const double current =
        2 * b0_ * std::exp(-x * x / (width * width)) / (std::sqrt(pi) * width * physics_.kappa);
    const double rho_ion = density_ * physics_.neutral_share(0);
    const Vec3 drift{0, 0, current / (2 * physics_.ion.charge_to_mass * rho_ion)};
    return {{rho_ion, drift, pressure_ / 2},
            {density_ * physics_.neutral_share(1), -drift, pressure_ / 2},
            {0, b0_ * std::erf(x / width), 0},
            {0, 0, physics_.resistivity * current}};
  }

  double b0_, density_, pressure_;
  double start_ = 1;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(CurrentSheet, "current_sheet",
                 "Self-similar resistive current sheet; its erf solution is the limit of high "
                 "pressure and small skin depth");
