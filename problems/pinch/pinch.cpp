// A column of current along x, in balance: from Bennett's pinch to the force-free one of Gold and
// Hoyle, which have the same toroidal field.
#include <cmath>
#include <numbers>

#include "../common/set_up.hpp"
#include "relplasma/geometry.hpp"

namespace {

using namespace set_up;

class Pinch : public Problem {
 public:
  explicit Pinch(Parameters& parameters)
      : kink_(parameters.choice(
                  "mode", {"sausage", "kink"},
                  "sausage is on a cylindrical 2-D mesh, kink on a Cartesian 3-D one") == "kink"),
        sigma_(parameters.real("sigma", 1,
                               "greatest toroidal B^2 / kappa, over rho h far out; it sets rho",
                               Range::above(0))),
        temperature_(parameters.real("temperature", 0.1, "p/rho far out", Range::above(0))),
        axial_field_(parameters.real("axial_field", 0,
                                     "Bx far out; the toroidal field peaks at 1, at r = 1")),
        force_free_(parameters.real(
            "force_free", kink_ ? 1 : 0,
            "the share of the pinching force that the axial field bears, in place of the gas",
            Range::closed(0, 1))),
        perturbation_(parameters.real("perturbation", 1e-3,
                                      "greatest four-velocity of the mode, one wave along x")) {}

  [[nodiscard]] Defaults defaults() const override {
    if (kink_) {
      return pair_plasma("1e4", {{"mesh.cells", "16 48 48"},
                                 {"mesh.lower", "0 -8 -8"},
                                 {"mesh.upper", "8.5 8 8"},
                                 {"mesh.map_y", "finer 5 at 0"},
                                 {"mesh.map_z", "finer 5 at 0"},
                                 {"boundary.y", "conducting"},
                                 {"boundary.z", "conducting"},
                                 {"time.end", "80"}});
    }
    return pair_plasma("1e4", {{"geometry.name", "cylindrical"},
                               {"mesh.cells", "48 64"},
                               {"mesh.upper", "2*pi 8"},
                               {"mesh.map_y", "finer 5 at 0"},
                               {"boundary.y", "conducting"},
                               {"time.end", "40"}});
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    const Metric m = setup.geometry != nullptr ? setup.geometry->metric({3, 2, 0}) : Metric{};
    const bool round = m.scale.x == 1 && m.scale.y == 1 && m.scale.z == 2;
    if (kink_ ? setup.geometry != nullptr || setup.mesh.dimension != 3
              : !round || setup.mesh.dimension != 2) {
      throw InputError(kink_ ? "problem.mode = kink needs a Cartesian 3-D mesh"
                             : "problem.mode = sausage needs a cylindrical 2-D mesh; for 3-D, set "
                               "problem.mode = kink");
    }
    physics_ = setup.physics;
    wave_number_ = 2 * pi / setup.mesh.length(0);
    density_ = 1 / (physics_.kappa * sigma_ * specific_enthalpy(physics_, temperature_));
    check_drift(setup);
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Vec3 r = off_axis(position);
    const double core = 1 / (1 + dot(r, r));
    // The pressure of the gas and of the axial field is 2 core^2 more than far out.
    const double axial = std::hypot(axial_field_, 2 * core * std::sqrt(force_free_));
    const double bx = axial_field_ < 0 ? -axial : axial;
    const double winding = force_free_ > 0 ? 8 * force_free_ * core * core * core / bx : 0;
    const Vec3 current = Vec3{4 * core * core, 0, 0} + winding * cross({1, 0, 0}, r);
    State state = neutral_plasma(
        physics_, density_,
        density_ * temperature_ + 2 * (1 - force_free_) * core * core / physics_.kappa,
        (1 / physics_.kappa) * current);
    const Vec3 kick = perturbation_ * shape(position, wave_number_ * position.x);
    state.ion.u = state.ion.u + kick;
    state.electron.u = state.electron.u + kick;
    state.b.x = bx;
    if (!kink_) state.b.z = 2 * core * r.y;
    return state;
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!kink_) return std::nullopt;
    const Vec3 r = off_axis(position);
    return Vec3{-std::log1p(dot(r, r)), 0, 0};
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override { return {"amplitude"}; }
  [[nodiscard]] int extra_sums() const override { return 2; }

  // The share of the perturbation's shape, at any phase, in the ions' four-velocity.
  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> sums) const override {
    for_each_cell(tile, [&](const Index& cell) {
      const Vec3 position = tile.center(cell);
      const Vec3 u = vector_at(primitives.from(slot::ion + 1), cell);
      const double volume = tile.mesh.volume(tile.in_mesh(cell));
      const Vec3 one = shape(position, wave_number_ * position.x);
      sums[0] += volume * dot(u, one);
      sums[1] += volume * dot(u, shape(position, wave_number_ * position.x + pi / 2));
      sums[2] += volume * dot(one, one);
    });
  }

  void finish_history(std::span<double> sums) const override {
    sums[0] = std::hypot(sums[0], sums[1]) / sums[2];
  }

 private:
  [[nodiscard]] static Vec3 off_axis(const Vec3& position) { return {0, position.y, position.z}; }

  // The balance leaves out the centrifugal force of the current around the axis.
  void check_drift(const Setup& setup) const {
    const State state = initial_state({0, 0.5, 0});
    for (const Fluid& fluid : {state.ion, state.electron}) {
      const double drift = (state.ion.u.z - state.electron.u.z) / 2;
      if ((fluid.rho + 4 * fluid.p) * drift * drift < 0.01 * fluid.p) continue;
      return setup.warn(
          "the current's drift around the axis is so fast that the column is out of balance; raise "
          "charge_to_mass, or lower problem.sigma");
    }
  }

  // It peaks at 1. The kink's helix winds as the field does.
  [[nodiscard]] Vec3 shape(const Vec3& position, double phase) const {
    const Vec3 r = off_axis(position);
    const double turn = axial_field_ < 0 ? -1 : 1;
    return std::exp(-dot(r, r)) * (kink_ ? Vec3{0, std::cos(phase), turn * std::sin(phase)}
                                         : std::sqrt(2 * std::numbers::e) * std::cos(phase) * r);
  }

  bool kink_;
  double sigma_, temperature_, axial_field_, force_free_, perturbation_;
  Physics physics_;
  double wave_number_ = 1, density_ = 1;
};

}  // namespace

RELPLASMA_PLUGIN(Pinch, "pinch",
                 "A column with an axial and a toroidal field, for the sausage mode and the kink");
