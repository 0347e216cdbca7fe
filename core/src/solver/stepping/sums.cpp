#include "solver/stepping/sums.hpp"

#include "kernels/fluid/totals.hpp"

namespace relplasma {

void Sums::add(const ConstView& rates, Weight weight, double span, int first, int end,
               int first_total) {
  const int totals = rows_.plan.totals;
  terms_.at(count_) = {rates, first, end};
  total_terms_[count_] = {rates, totals + first_total, totals + 4};
  weights_[count_++] = {weight, span};
}

void Sums::add_solved(const ConstView& source, Weight weight, double implicit) {
  for (const int s : {0, 1})
    add(source, weight, 1 / implicit, slot::fluid(s) + 1, slot::fluid(s + 1));
  add(source, weight, 1 / implicit, slot::e, slot::extra, 1);
}

void Sums::write(std::span<const StagePlan::Sum> sums, const View& own) const {
  const TileStage& t = rows_;
  const Timed timed(t.space, Kernel::combine);
  const std::span tasks(t.space.sums.data(), sums.size());
  for (std::size_t n = 0; n < sums.size(); ++n) {
    tasks[n].base = t.array(sums[n].base);
    tasks[n].out = sums[n].out < 0 ? own : t.array(sums[n].out);
    for (int term = 0; term < count_; ++term)
      tasks[n].weights[term] = sums[n].*weights_[term].first * weights_[term].second;
  }
  kernels::combine(t.cells(), 0, t.plan.transported, std::span(terms_).first(count_), tasks);
  if (!t.plan.has_totals()) return;
  const auto totals_of = [&](int array) { return t.of(t.context.arrays.totals[array].view()); };
  for (std::size_t n = 0; n < sums.size(); ++n) {
    tasks[n].base = sums[n].base == Schedule::state ? t.space.opened : totals_of(sums[n].base);
    tasks[n].out = sums[n].out < 0 ? own.from(t.plan.totals) : totals_of(sums[n].out);
  }
  kernels::combine(t.cells(), t.plan.totals, 4, std::span(total_terms_).first(count_), tasks);
}

View Sums::write_own() const {
  const TileStage& t = rows_;
  if (t.plan.has_totals() && t.stage.sums[0].base == Schedule::state) {
    const Timed timed(t.space, Kernel::totals);
    kernels::open_totals(t.physics().kappa, t.cells(), t.array(Schedule::state), t.plan.debt,
                         t.space.opened);
  }
  if (count_ == 0 && !t.plan.has_totals()) return t.array(t.stage.sums[0].base);
  const View start = t.stage.last && !t.solves() ? t.array(t.stage.output) : t.space.start;
  write(std::span(t.stage.sums).first(1), start);
  return start;
}

void Sums::write_later() const {
  if (rows_.stage.sums.size() > 1) write(std::span(rows_.stage.sums).subspan(1), {});
}

}  // namespace relplasma
