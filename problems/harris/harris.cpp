// A current sheet across y in pressure balance, at a given upstream magnetisation.
#include <algorithm>
#include <cmath>

#include "../common/set_up.hpp"
#include "dominant_x_point.hpp"

namespace {

using namespace set_up;

class Harris : public Problem {
 public:
  explicit Harris(Parameters& parameters)
      : sigma_(parameters.real("sigma", 10, "upstream b0^2 / (kappa rho h); it sets the density",
                               Range::above(0))),
        b0_(parameters.real("b0", 1, "Bx far from the sheet", Range::above(0))),
        thickness_(parameters.real("thickness", 1, "d in Bx = b0 tanh(y/d)", Range::above(0))),
        temperature_(parameters.real("temperature", 1, "upstream p/rho, of both species together",
                                     Range::above(0))),
        sheet_temperature_(parameters.real(
            "sheet_temperature", 1, "p/rho of the plasma that the sheet adds", Range::above(0))),
        guide_field_(parameters.real("guide_field", 0, "uniform Bz, over b0")),
        perturbation_(
            parameters.real("perturbation", 0.1, "amplitude of the perturbation of Az, over b0 d")),
        local_(parameters.choice("shape", {"wave", "local"},
                                 "of the perturbation: one wave along x, or a bump; either makes "
                                 "an X-point in the middle") == "local"),
        hold_(parameters.flag("hold", false,
                              "cancel the friction on the unperturbed sheet, which then does not "
                              "diffuse; for linear growth under a constant resistivity")),
        noise_(parameters, "the logarithm of the pressure") {}

  [[nodiscard]] Defaults defaults() const override {
    Defaults own{{"mesh.cells", "128 128"},    {"mesh.lower", "-20 -10 -10"},
                 {"mesh.upper", "20 10 10"},   {"boundary.x", "periodic"},
                 {"boundary.y", "conducting"}, {"boundary.z", "periodic"},
                 {"time.end", "200"},          {"physics.resistivity", "0.005"}};
    // A problem with a forcing would otherwise get the preset paper.
    if (hold_) own["scheme.preset"] = "accurate";
    return pair_plasma("200", own);
  }

  void prepare(const Setup& setup) override {
    require_plane(setup);
    require_opposite_charges(setup);
    if (hold_ && setup.resistivity_varies) {
      throw InputError("problem.hold needs a constant physics.resistivity");
    }
    mesh_ = setup.mesh;
    boundaries_ = setup.boundaries;
    physics_ = setup.physics;
    layers_ = Layers(setup, thickness_);
    x_point_ = harris::DominantXPoint(setup, layers_.centre().y);
    noise_.prepare(setup);
    density_ = b0_ * b0_ / (physics_.kappa * sigma_ * specific_enthalpy(physics_, temperature_));
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    State state = sheet(position.y);
    state.ion.p = state.electron.p *= std::exp(noise_(position));
    return state;
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    const double x = position.x - layers_.centre().x;
    const auto bump = [](double distance) { return std::exp(-distance * distance / 4); };
    const double phase = 2 * pi * x / mesh_.length(0);
    // The bump is periodic too, through the chord in place of x.
    const double along =
        local_ ? bump(mesh_.length(0) * std::sin(phase / 2) / (pi * thickness_)) : std::cos(phase);
    const double across = bump(layers_.distance(position.y)) * layers_.sense(position.y);
    return Vec3{0, 0, perturbation_ * b0_ * thickness_ * along * across};
  }

  // A `problem` boundary is open. An absorbing layer relaxes to the unperturbed sheet.
  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double /*time*/,
                                                    const State& inside) const override {
    for (int axis = mesh_.dimension - 1; axis >= 0; --axis) {
      const bool above = position[axis] > mesh_.upper[axis];
      if (!above && position[axis] > mesh_.lower[axis]) continue;
      if (boundaries_[axis][above ? 1 : 0] != Boundary::problem) continue;
      const double outwards = above ? 1 : -1;
      return axis == 1 ? reservoir(position.y, outwards, inside) : outlet(axis, outwards, inside);
    }
    return sheet(position.y);
  }

  [[nodiscard]] bool has_forcing() const override { return hold_; }

