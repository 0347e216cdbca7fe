// Neutral plasma, made wherever the magnetisation passes a limit. It stands in for a pair cascade.
#include <algorithm>

#include "relplasma/source.hpp"

namespace {

using namespace relplasma;

class Pairs : public Source {
 public:
  explicit Pairs(Parameters& parameters)
      : sigma_(parameters.real("sigma", 1000,
                               "Plasma is added where (B^2 - E^2) / (kappa rho) is above this",
                               Range::above(0))),
        rate_(parameters.real("rate", 1,
                              "The share of the missing density that is added in unit time",
                              Range::above(0))),
        temperature_(
            parameters.real("temperature", 0.01, "p/rho of the new plasma", Range::above(0))),
        ratio_(parameters.real("temperature_ratio", 0,
                               "Its T_e/T_i; 0 gives both species the same p/rho",
                               Range::at_least(0))) {}

  void prepare(const Setup& setup) override {
    physics_ = setup.physics;
    per_field_ = 1 / (physics_.kappa * sigma_);
    for (const int s : {0, 1}) {
      const double pressure_share = (s == 0 ? 1 : ratio_) / (1 + ratio_);
      warmth_[s] = temperature_ * (ratio_ == 0 ? 1 : pressure_share / physics_.neutral_share(s));
      gas_[s] = physics_.species(s).gas();
      enthalpy_[s] = gas_[s].enthalpy(1, warmth_[s]);
      share_[s] = physics_.neutral_share(s);
    }
    if (physics_.opposite_charges()) return;
    throw InputError(
        "neutral plasma needs ion.charge_to_mass and electron.charge_to_mass of opposite sign");
  }

  void rates(const SourceTask& task) const override {
    for_each_cell(task.tile, [&](const Index& cell) {
      const auto [ion, electron, b, e] = state_at(task.primitives, cell);
      const double lack = least_density(b, e) - ion.rho - electron.rho;
      if (!(lack > 0)) return;
      const std::array<FluidVector, 2> gain = new_plasma(b, e);
      for (const int s : {0, 1}) {
        for (int v = 0; v < 5; ++v)
          task.rates(slot::fluid(s) + v, cell) = rate_ * lack * gain[s][v];
      }
    });
  }

  // A mixture of two plasmas is a plasma, however little the cell held before. So only the rate at
  // which the lack is made up limits the step. That is a relaxation: its error goes as the lack
  // times the cube of the step, which may therefore grow as the lack falls, while it stays stable.
  [[nodiscard]] double fastest_rate(const Tile& tile, const ConstView& primitives,
                                    double /*time*/) const override {
    constexpr double least_share = 1.0 / 64;
    // The response to cold pairs is at most about 2, which the step can bear.
    const bool hot = share_[0] * enthalpy_[0] + share_[1] * enthalpy_[1] > 1.5;
    double cube = least_share;
    for_each_cell(tile, [&](const Index& cell) {
      const State state = state_at(primitives, cell);
      const double least = least_density(state.b, state.e),
                   rho = state.ion.rho + state.electron.rho;
      // A cell that is only just full may lack plasma before the step is over.
      if (!(rho < 1.125 * least)) return;
      const double share = 1 - rho / least;
      const double speed = hot ? std::max(1.0, std::min(1.0, 1 + 8 * share) * response(state)) : 1;
      cube = std::max(cube, speed * speed * speed * std::max(share, least_share));
    });
    return rate_ * std::cbrt(cube);
  }

  [[nodiscard]] bool changes_mass() const override { return true; }

 private:
  [[nodiscard]] double least_density(const Vec3& b, const Vec3& e) const {
    return per_field_ * (dot(b, b) - dot(e, e));
  }

  /// Each species' conserved variables in a unit of mass.
  [[nodiscard]] std::array<FluidVector, 2> new_plasma(const Vec3& b, const Vec3& e) const {
    const Vec3 drift = (1 / std::max(dot(b, b), 1.01 * dot(e, e))) * cross(e, b);
    const double inverse_lorentz = std::sqrt(1 - dot(drift, drift));
    const double lorentz = 1 / inverse_lorentz;
    const auto of = [&](int s) {
      const double inertia = share_[s] * enthalpy_[s] * lorentz;
      return FluidVector{share_[s], inertia * drift.x, inertia * drift.y, inertia * drift.z,
                         inertia - share_[s] * warmth_[s] * inverse_lorentz};
    };
    return {of(0), of(1)};
  }

  /// About how much the proper density changes for a unit of added mass. Hot pairs brake a cold
  /// flow along B, and that raises it by far more than their mass does.
  [[nodiscard]] double response(const State& state) const {
    const std::array<FluidVector, 2> gain = new_plasma(state.b, state.e);
    double added = 0, braking = 0, mobility = 0;
    for (const int s : {0, 1}) {
      const Fluid& fluid = s == 0 ? state.ion : state.electron;
      const auto& [mass, x, y, z, energy] = gain[s];
      const double inverse_lorentz = 1 / std::sqrt(1 + dot(fluid.u, fluid.u));
      const Vec3 v = inverse_lorentz * fluid.u;
      const double work = dot(v, {x, y, z});
      const double pressure = (gas_[s].stiffest - 1) * (energy - work - mass * inverse_lorentz);
      added += mass * inverse_lorentz;
      braking += dot(v, v) * (energy + pressure) - work;
      mobility = std::max(mobility, fluid.rho / gas_[s].enthalpy(fluid.rho, fluid.p));
    }
    return std::abs(added + mobility * braking);
  }

  double sigma_, rate_, temperature_, ratio_;
  std::array<double, 2> warmth_{};    ///< each species' p/rho
  std::array<double, 2> enthalpy_{};  ///< and h
  std::array<double, 2> share_{};     ///< and its share of the mass
  std::array<thermodynamics::Gas, 2> gas_{{{2}, {2}}};
  double per_field_ = 0;  ///< 1 / (kappa sigma)
  Physics physics_;
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(Pairs, "pairs", "Adds neutral plasma where the magnetisation is above a limit");
