#include "solver/measuring/inflow_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/combine.hpp"
#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"

namespace relplasma {
namespace {

constexpr double noticeable = 0.1;

double density_of(const State& state) {
  return state.ion.rho * state.ion.lorentz() + state.electron.rho * state.electron.lorentz();
}

}  // namespace

InflowWatch::InflowWatch(const Plan& plan, const MetricArrays& metrics, const Sides& sides,
                         const BodyRegion& body)
    : plan_(plan), metrics_(metrics), body_(body) {
  for (const auto& side : sides) {
    if (side->traits().copies) records_.push_back({side.get()});
  }
}

InflowWatch::Edge InflowWatch::measure(const Side& side, const ConstView& primitives) const {
  std::array<double, 2> sums{};
  const int axis = side.axis();
  side.for_each_cell_beside([&](const Index& cell) {
    if (body_.contains(cell)) return;
    const State s = state_at(primitives, cell);
    const double area = metrics_.lapse(cell) * metrics_.section(axis, cell);
    sums[0] -=
        side.outward() * area * (s.ion.rho * s.ion.u[axis] + s.electron.rho * s.electron.u[axis]);
    sums[1] += area * density_of(s);
  });
  world::sum(sums);
  return {sums[0], sums[1]};
}

bool InflowWatch::is_pressed(const Side& side, const ConstView& primitives, double time) const {
  if (plan_.run.sources.empty()) return false;
  const Domain& domain = plan_.domain;
  const int axis = side.axis();
  const Index offset = neighbour({}, axis, side.end() * (domain.cells[axis] - 1));
  const Tile edge{domain.mesh, plus(domain.first, offset),
                  neighbour(domain.cells, axis, 1 - domain.cells[axis])};
  const ConstView beside = primitives.shifted(offset);
  std::array<double, 2> sums{};  // of the force in the plasma's frame, and of the pressure
  world::together([&] {
    if (!side.touches_block()) return;
    for (const NamedSource& source : plan_.run.sources) {
      const Field rates({plan_.dimension(), edge.cells, 0, plan_.maxwell_end(), true});
      kernels::clear(edge.cells, slot::extra, rates.view());
      source.plugin->rates({edge, time, beside, rates.view()});
      for_each_cell(edge, [&](const Index& cell) {
        for (const int first : {slot::ion, slot::electron}) {
          sums[0] +=
              rates.view()(first + 1 + axis, cell) -
              fluid_at(beside.from(first), cell).velocity()[axis] * rates.view()(first + 4, cell);
        }
      });
    }
    for_each_cell(edge, [&](const Index& cell) {
      sums[1] += beside(slot::ion + 4, cell) + beside(slot::electron + 4, cell);
    });
  });
  world::sum(sums);
  return std::abs(sums[0]) * domain.mesh.length(axis) > noticeable * sums[1];
}

double InflowWatch::mass_in_box(const ConstView& primitives) const {
  double mass = 0;
  for_each_index({0, 0, 0}, plan_.domain.cells, [&](const Index& cell) {
    if (body_.contains(cell)) return;
    mass += metrics_.width(0, cell) * metrics_.section(0, cell) *
            density_of(state_at(primitives, cell));
  });
  world::sum({&mass, 1});
  return mass;
}

void InflowWatch::check(const ConstView& primitives, double time) {
  if (records_.empty()) return;
  const double span = first_mass_ ? time - time_ : 0;
  const double first_mass = first_mass_ ? *first_mass_ : mass_in_box(primitives);
  first_mass_ = first_mass;
  time_ = time;
  const bool curved = plan_.grid().geometry() != nullptr;
  for (Record& record : records_) {
    if (record.told) continue;
    const Edge edge = measure(*record.side, primitives);
    const double first_inflow = record.first_inflow.value_or(std::max(edge.inflow, 0.0));
    if (!record.first_inflow || edge.inflow <= 0) {
      record = {record.side, first_inflow, edge};
      continue;
    }
    record.entered += span * (edge.inflow - first_inflow);
    const double speed = edge.inflow / edge.mass;
    record.greatest_speed = std::max(record.greatest_speed, speed);
    // A shock that leaves also makes the edge denser, but slows the inflow as much.
    const bool piles_up = edge.mass > 2 * record.onset.mass && speed > record.greatest_speed / 2;
    if (!(record.entered > noticeable * first_mass)) continue;
    if (!curved && !piles_up && !is_pressed(*record.side, primitives, time)) continue;
    record.told = true;
    warnings_.push_back(fmt::format(
        "at t = {:.6g} {} = outflow feeds on its own copy: plasma enters there, and has added "
        "{:.0f}% to the mass. Don't trust the run from here on. Take problem, which holds the "
        "state outside, or diode, which lets nothing in",
        time, record.side->key(), 100 * record.entered / first_mass));
  }
}

}  // namespace relplasma
