#include "solver/measuring/watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

constexpr const char* cure = ". The cure is scheme.preset = " RELPLASMA_DEFAULT_PRESET;
constexpr double noticeable_share = 0.01;

}  // namespace

void Watch::check(const Diagnostics& now, const Ledger& ledger, double time) {
  check_charge(now, time);
  check_step_end(now, time);
  check_energy(now, ledger.expected_energy(), time);
}

double Watch::false_charge(const Diagnostics& now) const {
  const Physics& physics = plan_.physics();
  const double carried = std::abs(physics.ion.charge_to_mass) * now.mass_ion +
                         std::abs(physics.electron.charge_to_mass) * now.mass_electron;
  return carried > 0 ? now.gauss.l1 * plan_.sizes.volume / (physics.kappa * carried) : 0;
}

std::string Watch::wide_cells(const Diagnostics& now) const {
  // In skin depths. Species that mirror each other make no false charge, and hold out longer.
  constexpr double widest = 0.6;
  constexpr double widest_if_mirrored = 2.5;
  const double width = plan_.sizes.widest;
  const bool lopsided = width * now.lopsided_frequency > widest;
  if (!lopsided && !(width * now.plasma_frequency > widest_if_mirrored)) return {};
  return fmt::format("a cell is {:.3g} skin depths wide, and this scheme has no charge flux: {}",
                     width * (lopsided ? now.lopsided_frequency : now.plasma_frequency),
                     lopsided ? "a moving plasma may stop and heat, and the error does not fall "
                                "until the mesh resolves the skin depth"
                              : "the pressure behind a magnetised shock comes out too low, and "
                                "rounding may make a moving plasma stop and heat");
}

// Narrower cells only delay the fault: at 0.1 skin depths a drift stops in some 10,000 steps.
std::string Watch::drag(const Diagnostics& now, const Baseline& first, double time) const {
  constexpr double most_charge = 0.05;  // GEM reaches 0.04 on coarse meshes, and is none the worse
  constexpr double least_phase = 10;    // of a plasma oscillation, for the charge to have acted
  const Case& run = plan_.run;
  if (plan_.driven() || now.plasma_frequency * (time - run.settings.time.start) < least_phase)
    return {};
  if (const double grown = false_charge(now) - first.false_charge; grown > most_charge) {
    return fmt::format(
        "the error in Gauss's law has grown to {:.2g}% of the fluids' charges, as this scheme has "
        "no charge flux: it stops and heats a moving plasma",
        100 * grown);
  }
  const bool isolated = plan_.periodic() && run.sources.empty() &&
                        !run.settings.background_charge && first.false_charge < noticeable_share;
  if (!isolated || plan_.has_totals()) return {};
  const double mass = now.mass_ion + now.mass_electron;
  const double most = std::sqrt((now.energy_total - mass) * (now.energy_total + mass));
  const Vec3 change = now.momentum - first.momentum;
  if (!(std::sqrt(dot(change, change)) > noticeable_share * most)) return {};
  return fmt::format(
      "the total momentum has changed by {:.2g}% of the most that the energy allows, and this "
      "scheme has no charge flux: a moving plasma may stop and heat",
      100 * std::sqrt(dot(change, change)) / most);
}

void Watch::check_charge(const Diagnostics& now, double time) {
  if (charge_told_ || plan_.run.settings.scheme.charge_flux) return;
  const Baseline first = baseline_.value_or(Baseline{false_charge(now), now.momentum});
  baseline_ = first;
  std::string sign = wide_cells(now);
  if (sign.empty()) sign = drag(now, first, time);
  if (sign.empty()) return;
  charge_told_ = true;
  warnings_.push_back(fmt::format("at t = {:.6g} {}{}", time, sign, cure));
}

// A stiff coupling ties E to the plasma only in a state that comes straight from an implicit solve.
void Watch::check_step_end(const Diagnostics& now, double time) {
  constexpr double resolved_phase = 0.3;
  const Schedule& schedule = plan_.schedule;
  if (step_end_told_ || (!plan_.run.pusher && plan_.run.quantities.empty()) ||
      schedule.most_implicit == 0 || schedule.stages.back().implicit > 0 ||
      now.plasma_frequency * plan_.transport_step() < resolved_phase) {
    return;
  }
  step_end_told_ = true;
  warnings_.push_back(fmt::format(
      "at t = {:.6g} the step does not resolve the plasma's oscillation, and this integrator then "
      "ends it with a false E along B. Test particles gain false energy from that, and E . B and "
      "Ohm's law are wrong{}",
      time, cure));
}

void Watch::check_energy(const Diagnostics& now, double expected, double time) {
  // In a strong field, a small part of the total is all the heat that a shock should have made.
  constexpr double noticeable_in_fluids = 0.05;
  const double scale = std::max(now.energy_total, std::abs(expected));
  const double error = std::abs(now.energy_total - expected);
  const bool of_total = error > noticeable_share * scale;
  const bool of_fluids = !plan_.has_totals() && error > noticeable_in_fluids * now.energy_fluid;
  if (!energy_told_ && (of_total || of_fluids) && !plan_.run.problem->has_forcing()) {
    energy_told_ = true;
    warnings_.push_back(fmt::format(
        "by t = {:.6g} the scheme itself has {} {:.2g}% of the total energy{}{}", time,
        now.energy_total < expected ? "lost" : "added", 100 * error / scale,
        of_total ? "" : fmt::format(", or {:.3g}% of the fluids'", 100 * error / now.energy_fluid),
        !plan_.has_totals() ? cure : ""));
  }
  if (!debt_told_ && -now.energy_debt > noticeable_share * scale) {
    debt_told_ = true;
    warnings_.push_back(fmt::format(
        "at t = {:.6g} the energy debt is {:.2g}% of the total energy: fluids and field hold that "
        "much too much, which a finer mesh or a lower time.cfl would lessen",
        time, -100 * now.energy_debt / scale));
  }
}

}  // namespace relplasma
