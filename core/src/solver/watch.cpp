#include "solver/watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

constexpr const char* cure = "scheme.preset = " RELPLASMA_DEFAULT_PRESET;
constexpr double noticeable = 0.01;

}  // namespace

void Watch::check(const Diagnostics& now, const Ledger& ledger, double time) {
  check_stiffness(now, time);
  check_energy(now, ledger.expected_energy(), time);
}

void Watch::check_stiffness(const Diagnostics& now, double time) {
  // In skin depths. Species that mirror each other make no false charge, and hold out longer.
  constexpr double widest = 0.6;
  constexpr double widest_if_mirrored = 2.5;
  if (stiffness_told_ || plan_.run.settings.scheme.charge_flux) return;
  double width = 0;
  for (int axis = 0; axis < plan_.dimension(); ++axis)
    width = std::max(width, plan_.domain.mesh.spacing(axis));
  const bool lopsided = width * now.lopsided_frequency > widest;
  if (!lopsided && !(width * now.plasma_frequency > widest_if_mirrored)) return;
  stiffness_told_ = true;
  warnings_.push_back(
      fmt::format("at t = {:.6g} a cell is {:.3g} skin depths wide, and this scheme has no charge "
                  "flux: {}. The cure is {}",
                  time, width * (lopsided ? now.lopsided_frequency : now.plasma_frequency),
                  lopsided ? "a moving plasma may stop and heat, and the error does not fall until "
                             "the mesh resolves the skin depth"
                           : "the pressure behind a magnetised shock comes out too low, and "
                             "rounding may make a moving plasma stop and heat",
                  cure));
}

void Watch::check_energy(const Diagnostics& now, double expected, double time) {
  const double scale = std::max(now.energy_total, std::abs(expected));
  const double error = (now.energy_total - expected) / scale;
  if (!energy_told_ && std::abs(error) > noticeable && !plan_.run.problem->has_forcing()) {
    energy_told_ = true;
    warnings_.push_back(
        fmt::format("by t = {:.6g} the scheme itself has {} {:.2g}% of the total energy{}{}", time,
                    error < 0 ? "lost" : "added", 100 * std::abs(error),
                    plan_.totals < 0 ? ". The cure is " : "", plan_.totals < 0 ? cure : ""));
  }
  if (!debt_told_ && -now.energy_debt > noticeable * scale) {
    debt_told_ = true;
    warnings_.push_back(
        fmt::format("at t = {:.6g} the energy debt is {:.2g}% of the total energy: fluids and "
                    "field hold that much "
                    "too much, which a finer mesh or a lower time.cfl would lessen",
                    time, -100 * now.energy_debt / scale));
  }
}

}  // namespace relplasma
