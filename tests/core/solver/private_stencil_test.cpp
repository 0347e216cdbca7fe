// A private Maxwell scheme that opts in to the charge flux and the totals.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "solver/solver.hpp"

namespace relplasma {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Second-order differences with the damping of third-order upwinding, in plain code.
class SecondOrder : public MaxwellScheme {
 public:
  static constexpr FaceStencil own{.mean = {0.5, 0}, .damping = {0.25, -1.0 / 12, 0}};

  explicit SecondOrder(const FaceStencil& claimed) : claimed_(claimed) {}
  [[nodiscard]] int ghost_width() const override { return 2; }
  [[nodiscard]] std::optional<FaceStencil> face_stencil() const override { return claimed_; }

  void field_rates(const MaxwellTask& task) const override {
    for_each_cell(task.tile, [&](const Index& cell) {
      std::array<Vec3, 2> rate;
      for (int axis = 0; axis < task.tile.mesh.dimension; ++axis) {
        const double scale = 1 / task.tile.mesh.spacing(axis);
        Vec3 normal;
        normal[axis] = 1;
        for (const int field : {0, 1}) {
          const auto f = [&](int offset) {
            return vector_at(task.fields.from(3 * field), neighbour(cell, axis, offset));
          };
          const Vec3 curl = cross(normal, (scale / 2) * (f(1) - f(-1)));
          rate[1 - field] = field == 0 ? rate[1] + curl : rate[0] - curl;
          rate[field] =
              rate[field] - (scale / 12) * (f(2) + f(-2) - 4.0 * (f(1) + f(-1)) + 6.0 * f(0));
        }
      }
      for (int v = 0; v < 6; ++v) task.rates(v, cell) = rate[v / 3][v % 3];
    });
  }

 private:
  FaceStencil claimed_;
};

/// A stiff plasma with unequal masses that drifts through loops of field.
Case drifting_loops(const FaceStencil& claimed) {
  Case run = load_case(
      {.overrides = {"problem.name=custom", "problem.rho_ion=1", "problem.rho_electron=1/25",
                     "problem.p_ion=1", "problem.p_electron=1", "problem.vx_ion=0.9",
                     "problem.vx_electron=0.9", "problem.az=0.001*sin(2*pi*x)*sin(2*pi*y)",
                     "problem.ez=0.9*0.002*pi*cos(2*pi*x)*sin(2*pi*y)", "ion.charge_to_mass=100",
                     "electron.charge_to_mass=-2500", "mesh.cells=16 12", "time.cfl=0.8"}});
  run.maxwell = std::make_unique<SecondOrder>(claimed);
  return run;
}

TEST(PrivateStencil, GetsTheChargeFluxAndTheTotals) {
  const Case run = drifting_loops(SecondOrder::own);
  Solver solver(run, 1);
  solver.initialize();
  const Diagnostics start = solver.diagnose();
  while (solver.clock().step < 400) {
    solver.plan_step(100);
    solver.take_step(false);
  }
  const Diagnostics end = solver.diagnose();
  EXPECT_NEAR(end.energy_total / start.energy_total, 1, 1e-12);
  EXPECT_NEAR(end.momentum.x / start.momentum.x, 1, 1e-12);
  EXPECT_LT(end.div_b.max, 1e-14);
  EXPECT_NEAR(end.lorentz_max, 1 / std::sqrt(1 - 0.81), 1e-4);
  EXPECT_NEAR(end.entropy / start.entropy, 1, 1e-3);
}

TEST(PrivateStencil, GetsAWarningIfItDampsTooFastForTheFluxOnceAStep) {
  Case run = drifting_loops(SecondOrder::own);
  EXPECT_THAT(check_case(run), testing::IsEmpty());
  run.settings.time.cfl = 1;
  EXPECT_THAT(check_case(run), testing::ElementsAre(HasSubstr("above time.cfl = 0.938")));
}

TEST(PrivateStencil, IsRefusedIfTheRatesDontFollowIt) {
  for (const FaceStencil& claimed : {FaceStencil{{7.0 / 12, -1.0 / 12}, SecondOrder::own.damping},
                                     FaceStencil{SecondOrder::own.mean, {0.25, 0, 0}}}) {
    EXPECT_THAT([&] { check_case(drifting_loops(claimed)); },
                ThrowsMessage<InputError>(HasSubstr("field_rates() don't follow")));
  }
}

}  // namespace
}  // namespace relplasma
