// A hot, dense core that explodes into a thin, magnetised plasma.
#include <cmath>

#include "relplasma/geometry.hpp"
#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class Blast : public Problem {
 public:
  explicit Blast(Parameters& parameters)
      : b0_(parameters.real("b0", 0.1, "uniform Bx, or B along the axis; the paper has 0.1 and 1")),
        inner_(read_zone(parameters, "inner", {0.8, 1e-2, 1})),
        outer_(read_zone(parameters, "outer", {1, 1e-4, 5e-4})),
        cylindrical_(parameters.geometry() == "cylindrical"),
        spherical_(parameters.geometry() == "spherical") {}

  [[nodiscard]] Defaults defaults() const override {
    Defaults own;
    if (cylindrical_) own = {{"mesh.cells", "128 64"}, {"mesh.lower", "-6 0"}};
    // Only a 1-D mesh can hold the centre.
    if (spherical_) {
      own = {{"mesh.cells", "160 48"},
             {"mesh.lower", "0.25 0"},
             {"mesh.upper", "6 pi"},
             {"boundary.x_lower", "conducting"},
             {"physics.background_field", "true"}};
    }
    own.insert({{"scheme.preset", cylindrical_ || spherical_ ? "accurate" : "paper"},
                {"mesh.cells", "200 200"},
                {"mesh.lower", "-6"},
                {"mesh.upper", "6"},
                {spherical_ ? "boundary.x_upper" : "boundary.x", "outflow"},
                {"boundary.y", "outflow"},
                {"boundary.z", "outflow"},
                {"ion.charge_to_mass", "1000"},
                {"electron.charge_to_mass", "-1000"},
                {"ion.gamma", "4/3"},
                {"electron.gamma", "4/3"},
                {"physics.units", "gaussian"},
                {"time.end", "4"},
                {"output.interval", "1"}});
    return own;
  }

  void prepare(const Setup& setup) override {
    if (inner_.radius > outer_.radius) {
      throw InputError("blast: problem.radius_inner must not exceed problem.radius_outer");
    }
    if (setup.geometry != nullptr && !cylindrical_ && !spherical_)
      throw InputError("this needs a Cartesian, a cylindrical or a spherical mesh");
    if (spherical_ && setup.mesh.dimension == 1 && b0_ != 0)
      throw InputError("a 1-D sphere can't hold a uniform field; set problem.b0 = 0");
    if (setup.geometry != nullptr && setup.mesh.lower[spherical_ ? 0 : 1] > inner_.radius)
      setup.warn("the mesh starts beyond problem.radius_inner, and so misses the blast's core");
    geometry_ = setup.geometry;
    physics_ = setup.physics;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Vec3 place = geometry_ != nullptr ? geometry_->draw(position) : position;
    const double weight = outer_weight(std::sqrt(dot(place, place)));
    const double rho = std::lerp(inner_.rho, outer_.rho, weight);
    const double p = std::lerp(inner_.p, outer_.p, weight);
    return {{rho * physics_.neutral_share(0), {}, p / 2},
            {rho * physics_.neutral_share(1), {}, p / 2},
            {spherical_ ? 0 : b0_, 0, 0}};
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!spherical_) return std::nullopt;
    return Vec3{0, 0, b0_ * position.x * std::sin(position.y) / 2};
  }

 private:
  struct Zone {
    double radius, rho, p;
  };

  static Zone read_zone(Parameters& parameters, const std::string& zone, const Zone& fallback) {
    return {
        parameters.real("radius_" + zone, fallback.radius,
                        zone + " end of the linear ramp between the two states",
                        Range::at_least(0)),
        parameters.real("rho_" + zone, fallback.rho,
                        "total density, split so that the plasma is neutral", Range::above(0)),
        parameters.real("p_" + zone, fallback.p, "total pressure, split equally", Range::above(0))};
  }

  [[nodiscard]] double outer_weight(double radius) const {
    if (radius >= outer_.radius) return 1;
    if (radius <= inner_.radius) return 0;
    return (radius - inner_.radius) / (outer_.radius - inner_.radius);
  }

  double b0_;
  Zone inner_, outer_;
  bool cylindrical_, spherical_;
  const Geometry* geometry_ = nullptr;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(Blast, "blast",
                 "Magnetised blast about the origin: planar in 1-D, cylindrical in 2-D, spherical "
                 "in 3-D and on curved meshes");
