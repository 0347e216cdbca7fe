#include "config/heating_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "config/formula.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

/// B^2 / kappa in the plasma's frame.
double magnetic_enthalpy(const Physics& physics, const State& state) {
  const Vec3 v = state.bulk_velocity(), seen = state.b - cross(v, state.e);
  const double along = dot(v, state.b);
  return std::max(0.0, dot(seen, seen) - along * along) / ((1 - dot(v, v)) * physics.kappa);
}

double temperature_ratio(const Physics& physics, const State& state) {
  return std::abs(state.electron.p * state.ion.rho * physics.ion.charge_to_mass /
                  (state.ion.p * state.electron.rho * physics.electron.charge_to_mass));
}

/// For reconnection: Werner et al. 2018, MNRAS 473, 4840.
double werner(const Physics& physics, const State& state) {
  const double sigma = magnetic_enthalpy(physics, state) / state.ion.rho;
  return (1 + std::sqrt(sigma / (10 + sigma))) / 4;
}

/// For turbulence: Kawazura et al. 2019, PNAS 116, 771.
double kawazura(const Physics& physics, const State& state) {
  const double per_beta = magnetic_enthalpy(physics, state) / (2 * state.ion.p);
  const double ions_over_electrons =
      35 / (1 + std::pow(15 * per_beta, 1.4) * std::exp(-0.1 * temperature_ratio(physics, state)));
  // Below a beta of 1e-11 it would round to 1.
  return std::min(1 / (1 + ions_over_electrons), std::nextafter(1.0, 0.0));
}

double evaluate(const Formula& formula, const Physics& physics, const Vec3& position,
                const State& state) {
  const auto& [ion, electron, b, e] = state;
  const double field = magnetic_enthalpy(physics, state);
  const double enthalpy = physics.ion.gas().enthalpy(ion.rho, ion.p) +
                          physics.electron.gas().enthalpy(electron.rho, electron.p);
  return formula(position, {2 * (ion.p + electron.p) / field, field / enthalpy,
                            temperature_ratio(physics, state)});
}

}  // namespace

void read_electron_heating(Config& config, Section& section, Settings& settings) {
  constexpr const char* name = "electron_heating";
  const Entry* entry = section.declare(
      name, "number, formula in x, y, z, beta, sigma, temperature_ratio, werner, kawazura or none",
      "none",
      "The electrons' share of all irreversible heat, between 0 and 1. With none, the scheme "
      "splits the heat of a shock");
  const std::string word = entry != nullptr ? text::lower(text::trim(entry->value)) : "none";
  if (word == "none") return;
  if (settings.electron_heat_share) {
    entry->fail(
        "this shares the friction's heat too, so physics.electron_heat_share can't be given as "
        "well");
  }
  const Physics physics = settings.physics;
  if (physics.ion.charge_to_mass == 0 || physics.electron.charge_to_mass == 0)
    entry->fail("it counts the particles by their charge, so both species need a charge_to_mass");

  Settings::ElectronHeating& heating = settings.electron_heating;
  heating.share = 0.5;
  if (word == "werner" || word == "kawazura") {
    heating.law = [physics, fit = word == "werner" ? werner : kawazura](
                      const Vec3&, const State& state) { return fit(physics, state); };
    section.resolve(name, word);
  } else if (const auto checked =
                 read_formula(config, *entry, {"beta", "sigma", "temperature_ratio"});
             !checked.formula.variables.empty()) {
    heating.law = [physics, formula = checked.formula](const Vec3& position, const State& state) {
      return evaluate(formula, physics, position, state);
    };
    section.resolve(name, checked);
  } else {
    // At 0 or 1 a trace species could overheat.
    heating.share = checked.formula({}, {0, 0, 0});
    check_range(*entry, heating.share, Range::open(0, 1));
    section.resolve(name, text::number(heating.share));
  }
  // Where a law gives the share, the end of the step puts the friction's heat right too.
  settings.electron_heat_share = heating.share;
}

}  // namespace relplasma
