#include "solver/plan/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relplasma {
namespace {

constexpr double rounding = 1e-12;

double total(const std::vector<double>& weights) {
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}
double transport_time(const Stage& stage) { return total(stage.transport); }
double source_time(const Stage& stage) { return total(stage.source) + stage.implicit; }

void check(const std::vector<Stage>& stages) {
  if (stages.size() < 2) throw InputError("the integrator needs a first stage and a last");
  for (std::size_t n = 0; n < stages.size(); ++n) {
    const Stage& stage = stages[n];
    if (stage.transport.size() != n || stage.source.size() != n) {
      throw InputError(fmt::format(
          "the integrator's stage {0} needs {0} transport and {0} source weights, not {1} and {2}",
          n, stage.transport.size(), stage.source.size()));
    }
    if (!std::isfinite(transport_time(stage) + source_time(stage)) || stage.implicit < 0) {
      throw InputError(fmt::format(
          "the integrator's stage {} has a weight that is not finite, or a negative implicit one",
          n));
    }
  }
  const Stage& last = stages.back();
  if (std::abs(transport_time(last) - 1) > rounding || std::abs(source_time(last) - 1) > rounding) {
    throw InputError(
        fmt::format("the weights of the integrator's last stage must sum to 1, not {} (transport) "
                    "and {} (source)",
                    transport_time(last), source_time(last)));
  }
}

int transport_order(const std::vector<Stage>& stages) {
  double second = 0, bushy = 0, tall = 0;
  for (std::size_t n = 0; n + 1 < stages.size(); ++n) {
    const double weight = stages.back().transport[n];
    second += weight * transport_time(stages[n]);
    bushy += weight * std::pow(transport_time(stages[n]), 2);
    for (std::size_t m = 0; m < n; ++m)
      tall += weight * stages[n].transport[m] * transport_time(stages[m]);
  }
  constexpr double tolerance = 1e-6;  // weights may be given as decimals
  if (std::abs(second - 1.0 / 2) > tolerance) return 1;
  return std::abs(bushy - 1.0 / 3) + std::abs(tall - 1.0 / 6) > tolerance ? 2 : 3;
}

}  // namespace

Schedule make_schedule(const std::vector<Stage>& stages, Storage storage) {
  check(stages);
  const int count = static_cast<int>(stages.size());
  Schedule schedule{.storage = storage, .order = transport_order(stages)};
  std::vector<int> spare;
  const auto take = [&] {
    if (spare.empty()) return schedule.arrays++;
    const int array = spare.back();
    spare.pop_back();
    return array;
  };
  const auto release = [&](int array) {
    if (array > Schedule::primitives) spare.push_back(array);
  };

  std::vector<int> base(count, Schedule::state);
  int input = Schedule::primitives;
  for (int n = stages[0].implicit > 0 ? 0 : 1; n < count; ++n) {
    const bool in_place = storage == Storage::in_place && n > 1;
    const auto place_of = [&](int stage) { return in_place ? base[stage] : take(); };
    StagePlan stage{.index = n,
                    .last = n == count - 1,
                    .output = n == 0 && storage == Storage::separate ? input : place_of(n),
                    .implicit = stages[n].implicit,
                    .source_time = source_time(stages[n])};
    for (int later = n; later < (n > 0 ? count : 1); ++later) {
      const Stage& weights = stages[later];
      StagePlan::Sum sum{.base = base[later], .out = later > n ? place_of(later) : -1};
      if (n > 0) {
        sum.transport = weights.transport[n - 1];
        sum.held = transport_time(weights);
        sum.input_source = n == 1 || stages[n - 1].implicit == 0 ? weights.source[n - 1] : 0;
      }
      sum.source = later > n ? weights.source[n] : stage.implicit;
      base[later] = sum.out;
      schedule.with_totals.insert(sum.out);
      schedule.subtracts_transport |= sum.transport < 0;
      stage.adds_input_source |= sum.input_source != 0;
      stage.sums.push_back(sum);
    }
    if (n > 0) {
      stage.input = input;
      stage.input_implicit = stages[n - 1].implicit;
      stage.input_source_time = source_time(stages[n - 1]);
      stage.input_transport_time = transport_time(stages[n - 1]);
      stage.input_source_weight = stages.back().source[n - 1];
      schedule.weights_agree &=
          std::abs(stage.sums.back().transport - stage.input_source_weight) <= rounding;
      release(input);
      for (const StagePlan::Sum& sum : stage.sums) release(in_place ? -1 : sum.base);
    }
    input = stage.output;
    schedule.most_implicit = std::max(schedule.most_implicit, stage.implicit);
    schedule.stages.push_back(stage);
  }
  schedule.with_totals.erase(-1);
  return schedule;
}

}  // namespace relplasma
