// What the problems around a star or a black hole share.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>

#include "relplasma/geometry.hpp"
#include "set_up.hpp"

namespace set_up {

/// For a default, with all its digits.
inline std::string digits(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

inline bool agree(double one, double other) {
  return std::abs(one - other) <= 1e-9 * (std::abs(one) + std::abs(other));
}

/// A parameter that release 0.3 lacked, so that a config may have its name for a constant.
inline double later_real(Parameters& parameters, const std::string& name, double fallback,
                         const std::string& help, Range range) {
  return parameters.is_constant(name) ? fallback : parameters.real(name, fallback, help, range);
}

/// The parameter `temperature_ratio`: how the species of a neutral plasma share its pressure.
class TemperatureRatio {
 public:
  /// Comes after the problem's other parameters.
  explicit TemperatureRatio(Parameters& parameters)
      : ratio_(later_real(parameters, "temperature_ratio", 0,
                          "T_e/T_i of singly charged species; 0 gives both the same p/rho",
                          Range::at_least(0))) {}

  [[nodiscard]] double value() const { return ratio_; }

  /// Both species at one velocity.
  [[nodiscard]] State plasma(const Physics& physics, double rho, double p,
                             const Vec3& u = {}) const {
    const auto fluid = [&](int s) {
      const double share = physics.neutral_share(s);
      return Fluid{share * rho, u,
                   (ratio_ == 0 ? share : (s == 0 ? 1 : ratio_) / (1 + ratio_)) * p};
    };
    return {fluid(0), fluid(1)};
  }

  /// Says what the default means for unequal masses.
  void warn_if_unset(const Setup& setup) const {
    const double ratio = setup.physics.neutral_share(1) / setup.physics.neutral_share(0);
    if (ratio_ != 0 || agree(ratio, 1)) return;
    std::array<char, 32> text{};
    char* end = std::to_chars(text.begin(), text.end(), ratio, std::chars_format::general, 3).ptr;
    setup.warn("both species start with the same p/rho, so T_e/T_i is " +
               std::string(text.data(), end) + "; set problem.temperature_ratio to choose it");
  }

  /// `temperature` is the total p/rho.
  void warn_if_cooled(const Setup& setup, double temperature) const {
    const std::string ceiling = setup.setting("cooling.ceiling");
    if (ratio_ == 0 || ceiling.empty() || std::stod(setup.setting("cooling.ceiling_rate")) == 0)
      return;
    const State fresh = plasma(setup.physics, 1, temperature);
    const double hottest =
        std::max(fresh.ion.p / fresh.ion.rho, fresh.electron.p / fresh.electron.rho);
    if (hottest <= std::stod(ceiling)) return;
    setup.warn(
        "at this temperature_ratio a species starts with p/rho = " + digits(std::ceil(hottest)) +
        " or just below, so the cooling acts everywhere and changes the ratio; raise "
        "cooling.ceiling above that");
  }

 private:
  double ratio_;
};

/// The p/rho of a magnetosphere's plasma when it is new.
inline constexpr double cool = 0.01;

struct PairSupply {
  double sigma;
  double rate;
  double temperature;
  double temperature_ratio;
};

/// Keeps the magnetisation below `sigma`, and radiates the heat of current sheets.
inline Defaults with_pair_supply(const PairSupply& supply, Defaults own) {
  own.insert({{"sources.use", "pairs cooling"},
              {"pairs.sigma", digits(supply.sigma)},
              {"pairs.rate", digits(supply.rate)},
              {"pairs.temperature", digits(supply.temperature)},
              {"pairs.temperature_ratio", digits(supply.temperature_ratio)},
              {"cooling.ceiling_rate", "0.5"}});
  return own;
}

/// A saved config keeps the supply of the problem's former parameters.
inline void check_pair_supply(const Setup& setup, double sigma) {
  const std::string limit = setup.setting("pairs.sigma");
  if (limit.empty() || agree(std::stod(limit), sigma)) return;
  setup.warn("the pair supply's limit is pairs.sigma = " + limit +
             ", so problem.sigma sets the initial state alone");
}

inline void require_meridional_plane(const Setup& setup) {
  if (setup.mesh.dimension == 2) return;
  throw InputError("this needs a 2-D mesh in r and theta");
}

/// The default for sides in theta that are no axis. A mirror reverses a radial field.
inline const char* theta_side(bool radial_field) { return radial_field ? "conducting" : "mirror"; }

/// A hole of mass 1.
class Hole {
 public:
  Hole(Parameters& parameters, double usual_spin)
      : spin_(parameters.real("spin", usual_spin, "a/M of the hole, whose mass M is 1",
                              Range::open(-1, 1))) {}

  [[nodiscard]] double spin() const { return spin_; }
  [[nodiscard]] double horizon() const { return 1 + std::sqrt((1 - spin_) * (1 + spin_)); }
  [[nodiscard]] double angular_velocity() const { return spin_ / (2 * horizon()); }

  /// A mesh from just outside the horizon to `edge`.
  [[nodiscard]] Defaults with_mesh(double edge, Defaults own) const {
    own.insert({{"geometry.name", "kerr"},
                {"geometry.spin", digits(spin_)},
                {"mesh.lower", digits(horizon() + 0.01) + " 0"},
                {"mesh.upper", digits(edge) + " pi"},
                {"mesh.map_x", "log"},
                {"boundary.x_lower", "radiating"}});
    return own;
  }

  /// The geometry, if it is this hole's.
  [[nodiscard]] const Geometry& checked(const Setup& setup) const {
    const Geometry* geometry = setup.geometry;
    if (geometry != nullptr && agree(geometry->horizon().value_or(0), horizon()) &&
        agree(geometry->metric({4, pi / 2, 0}).drag, spin_ / (32 + 3 * spin_ * spin_))) {
      return *geometry;
    }
    throw InputError("this needs geometry.name = kerr with a mass of 1 and a spin of " +
                     digits(spin_) +
                     "; choose the spin with problem.spin, and drop the geometry's own keys");
  }

  /// `gap` is the widest that the mesh may leave around the horizon.
  void check_inner_edge(const Setup& setup, double gap) const {
    if (setup.mesh.lower.x > horizon() + gap) {
      setup.warn("the mesh starts far from the horizon, which is at r = " + digits(horizon()) +
                 "; the hole's power falls short by twice that gap, so move mesh.lower");
    }
    if (setup.boundaries[0][0] != Boundary::radiating)
      setup.warn("only boundary.x_lower = radiating acts as a horizon");
  }

 private:
  double spin_;
};

/// What the history needs of a cell on a sphere. `area` is proper.
struct SurfaceCell {
  State state;
  Metric metric;
  double area;

  /// The field's energy at infinity that passes outwards in unit time, times kappa.
  [[nodiscard]] double poynting() const {
    const double stress = -(state.e.x * state.e.z + state.b.x * state.b.z);
    return area * metric.lapse *
           (metric.lapse * cross(state.e, state.b).x + metric.drag * metric.scale.z * stress);
  }
  [[nodiscard]] double mass_flux() const {
    return area * metric.lapse *
           (state.ion.rho * state.ion.u.x + state.electron.rho * state.electron.u.x);
  }
  /// Over a whole sphere, this sums to the flux through one hemisphere.
  [[nodiscard]] double magnetic_flux() const { return area * std::abs(state.b.x) / 2; }
};

/// Visits the tile's cells on the sphere of this radius. It lies between two rows, which share its
/// area; or in the mesh's first or last row. A mesh that lacks a range of theta stands for the
/// whole sphere.
template <class Visit>
void for_each_on_sphere(double radius, const Tile& tile, const ConstView& primitives,
                        const Visit& visit) {
  const Mesh& mesh = tile.mesh;
  const double row = std::clamp(mesh.offset(0, radius) - 0.5, 0.0, mesh.cells[0] - 1.0);
  const double whole =
      mesh.dimension == 2 ? 2 / (std::cos(mesh.lower.y) - std::cos(mesh.upper.y)) : 1;
  for (int i = 0; i < tile.cells[0]; ++i) {
    const double share = whole * (1 - std::abs(tile.first[0] + i - row));
    if (share <= 0) continue;
    for_each_index({i, 0, 0}, {i + 1, tile.cells[1], tile.cells[2]}, [&](const Index& cell) {
      const Index place = tile.in_mesh(cell);
      const Metric metric = mesh.metric(place);
      visit(SurfaceCell{state_at(primitives, cell), metric,
                        share * mesh.volume(place) / (metric.scale.x * mesh.step(0, place[0]))});
    });
  }
}

}  // namespace set_up
