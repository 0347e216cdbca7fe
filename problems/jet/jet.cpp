// A beam along x into a plasma at rest, in pressure balance with it: round in 3-D and on a
// cylindrical mesh, else a slab.
#include <algorithm>
#include <cmath>

#include "../common/set_up.hpp"

namespace {

using namespace set_up;

class Jet : public Problem {
 public:
  explicit Jet(Parameters& parameters)
      : lorentz_(parameters.real("lorentz", 10, "of the beam", Range::at_least(1))),
        radius_(
            parameters.real("radius", 1, "of the beam; half the width of a slab", Range::above(0))),
        density_(
            parameters.real("density", 1, "total density of the surroundings", Range::above(0))),
        ratio_(parameters.real("density_ratio", 0.01,
                               "the beam's proper density, over problem.density", Range::above(0))),
        pressure_(parameters.real("pressure", 1e-3, "total pressure of the surroundings",
                                  Range::above(0))),
        toroidal_(parameters.real("toroidal", 0.1,
                                  "greatest comoving pressure of the toroidal field, over "
                                  "problem.pressure; in a slab that field is Bz",
                                  {.lower = 0, .upper = 1, .upper_open = true})),
        axial_field_(parameters.real("axial_field", 0, "uniform Bx, in beam and surroundings")),
        marked_(!parameters.is_constant("tracer") &&
                parameters.flag("tracer", false, "marks the beam's material as tracer_jet")),
        reflecting_(!parameters.is_constant("reflecting_base") &&
                    parameters.flag("reflecting_base", false,
                                    "if true, the base outside the inlet reflects; if false, it is "
                                    "open, and fixed at the state of the surroundings")),
        cylindrical_(parameters.geometry() == "cylindrical") {}

  [[nodiscard]] Defaults defaults() const override {
    return pair_plasma("1e4", {{"mesh.cells", cylindrical_ ? "192 64" : "192 128"},
                               {"mesh.lower", cylindrical_ ? "0" : "0 -8 -8"},
                               {"mesh.upper", "24 8 8"},
                               {"boundary.x_lower", "problem"},
                               {"boundary.x_upper", "outflow"},
                               {"boundary.y", "outflow"},
                               {"boundary.z", "outflow"},
                               {"time.end", "30"}});
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    if (cylindrical_ ? setup.boundaries[1][0] != Boundary::axis : setup.geometry != nullptr) {
      throw InputError(
          "this needs a Cartesian mesh, or a cylindrical 2-D one that starts at r = 0");
    }
    mesh_ = setup.mesh;
    if (!cylindrical_) middle_ = 0.5 * (mesh_.lower + mesh_.upper);
    // A single mirror cuts the beam in half.
    for (int axis = 1; axis < mesh_.dimension && !cylindrical_; ++axis) {
      const auto [lower, upper] = setup.boundaries[axis];
      if ((lower == Boundary::mirror) != (upper == Boundary::mirror))
        middle_[axis] = (lower == Boundary::mirror ? mesh_.lower : mesh_.upper)[axis];
    }
    physics_ = setup.physics;
    endless_ = setup.boundaries[0][0] == Boundary::periodic;
    if (!endless_ && setup.boundaries[0][0] != Boundary::problem) {
      throw InputError(
          "the beam enters through boundary.x_lower = problem; with boundary.x = periodic it "
          "fills the box");
    }
    if (reflecting_ && (endless_ || mesh_.dimension == 1)) {
      throw InputError(
          "problem.reflecting_base needs a base around the beam: a 2-D or 3-D mesh, and "
          "boundary.x_lower = problem");
    }
    for (int axis = 1; axis < mesh_.dimension; ++axis) {
      if (radius_ >= mesh_.step(axis, mesh_.cell_at(middle_)[axis])) continue;
      throw InputError("problem.radius is less than a cell, so the mesh would miss the beam");
    }
    // s (1 - s^2)^2 peaks at 16 / 5^2.5.
    field_ = std::sqrt(2 * physics_.kappa * toroidal_ * pressure_) * std::pow(5, 2.5) / 16;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    if (!endless_) return surroundings();
    State state = section(position);
    state.b = {axial_field_, 0, 0};  // the rest comes from the potential
    return state;
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!endless_) return std::nullopt;
    return Vec3{lorentz_ * potential(position), 0, 0};
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double /*time*/,
                                                    const State& /*inside*/) const override {
    return position.x < mesh_.lower.x ? section(position) : surroundings();
  }

  [[nodiscard]] std::vector<std::string> tracer_names() const override {
    return marked_ ? std::vector<std::string>{"jet"} : std::vector<std::string>{};
  }

  [[nodiscard]] double tracer_value(int /*tracer*/, const Vec3& position,
                                    double /*time*/) const override {
    return (endless_ || position.x < mesh_.lower.x) && off_axis(position) < 1 ? 1 : 0;
  }

  [[nodiscard]] bool boundary_reflects(const Vec3& position) const override {
    return reflecting_ && position.x == mesh_.lower.x && off_axis(position) >= 1;
  }

 private:
  [[nodiscard]] State surroundings() const {
    State state = neutral_plasma(physics_, density_, pressure_);
    state.b.x = axial_field_;
    return state;
  }

  // The square of the distance from the axis, in radii.
  [[nodiscard]] double off_axis(const Vec3& position) const {
    const Vec3 r = position - middle_;
    return (r.y * r.y + r.z * r.z) / (radius_ * radius_);
  }

  // The comoving Ax of a field s (1 - s^2)^2 at s radii, which needs no current on the surface.
  [[nodiscard]] double potential(const Vec3& position) const {
    return field_ * radius_ / 6 * std::pow(std::max(0.0, 1 - off_axis(position)), 3);
  }

  [[nodiscard]] State section(const Vec3& position) const {
    const auto ax = [&](const Vec3& at) { return potential(at); };
    const Vec3 b{axial_field_, slope(mesh_, 2, position, ax), -slope(mesh_, 1, position, ax)};
    const double q = off_axis(position);
    if (q >= 1) {
      State state = surroundings();
      state.b = {b.x, lorentz_ * b.y, lorentz_ * b.z};  // what the differences reach
      return state;
    }
    // A round beam has the field's tension too.
    const double round = cylindrical_ || mesh_.dimension == 3 ? 1 : 0;
    const double p = pressure_ + field_ * field_ / physics_.kappa * std::pow(1 - q, 4) *
                                     (round * (1 - q) / 10 - q / 2);
    const double current = mesh_.dimension == 1 ? 0
                                                : field_ / (physics_.kappa * radius_) * (1 - q) *
                                                      (1 - 5 * q + round * (1 - q));
    State state = neutral_plasma(physics_, density_ * ratio_, p, {current, 0, 0});
    state.b = b;
    return boosted(state, std::sqrt(lorentz_ * lorentz_ - 1));
  }

  double lorentz_, radius_, density_, ratio_, pressure_, toroidal_, axial_field_;
  bool marked_, reflecting_, cylindrical_;
  Mesh mesh_;
  Vec3 middle_;
  Physics physics_;
  bool endless_ = false;
  double field_ = 0;
};

}  // namespace

RELPLASMA_PLUGIN(Jet, "jet", "A light relativistic beam with a toroidal field: a slab, or round");
