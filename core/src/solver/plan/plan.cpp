#include "solver/plan/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/metric.hpp"
#include "parallel/communicator.hpp"
#include "parallel/memory.hpp"
#include "wiring/stencil_check.hpp"

namespace relplasma {
namespace {

int ghost_width(const Case& run) {
  constexpr int widest = 16;
  const auto [least, most] = std::minmax({run.fluid->ghost_width(), run.maxwell->ghost_width()});
  if (least < 0 || most > widest) {
    throw InputError(fmt::format("a scheme's ghost width must be from 0 to {}, not {}", widest,
                                 least < 0 ? least : most));
  }
  // The watch on grid noise reads two layers.
  return std::max({most, run.maxwell->face_stencil() ? FaceStencil::reach : 2,
                   run.pusher ? Plan::particle_ghosts : 0});
}

void check_scheme_parts(const Plan& plan) {
  const Settings::Scheme& scheme = plan.run.settings.scheme;
  if (plan.curved() && (!plan.stencil || !plan.extras.empty())) {
    throw InputError(fmt::format(
        "{} needs a Maxwell scheme with a face_stencil() and no variables of its own, which "
        "maxwell.name of the preset {} is not; set scheme.preset = " RELPLASMA_DEFAULT_PRESET,
        !plan.grid().plain()                 ? "a stretched or curved mesh"
        : plan.run.settings.background_field ? "physics.background_field"
                                             : "a boundary of kind star or radiating",
        scheme.preset));
  }
  if (plan.curved() && plan.run.settings.current == Current::flux)
    throw InputError("physics.current = flux needs a uniform Cartesian mesh");
  if (scheme.flux_once && (!scheme.step_repair || plan.schedule.order < 3 ||
                           plan.run.settings.current == Current::flux)) {
    throw InputError(
        "scheme.flux_once needs scheme.step_repair, physics.current = cell and an integrator of "
        "third order; turn it off");
  }
  if (plan.stencil) return check_stencil(*plan.run.maxwell, *plan.stencil, plan.domain);
  if (!scheme.charge_flux && !scheme.conserve_totals) return;
  throw InputError(fmt::format(
      "{} can't work with this Maxwell scheme (maxwell.name): the fluids' fluxes must be built "
      "with the field's own linear operators, and it gives no face_stencil(). Leave maxwell.name "
      "to the preset, or choose the preset that the scheme belongs to",
      scheme.charge_flux ? "scheme.charge_flux" : "scheme.conserve_totals"));
}

void place_variables(Plan& plan) {
  using Kind = Variable::Kind;
  constexpr bool electromagnetic = true;
  Variables& table = plan.table;
  const auto size = [&] { return static_cast<int>(table.size()); };
  const auto scalar = [&](const std::string& name) {
    table.push_back({name, Kind::scalar});
    return size() - 1;
  };
  const auto vector = [&](const std::string& name, const std::string& suffix, Kind kind,
                          int components, bool of_field) {
    for (int k = 0; k < components; ++k)
      table.push_back({fmt::format("{}{}{}", name, "xyz"[k], suffix), kind, k, of_field});
    return size() - components;
  };

  for (const std::string suffix : {"_ion", "_electron"}) {
    scalar("D" + suffix);
    vector("m", suffix, Kind::vector, 3, !electromagnetic);
    scalar("energy" + suffix);
  }
  vector("B", "", Kind::axial_vector, 3, electromagnetic);
  vector("E", "", Kind::vector, 3, electromagnetic);
  // As the potentials that clean div E and div B are.
  for (const ExtraVariable& extra : plan.extras) {
    table.push_back(
        {extra.name, extra.odd_at_wall ? Kind::scalar : Kind::pseudoscalar, 0, electromagnetic});
  }
  const Settings& settings = plan.run.settings;
  if (plan.driven() && (settings.scheme.charge_flux || settings.scheme.conserve_totals))
    plan.external = vector("external_E", "", Kind::vector, plan.dimension(), electromagnetic);
  if (plan.stencil && settings.absorbing_width > 0)
    plan.absorbed = vector("absorbed_B", "", Kind::axial_vector, plan.dimension(), electromagnetic);
  plan.transported = size();
  if (settings.scheme.conserve_totals) {
    plan.debt = scalar("debt");
    plan.totals = scalar("total_energy");
    vector("total_m", "", Kind::vector, 3, !electromagnetic);
    for (int v = plan.totals; v < size(); ++v) table[v].stored = false;
  }
  plan.variables = static_cast<int>(std::ranges::count(table, true, &Variable::stored));
  plan.summed = size();
}

void check_electron_heating(const Case& run) {
  const Settings::Scheme& scheme = run.settings.scheme;
  if (!scheme.conserve_totals || !scheme.step_repair) {
    throw InputError(
        "physics.electron_heating needs scheme.conserve_totals and scheme.step_repair; set "
        "scheme.preset = " RELPLASMA_DEFAULT_PRESET);
  }
  if (run.problem->has_forcing()) {
    throw InputError(
        "physics.electron_heating would take this problem's forcing for heat; give that as a "
        "source");
  }
}

void check_body(const Settings::Scheme& scheme) {
  if (scheme.charge_flux && scheme.conserve_totals) return;
  throw InputError(fmt::format(
      "[body] needs scheme.charge_flux, by which the body takes up and gives off charges, and "
      "scheme.conserve_totals, which the preset {} or the config turns off; set scheme.preset "
      "= " RELPLASMA_DEFAULT_PRESET,
      scheme.preset));
}

void check_flux_current(const Case& run, const Schedule& schedule) {
  const auto refuse = [](const char* reason) {
    throw InputError(fmt::format("physics.current = flux can't keep Gauss's law here: {}", reason));
  };
  if (run.settings.scheme.charge_flux) refuse("scheme.charge_flux does that job, at any stiffness");
  if (!run.maxwell->keeps_divergence()) {
    refuse(
        "the update of this Maxwell scheme (maxwell.name) is no curl, so it changes div E itself");
  }
  if (!schedule.weights_agree) {
    refuse(
        "this integrator (integrator.name) gives the source and the transport different weights");
  }
  if (run.problem->has_forcing()) refuse("this problem's forcing breaks the law");
}

}  // namespace

Plan::Plan(const Case& run_case, Storage storage)
    : run(run_case),
      extras(run.maxwell->extra_variables()),
      stencil(run.maxwell->face_stencil()),
      schedule(make_schedule(run.integrator->stages(), storage)),
      domain(decompose(run.settings.mesh, run.settings.grid->periodic(), ghost_width(run),
                       world::rank(), world::size())),
      cell(domain.mesh) {
  place_variables(*this);
  if (run.settings.body.present()) check_body(run.settings.scheme);
  check_scheme_parts(*this);
  if (run.settings.current == Current::flux) check_flux_current(run, schedule);
  if (run.settings.electron_heating.on()) check_electron_heating(run);
  const int totals_arrays = has_totals() ? static_cast<int>(schedule.with_totals.size()) : 0;
  const double needed = Field::bytes_for(shape(
      schedule.arrays * (variables + tracers()) + (tracers() > 0 ? 5 * dimension() + 8 : 0) +
      4 * totals_arrays + 2 * dimension() + 2 + (curved() ? metric::count(dimension()) + 3 : 0) +
      (schedule.stages[0].index == 0 ? summed : 0)));
  // The particles, their copies for sorting and for a file, and the fields that they see.
  const double for_particles =
      run.pusher ? 3.0 * sizeof(Particle) * run.settings.particles.count / world::size() +
                       Field::bytes_for(shape(32))
                 : 0;
  const double limit = memory_limit();
  world::together([&] {
    if (needed + for_particles <= limit) return;
    if (needed <= limit) {
      throw InputError(
          fmt::format("particles.count: with these particles a rank needs {:.3g} GB of memory, and "
                      "has {:.3g} GB",
                      (needed + for_particles) / 1e9, limit / 1e9));
    }
    throw InputError(fmt::format(
        "mesh.cells: this mesh needs {:.3g} GB of memory on a rank, which has {:.3g} GB; use fewer "
        "cells or more machines",
        needed / 1e9, limit / 1e9));
  });
  sizes = measure_cells(run.settings, domain);
  if (!(transport_step() > 0) || !std::isfinite(transport_step())) {
    throw InputError(fmt::format(
        "time.cfl and the Maxwell scheme's top speed give a time step of {}", transport_step()));
  }
}

bool Plan::driven() const {
  return run.problem->has_forcing() ||
         std::ranges::any_of(run.sources, [](const auto& s) { return s.plugin->has_current(); });
}

bool Plan::periodic() const { return std::ranges::count(domain.periodic, false) == 0; }

double Plan::transport_step(double cfl) const {
  const double crossings = sizes.speeds[0] + sizes.speeds[1] + sizes.speeds[2];
  // Never below the speed of light, which the repair's flux assumes.
  return cfl / (std::max(1.0, run.maxwell->top_speed()) * crossings);
}

}  // namespace relplasma
