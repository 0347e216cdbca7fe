// The GEM reconnection challenge: a perturbed Harris sheet in the middle of the box.
#include <cmath>
#include <numbers>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

// Does not overflow in a box many sheets tall.
double log_cosh(double x) {
  return std::abs(x) + std::log1p(std::exp(-2 * std::abs(x))) - std::numbers::ln2;
}

class Gem : public Problem {
 public:
  explicit Gem(Parameters& parameters)
      : b0_(parameters.real("b0", 1, "Bx far from the sheet", Range::above(0))),
        thickness_(parameters.real("thickness", 1, "d in Bx = b0 tanh(y/d)", Range::above(0))),
        background_(parameters.real("background", 0.2,
                                    "ion density far from the sheet, which adds 1 at its centre",
                                    Range::above(0))),
        p0_(parameters.real("p0", 0.05, "pressure of each species far from the sheet",
                            Range::above(0))),
        psi0_(parameters.real("psi0", 0.1, "amplitude of the perturbation of Az, over b0")),
        guide_field_(parameters.real("guide_field", 0, "uniform Bz")) {}

  [[nodiscard]] Defaults defaults() const override {
    return {{"scheme.preset", "paper"},
            {"mesh.cells", "512 256"},
            {"mesh.lower", "-4*pi -2*pi -2*pi"},
            {"mesh.upper", "4*pi 2*pi 2*pi"},
            {"boundary.x", "periodic"},
            {"boundary.y", "conducting"},
            {"boundary.z", "periodic"},
            {"ion.charge_to_mass", "1"},
            {"electron.charge_to_mass", "-25"},
            {"ion.gamma", "4/3"},
            {"electron.gamma", "4/3"},
            {"physics.units", "heaviside"},
            {"physics.resistivity", "0.01"},
            {"time.end", "100"},
            {"output.interval", "20"}};
  }

  void prepare(const Setup& setup) override {
    if (setup.mesh.dimension < 2) {
      throw InputError("gem needs a 2-D or 3-D mesh: give mesh.cells two or three numbers");
    }
    if (!setup.physics.opposite_charges()) {
      throw InputError("gem needs ion and electron charge_to_mass of opposite signs");
    }
    if (setup.boundaries[1][0] == Boundary::periodic) {
      setup.warn("gem: Bx reverses across the periodic y boundary, which makes a second sheet");
    }
    mesh_ = setup.mesh;
    physics_ = setup.physics;
    middle_ = 0.5 * (mesh_.lower + mesh_.upper);
  }

  // The pressure balances the field's, and each species carries half of its current.
  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double sheet = std::pow(std::cosh((position.y - middle_.y) / thickness_), -2);
    const double rho = sheet + background_;
    const double p = p0_ + b0_ * b0_ * sheet / (4 * physics_.kappa);
    const double current = -b0_ * sheet / (thickness_ * physics_.kappa);
    const double charge = physics_.ion.charge_to_mass * rho;
    const Vec3 drift{0, 0, current / (2 * charge)};
    return {{rho, drift, p},
            {-charge / physics_.electron.charge_to_mass, -drift, p},
            {0, 0, guide_field_}};
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    const Vec3 r = position - middle_;
    const double island =
        std::cos(2 * pi * r.x / mesh_.length(0)) * std::cos(pi * r.y / mesh_.length(1));
    return Vec3{0, 0, b0_ * (thickness_ * log_cosh(r.y / thickness_) + psi0_ * island)};
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    return {"reconnected_flux"};
  }

  // The integral of |By| / (2 b0) along the middle of the sheet, averaged over z.
  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> columns) const override {
    const double middle = mesh_.offset(1, middle_.y);
    for_each_cell(tile, [&](const Index& cell) {
      const Index place = tile.in_mesh(cell);
      // The first row at or above the middle, which is interpolated with the one below.
      const double beyond = place[1] + 0.5 - middle;
      if (beyond < -1e-6 || beyond >= 1 - 1e-6) return;
      const double by = (1 - beyond) * primitives(slot::b + 1, cell) +
                        beyond * primitives(slot::b + 1, neighbour(cell, 1, -1));
      columns[0] += std::abs(by) * mesh_.step(0, place[0]) * mesh_.step(2, place[2]) /
                    (2 * b0_ * mesh_.length(2));
    });
  }

 private:
  double b0_, thickness_, background_, p0_, psi0_, guide_field_;
  Mesh mesh_;
  Physics physics_;
  Vec3 middle_;
};

}  // namespace

RELPLASMA_PLUGIN(Gem, "gem", "Relativistic GEM reconnection challenge; uniform along z in 3-D");
