// A pulsar's striped wind: current sheets, in balance in their own frame, that flow towards -x.
#include <cmath>

#include "../common/set_up.hpp"

namespace {

using namespace set_up;

class StripedWind : public Problem {
 public:
  explicit StripedWind(Parameters& parameters)
      : lorentz_(parameters.real("lorentz", 5, "of the wind", Range::at_least(1))),
        sigma_(parameters.real("sigma", 10, "comoving b^2 / (kappa rho h) between the sheets",
                               Range::above(0))),
        density_(parameters.real("density", 1, "total proper density between the sheets",
                                 Range::above(0))),
        temperature_(parameters.real("temperature", 0.1,
                                     "p/rho between the sheets, of both species together",
                                     Range::above(0))),
        overdensity_(parameters.real("overdensity", 3, "the density that a sheet adds, over that",
                                     Range::at_least(0))),
        wavelength_(parameters.real("wavelength", 1, "of two stripes, in the mesh's frame",
                                    Range::above(0))),
        thickness_(parameters.real("thickness", 0.04,
                                   "d in By ~ tanh(x/d) at a sheet, over the wavelength",
                                   Range::above(0))),
        mean_field_(parameters.real("mean_field", 0,
                                    "the mean of By over its amplitude, for thin sheets; 0 at the "
                                    "pulsar's equator",
                                    Range::open(-1, 1))),
        noise_(parameters, "the logarithm of the initial pressure") {}

  [[nodiscard]] Defaults defaults() const override {
    return pair_plasma("100", {{"mesh.cells", "1024"},
                               {"mesh.lower", "0"},
                               {"mesh.upper", "8 1 1"},
                               {"boundary.x_lower", "conducting"},
                               {"boundary.x_upper", "problem"},
                               {"time.end", "6"}});
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    physics_ = setup.physics;
    start_ = setup.start_time;
    noise_.prepare(setup);
    field_ =
        std::sqrt(sigma_ * physics_.kappa * density_ * specific_enthalpy(physics_, temperature_));
    undisturbed_ = setup.carries_plane_wave({2 * pi / wavelength_, 0, 0}) && noise_.absent() &&
                   physics_.resistivity == 0 && !setup.resistivity_varies && !setup.has_sources;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    State state = wind(position.x, start_);
    state.ion.p = state.electron.p *= std::exp(noise_(position));
    return state;
  }

  [[nodiscard]] std::optional<State> exact_solution(const Vec3& position,
                                                    double time) const override {
    if (!undisturbed_) return std::nullopt;
    return wind(position.x, time);
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double time,
                                                    const State& /*inside*/) const override {
    return wind(position.x, time);
  }

 private:
  [[nodiscard]] State wind(double x, double time) const {
    const double u = std::sqrt(lorentz_ * lorentz_ - 1);
    const double phase = 2 * pi * (x + u / lorentz_ * time) / wavelength_;
    const double width = 2 * pi * thickness_ * std::cos(pi * mean_field_ / 2);
    const double field = std::tanh((std::cos(phase) + std::sin(pi * mean_field_ / 2)) / width);
    const double profile = 1 - field * field;
    // In the wind's frame the stripes are longer by its Lorentz factor.
    const double gradient = -2 * pi * std::sin(phase) * profile / (width * wavelength_ * lorentz_);
    State state =
        neutral_plasma(physics_, density_ * (1 + overdensity_ * profile),
                       density_ * temperature_ + field_ * field_ * profile / (2 * physics_.kappa),
                       {0, 0, field_ * gradient / physics_.kappa});
    state.b.y = field_ * field;
    return boosted(state, -u);
  }

  double lorentz_, sigma_, density_, temperature_, overdensity_, wavelength_, thickness_;
  double mean_field_;
  Roughness noise_;
  Physics physics_;
  double start_ = 0;
  double field_ = 0;
  bool undisturbed_ = false;
};

}  // namespace

RELPLASMA_PLUGIN(StripedWind, "striped_wind",
                 "A wind of alternating field that runs into a wall, and its termination shock");
