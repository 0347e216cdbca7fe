// Gas around a black hole: Michel's inflow, or a torus with a thin such inflow around it.
#include "../common/compact_body.hpp"
#include "michel.hpp"
#include "torus.hpp"

namespace {

using namespace set_up;

constexpr const char* whole_map = "s + sin(2*pi*s)/(4*pi)";

class Accretion : public Problem {
 public:
  explicit Accretion(Parameters& parameters)
      : has_torus_(parameters.choice("flow", {"michel", "torus"},
                                     "Michel's radial inflow, or Fishbone and Moncrief's torus") ==
                   "torus"),
        hole_(parameters, has_torus_ ? 0.9 : 0),
        sonic_radius_(parameters.real("sonic_radius", 8, "of the inflow", Range::above(2))),
        sigma_(parameters.real("sigma", has_torus_ ? 0 : 1,
                               "B^2 / (kappa rho) of the inflow's radial field at the sonic radius",
                               Range::at_least(0))),
        edge_(parameters.real("inner_edge", 6, "the torus's least radius", Range::above(1))),
        centre_(parameters.real("centre", 12, "the radius of its greatest density, which is 1",
                                Range::above(1))),
        beta_(parameters.real("beta", 100,
                              "its greatest pressure over that of its field loop; 0 for no field",
                              Range::at_least(0))),
        atmosphere_(parameters.real(
            "atmosphere", 1e-5, "the density at the sonic radius of the inflow around the torus",
            Range::open(0, 1))),
        ratio_(parameters) {}

  [[nodiscard]] Defaults defaults() const override {
    Defaults all = flow_defaults();
    all["boundary.y"] = theta_side(sigma_ > 0);
    return all;
  }

  void prepare(const Setup& setup) override {
    require_opposite_charges(setup);
    geometry_ = &hole_.checked(setup);
    physics_ = setup.physics;
    mesh_ = setup.mesh;
    const auto gas = physics_.ion.gas();
    if (physics_.electron.gas() != gas)
      throw InputError("these flows need ion.gamma and electron.gamma to be equal, and one gas");
    if (has_torus_ || mesh_.dimension > 1 || hole_.spin() != 0) require_meridional_plane(setup);
    if (has_torus_ || hole_.spin() != 0) hole_.check_inner_edge(setup, has_torus_ ? 0.06 : 0.02);
    michel_ = Michel(gas, sonic_radius_);
    for (int i = 0; i < mesh_.cells[0]; ++i) michel_.remember(mesh_.center({i, 0, 0}).x);
    if (has_torus_) return prepare_torus(setup);
    // Species that differ in p/rho hang together on an E, which the solution lacks.
    const bool alike = ratio_.value() == 0 ||
                       agree(ratio_.value() * physics_.neutral_share(0), physics_.neutral_share(1));
    if (!alike && !gas.ideal) {
      setup.warn(
          "at this temperature_ratio the species' indices differ, so Michel's inflow is only a "
          "start, and the plasma will settle into another");
    }
    exact_ = alike && hole_.spin() == 0 && !setup.has_sources && !setup.resistivity_varies;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Metric m = geometry_->metric(position);
    const Michel::Flow flow = michel_.at(position.x);
    const double rho = inflow_density() * flow.rho;
    State state = ratio_.plasma(physics_, rho, rho * flow.temperature, {flow.u * m.scale.x, 0, 0});
    if (torus_) {
      const Torus::Gas gas = torus_->at(position);
      if (gas.rho * gas.temperature > rho * flow.temperature)
        state = ratio_.plasma(physics_, gas.rho, gas.rho * gas.temperature, {0, 0, gas.u});
    }
    // A flux that is the same through every sphere has no discrete divergence either.
    state.b.x = std::sqrt(physics_.kappa * sigma_ * inflow_density()) * sonic_radius_ *
                sonic_radius_ * std::sin(position.y) / (m.scale.y * m.scale.z);
    return state;
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (loop_ == 0) return std::nullopt;
    return Vec3{0, 0, loop_ * loop_flux(position) / geometry_->metric(position).scale.z};
  }

  [[nodiscard]] std::optional<State> exact_solution(const Vec3& position,
                                                    double /*time*/) const override {
    return exact_ ? std::optional(initial_state(position)) : std::nullopt;
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    return {"accretion_rate", "horizon_flux", "density_change"};
  }
  [[nodiscard]] int extra_sums() const override { return 1; }

  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> sums) const override {
    for_each_on_sphere(hole_.horizon(), tile, primitives, [&](const SurfaceCell& cell) {
      sums[accretion] -= cell.mass_flux();
      sums[flux] += cell.magnetic_flux();
    });
    for_each_cell(tile, [&](const Index& cell) {
      const Vec3 position = tile.center(cell);
      const double volume = mesh_.volume(tile.in_mesh(cell));
      const State now = state_at(primitives, cell), first = initial_state(position);
      const double rho = first.ion.rho + first.electron.rho;
      sums[change] += volume * std::abs(now.ion.rho + now.electron.rho - rho);
      sums[mass] += volume * rho;
    });
  }

  void finish_history(std::span<double> sums) const override { sums[change] /= sums[mass]; }

 private:
  enum : int { accretion, flux, change, mass };

