// Decaying magnetic turbulence: waves of equal amplitude and random phase across a field along z.
#include <algorithm>
#include <cmath>
#include <vector>

#include "../common/set_up.hpp"

namespace {

using namespace set_up;

class Turbulence : public Problem {
 public:
  explicit Turbulence(Parameters& parameters)
      : sigma_(parameters.real("sigma", 10, "b0^2 / (kappa rho h); it sets the density",
                               Range::above(0))),
        b0_(parameters.real("b0", 1, "the uniform Bz", Range::above(0))),
        amplitude_(parameters.real("amplitude", 1, "root mean square of (Bx, By), over b0",
                                   Range::at_least(0))),
        temperature_(parameters.real("temperature", 0.1, "p/rho, of both species together",
                                     Range::above(0))),
        lowest_(parameters.real("k_min", 1, "lowest wave number, in waves per side of the box",
                                Range::at_least(0))),
        highest_(
            parameters.real("k_max", 3, "highest wave number, likewise", Range::closed(1, 32))),
        seed_(parameters.integer("seed", 1, "chooses the phases")) {}

  [[nodiscard]] Defaults defaults() const override {
    return pair_plasma("1e4", {{"mesh.cells", "128 128"}, {"time.end", "2"}});
  }

  void prepare(const Setup& setup) override {
    require_plane(setup);
    require_opposite_charges(setup);
    physics_ = setup.physics;
    density_ = b0_ * b0_ / (physics_.kappa * sigma_ * specific_enthalpy(physics_, temperature_));
    choose_waves(setup.mesh);
    if (waves_.empty()) throw InputError("no wave lies between problem.k_min and problem.k_max");
    size_ = amplitude_ * b0_ * std::sqrt(2 / static_cast<double>(waves_.size()));
  }

  // The fluids carry the field's current, so that no plasma oscillation starts.
  [[nodiscard]] State initial_state(const Vec3& position) const override {
    Vec3 current;
    for (const Wave& wave : waves_) {
      const Vec3 curl_curl = cross(cross(wave.k, {0, 0, 1}), wave.k);
      current = current + (size_ * wave.potential(position) / physics_.kappa) * curl_curl;
    }
    State state = neutral_plasma(physics_, density_, density_ * temperature_, current);
    state.b.z = b0_;
    return state;
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    double sum = 0;
    for (const Wave& wave : waves_) sum += wave.potential(position);
    return Vec3{0, 0, size_ * sum};
  }

 private:
  struct Wave {
    Vec3 k;
    double phase;

    // The Az of a field of amplitude 1.
    [[nodiscard]] double potential(const Vec3& position) const {
      return std::cos(dot(k, position) + phase) / std::sqrt(k.x * k.x + k.y * k.y);
    }
  };

  // One of each pair k and -k. A wave along z alone would have no field.
  void choose_waves(const Mesh& mesh) {
    const int most = static_cast<int>(highest_);
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      if (2 * most < mesh.cells[axis]) continue;
      throw InputError("problem.k_max is too high: its waves need more than two cells each");
    }
    const int most_z = mesh.dimension == 3 ? most : 0;
    for_each_index({0, -most, -most_z}, {most + 1, most + 1, most_z + 1}, [&](const Index& n) {
      const double count = std::sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
      if ((n[0] == 0 && n[1] <= 0) || count < lowest_ || count > highest_) return;
      Vec3 k;
      for (int axis = 0; axis < 3; ++axis) k[axis] = 2 * pi * n[axis] / mesh.length(axis);
      waves_.push_back(
          {k, 2 * pi * Random(seed_).branch(n[0]).branch(n[1]).branch(n[2]).uniform()});
    });
  }

  double sigma_, b0_, amplitude_, temperature_, lowest_, highest_;
  int seed_;
  Physics physics_;
  std::vector<Wave> waves_;
  double density_ = 1;
  double size_ = 0;
};

}  // namespace

RELPLASMA_PLUGIN(Turbulence, "turbulence", "Decaying turbulence at a given magnetisation");
