// The magnetosphere of a spinning black hole, which Blandford and Znajek's process drives.
#include "../common/compact_body.hpp"

namespace {

using namespace set_up;

class BlackHole : public Problem {
 public:
  explicit BlackHole(Parameters& parameters)
      : monopole_(parameters.choice("field", {"monopole", "wald"},
                                    "a radial field, or Wald's, which is uniform far away") ==
                  "monopole"),
        hole_(parameters, monopole_ ? 0.5 : 0.95),
        sigma_(parameters.real("sigma", monopole_ ? 300 : 100,
                               "B^2 / (kappa rho) far from the hole, and the pair supply's limit",
                               Range::above(0))),
        radius_(parameters.real("radius", 3, "where the history takes the luminosity",
                                Range::above(1))),
        ratio_(parameters) {}

  [[nodiscard]] Defaults defaults() const override {
    const Defaults own{{"mesh.cells", monopole_ ? "128 32" : "64 64"},
                       {"boundary.x_upper", monopole_ ? "radiating" : "problem"},
                       {"boundary.y", theta_side(monopole_)},
                       {"time.end", "100"}};
    return pair_plasma("1e5", with_pair_supply({sigma_, 1, cool, ratio_.value()},
                                               hole_.with_mesh(monopole_ ? 80 : 30, own)));
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    geometry_ = &hole_.checked(setup);
    require_meridional_plane(setup);
    if (radius_ < setup.mesh.lower.x || radius_ > setup.mesh.upper.x)
      throw InputError("problem.radius lies outside the mesh");
    hole_.check_inner_edge(setup, 0.02);
    check_pair_supply(setup, sigma_);
    ratio_.warn_if_cooled(setup, cool);
    if (!monopole_ && setup.boundaries[0][1] == Boundary::radiating)
      setup.warn("a radiating edge drains a uniform field; set boundary.x_upper = problem");
    physics_ = setup.physics;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double rho = monopole_ ? std::pow(position.x, -4) : 1;
    return ratio_.plasma(physics_, rho, cool * rho);
  }

  // Without Wald's E: its part along B would discharge at once, and only heat the plasma.
  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    const Metric m = geometry_->metric(position);
    const double unit =
        monopole_ ? -std::cos(position.y) / m.scale.z : m.scale.z * (0.5 - hole_.spin() * m.drag);
    return Vec3{0, 0, std::sqrt(physics_.kappa * sigma_) * unit};
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    if (!spins()) return {"horizon_flux"};
    return {"horizon_flux", "luminosity_horizon", "luminosity", "field_rotation",
            "luminosity_unit"};
  }

  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> sums) const override {
    for_each_on_sphere(hole_.horizon(), tile, primitives, [&](const SurfaceCell& cell) {
      sums[flux] += cell.magnetic_flux();
      if (!spins()) return;
      sums[at_horizon] += cell.poynting();
      // The lines turn at drag - lapse E_theta / (scale.z B_r); each counts with its flux.
      const auto& [state, m, area] = cell;
      sums[rotation] += m.drag * cell.magnetic_flux() -
                        std::copysign(area / 2, state.b.x) * m.lapse * state.e.y / m.scale.z;
    });
    if (!spins()) return;
    for_each_on_sphere(radius_, tile, primitives,
                       [&](const SurfaceCell& cell) { sums[at_radius] += cell.poynting(); });
  }

  void finish_history(std::span<double> sums) const override {
    if (spins()) {
      // With the higher orders of Tchekhovskoy, Narayan and McKinney.
      const double w2 = std::pow(hole_.angular_velocity(), 2);
      const double power = sums[flux] * sums[flux] * w2 / (6 * pi) * (1 + w2 * (1.38 - 9.2 * w2));
      sums[at_horizon] /= power;
      sums[at_radius] /= power;
      sums[rotation] /= sums[flux] * hole_.angular_velocity();
      sums[unit_power] = power / physics_.kappa;
    }
    // Over the monopole's flux, or that of the far field through the horizon's cross-section.
    sums[flux] /= std::sqrt(physics_.kappa * sigma_) * 2 * pi * (monopole_ ? 1 : hole_.horizon());
  }

 private:
  enum : int { flux, at_horizon, at_radius, rotation, unit_power };

  [[nodiscard]] bool spins() const { return hole_.spin() != 0; }

  bool monopole_;
  Hole hole_;
  double sigma_, radius_;
  TemperatureRatio ratio_;
  const Geometry* geometry_ = nullptr;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(BlackHole, "black_hole",
                 "The magnetosphere of a Kerr hole in a monopole's field or a uniform one");
