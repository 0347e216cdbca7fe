// The relativistic Brio-Wu shock tube with a finite skin depth.
#include <cmath>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class BrioWu : public Problem {
 public:
  explicit BrioWu(Parameters& parameters)
      : left_(read_side(parameters, "left", {1, 1, 1})),
        right_(read_side(parameters, "right", {0.125, 0.1, -1})),
        bx_(parameters.real("bx", 0.5, "Bx, in Heaviside units whatever physics.units is")) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"scheme.preset", "paper"}, {"mesh.cells", "400"},
            {"mesh.lower", "-0.5"},     {"mesh.upper", "0.5"},
            {"boundary.x", "outflow"},  {"boundary.y", "periodic"},
            {"boundary.z", "periodic"}, {"ion.charge_to_mass", "1000/sqrt(4*pi)"},
            {"ion.gamma", "2"},         {"electron.charge_to_mass", "-1000/sqrt(4*pi)"},
            {"electron.gamma", "2"},    {"physics.units", "gaussian"},
            {"time.end", "0.4"},        {"output.interval", "0.1"}};
  }

  void prepare(const Setup& setup) override {
    physics_ = setup.physics;
    if (setup.mesh.lower.x >= 0 || setup.mesh.upper.x <= 0) {
      setup.warn("brio_wu: the jump at x = 0 is outside the mesh");
    }
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Side& side = position.x < 0 ? left_ : right_;
    return {{side.rho * physics_.neutral_share(0), {}, side.p / 2},
            {side.rho * physics_.neutral_share(1), {}, side.p / 2},
            std::sqrt(physics_.kappa) * Vec3{bx_, side.by, 0}};
  }

 private:
  struct Side {
    double rho, p, by;
  };

  static Side read_side(Parameters& parameters, const std::string& side, const Side& fallback) {
    return {
        parameters.real("rho_" + side, fallback.rho,
                        "total density, split so that the plasma is neutral", Range::above(0)),
        parameters.real("p_" + side, fallback.p, "total pressure, split equally", Range::above(0)),
        parameters.real("by_" + side, fallback.by,
                        "By, in Heaviside units whatever physics.units is")};
  }

  Side left_, right_;
  double bx_;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(BrioWu, "brio_wu", "Relativistic Brio-Wu shock tube with a finite skin depth");
