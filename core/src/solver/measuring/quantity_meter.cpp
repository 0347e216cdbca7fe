#include "solver/measuring/quantity_meter.hpp"

#include <algorithm>

#include "config/field_values.hpp"
#include "config/plasma_variables.hpp"
#include "kernels/coupling/source.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

// The whole state's variables on a few cells, all zero, with room for a vector to overrun.
class RateBlock {
 public:
  RateBlock(const Index& cells, int variables)
      : view_{nullptr, cells[0] + row_padding, std::ptrdiff_t{cells[0] + row_padding} * cells[1],
              std::ptrdiff_t{cells[0] + row_padding} * cells[1] * cells[2]},
        numbers_(view_.stride_variable * variables) {
    view_.data = numbers_.data();
  }
  [[nodiscard]] const View& view() const { return view_; }

 private:
  View view_;
  std::vector<double> numbers_;
};

// The forces on the fluids at one moment, besides those of the fields and the pressure.
class Forces {
 public:
  Forces(const Plan& plan, const Resistivity& resistivity, const Patch& part, double time,
         const ConstView& primitives, Workspace& space)
      : friction_(part.tile.cells, plan.summed),
        sources_(part.tile.cells, plan.summed),
        moment{time, primitives, friction_.view(), sources_.view()} {
    const Index& cells = part.tile.cells;
    // Without the fields, the coupling is the friction alone.
    const RateBlock fluids(cells, slot::extra), unused(cells, 4);
    kernels::copy(cells, slot::b, fluids.view(), primitives);
    kernels::add_source({.physics = plan.physics(),
                         .cells = cells,
                         .primitives = fluids.view(),
                         .rates = friction_.view(),
                         .resistivity = resistivity.on(part, time, primitives, space),
                         .electron_heat_share = plan.run.settings.electron_heat_share,
                         .total_momentum = plan.has_totals() ? unused.view().from(1) : View{},
                         .gauss_share = unused.view()});
    if (plan.run.problem->has_forcing())
      plan.run.problem->forcing(part.tile, time, sources_.view());
    for (const NamedSource& source : plan.run.sources) {
      const RateBlock rates(cells, slot::extra);
      source.plugin->rates({part.tile, time, primitives, rates.view()});
      kernels::add(cells, slot::b, sources_.view(), 1, rates.view());
    }
  }

 private:
  RateBlock friction_, sources_;

 public:
  QuantityTask::Moment moment;
};

}  // namespace

QuantityMeter::QuantityMeter(const Plan& plan, TileTeam& team, const MetricArrays& metrics,
                             const BodyRegion& body, Stepper& stepper)
    : plan_(plan),
      columns_(plan.run.settings.output.quantities),
      team_(team),
      metrics_(metrics),
      body_(body),
      stepper_(stepper) {
  if (columns_.empty()) return;
  values_ = Field({plan.dimension(), plan.domain.cells, 0, static_cast<int>(columns_.size())});
  if (std::ranges::none_of(plan.run.quantities, &Quantity::needs_step)) return;
  Field::Shape shape = plan.shape(slot::extra);
  shape.leading = plan.tracers();
  earlier_ = Field(shape);
}

void QuantityMeter::remember() {
  if (earlier_.bytes() == 0) return;
  const ConstView now = stepper_.primitives();
  const Box box = grown({{0, 0, 0}, plan_.domain.cells}, plan_.dimension(), 2);
  const int tracers = plan_.tracers();
  for_each_variable(team_, tracers + slot::extra, box.size(), [&](int n) {
    for_each_index(box.begin, {box.begin[0] + 1, box.end[1], box.end[2]}, [&](const Index& row) {
      std::copy_n(&now(n - tracers, row), box.end[0] - box.begin[0],
                  &earlier_.view()(n - tracers, row));
    });
  });
  earlier_step_ = stepper_.clock().step;
  earlier_time_ = stepper_.clock().time;
}

std::vector<bool> QuantityMeter::needed_for(std::span<const OutputField> fields) const {
  std::vector<bool> needed(columns_.size());
  for (const OutputField& field : fields) {
    if (field.kind == OutputField::Kind::quantity) needed[field.slot] = true;
  }
  for (std::size_t n = columns_.size(); n-- > 0;) {
    for (std::size_t used = 0; used < n && needed[n]; ++used)
      needed[used] = needed[used] || columns_[n].formula.uses(columns_[used].variable());
  }
  return needed;
}

