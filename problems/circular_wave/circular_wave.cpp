// A circularly polarised wave along the mean field: an exact solution at any amplitude.
#include <array>
#include <cmath>
#include <string>

#include "dispersion.hpp"
#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

Vec3 unit(const Vec3& a) { return (1 / std::sqrt(dot(a, a))) * a; }

class CircularWave : public Problem {
 public:
  explicit CircularWave(Parameters& parameters)
      : waves_(parameters.vector("waves", {1, 1, 1},
                                 "wavelengths across the box along x, y and z; only the mesh's "
                                 "axes count")),
        b0_(parameters.real("b0", 1, "mean field, along the wave vector", Range::at_least(0))),
        amplitude_(parameters.real("amplitude", 0.5, "transverse field", Range::above(0))),
        density_(parameters.real("density", 1,
                                 "total density in the mesh's frame, split so that the plasma is "
                                 "neutral",
                                 Range::above(0))),
        temperature_(parameters.real("temperature", 0.1, "p/rho of each species", Range::above(0))),
        branch_(parameters.integer("branch", 1, "which positive frequency, counted from the lowest",
                                   Range::at_least(1))) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"mesh.cells", "128"},
            {"mesh.lower", "0"},
            {"mesh.upper", "1"},
            {"ion.charge_to_mass", "10"},
            {"ion.gamma", "4/3"},
            {"electron.charge_to_mass", "-10"},
            {"electron.gamma", "4/3"},
            {"boundary.x", "periodic"},
            {"boundary.y", "periodic"},
            {"boundary.z", "periodic"},
            {"physics.units", "heaviside"},
            {"time.end", "1"},
            {"output.interval", "0.5"}};
  }

  void prepare(const Setup& setup) override {
    start_ = setup.start_time;
    dimension_ = setup.mesh.dimension;
    orient(setup.mesh);
    point_values_ = dimension_ == 1 || (setup.has_face_stencil && sampled_alike(setup.mesh));
    solve_dispersion(setup.physics);
    exact_ = setup.carries_plane_wave(k_) && setup.physics.resistivity == 0 &&
             !setup.resistivity_varies && !setup.has_sources;
    if (!exact_) {
      setup.warn(
          "circular_wave: the exact solution does not hold: it needs physics.resistivity = 0, "
          "no sources, and on each axis either periodic boundaries and a whole number in "
          "problem.waves, or boundaries of kind 'problem'");
    }
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    State state = wave(position, start_);
    if (!point_values_) state.b = b0_ * along_;
    return state;
  }

  // Point values are the more accurate, where they have no discrete divergence.
  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (point_values_) return std::nullopt;
    return (-amplitude_ / wave_number_) * polarisation(position, start_);
  }

  [[nodiscard]] std::optional<State> exact_solution(const Vec3& position,
                                                    double time) const override {
    if (!exact_) return std::nullopt;
    return wave(position, time);
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double time,
                                                    const State& /*inside*/) const override {
    return wave(position, time);
  }

 private:
  void orient(const Mesh& mesh) {
    for (int axis = 0; axis < dimension_; ++axis) {
      k_[axis] = 2 * pi * waves_[axis] / mesh.length(axis);
    }
    wave_number_ = std::sqrt(dot(k_, k_));
    if (!std::isnormal(wave_number_)) {
      throw InputError("circular_wave: problem.waves gives no wavelength along the mesh's axes");
    }
    along_ = unit(k_);
    first_ = k_.x == 0 && k_.y == 0 ? Vec3{1, 0, 0} : unit(cross({0, 0, 1}, along_));
    second_ = cross(along_, first_);
  }

  // Whether a wavelength has as many cells along each axis on which the wave varies. A difference
  // then errs by one factor on all of them.
  [[nodiscard]] bool sampled_alike(const Mesh& mesh) const {
    if (mesh.grid != nullptr) return dimension_ == 1;
    double first = 0;
    for (int axis = 0; axis < dimension_; ++axis) {
      const double phase = std::abs(k_[axis]) * mesh.spacing(axis);
      if (first == 0) first = phase;
      if (phase != 0 && std::abs(phase - first) > 1e-14 * first) return false;
    }
    return true;
  }

  void solve_dispersion(const Physics& physics) {
    if (!physics.opposite_charges()) {
      throw InputError("circular_wave needs ion and electron charge_to_mass of opposite signs");
    }
    const auto component = [&](int index) {
      const auto& [r, gamma] = physics.species(index);
      return circular_wave::Component{r, density_ * physics.neutral_share(index),
                                      thermodynamics::Gas{gamma}.enthalpy(1, temperature_)};
    };
    const int positive = physics.ion.charge_to_mass > 0 ? 0 : 1;
    const circular_wave::Dispersion dispersion{
        component(positive), component(1 - positive), wave_number_, b0_, amplitude_, physics.kappa};
    const auto modes = dispersion.modes();
    if (branch_ > std::ssize(modes)) {
      throw InputError("circular_wave: problem.branch is " + std::to_string(branch_) +
                       ", but this plasma has " + std::to_string(modes.size()) + " branch(es)");
    }
    const circular_wave::Mode& mode = modes[branch_ - 1];
    omega_ = mode.omega;
    speed_[positive] = mode.v_positive;
    speed_[1 - positive] = mode.v_negative;
    for (int s = 0; s < 2; ++s) rho_[s] = component(s).d * std::sqrt(1 - speed_[s] * speed_[s]);
  }

  [[nodiscard]] Vec3 polarisation(const Vec3& position, double time) const {
    const double phase = dot(k_, position) - omega_ * time;
    return std::cos(phase) * first_ + std::sin(phase) * second_;
  }

  [[nodiscard]] State wave(const Vec3& position, double time) const {
    const Vec3 direction = polarisation(position, time);
    const auto fluid = [&](int s) {
      return Fluid{rho_[s], four_velocity(speed_[s] * direction), temperature_ * rho_[s]};
    };
    return {fluid(0), fluid(1), b0_ * along_ + amplitude_ * direction,
            (omega_ * amplitude_ / wave_number_) * cross(direction, along_)};
  }

  Vec3 waves_;
  double b0_, amplitude_, density_, temperature_;
  int branch_;
  int dimension_ = 1;
  bool point_values_ = false;
  bool exact_ = true;
  double start_ = 0, wave_number_ = 0, omega_ = 0;
  Vec3 k_, along_, first_, second_;
  std::array<double, 2> speed_{}, rho_{};
};

}  // namespace

RELPLASMA_PLUGIN(
    CircularWave, "circular_wave",
    "Circularly polarised wave of any amplitude, at any angle, with an exact solution");
