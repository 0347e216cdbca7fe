// A shear layer across y in a plasma of uniform pressure and uniform comoving field.
#include <cmath>

#include "../common/set_up.hpp"

namespace {

using namespace set_up;

class KelvinHelmholtz : public Problem {
 public:
  explicit KelvinHelmholtz(Parameters& parameters)
      : speed_(parameters.real("speed", 0.5, "v0 in vx = v0 tanh(y/d)", Range::open(-1, 1))),
        thickness_(parameters.real("thickness", 1, "d in vx = v0 tanh(y/d)", Range::above(0))),
        density_(parameters.real("density", 1, "total proper density, below the layer",
                                 Range::above(0))),
        ratio_(parameters.real("density_ratio", 1, "the density above the layer, over that below",
                               Range::above(0))),
        temperature_(parameters.real(
            "temperature", 1, "p/rho below the layer, of both species together", Range::above(0))),
        sigma_x_(parameters.real("sigma_x", 0,
                                 "b^2 / (kappa rho h) below the layer, of the field along the flow",
                                 Range::at_least(0))),
        sigma_z_(parameters.real("sigma_z", 1, "the same of the comoving field along z",
                                 Range::at_least(0))),
        perturbation_(parameters.real("perturbation", 0.01,
                                      "amplitude of the four-velocity along y; one wave along x")),
        noise_(parameters, "the four-velocity along y in the layer"),
        marked_(!parameters.is_constant("tracer") &&
                parameters.flag("tracer", false,
                                "marks the material above the layer as tracer_upper")) {}

  [[nodiscard]] Defaults defaults() const override {
    return pair_plasma("1000", {{"mesh.cells", "96 192"},
                                {"mesh.lower", "-8 -16 -8"},
                                {"mesh.upper", "8 16 8"},
                                {"boundary.x", "periodic"},
                                {"boundary.y", "conducting"},
                                {"boundary.z", "periodic"},
                                {"time.end", "140"}});
  }

  void prepare(const Setup& setup) override {
    require_plane(setup);
    require_opposite_charges(setup);
    mesh_ = setup.mesh;
    physics_ = setup.physics;
    layers_ = Layers(setup, thickness_);
    noise_.prepare(setup);
    const double inertia = physics_.kappa * density_ * specific_enthalpy(physics_, temperature_);
    field_ = {std::sqrt(sigma_x_ * inertia), 0, std::sqrt(sigma_z_ * inertia)};
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double distance = layers_.distance(position.y);
    const double rho = density_ * (1 + (ratio_ - 1) * (1 + std::tanh(distance)) / 2);
    State state = neutral_plasma(physics_, rho, density_ * temperature_);
    state.b = field_;
    state = boosted(state, flow(position));

    state.ion.u.y = state.electron.u.y =
        (perturbation_ * std::sin(phase(position)) + noise_(position)) * envelope(position);

    // The sheared Ey needs a charge, and the flow of that charge is the current that Bz needs.
    const double charge =
        field_.z / physics_.kappa * slope(mesh_, 1, position, [&](Vec3 at) { return flow(at); });
    const double moved = charge / state.ion.lorentz() /
                         (physics_.ion.charge_to_mass - physics_.electron.charge_to_mass);
    state.ion.rho += moved;
    state.electron.rho -= moved;
    if (state.ion.rho <= 0 || state.electron.rho <= 0) {
      throw InputError(
          "kelvin_helmholtz: the plasma has too little charge for the electric field of the shear; "
          "raise the charge_to_mass ratios, or lower problem.sigma_z");
    }
    return state;
  }

  [[nodiscard]] std::vector<std::string> history_columns() const override {
    return {"uy_sin", "uy_cos"};
  }

  // The longest wave along x of the ions' uy, weighted as the perturbation is.
  void add_history(const Tile& tile, const ConstView& primitives, double /*time*/,
                   std::span<double> columns) const override {
    const double norm = 1 / (std::sqrt(pi / 2) * thickness_ * mesh_.length(0) * mesh_.length(2));
    for_each_cell(tile, [&](const Index& cell) {
      const Vec3 position = tile.center(cell);
      if (layers_.sense(position.y) < 0) return;
      const double u = norm * mesh_.volume(tile.in_mesh(cell)) * envelope(position) *
                       primitives(slot::ion + 2, cell);
      columns[0] += u * std::sin(phase(position));
      columns[1] += u * std::cos(phase(position));
    });
  }

  [[nodiscard]] std::vector<std::string> tracer_names() const override {
    return marked_ ? std::vector<std::string>{"upper"} : std::vector<std::string>{};
  }

  [[nodiscard]] double tracer_value(int /*tracer*/, const Vec3& position,
                                    double /*time*/) const override {
    return (1 + std::tanh(layers_.distance(position.y))) / 2;
  }

 private:
  [[nodiscard]] double phase(const Vec3& position) const {
    return 2 * pi * (position.x - layers_.centre().x) / mesh_.length(0);
  }

  [[nodiscard]] double envelope(const Vec3& position) const {
    return std::exp(-std::pow(layers_.distance(position.y) / 2, 2));
  }

  [[nodiscard]] double flow(const Vec3& position) const {
    return four_velocity({speed_ * std::tanh(layers_.distance(position.y)), 0, 0}).x;
  }

  double speed_, thickness_, density_, ratio_, temperature_, sigma_x_, sigma_z_, perturbation_;
  Roughness noise_;
  bool marked_;
  Mesh mesh_;
  Physics physics_;
  Layers layers_;
  Vec3 field_;
};

}  // namespace

RELPLASMA_PLUGIN(KelvinHelmholtz, "kelvin_helmholtz",
                 "Magnetised relativistic shear layer; two if y is periodic");
