// The magnetosphere of a spinning star of radius 1, whose field is aligned with its spin.
#include "../common/compact_body.hpp"

namespace {

using namespace set_up;

// Of the time in which the star spins up.
constexpr double spin_up = 2;

// How gravity strengthens a dipole's flux at x = 2M/r, after Ginzburg and Ozernoy. The closed form
// cancels to few digits where x is small.
double dipole_factor(double x) {
  if (x > 0.1) return -3 * (std::log1p(-x) + x + x * x / 2) / (x * x * x);
  double sum = 0;
  for (int n = 16; n >= 0; --n) sum = sum * x + 3.0 / (n + 3);
  return sum;
}

class Pulsar : public Problem {
 public:
  explicit Pulsar(Parameters& parameters)
      : dipole_(parameters.choice("field", {"dipole", "monopole"}, "of the star") == "dipole"),
        light_cylinder_(parameters.real(
            "light_cylinder", 4, "its radius 1/Omega, in radii of the star", Range::above(1))),
        sigma_(parameters.real(
            "sigma", 1e4, "B^2 / (kappa rho) on the star's equator, and the pair supply's limit",
            Range::above(0))),
        multiplicity_(parameters.real(
            "multiplicity", 100,
            "both species' charges at the surface, over Goldreich and Julian's at the pole",
            Range::above(0))),
        compactness_(parameters.real("compactness", 0, "2M/R of the star; 0 is flat space",
                                     Range::closed(0, 2.0 / 3))),
        inertia_(parameters.real("inertia", 0.4,
                                 "the star's moment of inertia over M R^2, for its frame dragging",
                                 Range::closed(0, 1))),
        temperature_(
            later_real(parameters, "temperature", cool,
                       "p/rho of the first plasma, and of that from the star and the supply",
                       Range::above(0))),
        ratio_(parameters) {}

  [[nodiscard]] Defaults defaults() const override {
    Defaults own{{"geometry.name", "spherical"},
                 {"mesh.cells", "64 64"},
                 {"mesh.lower", "1 0"},
                 {"mesh.upper", digits(7.5 * light_cylinder_) + " pi"},
                 {"mesh.map_x", "log"},
                 {"boundary.x_lower", "star"},
                 {"boundary.x_upper", "radiating"},
                 {"boundary.y", theta_side(!dipole_)},
                 {"boundary.spin", digits(spin()) + "*min(1, t/" + digits(spin_up) + ")"},
                 {"physics.background_field", "true"},
                 {"time.end", digits(6 * pi * light_cylinder_)}};
    if (compactness_ > 0) {
      own["geometry.name"] = "lense_thirring";
      own["geometry.mass"] = digits(compactness_ / 2);
      own["geometry.angular_momentum"] = digits(surface_drag() / 2);
    }
    return pair_plasma("1e4", with_pair_supply({sigma_, 2, temperature_, ratio_.value()}, own));
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    check_star(setup);
    check_pair_supply(setup, sigma_);
    ratio_.warn_if_cooled(setup, temperature_);
    physics_ = setup.physics;
    const double lapse = std::sqrt(1 - compactness_);
    const double f = dipole_factor(compactness_);
    // Of a unit moment.
    const double pole = dipole_ ? 2 * f : 1;
    const double equator = dipole_ ? lapse * (3 / (1 - compactness_) - 2 * f) : 1;
    // The magnetisation ties rho to B^2, and the multiplicity ties it to B.
    const double charge = 2 * std::abs(physics_.ion.charge_to_mass) * physics_.neutral_share(0);
    const double goldreich_julian = 2 * (spin() - surface_drag()) * pole / lapse;
    moment_ = sigma_ * multiplicity_ * goldreich_julian / (charge * equator * equator);
    density_ = std::pow(moment_ * equator, 2) / (physics_.kappa * sigma_);

    spheres_ = {{"star", 1}};
    for (const Sphere& sphere : {Sphere{"0_5", 0.5}, {"1", 1}, {"2", 2}, {"5", 5}}) {
      const double radius = sphere.radius * light_cylinder_;
      if (radius >= 1 && radius <= setup.mesh.upper.x) spheres_.push_back({sphere.name, radius});
    }
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double rho = density_ * std::pow(position.x, dipole_ ? -6 : -4);
    return ratio_.plasma(physics_, rho, temperature_ * rho);
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    const auto [r, theta, phi] = position;
    return Vec3{0, 0,
                dipole_ ? moment_ * dipole_factor(compactness_ / r) * std::sin(theta) / (r * r)
                        : -moment_ / (r * std::tan(theta))};
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    std::vector<std::string> names;
    for (const Sphere& sphere : spheres_) names.push_back("luminosity_" + sphere.name);
    names.insert(names.end(), {"open_flux", "luminosity_unit"});
    return names;
  }

  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> columns) const override {
    for (std::size_t n = 0; n < spheres_.size(); ++n) {
      for_each_on_sphere(spheres_[n].radius, tile, primitives,
                         [&](const SurfaceCell& cell) { columns[n] += cell.poynting(); });
    }
    for_each_on_sphere(light_cylinder_, tile, primitives, [&](const SurfaceCell& cell) {
      columns[spheres_.size()] += cell.magnetic_flux();
    });
  }

  void finish_history(std::span<double> sums) const override {
    // What the star at rest sends through the light cylinder, in flat space.
    const double flux = 2 * pi * moment_ * (dipole_ ? spin() : 1);
    const double force_free = std::pow(flux * spin(), 2) / pi * (dipole_ ? 1 : 2.0 / 3);
    for (double& luminosity : sums.first(spheres_.size())) luminosity /= force_free;
    sums[spheres_.size()] /= flux;
    sums.back() = force_free / physics_.kappa;
  }

 private:
  struct Sphere {
    std::string name;
    double radius;
  };

  [[nodiscard]] double spin() const { return 1 / light_cylinder_; }
  [[nodiscard]] double surface_drag() const { return inertia_ * compactness_ * spin(); }

  // Other keys can contradict the problem's, as those of a saved config do.
  void check_star(const Setup& setup) const {
    const Metric m = setup.geometry != nullptr ? setup.geometry->metric({1, 1, 0}) : Metric{};
    if (!agree(m.scale.z, std::sin(1.0)) || !agree(m.lapse * m.lapse, 1 - compactness_) ||
        !agree(m.drag, surface_drag())) {
      throw InputError(
          "the geometry is not this star's; drop its keys, which follow from problem.compactness, "
          "problem.inertia and problem.light_cylinder");
    }
    require_meridional_plane(setup);
    if (setup.mesh.lower.x != 1 || setup.boundaries[0][0] != Boundary::star)
      throw InputError("the mesh must start at r = 1, with boundary.x_lower = star");
    if (setup.mesh.upper.x <= light_cylinder_)
      throw InputError("the mesh must reach beyond problem.light_cylinder; raise mesh.upper");
    if (!agree(setup.spin({1, pi / 2, 0}, {std::max(setup.end_time, spin_up)}), spin())) {
      setup.warn(
          "boundary.spin does not end at 1/problem.light_cylinder, to which the multiplicity and "
          "the history refer");
    }
  }

  bool dipole_;
  double light_cylinder_, sigma_, multiplicity_, compactness_, inertia_, temperature_;
  TemperatureRatio ratio_;
  Physics physics_;
  double moment_ = 1, density_ = 1;
  std::vector<Sphere> spheres_;
};

}  // namespace

RELPLASMA_PLUGIN(
    Pulsar, "pulsar",
    "The magnetosphere and wind of a spinning star with an aligned dipole or a monopole");
