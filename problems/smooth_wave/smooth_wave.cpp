// A density wave and a force-free electromagnetic wave, carried along the mesh's diagonal.
#include <algorithm>
#include <array>
#include <cmath>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class SmoothWave : public Problem {
 public:
  explicit SmoothWave(Parameters& parameters)
      : density_(parameters.real("density", 2, "mean density of each species", Range::above(0))),
        amplitude_(parameters.real("amplitude", 1, "amplitude of the density, below its mean",
                                   Range::at_least(0))),
        pressure_(parameters.real("pressure", 1, "pressure of each species", Range::above(0))),
        speed_(parameters.real("speed", 0.5, "the phase is 2 pi (x + y + z - speed t)",
                               Range::open(0, 1))),
        e0_(parameters.real("e0", 1, "amplitude of the electric field")) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"scheme.preset", "paper"},
            {"mesh.cells", "128"},
            {"mesh.lower", "0"},
            {"mesh.upper", "1"},
            {"boundary.x", "periodic"},
            {"boundary.y", "periodic"},
            {"boundary.z", "periodic"},
            {"ion.charge_to_mass", "1"},
            {"electron.charge_to_mass", "-2"},
            {"ion.gamma", "5/3"},
            {"electron.gamma", "5/3"},
            {"time.end", "2"},
            {"physics.units", "heaviside"},
            {"output.interval", "1"}};
  }

  void prepare(const Setup& setup) override {
    if (amplitude_ >= density_) {
      throw InputError("smooth_wave: problem.amplitude must be below problem.density");
    }
    const int dimension = setup.mesh.dimension;
    start_ = setup.start_time;
    omega_ = 2 * pi * speed_;
    for (int axis = 0; axis < dimension; ++axis) k_[axis] = 2 * pi;
    u_ = four_velocity((omega_ / dot(k_, k_)) * k_);
    e_ = dimension < 3 ? Vec3{0, 0, -e0_} : (e0_ / std::sqrt(6.0)) * Vec3{1, 1, -2};

    // The forcing is what Ampere's law lacks: kappa J + dE/dt - curl B.
    const Physics& physics = setup.physics;
    const double net_charge = physics.ion.charge_to_mass + physics.electron.charge_to_mass;
    current_per_density_ = (physics.kappa * net_charge) * u_;
    wave_forcing_ = (dot(k_, k_) / omega_ - omega_) * e_;
    for (int i = 0; i < block; ++i) {
      sines_[i] = std::sin(k_.x * i * setup.mesh.spacing(0));
      cosines_[i] = std::cos(k_.x * i * setup.mesh.spacing(0));
    }

    exact_ = setup.carries_plane_wave(k_);
    if (!exact_) {
      setup.warn(
          "smooth_wave: the exact solution does not hold: each axis must be periodic with a whole "
          "number as its length, or have boundaries of kind 'problem'");
    }
    if (setup.has_sources) {
      exact_ = false;
      setup.warn("smooth_wave: the exact solution does not hold with sources");
    }
    if (setup.cleans_gauss_law && net_charge != 0) {
      exact_ = false;
      setup.warn(
          "smooth_wave breaks Gauss's law on purpose, so its exact solution does not hold under a "
          "Maxwell scheme that cleans div E, such as phm");
    }
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    return wave(position, start_);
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

  [[nodiscard]] bool has_forcing() const override { return true; }

  // One sine and cosine serve a block of cells, by angle addition. Blocks are aligned with the
  // mesh, not the tile, so that the bits do not depend on how the mesh is split.
  void forcing(const Tile& tile, double time, const View& rates) const override {
    for_each_index({0, 0, 0}, {1, tile.cells[1], tile.cells[2]}, [&](const Index& row) {
      for (int i = 0; i < tile.cells[0];) {
        const int offset = (tile.first[0] + i) % block;
        const int count = std::min(block - offset, tile.cells[0] - i);
        force_block(phase(tile.center({i - offset, row[1], row[2]}), time), offset, count,
                    rates.from(slot::e).shifted({i, row[1], row[2]}));
        i += count;
      }
    });
  }

 private:
  static constexpr int block = 256;

  [[nodiscard]] double phase(const Vec3& position, double time) const {
    return dot(k_, position) - omega_ * time;
  }

  [[nodiscard]] State wave(const Vec3& position, double time) const {
    const double sine = std::sin(phase(position, time));
    const Fluid fluid{density_ + amplitude_ * sine, u_, pressure_};
    return {fluid, fluid, (sine / omega_) * cross(k_, e_), sine * e_};
  }

  void force_block(double block_phase, int offset, int count, const View& e_rates) const {
    const double sine = std::sin(block_phase);
    const double cosine = std::cos(block_phase);
    for (int axis = 0; axis < 3; ++axis) {
      const double mean = current_per_density_[axis] * density_;
      const double swing = current_per_density_[axis] * amplitude_;
      const double with_cosine = swing * sine + wave_forcing_[axis] * cosine;
      const double with_sine = swing * cosine - wave_forcing_[axis] * sine;
      double* rate = e_rates.at(axis, 0, 0, 0);
      for (int i = 0; i < count; ++i) {
        rate[i] = mean + with_cosine * cosines_[offset + i] + with_sine * sines_[offset + i];
      }
    }
  }

  double density_, amplitude_, pressure_, speed_, e0_;
  double start_ = 0, omega_ = 0;
  bool exact_ = true;
  Vec3 k_, u_, e_, current_per_density_, wave_forcing_;
  std::array<double, block> sines_{}, cosines_{};
};

}  // namespace

RELPLASMA_PLUGIN(SmoothWave, "smooth_wave",
                 "Forced smooth wave with an exact solution, along the diagonal in 1-D to 3-D");