  void forcing(const Tile& tile, double /*time*/, const View& rates) const override {
    for (int j = 0; j < tile.cells[1]; ++j) {
      const Friction friction = friction_on_ions(sheet(tile.center({0, j, 0}).y));
      for_each_index({0, j, 0}, {tile.cells[0], j + 1, tile.cells[2]}, [&](const Index& cell) {
        for (const int s : {0, 1}) {
          rates(slot::fluid(s) + 3, cell) = (2 * s - 1) * friction.push;
          rates(slot::fluid(s) + 4, cell) = (2 * s - 1) * friction.work;
        }
      });
    }
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    return {"reconnected_flux", "reconnection_rate", "reconnection_rate_global"};
  }

  [[nodiscard]] int extra_sums() const override { return x_point_.sums(); }

  // The integral of |By| / (2 b0) along the first sheet, and -Ez / b0 at its middle; means over z.
  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> columns) const override {
    const Vec3 middle{mesh_.offset(0, layers_.centre().x), mesh_.offset(1, layers_.centre().y)};
    for_each_cell(tile, [&](const Index& cell) {
      const Index place = tile.in_mesh(cell);
      const auto share = [&](int axis) {
        return std::max(0.0, 1 - std::abs(place[axis] + 0.5 - middle[axis]));
      };
      if (share(1) == 0) return;
      const double weight = share(1) * mesh_.step(2, place[2]) / (b0_ * mesh_.length(2));
      columns[0] += weight * std::abs(primitives(slot::b + 1, cell)) * mesh_.step(0, place[0]) / 2;
      columns[1] -= weight * share(0) * primitives(slot::e + 2, cell);
    });
    x_point_.add(tile, primitives, columns.subspan(column_count));
  }

  void finish_history(std::span<double> sums) const override {
    sums[2] = x_point_.rate(sums.subspan(column_count)) / b0_;
  }

 private:
  static constexpr std::size_t column_count = 3;

  [[nodiscard]] State sheet(double y) const {
    const double field = std::tanh(layers_.distance(y));
    const double profile = 1 - field * field;
    const double p = b0_ * b0_ * profile / (2 * physics_.kappa);
    const double current = -b0_ * profile * layers_.sense(y) / (physics_.kappa * thickness_);
    State state = neutral_plasma(physics_, density_ + p / sheet_temperature_,
                                 density_ * temperature_ + p, {0, 0, current});
    state.b = {b0_ * field, 0, b0_ * guide_field_};
    return state;
  }

  // It keeps the upstream field, density and pressure, and lets them in as fast as they are used.
  // Holding By too would end field lines on the boundary, and drive jets along them.
  [[nodiscard]] State reservoir(double y, double outwards, const State& inside) const {
    // At 0 the box would ring; at 1 waves would leave freely, but the field would sag by the rate.
    constexpr double give = 0.3;
    State state = sheet(y);
    state.ion.u = inside.ion.u;
    state.electron.u = inside.electron.u;
    state.ion.u.x = state.electron.u.x = 0;
    state.b = state.b + cross({0, give * outwards, 0}, inside.e);
    state.b.y = inside.b.y;
    state.e = inside.e;
    return state;
  }

  // As `outflow`, but a flow into the box, which would feed itself, is stopped.
  static State outlet(int axis, double outwards, State state) {
    for (Fluid* fluid : {&state.ion, &state.electron})
      fluid->u[axis] = outwards * std::max(0.0, outwards * fluid->u[axis]);
    return state;
  }

  struct Friction {
    double work, push;
  };

  // For fluids with opposite velocities along z.
  [[nodiscard]] Friction friction_on_ions(const State& state) const {
    const double ri = physics_.ion.charge_to_mass;
    const double re = physics_.electron.charge_to_mass;
    const double u = state.ion.u.z;
    const double lopsided = (ri + re) / (ri - re);
    const double drag = physics_.resistivity * ri * re * state.ion.rho * state.electron.rho;
    return {2 * drag * u * u * lopsided * state.ion.lorentz(),
            2 * drag * u * (1 + u * u * lopsided * lopsided)};
  }

  double sigma_, b0_, thickness_, temperature_, sheet_temperature_, guide_field_, perturbation_;
  bool local_, hold_;
  Roughness noise_;
  Mesh mesh_;
  Boundaries boundaries_{};
  Physics physics_;
  Layers layers_;
  harris::DominantXPoint x_point_;
  double density_ = 1;
};

}  // namespace

RELPLASMA_PLUGIN(Harris, "harris",
                 "Relativistic Harris sheet, for tearing and reconnection; two if y is periodic");
