#include "output/probes.hpp"

#include <cmath>

#include "config/field_values.hpp"
#include "kernels/fluid/primitives.hpp"
#include "output/layout.hpp"

namespace relplasma {

Probes::Probes(const Path& folder, const Settings& settings, Solver& solver,
               std::int64_t keep_until)
    : settings_(settings),
      solver_(solver),
      primitives_({.variables = slot::extra,
                   .padded_ghosts = true,
                   .leading = static_cast<int>(settings.tracers.size())}) {
  std::vector<std::string> columns{"step", "time"};
  for (const OutputField& field : settings.output.probes.fields) columns.push_back(field.name());
  const Domain& domain = solver.domain();
  for (auto [name, cell] : settings.output.probes.places) {
    bool own = true;
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] -= domain.first[axis];
      own = own && cell[axis] >= 0 && cell[axis] < domain.cells[axis];
    }
    if (!own) continue;
    probes_.emplace_back(cell, folder / layout::probe(name), columns, keep_until);
    cells_.push_back({cell, plus(cell, {1, 1, 1})});
  }
}

void Probes::sample() {
  const Clock& clock = solver_.clock();
  const ConstView quantities = solver_.quantities(settings_.output.probes.fields, cells_);
  for (Probe& probe : probes_) {
    if (probe.table.last_step() == clock.step) continue;
    // An inadmissible cell ends the run in its next step, with the solver's own message.
    const bool failed =
        kernels::recover(settings_.physics, {1, 1, 1}, solver_.conserved().shifted(probe.cell),
                         primitives_.view(), -1)
            .has_value();
    for (int v = -static_cast<int>(settings_.tracers.size()); v < 0; ++v)
      primitives_.view()(v, Index{}) = solver_.conserved()(v, probe.cell);
    row_.assign(1, clock.time);
    for (const OutputField& field : settings_.output.probes.fields) {
      const bool own = field.kind == OutputField::Kind::quantity;
      const ConstView source = own ? quantities.shifted(probe.cell) : primitives_.view();
      row_.push_back(failed ? NAN : field_value(field, settings_.physics, source, {}));
    }
    probe.table.add(clock.step, row_);
  }
}

void Probes::flush() {
  for (Probe& probe : probes_) probe.table.flush();
}

void Probes::sync() {
  for (Probe& probe : probes_) probe.table.sync();
}

}  // namespace relplasma