  [[nodiscard]] Defaults flow_defaults() const {
    // With spin the inflow is not steady, so no inner boundary can hold it.
    if (!has_torus_ && hole_.spin() != 0) {
      return pair_plasma("1e7", hole_.with_mesh(20, {{"mesh.cells", "96 32"},
                                                     {"boundary.x_upper", "problem"},
                                                     {"time.end", "100"}}));
    }
    if (!has_torus_) {
      return pair_plasma("1e7", hole_.with_mesh(20, {{"mesh.cells", "64"},
                                                     {"mesh.lower", "3 0"},
                                                     {"boundary.x_lower", "problem"},
                                                     {"boundary.x_upper", "problem"},
                                                     {"time.end", "100"}}));
    }
    // Logarithmic cells would be spent on the horizon; these grow five times more slowly in the
    // torus. The first is about as wide in any box.
    const std::string growth = digits(14 + 5 * std::log(std::max(centre_ / 12, 1.0)));
    Defaults own{{"mesh.cells", "96 48"},
                 {"mesh.lower", digits(hole_.horizon() + 0.05) + " 0"},
                 {"mesh.map_x", "(1 + 0.03*exp(" + growth + "*s))^0.2"},
                 {"mesh.map_y", whole_map},
                 {"boundary.x_upper", "problem"},
                 {"time.end", "1000"}};
    // The field drains the funnel.
    if (beta_ > 0) {
      own.insert({{"sources.use", "pairs"},
                  {"pairs.sigma", "50"},
                  {"pairs.temperature_ratio", digits(ratio_.value())}});
    }
    // Enough charges for the funnel's current, at a billionth of the torus's density.
    return pair_plasma("1e10", hole_.with_mesh(5 * centre_, own));
  }

  [[nodiscard]] double inflow_density() const { return has_torus_ ? atmosphere_ : 1; }

  // About the torus's half height, in theta.
  [[nodiscard]] double angle() const { return 1 - edge_ / centre_; }

  // The field lines are the contours of the density, above a fifth of the greatest.
  [[nodiscard]] double loop_flux(const Vec3& position) const {
    return std::max(0.0, torus_->at(position).rho - 0.2);
  }

  void prepare_torus(const Setup& setup) {
    ratio_.warn_if_unset(setup);
    const Barotrope plasma(physics_.ion.gas(), ratio_.plasma(physics_, 1, 1));
    const Torus& torus = torus_.emplace(*geometry_, hole_.spin(), plasma, edge_, centre_);
    const auto reaches = [&](double r) { return torus.at({r, pi / 2, 0}).rho > 0; };
    if (mesh_.lower.x >= edge_ || mesh_.upper.x <= centre_ || reaches(mesh_.upper.x))
      setup.warn("the torus does not fit in the mesh; move mesh.upper or mesh.lower");
    const double cells_across = mesh_.offset(0, centre_) - mesh_.offset(0, edge_);
    const double cells_high = mesh_.offset(1, pi / 2) - mesh_.offset(1, pi / 2 - angle());
    if (std::min(cells_across, cells_high) < 4)
      setup.warn("the torus is only a few cells thick; refine the mesh");
    if (setup.setting("mesh.map_y") == whole_map && !agree(mesh_.lower.y + mesh_.upper.y, pi)) {
      setup.warn(
          "the default mesh.map_y is finest in the middle of the mesh, and the torus is not there; "
          "set mesh.map_y = finer 3 at pi/2");
    }
    const Michel::Flow around = michel_.at(centre_);
    if (atmosphere_ * around.rho * around.temperature > 0.1 * torus.central_pressure())
      throw InputError("the inflow's pressure would crush the torus; lower problem.atmosphere");
    if (beta_ == 0) return;
    if (!setup.has_sources)
      setup.warn("the field will drain the funnel; set sources.use = pairs, and pairs.sigma");
    // On points of its own, so that the field does not depend on the mesh.
    constexpr double step = 1e-6;
    double greatest = 0;
    for (int i = 0; i <= 200; ++i) {
      for (int j = 0; j < 100; ++j) {
        const Vec3 at{edge_ * std::pow(centre_ / edge_, i / 100.0), pi / 2 - angle() * j / 100, 0};
        const auto slope = [&](const Vec3& shift) {
          return (loop_flux(at + shift) - loop_flux(at - shift)) / (2 * step);
        };
        const Vec3 h = geometry_->metric(at).scale;
        greatest = std::max(greatest,
                            std::hypot(slope({step, 0, 0}) / h.x, slope({0, step, 0}) / h.y) / h.z);
      }
    }
    loop_ = std::sqrt(2 * physics_.kappa * torus.central_pressure() / beta_) / greatest;
  }

  bool has_torus_;
  Hole hole_;
  double sonic_radius_, sigma_, edge_, centre_, beta_, atmosphere_;
  TemperatureRatio ratio_;
  const Geometry* geometry_ = nullptr;
  Physics physics_;
  Mesh mesh_;
  Michel michel_;
  std::optional<Torus> torus_;
  double loop_ = 0;
  bool exact_ = false;
};

}  // namespace

RELPLASMA_PLUGIN(
    Accretion, "accretion",
    "Michel's inflow with a radial field, or a torus with a field loop, around a hole");
