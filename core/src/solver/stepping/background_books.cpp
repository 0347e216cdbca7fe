#include "solver/stepping/background_books.hpp"

#include "solver/stepping/outflow.hpp"

namespace relplasma {
namespace {

void count_force(const TileStage& t, const kernels::CurvedFieldTask& task) {
  const View force = task.scratch;
  kernels::background_force(task, force);
  const ConstView m = task.cells.metric;
  for_each_cell(t.tile(), [&](const Index& cell) {
    Ledger::push_body(t.shares, t.tile().center(cell), vector_at(m.from(metric::scale), cell),
                      t.transport_span() * m(metric::share, cell) * vector_at(force, cell));
  });
}

}  // namespace

void count_background(const TileStage& t, const kernels::CurvedFieldTask& task, double stored) {
  if (task.cells.vacuum.data == nullptr) return;
  const double leaving = background_outflow(t, kernels::field_forms(task, 0).lines);
  t.shares[Ledger::outflow] += t.transport_span() * leaving;
  t.shares[Ledger::body_energy] += t.transport_span() * (stored + leaving);
  if (t.context.attempt.track_ampere) count_force(t, task);
}

}  // namespace relplasma
