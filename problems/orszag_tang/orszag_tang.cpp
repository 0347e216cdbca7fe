// The relativistic Orszag-Tang vortex.
#include <cmath>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class OrszagTang : public Problem {
 public:
  explicit OrszagTang(Parameters& parameters)
      : density_(parameters.real("density", 25 / (36 * pi),
                                 "total density, split so that the plasma is neutral",
                                 Range::above(0))),
        pressure_(parameters.real("pressure", 5 / (12 * pi), "total pressure, split equally",
                                  Range::above(0))),
        v0_(parameters.real("v0", 0.5, "amplitude of vx and vy",
                            Range::open(-std::sqrt(0.5), std::sqrt(0.5)))),
        b0_(parameters.real("b0", 1, "amplitude of Bx and By")) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"scheme.preset", "paper"},
            {"mesh.cells", "200 200"},
            {"mesh.lower", "0"},
            {"mesh.upper", "1"},
            {"boundary.x", "periodic"},
            {"boundary.y", "periodic"},
            {"boundary.z", "periodic"},
            {"physics.units", "gaussian"},
            {"ion.charge_to_mass", "1000/sqrt(4*pi)"},
            {"electron.charge_to_mass", "-1000/sqrt(4*pi)"},
            {"ion.gamma", "5/3"},
            {"electron.gamma", "5/3"},
            {"time.end", "1"},
            {"output.interval", "0.25"}};
  }

  void prepare(const Setup& setup) override {
    if (setup.mesh.dimension < 2) {
      throw InputError("orszag_tang needs a 2-D or 3-D mesh: give mesh.cells two or three numbers");
    }
    physics_ = setup.physics;
    if (!setup.carries_plane_wave({2 * pi, 2 * pi, 0})) {
      setup.warn(
          "orszag_tang: the vortex has period 1 in x and y, and does not fit this mesh's lengths "
          "or boundaries");
    }
  }

  // Each component of B is constant along its own axis, so sampling leaves no discrete divergence.
  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double x = 2 * pi * position.x;
    const double y = 2 * pi * position.y;
    const Vec3 v = v0_ * Vec3{-std::sin(y), std::sin(x), 0};
    const Vec3 b = b0_ * Vec3{-std::sin(y), std::sin(2 * x), 0};
    const Vec3 u = four_velocity(v);
    return {{density_ * physics_.neutral_share(0), u, pressure_ / 2},
            {density_ * physics_.neutral_share(1), u, pressure_ / 2},
            b,
            -cross(v, b)};
  }

 private:
  double density_, pressure_, v0_, b0_;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(OrszagTang, "orszag_tang",
                 "Relativistic Orszag-Tang vortex; uniform along z on a 3-D mesh");
