// The implicit stage that keeps total momentum and energy.
#include "kernels/fluid/totals.hpp"
#include "kernels/coupling/implicit.hpp"

#include "support/kernel_test.hpp"

namespace relplasma {
namespace {

using Long = long double;
constexpr int debt_slot = slot::extra;
constexpr int totals = debt_slot + 1;
constexpr int length = 1003;  // not a whole number of vectors
constexpr Index cells{length, 1, 1};

/// The energy and momentum of the fluids and the field.
std::array<Long, 4> held(const State& s, const Physics& physics) {
  const FluidVector ion = conserved(s.ion, physics.ion.gamma);
  const FluidVector electron = conserved(s.electron, physics.electron.gamma);
  std::array<Long, 4> sum{(dot(s.b, s.b) + dot(s.e, s.e)) / (2 * physics.kappa)};
  sum[0] += Long{ion[4]} + electron[4];
  for (int a = 0; a < 3; ++a)
    sum[1 + a] = Long{ion[1 + a]} + electron[1 + a] + cross(s.e, s.b)[a] / physics.kappa;
  return sum;
}

class TotalsTest : public KernelTest {
 protected:
  /// A nearly neutral plasma near the MHD state, up to a Lorentz factor of 100 and a
  /// magnetisation of 1e6.
  State random_plasma(const Physics& physics) {
    const Fluid flow = random_fluid(30, 100);
    const double sigma = log_uniform(1e-3, 1e6);
    const Vec3 b = random_vector(std::sqrt(physics.kappa * sigma * flow.rho));
    const auto part = [&](int s) {
      const Vec3 u = flow.u + random_vector(log_uniform(1e-6, 0.3));
      const double mass = flow.rho * flow.lorentz() * physics.neutral_share(s);
      return Fluid{mass / std::sqrt(1 + dot(u, u)), u, flow.p * uniform(0.1, 1)};
    };
    return {
        part(0), part(1), b,
        random_vector(log_uniform(1e-6, 1e-2) * std::sqrt(flow.rho)) - cross(flow.velocity(), b)};
  }

  /// The totals differ from what the cells hold by up to `remainder` of the fluids' energy.
  void fill(const Physics& physics, double remainder) {
    for (int i = 0; i < length; ++i) {
      const State s = states[i] = random_plasma(physics);
      for (int v = 0; v < 5; ++v) {
        start(slot::ion + v, i, 0, 0) = conserved(s.ion, physics.ion.gamma)[v];
        start(slot::electron + v, i, 0, 0) = conserved(s.electron, physics.electron.gamma)[v];
      }
      for (int a = 0; a < 3; ++a) {
        start(slot::b + a, i, 0, 0) = s.b[a];
        start(slot::e + a, i, 0, 0) = s.e[a];
      }
      start(debt_slot, i, 0, 0) = 0;
    }
    kernels::open_totals(physics.kappa, cells, start, debt_slot, start.from(totals));
    for (int i = 0; i < length; ++i) {
      const double energy = start(slot::ion + 4, i, 0, 0) + start(slot::electron + 4, i, 0, 0);
      const double size = remainder * log_uniform(1e-6, 1) * energy;
      for (int n = 0; n < 4; ++n) start(totals + n, i, 0, 0) += size * uniform(-1, 1);
    }
  }

  [[nodiscard]] std::optional<kernels::FailedCell> solve(const Physics& physics, double tau) const {
    kernels::SolveTask task{physics, tau, cells, start, solved};
    task.totals = totals;
    task.debt = debt_slot;
    task.failed = troubled.view();
    return kernels::solve_implicit(task);
  }

  void check(const Physics& physics, double tau, double remainder, int most_failures = 0) {
    fill(physics, remainder);
    troubled.clear();
    const bool failed = solve(physics, tau).has_value();
    const double* flags = troubled.view().at(0, 0, 0, 0);
    const auto failures = std::count(flags, flags + length, 1.0);
    ASSERT_EQ(failed, failures > 0);
    ASSERT_LE(failures, most_failures);
    for (int i = 0; i < length; ++i) {
      if (flags[i] != 0) continue;
      const State s = state_at(solved, {i, 0, 0});
      ASSERT_GT(std::min({s.ion.rho, s.ion.p, s.electron.rho, s.electron.p}), 0) << i;
      const double mass = start(slot::ion, i, 0, 0) + start(slot::electron, i, 0, 0);
      const double debt = mass * solved(debt_slot, i, 0, 0);
      ASSERT_LE(debt, 0) << i;
      debtors += debt < 0 ? 1 : 0;
      const std::array<Long, 4> found = held(s, physics);
      for (int n = 0; n < 4; ++n) {
        const double error = static_cast<double>(found[n] - start(totals + n, i, 0, 0));
        // Primitives give the inertia only to the rounding of 1 - v^2.
        const double lorentz = std::max(s.ion.lorentz(), s.electron.lorentz());
        const double tolerance = n == 0 ? 1e-9 : physics.resistivity > 0 ? 1e-10 : 1e-11;
        ASSERT_NEAR(error + (n == 0 ? debt : 0), 0,
                    (tolerance + 1e-14 * lorentz * lorentz) * static_cast<double>(found[0]))
            << "cell " << i << ", total " << n << ", Lorentz factor " << lorentz;
      }
      ASSERT_NEAR(s.ion.rho * s.ion.lorentz() / start(slot::ion, i, 0, 0), 1, 1e-10) << i;
    }
    if (!failed) check_closing(physics);
  }

