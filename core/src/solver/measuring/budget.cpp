#include "solver/measuring/budget.hpp"

#include <cmath>

namespace relplasma {

std::vector<std::string> budget_columns(const Case& run) {
  std::vector<std::string> names{"energy_total",    "energy_debt", "momentum_x",
                                 "momentum_y",      "momentum_z",  "energy_electric",
                                 "energy_magnetic", "energy_ion",  "energy_electron",
                                 "e_dot_j",         "lorentz_max", "energy_outflow"};
  if (run.settings.grid->geometry() != nullptr) names.emplace_back("angular_momentum");
  if (run.settings.absorbing_width > 0) names.emplace_back("energy_absorbed");
  for (const NamedSource& source : run.sources) names.push_back("energy_" + source.name);
  for (const NamedSource& source : run.sources) {
    if (source.plugin->changes_mass()) names.push_back("mass_" + source.name);
  }
  names.insert(names.end(), {"mass_ion_outflow", "mass_electron_outflow"});
  if (run.settings.absorbing_width > 0)
    names.insert(names.end(), {"mass_ion_absorbed", "mass_electron_absorbed"});
  if (run.settings.body.present()) {
    names.insert(names.end(), {"energy_body", "mass_body", "charge_body", "force_body_x",
                               "force_body_y", "force_body_z"});
    if (run.settings.grid->geometry() != nullptr) {
      names.emplace_back("torque_body");
    } else {
      names.insert(names.end(), {"torque_body_x", "torque_body_y", "torque_body_z"});
    }
  }
  for (const Settings::Tracer& tracer : run.settings.tracers)
    names.push_back("tracer_" + tracer.name);
  return names;
}

std::vector<double> budget_of(const Case& run, const Diagnostics& d, const Ledger& ledger) {
  const std::vector<double>& amounts = ledger.amounts();
  const std::array first{d.energy_total,    d.energy_debt,       d.momentum.x,
                         d.momentum.y,      d.momentum.z,        d.energy_electric,
                         d.energy_magnetic, d.energy_species[0], d.energy_species[1],
                         d.e_dot_j,         d.lorentz_max,       amounts[Ledger::outflow]};
  std::vector<double> values;
  values.reserve(first.size() + amounts.size());
  values.assign(first.begin(), first.end());
  if (const Geometry* geometry = run.settings.grid->geometry())
    values.push_back(d.momentum[geometry->azimuth()]);
  values.insert(values.end(),
                amounts.begin() +
                    (run.settings.absorbing_width > 0 ? Ledger::absorbed : Ledger::first_source),
                amounts.end());
  values.insert(values.end(), amounts.begin() + Ledger::mass_outflow,
                amounts.begin() +
                    (run.settings.absorbing_width > 0 ? Ledger::outflow : Ledger::mass_absorbed));
  if (!run.settings.body.present()) return values;
  const Physics& physics = run.settings.physics;
  const double ions = amounts[Ledger::body_mass], electrons = amounts[Ledger::body_mass + 1];
  values.insert(values.end(),
                {amounts[Ledger::body_energy], ions + electrons,
                 physics.ion.charge_to_mass * ions + physics.electron.charge_to_mass * electrons,
                 d.load.force.x, d.load.force.y, d.load.force.z});
  const Geometry* geometry = run.settings.grid->geometry();
  for (int k = 0; k < 3; ++k) {
    if (geometry == nullptr || k == geometry->azimuth()) values.push_back(d.load.torque[k]);
  }
  return values;
}

void add_load(const Plan& plan, const Ledger& ledger, const Clock& clock, bool tracked,
              Diagnostics& diagnostics) {
  const std::vector<double>& step = ledger.last_step();
  const double rate = clock.step == 0 ? 0 : tracked ? 1 / clock.dt : NAN;
  const auto vector = [&](int first) {
    return rate * Vec3{step[first], step[first + 1], step[first + 2]};
  };
  auto& load = diagnostics.load = {clock.time - clock.dt / 2, -rate * step[Ledger::body_energy],
                                   vector(Ledger::body_impulse), vector(Ledger::body_moment)};
  if (const Geometry* geometry = plan.grid().geometry()) {
    load.torque = {};
    load.torque[geometry->azimuth()] = load.force[geometry->azimuth()];
  }
  if (const Problem::ConductingBody* own = plan.run.problem->conducting_body())
    own->report_load(load, diagnostics.problem);
}

}  // namespace relplasma
