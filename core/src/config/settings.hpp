// The checked values of the core's own config sections.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/output_settings.hpp"
#include "config/particle_settings.hpp"
#include "grid/curved_grid.hpp"
#include "relplasma/body.hpp"

namespace relplasma {

/// The current in Ampere's law: the cell's own, or the one that the mass fluxes carry.
enum class Current { cell, flux };

struct Settings {
  Mesh mesh;
  /// The mesh points to it unless the kernels of a uniform Cartesian mesh will do.
  std::shared_ptr<const CurvedGrid> grid;
  Boundaries boundaries{};
  std::array<std::array<std::string, 2>, 3> boundary_names;  ///< as the config has them
  Formula spin;                                              ///< of a star, in t too
  bool background_field =
      false;  ///< the initial B is a vacuum field, which the scheme keeps exactly
  Physics physics;
  Current current = Current::cell;
  std::optional<double> electron_heat_share;  ///< of the friction's heat; none: the paper's law
  double absorbing_width = 0;  ///< of the layer inside each boundary of kind `absorbing`

  /// A resistivity that is no constant. Several threads call it at once.
  struct Resistivity {
    std::function<double(const Vec3& position, double time, double current)> at;  ///< or empty
    bool uses_time = false;
    bool uses_current = false;
  } resistivity;

  /// The electrons' share of all irreversible heat.
  struct ElectronHeating {
    double share = 0;  ///< 0 where the scheme splits the heat
    std::function<double(const Vec3& position, const State& state)> law;  ///< in its place, if any

    [[nodiscard]] bool on() const { return share > 0; }
  } electron_heating;

  /// A declared fixed charge density, likewise; empty where the config declares none.
  std::function<double(const Vec3& position)> background_charge;

  /// A perfect conductor in the mesh. Several threads call its functions at once.
  struct Body {
    std::function<bool(const Vec3& position)> inside;  ///< or empty
    std::function<Vec3(const Vec3& position, double time)> velocity;
    bool uses_time = false;

    [[nodiscard]] bool present() const { return static_cast<bool>(inside); }
  } body;

  struct Tracer {
    std::string name;
    bool of_problem = false;  ///< it gives the start, and without a formula what enters too
    Formula formula{};        ///< in t too
  };
  std::vector<Tracer> tracers;  ///< the problem's come first

  ParticleSettings particles;

  /// The core's own parts of the numerical method.
  struct Scheme {
    std::string preset;
    bool charge_flux = false;
    bool conserve_totals = false;
    bool step_repair = false;
    bool flux_once = false;
  } scheme;

  struct Time {
    double start = 0;
    double end = 1;
    double cfl = 0;               ///< the integrator's default where the config has none
    std::int64_t max_steps = -1;  ///< negative: no limit
    double wall_limit = 0;        ///< seconds; 0: no limit
  } time;

  struct Robustness {
    bool repair = true;    ///< the first-order flux on troubled cells
    int max_retries = 12;  ///< how often one step may be halved
  } robustness;

  using Output = OutputSettings;
  Output output;

  [[nodiscard]] bool has_boundary(Boundary kind) const {
    return std::ranges::any_of(
        boundaries, [&](const auto& sides) { return sides[0] == kind || sides[1] == kind; });
  }
};

}  // namespace relplasma
