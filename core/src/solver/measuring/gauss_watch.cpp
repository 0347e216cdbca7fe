#include "solver/measuring/gauss_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"

namespace relplasma {

GaussWatch::GaussWatch(const Plan& plan, const MetricArrays& metrics, const Sides& sides)
    : plan_(plan), metrics_(metrics) {
  if (!plan.scheme().charge_flux || plan.driven()) return;
  for (const auto& side : sides) {
    if (side->traits().imposed) watched_.push_back(side.get());
  }
}

// Differences there would read a corner's ghost cells.
bool GaussWatch::near_edge(const Side& side, const Index& cell) const {
  const Domain& domain = plan_.domain;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    if (axis == side.axis() || domain.periodic[axis]) continue;
    const int place = domain.first[axis] + cell[axis];
    if (place < 2 || place >= domain.mesh.cells[axis] - 2) return true;
  }
  return false;
}

// The differences can't judge a beam that has fewer.
int GaussWatch::fewest_cells(const Side& side) const {
  constexpr int stencil = 5;
  int fewest = 1;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    if (axis != side.axis()) fewest *= std::min(stencil, plan_.domain.mesh.cells[axis]);
  }
  return fewest;
}

void GaussWatch::add(Sums& sums, const Side& side, const Index& ghost, const ConstView& primitives,
                     double fixed_charge) const {
  const State state = state_at(primitives, ghost);
  const int normal = side.axis();
  const double width = metrics_.width(normal, ghost);
  const double speed = -side.outward() * state.bulk_velocity()[normal];
  const auto& time = plan_.run.settings.time;
  if (!(metrics_.lapse(ghost) * speed * (time.end - time.start) > width)) return;

  const Physics& physics = plan_.physics();
  const double ions = physics.ion.charge_to_mass * state.ion.rho * state.ion.lorentz();
  const double electrons =
      physics.electron.charge_to_mass * state.electron.rho * state.electron.lorentz();
  const double area = metrics_.section(normal, ghost);
  double residual = -physics.kappa * (ions + electrons + fixed_charge) * area * width;
  double sizes = std::abs(residual);
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const FaceStencil by = axis == normal ? FaceStencil{} : plan_.face_stencil();
    const auto flux = [&](int steps) {
      const Index other = neighbour(ghost, axis, steps);
      return metrics_.section(axis, other) * primitives(slot::e + axis, other);
    };
    const double change = by.slope(0) * (flux(1) - flux(-1)) +
                          (axis == normal ? 0 : by.slope(1) * (flux(2) - flux(-2)));
    residual += change;
    sizes += std::abs(change);
  }
  // What would change the field by under 1% across the box, or is the fluids' rounding.
  const double field = std::sqrt(dot(state.b, state.b) + dot(state.e, state.e));
  const double harmless = 0.01 * field / plan_.domain.mesh.cells[normal] +
                          1e-10 * physics.kappa * (std::abs(ions) + std::abs(electrons)) * width;
  sums[cells] += 1;
  sums[error] += speed * std::abs(residual);
  sums[terms] += speed * sizes;
  sums[negligible] += speed * area * harmless;
}

void GaussWatch::check(const ConstView& primitives, const ConstView& fixed_charge, double time) {
  const bool started = time > plan_.run.settings.time.start;
  std::erase_if(watched_, [&](const Side* side) {
    // Behind a layer, the ghost cells later mirror the remains of waves.
    if (side->traits().layer_width > 0 && started) return true;
    Sums sums{};
    side->for_each_cell_beside([&](const Index& cell) {
      if (near_edge(*side, cell)) return;
      const Index ghost = neighbour(cell, side->axis(), 2 * side->outward());
      add(sums, *side, ghost, primitives,
          fixed_charge.data != nullptr ? fixed_charge(0, ghost) : 0);
    });
    world::sum(sums);
    if (sums[cells] < fewest_cells(*side)) return false;
    constexpr double beyond_truncation = 0.3;
    if (!(sums[error] > beyond_truncation * sums[terms] + sums[negligible])) return false;
    warnings_.push_back(fmt::format(
        "{} the plasma that enters through {} breaks Gauss's law: its charge misses div "
        "E by {:.0f}%. The inflow keeps renewing that error, which pushes and heats the plasma. "
        "Give the fluids that charge, or give the problem as one fluid, whose charge is derived",
        started ? fmt::format("at t = {:.6g}", time) : "in the initial state", side->key(),
        100 * sums[error] / sums[terms]));
    return true;
  });
}

}  // namespace relplasma
