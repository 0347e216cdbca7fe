#include "solver/stepping/absorber.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/fluid/primitives.hpp"
#include "kernels/tuning.hpp"

namespace relplasma {

Absorber::Absorber(const Plan& plan, TileTeam& team, const MetricArrays& metrics,
                   const Sides& sides, const BodyRegion& body, Tracers& tracers)
    : plan_(plan), team_(team), metrics_(metrics), body_(body), tracers_(tracers) {
  if (plan.run.settings.absorbing_width == 0) return;
  const Domain& domain = plan.domain;
  const Mesh& mesh = domain.mesh;
  for (int axis = 0; axis < 3; ++axis) rates_[axis].resize(domain.cells[axis]);
  for (const auto& side : sides) {
    const int axis = side->axis();
    const double width = side->traits().layer_width;
    for (int i = 0; i < domain.cells[axis] && width > 0; ++i) {
      const double place = mesh.coordinate(axis, domain.first[axis] + i + 0.5);
      const double distance =
          side->end() == 0 ? place - mesh.lower[axis] : mesh.upper[axis] - place;
      // A rate that starts with no step and no kink sends little back.
      rates_[axis][i] +=
          3 * tuning::layer_depth / width * std::pow(std::max(0.0, 1 - distance / width), 2);
    }
  }
  for (const Patch& patch : team.patches()) {
    const Box box{patch.offset, plus(patch.offset, patch.tile.cells)};
    const bool touched = rate_at(box.begin) > 0 || rate_at(plus(box.end, {-1, -1, -1})) > 0;
    targets_.push_back(touched ? BoundaryStates(plan, box) : BoundaryStates());
  }
}

double Absorber::rate_at(const Index& cell) const {
  const ConstView m = metrics_.all();
  double rate = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double light =
        plan_.curved() ? m(metric::lapse, cell) / m(metric::scale + axis, cell) : 1;
    rate += light * rates_[axis][cell[axis]];
  }
  return rate;
}

void Absorber::relax_cell(const View& conserved_state, const Index& cell, const State& target,
                          double share, std::span<double> shares) const {
  const auto m = [&](int v) { return metrics_.all()(v, cell); };
  const double volume = metrics_.volume(cell);
  const Physics& physics = plan_.physics();
  const auto relax = [&](int v, double goal) {
    const double change = share * (goal - conserved_state(v, cell));
    conserved_state(v, cell) += change;
    return change;
  };
  const auto momentum = [&] {
    const Vec3 field = cross(vector_at(conserved_state.from(slot::e), cell),
                             vector_at(conserved_state.from(slot::b), cell));
    return conserved_state(slot::ion + 3, cell) + conserved_state(slot::electron + 3, cell) +
           field.z / physics.kappa;
  };
  const double before = momentum();
  double gain = plan_.has_totals() ? relax(plan_.debt, 0) : 0;
  for (const int s : {0, 1}) {
    const FluidVector goal =
        conserved(s == 0 ? target.ion : target.electron, physics.species(s).gamma);
    shares[Ledger::mass_absorbed + s] -= volume * relax(slot::fluid(s), goal[0]);
    for (int v = 1; v < 4; ++v) relax(slot::fluid(s) + v, goal[v]);
    gain += relax(slot::fluid(s) + 4, goal[4]);
  }
  for (int v = 0; v < 6; ++v) {
    const double change = relax(slot::b + v, v < 3 ? target.b[v] : target.e[v - 3]);
    gain += change * (conserved_state(slot::b + v, cell) - change / 2) / physics.kappa;
    if (plan_.absorbed >= 0 && v < plan_.dimension())
      conserved_state(plan_.absorbed + v, cell) += change;
  }
  for (int v = slot::extra; v < plan_.maxwell_end(); ++v) relax(v, 0);
  if (plan_.curved())
    gain = m(metric::lapse) * gain + m(metric::drag) * m(metric::scale + 2) * (momentum() - before);
  shares[Ledger::absorbed] -= volume * gain;
}

void Absorber::relax(const View& conserved_state, double time, double dt, Ledger& ledger) {
  if (targets_.empty()) return;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    BoundaryStates& targets = targets_[patch.number];
    if (targets.bytes() == 0) return;
    const Timed timed(space, Kernel::source);
    // The last stage has found every cell admissible.
    kernels::recover(plan_.physics(), patch.tile.cells, conserved_state.shifted(patch.offset),
                     space.scratch, -1);
    const std::span<double> shares = ledger.open(patch, 0);
    for_each_cell(patch.tile, [&](const Index& at) {
      const Index cell = plus(patch.offset, at);
      const double rate = rate_at(cell);
      if (rate == 0 || body_.contains(cell)) return;
      const State target = targets.at(cell, time, state_at(space.scratch, at));
      const double share = -std::expm1(-rate * dt);
      if (plan_.tracers() > 0) {
        const double kept = (1 - share) * (conserved_state(slot::ion, cell) +
                                           conserved_state(slot::electron, cell));
        const double given = share * (target.ion.rho * target.ion.lorentz() +
                                      target.electron.rho * target.electron.lorentz());
        tracers_.mix(conserved_state, patch, at, given / (kept + given), time);
      }
      relax_cell(conserved_state, cell, target, share, shares);
    });
  });
  team_.rethrow();
  tracers_.values().gather();
}

std::size_t Absorber::bytes() const {
  std::size_t sum = 0;
  for (const BoundaryStates& targets : targets_) sum += targets.bytes();
  return sum;
}

}  // namespace relplasma
