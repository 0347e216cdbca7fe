// Any two uniform states that meet at a plane.
#include <string>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class ShockTube : public Problem {
 public:
  explicit ShockTube(Parameters& parameters)
      : axis_name_(parameters.choice("axis", {"x", "y", "z"},
                                     "direction of the tube; vectors are given along it, then "
                                     "along the other two axes in cyclic order")),
        axis_(axis_name_[0] - 'x'),
        position_(parameters.real("position", 0, "where the states meet")),
        left_(read_side(parameters, "left", 0.5, 0.5)),
        right_(read_side(parameters, "right", 0.0625, 0.05)) {}

  [[nodiscard]] Defaults defaults() const override {
    Defaults values{{"mesh.cells", axis_ == 0   ? "400"
                                   : axis_ == 1 ? "4 400"
                                                : "4 4 400"},
                    {"mesh.lower", "-0.5"},
                    {"mesh.upper", "0.5"},
                    {"physics.units", "heaviside"},
                    {"ion.charge_to_mass", "1000"},
                    {"ion.gamma", "5/3"},
                    {"electron.charge_to_mass", "-1000"},
                    {"electron.gamma", "5/3"},
                    {"time.end", "0.4"},
                    {"output.interval", "0.1"}};
    for (const std::string axis : {"x", "y", "z"}) {
      values["boundary." + axis] = axis == axis_name_ ? "outflow" : "periodic";
    }
    return values;
  }

  void prepare(const Setup& setup) override {
    if (axis_ >= setup.mesh.dimension) {
      throw InputError("shock_tube: problem.axis is " + axis_name_ + ", but mesh.cells gives a " +
                       std::to_string(setup.mesh.dimension) + "-D mesh");
    }
    if (position_ <= setup.mesh.lower[axis_] || position_ >= setup.mesh.upper[axis_]) {
      setup.warn("shock_tube: problem.position is outside the mesh");
    }
    // Checked here, not while reading, where a fault would keep later parameters undeclared.
    if (!too_fast_.empty()) {
      throw InputError("shock_tube: problem." + too_fast_ + " must be slower than light, 1");
    }
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    return position[axis_] < position_ ? left_ : right_;
  }

 private:
  Vec3 read_vector(Parameters& parameters, const std::string& name, const std::string& help) const {
    const Vec3 given = parameters.vector(name, {}, help);
    Vec3 turned;
    for (int i = 0; i < 3; ++i) turned[(axis_ + i) % 3] = given[i];
    return turned;
  }

  Fluid read_fluid(Parameters& parameters, const std::string& suffix, double rho, double p) {
    Fluid fluid;
    fluid.rho = parameters.real("rho_" + suffix, rho, "proper density", Range::above(0));
    const Vec3 v = read_vector(parameters, "v_" + suffix, "three-velocity");
    if (dot(v, v) >= 1) too_fast_ = "v_" + suffix;
    fluid.u = four_velocity(v);
    fluid.p = parameters.real("p_" + suffix, p, "pressure", Range::above(0));
    return fluid;
  }

  State read_side(Parameters& parameters, const std::string& side, double rho, double p) {
    return {read_fluid(parameters, "ion_" + side, rho, p),
            read_fluid(parameters, "electron_" + side, rho, p),
            read_vector(parameters, "b_" + side, "magnetic field"),
            read_vector(parameters, "e_" + side, "electric field")};
  }

  std::string too_fast_;  // the name of a velocity that reaches 1
  std::string axis_name_;
  int axis_;
  double position_;
  State left_, right_;
};

}  // namespace

RELPLASMA_PLUGIN(ShockTube, "shock_tube",
                 "Any left and right state of both species and the fields, along any axis");
