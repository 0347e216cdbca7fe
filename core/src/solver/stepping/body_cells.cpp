#include "solver/stepping/body_cells.hpp"

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

struct Totals {
  double energy;
  Vec3 momentum;
};

Totals totals_of(double kappa, const ConstView& conserved, const Index& cell) {
  const Vec3 b = vector_at(conserved.from(slot::b), cell),
             e = vector_at(conserved.from(slot::e), cell);
  Totals sum{(dot(b, b) + dot(e, e)) / (2 * kappa), 1 / kappa * cross(e, b)};
  for (const int first : {slot::ion, slot::electron}) {
    sum.energy += conserved(first + 4, cell);
    sum.momentum = sum.momentum + vector_at(conserved.from(first + 1), cell);
  }
  return sum;
}

// The last stage's sum is what the cell would hold if it were no part of the body.
void count_gain(const TileStage& t, const ConstView& sum, const Index& cell) {
  const MetricArrays& metrics = t.context.metrics;
  const Index own = plus(t.patch.offset, cell);
  const ConstView before = t.array(Schedule::state);
  const double volume = metrics.volume(own);
  const Metric metric = metrics.metric(own);
  for (const int s : {0, 1}) {
    t.shares[Ledger::body_mass + s] -=
        volume * (sum(slot::fluid(s), cell) - before(slot::fluid(s), cell));
  }
  const Totals old = totals_of(t.physics().kappa, before, cell);
  const Vec3 impulse = volume * (vector_at(sum.from(t.plan.totals + 1), cell) - old.momentum);
  t.shares[Ledger::body_energy] -= volume * metric.lapse * (sum(t.plan.totals, cell) - old.energy) +
                                   metric.drag * metric.scale.z * impulse.z;
  Ledger::push_body(t.shares, t.tile().center(cell), metric.scale, impulse);
}

}  // namespace

void empty_body(const TileStage& t, const View& start) {
  const Body& body = t.context.body;
  if (!body.region().present()) return;
  const Timed timed(t.space, Kernel::body);
  body.region().for_each_inside(t.patch, [&](const Index& cell, std::size_t n) {
    if (t.stage.last) count_gain(t, start, cell);
    const Vec3 b = vector_at(start.from(slot::b), cell);
    store_conserved(t.physics(), body.matter().at_rest(t.patch.number, n, b), start, cell);
    start(t.plan.totals, cell) = totals_of(t.physics().kappa, start, cell).energy;
    for (int k = 1; k < 4; ++k) start(t.plan.totals + k, cell) = 0;
  });
}

void impose_body(const TileStage& t) {
  const Body& body = t.context.body;
  if (!body.region().present()) return;
  const Timed timed(t.space, Kernel::body);
  const View out = t.array(t.stage.output);
  body.region().for_each_inside(t.patch, [&](const Index& cell, std::size_t n) {
    const State state = body.matter().state(t.patch.number, n, vector_at(out.from(slot::b), cell));
    if (t.stage.last) {
      store_conserved(t.physics(), state, out, cell);
    } else {
      store_primitives(state, out, cell);
    }
    out(t.plan.debt, cell) = 0;
  });
}

}  // namespace relplasma
