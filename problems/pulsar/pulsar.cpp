// The magnetosphere of a spinning star of radius 1. An aligned star is the inner side of a
// spherical mesh, and an inclined one a body in a Cartesian mesh.
#include "../common/compact_body.hpp"
#include "oblique_star.hpp"
#include "shell.hpp"

namespace {

using namespace set_up;
using pulsar::Shell;
using pulsar::spin_up;

// A body's surface heats the plasma beside it. Beside a cooler star, that would be repaired in
// every step.
constexpr double warm = 0.1;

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
        inclination_(later_real(parameters, "inclination", 0,
                                "of the dipole to the spin, in degrees; above 0, or with "
                                "geometry.name = cartesian, the star is a body in a 3-D mesh",
                                Range::closed(0, 90))),
        body_(inclination_ > 0 || parameters.geometry() == "cartesian"
                  ? std::optional(pulsar::ObliqueStar(spin(), inclination_ * pi / 180))
                  : std::nullopt),
        temperature_(later_real(parameters, "temperature", body_ ? warm : cool,
                                "p/rho of the first plasma, and of that from the star and the "
                                "supply; by default 0.1 in a 3-D mesh",
                                Range::above(0))),
        ratio_(parameters) {}

  [[nodiscard]] Defaults defaults() const override {
    if (body_) return with_plasma(1.5, cube());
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
    return with_plasma(2, own);
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    body_ ? check_body(setup) : check_star(setup);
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
      if (body_ ? Shell(setup.mesh, radius).fits(setup.mesh)
                : radius >= 1 && radius <= setup.mesh.upper.x) {
        spheres_.push_back({sphere.name, radius});
      }
    }
    start_ = setup.start_time;
    if (body_) body_->prepare(moment_, force_free() / physics_.kappa, spheres_.size() + 2);
  }

  [[nodiscard]] const ConductingBody* conducting_body() const override {
    return body_ ? &*body_ : nullptr;
  }
  [[nodiscard]] const MovingPotential* moving_potential() const override {
    return body_ ? &*body_ : nullptr;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double r = body_ ? std::max(1.0, std::sqrt(dot(position, position))) : position.x;
    const double rho = density_ * std::pow(r, dipole_ ? -6 : -4);
    return ratio_.plasma(physics_, rho, temperature_ * rho);
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (body_) return body_->potential(position, start_);
    const auto [r, theta, phi] = position;
    return Vec3{0, 0,
                dipole_ ? moment_ * dipole_factor(compactness_ / r) * std::sin(theta) / (r * r)
                        : -moment_ / (r * std::tan(theta))};
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    std::vector<std::string> names;
    for (const Sphere& sphere : spheres_) names.push_back("luminosity_" + sphere.name);
    names.insert(names.end(), {"open_flux", "luminosity_unit"});
    if (body_) names.insert(names.end(), {"torque_spin_down", "torque_alignment"});
    return names;
  }

  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> columns) const override {
    if (body_) return add_shells(tile, primitives, columns);
    for (std::size_t n = 0; n < spheres_.size(); ++n) {
      for_each_on_sphere(spheres_[n].radius, tile, primitives,
                         [&](const SurfaceCell& cell) { columns[n] += cell.poynting(); });
    }
    for_each_on_sphere(light_cylinder_, tile, primitives, [&](const SurfaceCell& cell) {
      columns[spheres_.size()] += cell.magnetic_flux();
    });
  }

  void finish_history(std::span<double> sums) const override {
    for (double& luminosity : sums.first(spheres_.size())) luminosity /= force_free();
    sums[spheres_.size()] /= resting_flux();
    sums[spheres_.size() + 1] = force_free() / physics_.kappa;
  }

 private:
  struct Sphere {
    std::string name;
    double radius;
  };

  [[nodiscard]] double spin() const { return 1 / light_cylinder_; }
  [[nodiscard]] double surface_drag() const { return inertia_ * compactness_ * spin(); }
  /// What the star at rest sends through the light cylinder, in flat space.
  [[nodiscard]] double resting_flux() const { return 2 * pi * moment_ * (dipole_ ? spin() : 1); }
  /// The aligned star's luminosity, times kappa.
  [[nodiscard]] double force_free() const {
    return std::pow(resting_flux() * spin(), 2) / pi * (dipole_ ? 1 : 2.0 / 3);
  }

  [[nodiscard]] Defaults with_plasma(double supply_rate, const Defaults& own) const {
    return pair_plasma("1e4",
                       with_pair_supply({sigma_, supply_rate, temperature_, ratio_.value()}, own));
  }

  // Whatever the light cylinder, 40 cells put four into the star's radius.
  [[nodiscard]] Defaults cube() const {
    const double edge = 10 * light_cylinder_ / 3;
    double stretch = 2.3;
    for (int n = 0; n < 40; ++n) stretch = std::max(1.0, std::asinh(0.21465 * edge * stretch));
    const std::string map = "sinh(" + digits(std::round(100 * stretch) / 100) + "*(2*s - 1))";
    Defaults own{{"geometry.name", "cartesian"},       {"mesh.cells", "40 40 40"},
                 {"mesh.lower", digits(-edge)},        {"mesh.upper", digits(edge)},
                 {"physics.background_field", "true"}, {"time.end", digits(10 * light_cylinder_)}};
    for (const std::string axis : {"x", "y", "z"})
      own.insert({{"mesh.map_" + axis, map}, {"boundary." + axis, "radiating"}});
    return own;
  }

  // The star's own column comes from the load on it.
  void add_shells(const Tile& tile, const ConstView& primitives, std::span<double> columns) const {
    const ConstView b = primitives.from(slot::b), e = primitives.from(slot::e);
    for (std::size_t n = 1; n < spheres_.size(); ++n) {
      Shell(tile.mesh, spheres_[n].radius).for_each(tile, [&](const Index& cell, const Vec3& area) {
        columns[n] += dot(area, cross(vector_at(e, cell), vector_at(b, cell)));
      });
    }
    Shell(tile.mesh, light_cylinder_).for_each(tile, [&](const Index& cell, const Vec3& area) {
      columns[spheres_.size()] += std::abs(dot(area, vector_at(b, cell))) / 2;
    });
  }

  void check_body(const Setup& setup) const {
    if (!dipole_ || compactness_ > 0) {
      throw InputError(
          "a star in a Cartesian mesh is a dipole in flat space; drop problem.field and "
          "problem.compactness, or take an aligned star on a spherical mesh");
    }
    if (setup.geometry != nullptr || setup.mesh.dimension != 3) {
      throw InputError(
          "an inclined star needs a 3-D Cartesian mesh; start from the example pulsar_oblique.ini");
    }
    if (setup.setting("body.inside") != "problem")
      throw InputError("the star is this problem's own body; drop the section [body]");
    if (setup.setting("physics.background_field").empty())
      throw InputError("the star's field would decay without physics.background_field = true");
    if (!Shell(setup.mesh, light_cylinder_).fits(setup.mesh)) {
      throw InputError(
          "the sphere of radius problem.light_cylinder must lie in the box, a cell's width away "
          "from its sides and from the star; enlarge the box, or take more cells");
    }
  }

  // Other keys can contradict the problem's, as those of a saved config do.
  void check_star(const Setup& setup) const {
    const Metric m = setup.geometry != nullptr ? setup.geometry->metric({1, 1, 0}) : Metric{};
    if (!agree(m.scale.z, std::sin(1.0)) || !agree(m.lapse * m.lapse, 1 - compactness_) ||
        !agree(m.drag, surface_drag())) {
      throw InputError(
          "the geometry is not this star's; drop its keys, which follow from problem.compactness, "
          "problem.inertia and problem.light_cylinder");
    }
    if (setup.mesh.dimension == 3) {
      throw InputError(
          "this needs a 2-D mesh in r and theta; for three dimensions set problem.inclination, or "
          "geometry.name = cartesian");
    }
    require_meridional_plane(setup);
    if (setup.mesh.lower.x != 1 || setup.boundaries[0][0] != Boundary::star)
      throw InputError("the mesh must start at r = 1, with boundary.x_lower = star");
    if (setup.mesh.upper.x <= light_cylinder_)
      throw InputError("the mesh must reach beyond problem.light_cylinder; raise mesh.upper");
    // A spin that varies over the surface twists the field, and has no light cylinder.
    if (!setup.spin.uses("y") &&
        !agree(setup.spin({1, pi / 2, 0}, {std::max(setup.end_time, spin_up)}), spin())) {
      setup.warn(
          "boundary.spin does not end at 1/problem.light_cylinder, to which the multiplicity and "
          "the history refer");
    }
  }

  bool dipole_;
  double light_cylinder_, sigma_, multiplicity_, compactness_, inertia_, inclination_;
  std::optional<pulsar::ObliqueStar> body_;
  double temperature_;
  TemperatureRatio ratio_;
  Physics physics_;
  double moment_ = 1, density_ = 1, start_ = 0;
  std::vector<Sphere> spheres_;
};

}  // namespace

RELPLASMA_PLUGIN(Pulsar, "pulsar",
                 "The magnetosphere and wind of a spinning star with a dipole, aligned or "
                 "inclined, or a monopole");