void QuantityMeter::run_plugins(const Patch& part, const std::vector<bool>& needed,
                                const ConstView& primitives, Workspace& space) const {
  const Clock& clock = stepper_.clock();
  for (int n = 0, first = 0, done = -1; n < std::ssize(columns_) && columns_[n].plugin >= 0; ++n) {
    if (columns_[n].plugin != columns_[first].plugin) first = n;
    if (!needed[n] || std::exchange(done, first) == first) continue;
    const Quantity& plugin = *plan_.run.quantities[columns_[n].plugin];
    QuantityTask task{part.tile, clock.time, primitives.shifted(part.offset),
                      values_.view().from(first).shifted(part.offset)};
    if (!plugin.needs_step()) {
      plugin.compute(task);
      continue;
    }
    const bool stepped = earlier_step_ == clock.step - 1;
    const Forces start(plan_, stepper_.resistivity(), part, stepped ? earlier_time_ : clock.time,
                       stepped ? earlier_.view().shifted(part.offset) : task.primitives, space);
    const Forces end(plan_, stepper_.resistivity(), part, clock.time, task.primitives, space);
    task.step = {start.moment, end.moment};
    plugin.compute(task);
  }
}

void QuantityMeter::run_formulas(const Patch& part, const std::vector<bool>& needed,
                                 const ConstView& primitives) const {
  if (columns_.back().plugin >= 0) return;
  std::vector<double> variables;
  for_each_cell(part.tile, [&](const Index& at) {
    const Index cell = plus(part.offset, at);
    const Vec3 position = part.tile.center(at);
    set_plasma_variables(plan_.run.settings, stepper_.clock().time, state_at(primitives, cell),
                         primitives.shifted(cell), variables);
    for (int n = 0; n < std::ssize(columns_); ++n) {
      if (needed[n] && columns_[n].plugin < 0)
        values_.view()(n, cell) = columns_[n].formula(position, variables);
      variables.push_back(needed[n] ? values_.view()(n, cell) : 0);
    }
  });
}

ConstView QuantityMeter::measure(std::span<const OutputField> fields, std::span<const Box> boxes) {
  const std::vector<bool> needed = needed_for(fields);
  if (std::count(needed.begin(), needed.end(), true) == 0) return {};
  const ConstView primitives = stepper_.primitives();
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    for (const Box& box : boxes) {
      Box own{minus(box.begin, patch.offset), minus(box.end, patch.offset)};
      for (int axis = 0; axis < 3; ++axis) {
        own.begin[axis] = std::max(own.begin[axis], 0);
        own.end[axis] = std::max(own.begin[axis], std::min(own.end[axis], patch.tile.cells[axis]));
      }
      if (own.size() == 0) continue;
      run_plugins(patch.part(own.begin, own.end), needed, primitives, space);
      run_formulas(patch.part(own.begin, own.end), needed, primitives);
    }
  });
  team_.rethrow();
  return values_.view();
}

std::vector<double> QuantityMeter::integrals() {
  const std::vector<OutputField>& fields = plan_.run.settings.output.integrals;
  if (fields.empty()) return {};
  const ConstView own = measure(fields, std::array{Box{{0, 0, 0}, plan_.domain.cells}});
  const ConstView primitives = stepper_.primitives();
  std::vector<double> by_tile(team_.patches().size() * fields.size());
  team_.for_each_patch([&](const Patch& patch, Workspace&) {
    for (std::size_t n = 0; n < fields.size(); ++n) {
      const ConstView& source = fields[n].kind == OutputField::Kind::quantity ? own : primitives;
      double sum = 0;
      for_each_index(patch.offset, plus(patch.offset, patch.tile.cells), [&](const Index& cell) {
        if (!body_.contains(cell))
          sum += metrics_.volume(cell) * field_value(fields[n], plan_.physics(), source, cell);
      });
      by_tile[patch.number * fields.size() + n] = sum;
    }
  });
  std::vector<double> sums(fields.size());
  for (std::size_t n = 0; n < by_tile.size(); ++n) sums[n % fields.size()] += by_tile[n];
  world::sum(sums);
  return sums;
}

}  // namespace relplasma
