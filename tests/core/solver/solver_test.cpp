#include "solver/solver.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <cstdlib>
#include <valarray>

#include "parallel/field.hpp"
#include "solver/plan/schedule.hpp"

namespace {
std::atomic<long> allocations{0};
}

// The sanitizers bring their own allocator.
#ifndef __SANITIZE_ADDRESS__
extern "C" void* __libc_malloc(std::size_t size);  // NOLINT(bugprone-reserved-identifier)
extern "C" void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}
#endif

namespace relplasma {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

void run_to_end(Solver& solver, double end) {
  while (solver.clock().time < end) {
    solver.plan_step(end);
    solver.take_step(true);
  }
}

TEST(Solver, AllocatesNothingWhileStepping) {
  for (const char* setting : {"integrator.name=imex_ssp2", "integrator.name=ssp_rk2",
                              "maxwell.name=phm", "scheme.preset=accurate"}) {
    const long at_start = allocations;
    const Case run =
        load_case({.overrides = {"problem.name=orszag_tang", "mesh.cells=24 40", setting}});
    if (allocations == at_start) GTEST_SKIP() << "this build can't count allocations";
    Solver solver(run, 2);
    solver.initialize();
    const long before = allocations;
    run_to_end(solver, 0.02);
    EXPECT_EQ(allocations, before) << setting;
    solver.diagnose();
    EXPECT_EQ(allocations, before + 1) << setting << ": only the budget that it returns";
  }
}

TEST(Field, LastVectorOfARowSparesTheNextRow) {
  for (int cells = 1; cells < 50; ++cells) {
    for (int ghosts = 1; ghosts < 5; ++ghosts) {
      const Field field({2, {cells, 2, 1}, ghosts, 1});
      const int last_written = (cells - 1) / 8 * 8 + row_padding;
      EXPECT_LT(field.view().at(0, last_written, 0, 0), field.view().at(0, -ghosts, 1, 0)) << cells;
    }
  }
}

class GivenStages : public TimeIntegrator {
 public:
  explicit GivenStages(std::vector<Stage> stages) : stages_(std::move(stages)) {}
  [[nodiscard]] std::vector<Stage> stages() const override { return stages_; }
  [[nodiscard]] double default_cfl(int /*dimension*/) const override { return 0.5; }

 private:
  std::vector<Stage> stages_;
};

// The change of the solution on one mesh as the step is halved twice shows the order in time alone.
double order_in_time(const std::vector<Stage>& stages) {
  std::vector<std::valarray<double>> values;
  for (const char* cfl : {"time.cfl=0.1", "time.cfl=0.05", "time.cfl=0.025"}) {
    Case run = load_case({.overrides = {"problem.name=circular_wave", "mesh.cells=16",
                                        "fluid.limiter=none", "maxwell.limiter=none", cfl}});
    run.integrator = std::make_unique<GivenStages>(stages);
    Solver solver(run, 1);
    solver.initialize();
    run_to_end(solver, 0.25);
    values.emplace_back(solver.conserved().at(slot::e + 1, 0, 0, 0), 16);
    EXPECT_LT(solver.diagnose().ampere.max, 1e-13);
  }
  return std::log2(std::abs(values[0] - values[1]).sum() / std::abs(values[1] - values[2]).sum());
}

TEST(Solver, RunsIntegratorsOfAnyNumberOfStages) {
  EXPECT_NEAR(order_in_time({{}, {{1}, {0}, 1}}), 1, 0.2);
  EXPECT_NEAR(order_in_time({{},
                             {{1}, {1}},
                             {{0.25, 0.25}, {0.25, 0.25}},
                             {{1.0 / 6, 1.0 / 6, 2.0 / 3}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}}),
              3, 0.2);
  // ARS(2,3,3) of Ascher, Ruuth and Spiteri.
  const double g = (3 + std::sqrt(3.0)) / 6;
  EXPECT_NEAR(order_in_time({{},
                             {{g}, {0}, g},
                             {{g - 1, 2 - 2 * g}, {0, 1 - 2 * g}, g},
                             {{0, 0.5, 0.5}, {0, 0.5, 0.5}}}),
              3, 0.3);
}

TEST(Schedule, RefusesMalformedStages) {
  const auto refusal = [](const char* part) { return ThrowsMessage<InputError>(HasSubstr(part)); };
  EXPECT_THAT([] { make_schedule({{}}); }, refusal("a first stage and a last"));
  EXPECT_THAT(
      [] {
        make_schedule({{}, {{1}, {}}});
      },
      refusal("stage 1 needs 1 transport and 1 source"));
  EXPECT_THAT([] { make_schedule({{}, {{1}, {0.5}}}); }, refusal("must sum to 1"));
  EXPECT_THAT([] { make_schedule({{}, {{1}, {2}, -1}}); }, refusal("negative implicit"));
}

}  // namespace
}  // namespace relplasma
