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
      enthalpy_[s] = physics_.species(s).gas().enthalpy(1, warmth_[s]);
      supply_[s] = rate_ * physics_.neutral_share(s);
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
      const Vec3 drift = (1 / std::max(dot(b, b), 1.01 * dot(e, e))) * cross(e, b);
      const double inverse_lorentz = std::sqrt(1 - dot(drift, drift));
      const double lorentz = 1 / inverse_lorentz;
      for (const int s : {0, 1}) {
        const double mass = supply_[s] * lack;
        const double inertia = mass * enthalpy_[s] * lorentz;
        const FluidVector gain{mass, inertia * drift.x, inertia * drift.y, inertia * drift.z,
                               inertia - mass * warmth_[s] * inverse_lorentz};
        for (int v = 0; v < 5; ++v) task.rates(slot::fluid(s) + v, cell) = gain[v];
      }
    });
  }

  // A mixture of two plasmas is a plasma, however little the cell held before. So only the rate at
  // which the lack is made up limits the step. That is a relaxation: its error goes as the lack
  // times the cube of the step, which may therefore grow as the lack falls, while it stays stable.
  [[nodiscard]] double fastest_rate(const Tile& tile, const ConstView& primitives,
                                    double /*time*/) const override {
    double share = 1.0 / 64;  // of the least density, that is lacking
    for_each_cell(tile, [&](const Index& cell) {
      const auto [ion, electron, b, e] = state_at(primitives, cell);
      const double least = least_density(b, e), lack = least - ion.rho - electron.rho;
      if (lack > 0 && lack > 0.999 * share * least) share = std::max(share, lack / least);
    });
    return rate_ * std::cbrt(share);
  }

  [[nodiscard]] bool changes_mass() const override { return true; }

 private:
  [[nodiscard]] double least_density(const Vec3& b, const Vec3& e) const {
    return per_field_ * (dot(b, b) - dot(e, e));
  }

  double sigma_, rate_, temperature_, ratio_;
  std::array<double, 2> warmth_{};    ///< each species' p/rho
  std::array<double, 2> enthalpy_{};  ///< and h
  std::array<double, 2> supply_{};    ///< and its part of the rate
  double per_field_ = 0;              ///< 1 / (kappa sigma)
  Physics physics_;
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(Pairs, "pairs", "Adds neutral plasma where the magnetisation is above a limit");