  /// What the iteration has left of the energy, the step's end gives to the fluids or the debt.
  void check_closing(const Physics& physics) const {
    const std::vector<double> energies(&start(totals, 0, 0, 0), &start(totals, length, 0, 0));
    kernels::adopt_solution(physics, cells, solved, start, start);
    kernels::close_totals(physics.kappa, cells, start.from(totals), start, debt_slot);
    ASSERT_FALSE(kernels::find_inadmissible(cells, start));
    for (int i = 0; i < length; ++i) {
      const Vec3 b = vector_at(start.from(slot::b), {i, 0, 0});
      const Vec3 e = vector_at(start.from(slot::e), {i, 0, 0});
      const double sum = start(slot::ion + 4, i, 0, 0) + start(slot::electron + 4, i, 0, 0) +
                         (dot(b, b) + dot(e, e)) / (2 * physics.kappa);
      ASSERT_NEAR(sum + start(debt_slot, i, 0, 0), energies[i], 2e-15 * sum) << i;
    }
  }

  Field start_memory{{1, cells, 0, totals + 4}};
  Field solved_memory{{1, cells, 0, totals + 4}};
  Field troubled{{1, cells, 0, 1}};
  View start = start_memory.view();
  View solved = solved_memory.view();
  std::vector<State> states{length};
  int debtors = 0;
};
RELPLASMA_AT_EVERY_WIDTH(TotalsTest);

TEST_P(TotalsTest, TheStageKeepsTheTotalsAndAPositivePressure) {
  int solves = 0;
  for (const double r : {1e-2, 1.0, 1e2, 1e4, 1e8}) {
    for (const double mass_ratio : {1.0, 1836.0}) {
      for (const double remainder : {0.0, 0.1}) {
        SCOPED_TRACE(testing::Message() << "r = " << r << ", mass ratio " << mass_ratio
                                        << ", remainder " << remainder);
        check({{r, 5.0 / 3}, {-r * mass_ratio, 4.0 / 3}, 4 * pi}, 0.1, remainder);
        solves += length;
      }
    }
  }
  // Both branches have been met: heat, and debt.
  EXPECT_GT(debtors, solves / 10);
  EXPECT_LT(debtors, solves * 9 / 10);
}

TEST_P(TotalsTest, FrictionKeepsThemToo) {
  for (const double resistivity : {1e-6, 1e-2, 1e2}) {
    for (const double r : {1.0, 1e2, 1e5}) {
      for (const double mass_ratio : {1.0, 25.0}) {
        SCOPED_TRACE(testing::Message()
                     << "eta = " << resistivity << ", r = " << r << ", mass ratio " << mass_ratio);
        // With or without the totals, a strong friction defeats the solve in a few of the fastest
        // or most magnetised cells. It must say so; the step is then retried.
        check({{r, 5.0 / 3}, {-r * mass_ratio, 4.0 / 3}, 1, resistivity}, 0.1, 1e-3,
              resistivity * r * r > 1 ? length / 50 : 0);
      }
    }
  }
}

TEST_P(TotalsTest, MissingEnergyBecomesDebtAndSpareEnergyHeat) {
  const Physics physics{{1, 5.0 / 3}, {-4, 4.0 / 3}, 4 * pi};
  for (const double change : {-0.9, 0.5}) {
    fill(physics, 0);
    for (int i = 0; i < length; ++i) {
      ASSERT_NEAR(start(totals, i, 0, 0) / static_cast<double>(held(states[i], physics)[0]), 1,
                  1e-14);
      start(totals, i, 0, 0) *= 1 + change;
    }
    ASSERT_FALSE(solve(physics, 0));
    for (int i = 0; i < length; ++i) {
      const State s = state_at(solved, {i, 0, 0});
      if (change > 0) {
        ASSERT_EQ(solved(debt_slot, i, 0, 0), 0) << i;
        ASSERT_GT(s.ion.p, states[i].ion.p) << i;
      } else {
        ASSERT_NEAR(s.ion.lorentz() / states[i].ion.lorentz(), 1, 1e-4) << i;
        ASSERT_LT(solved(debt_slot, i, 0, 0), 0) << i;
      }
    }
    kernels::close_totals(physics.kappa, cells, start.from(totals), start, debt_slot);
    for (int i = 0; i < length; ++i) {
      const auto energy = static_cast<double>(held(states[i], physics)[0]);
      const double gained = start(slot::ion + 4, i, 0, 0) + start(slot::electron + 4, i, 0, 0) -
                            conserved(states[i].ion, physics.ion.gamma)[4] -
                            conserved(states[i].electron, physics.electron.gamma)[4];
      ASSERT_NEAR(start(debt_slot, i, 0, 0) / energy, std::min(change, 0.0), 1e-14) << i;
      ASSERT_NEAR(gained / energy, std::max(change, 0.0), 1e-14) << i;
    }
  }
}

}  // namespace
}  // namespace relplasma
