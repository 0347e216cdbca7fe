// The recovery of primitives, the source and its implicit solve.
#include "kernels/fluid/primitives.hpp"
#include "kernels/coupling/implicit.hpp"

#include "kernels/coupling/source.hpp"
#include "support/kernel_test.hpp"

namespace relplasma {
namespace {

using Long = long double;
using Sixteen = std::array<double, 16>;

/// A row of cells, not a whole number of vectors long.
struct Row {
  static constexpr int length = 1003;
  static constexpr Index cells{length, 1, 1};
  Field field;
  View view;

  Row() : field({1, {length, 1, 1}, 0, 16}), view(field.view()) {}

  void set(int i, const Sixteen& values) const {
    for (int v = 0; v < 16; ++v) view(v, i, 0, 0) = values[v];
  }
  [[nodiscard]] Sixteen operator[](int i) const {
    Sixteen values{};
    for (int v = 0; v < 16; ++v) values[v] = view(v, i, 0, 0);
    return values;
  }
  [[nodiscard]] State state(int i) const { return state_at(view, {i, 0, 0}); }
};

Sixteen to_conserved(const State& s, const Physics& physics) {
  const FluidVector i = conserved(s.ion, physics.ion.gamma);
  const FluidVector e = conserved(s.electron, physics.electron.gamma);
  return {i[0], i[1], i[2],  i[3],  i[4],  e[0],  e[1],  e[2],
          e[3], e[4], s.b.x, s.b.y, s.b.z, s.e.x, s.e.y, s.e.z};
}

/// The source in the paper's form, with Phi weighted by r^2.
std::array<Long, 16> paper_source(const State& s, const Physics& physics) {
  std::array<Long, 16> source{};
  std::array<Long, 4> current{};
  std::array<Long, 4> flow{};
  Long omega2 = 0;
  for (const int n : {0, 1}) {
    const Fluid& f = n == 0 ? s.ion : s.electron;
    const Long r = physics.species(n).charge_to_mass;
    const std::array<Long, 4> u{
        f.u.x, f.u.y, f.u.z,
        std::sqrt(1.0L + 1.0L * f.u.x * f.u.x + 1.0L * f.u.y * f.u.y + 1.0L * f.u.z * f.u.z)};
    for (int a = 0; a < 3; ++a) {
      const int b = (a + 1) % 3;
      const int c = (a + 2) % 3;
      source[5 * n + 1 + a] = r * f.rho * (u[3] * s.e[a] + u[b] * s.b[c] - u[c] * s.b[b]);
      source[5 * n + 4] += r * f.rho * u[a] * s.e[a];
    }
    for (int a = 0; a < 4; ++a) {
      current[a] += r * f.rho * u[a];
      flow[a] += r * r * f.rho * u[a];
    }
    omega2 += r * r * f.rho;
  }
  for (int a = 0; a < 3; ++a) source[slot::e + a] = -physics.kappa * current[a];
  const Long charge =
      (flow[3] * current[3] - flow[0] * current[0] - flow[1] * current[1] - flow[2] * current[2]) /
      omega2;
  for (int a = 0; a < 4; ++a) {
    const Long friction = -physics.resistivity * (omega2 * current[a] - charge * flow[a]) /
                          (physics.ion.charge_to_mass - physics.electron.charge_to_mass);
    source[1 + a] += friction;
    source[6 + a] -= friction;
  }
  return source;
}

class PrimitivesTest : public KernelTest {
 protected:
  Row in;
  Row out;

  /// Solves a row of random states, and checks the equations to within their terms' rounding.
  void check_random_solves(const Physics& physics, double tau, double spread, double most_u) {
    for (int i = 0; i < Row::length; ++i) {
      const double field = log_uniform(1e-3, 3);
      in.set(i, to_conserved({random_fluid(spread, most_u), random_fluid(spread, most_u),
                              random_vector(field), random_vector(field * uniform(0, 1))},
                             physics));
    }
    const auto failed = kernels::solve_implicit({physics, tau, Row::cells, in.view, out.view});
    ASSERT_FALSE(failed) << "cell " << failed->cell[0];
    for (int i = 0; i < Row::length; ++i) {
      const State s = out.state(i);
      const Sixteen start = in[i];
      const Sixteen u = to_conserved(s, physics);
      const auto source = paper_source(s, physics);
      const auto energy = [&](const Sixteen& x) {
        return x[4] + x[9] + (x[13] * x[13] + x[14] * x[14] + x[15] * x[15]) / (2 * physics.kappa);
      };
      const double charge = std::abs(physics.ion.charge_to_mass * u[0]) +
                            std::abs(physics.electron.charge_to_mass * u[5]);
      const double lorentz = std::max(s.ion.lorentz(), s.electron.lorentz());
      const double size = 1 + energy(start) +
                          tau * charge * (20 + physics.resistivity * charge * lorentz * lorentz);
      for (int v = 0; v < 16; ++v) {
        ASSERT_LT(std::abs(u[v] - start[v] - tau * source[v]), 1e-12 * size)
            << "cell " << i << ", variable " << v;
      }
      // This holds with no allowance for stiffness: backward Euler loses |E - E*|^2 / (2 kappa).
      const Vec3 change = s.e - Vec3{start[13], start[14], start[15]};
      ASSERT_NEAR(energy(u) + dot(change, change) / (2 * physics.kappa), energy(start),
                  (physics.resistivity > 0 ? 1e-10 : 1e-11) * energy(start))
          << i;
    }
  }
};
RELPLASMA_AT_EVERY_WIDTH(PrimitivesTest);

struct Reference {
  Physics physics;
  double tau;
  FluidVector ion, electron;
  Sixteen start, solution, source;
  double source_tolerance;
};

// Computed independently in 50-digit arithmetic: one with friction, one stiff.
const std::array<Reference, 2> references{
    {{{{1, 1.3333333333333333}, {-25, 1.3333333333333333}, 1, 0.01},
      0.01,
      {1.0, 0.3, -0.2, 0.1, 0.5},
      {0.04, -0.5, 0.4, 0.6, 0.2},
      {1.0677078252031311, 0.9603749112352751, -0.6399698244305765, 0.3130275680769144,
       2.9189017632853904, 0.053216538782600284, -0.5647488201253982, 0.4459386437938165,
       0.6676012850778741, 1.2873982367146095, 0.5, 1.0, -0.3, 0.108, -0.206, 0.295},
      {1.0677078252031311, 0.960937042682818, -0.6406246951218787, 0.32031234756093935, 2.92,
       0.053216538782600284, -0.558773657217303, 0.4470189257738424, 0.6705283886607636, 1.2868,
       0.5, 1.0, -0.3, 0.1, -0.2, 0.3},
      {0.0, 0.056213144754290206, -0.06548706913021439, 0.7284779484024922, 0.10982367146095018,
       0.0, 0.5975162908095222, 0.10802819800258957, 0.2927103582889449, -0.059823671460950176, 0.0,
       0.0, 0.0, -0.8, 0.6, 0.5},
      1e-11},
     {{{10000, 1.3333333333333333}, {-10000, 1.3333333333333333}, 1, 0.0},
      0.001,
      {0.5, 3.0, 0.0001, 0.0002, 0.5},
      {0.5, 3.0, -0.0001, -0.0001, 0.4},
      {1.5811388340370367, 23.717924396672146, 0.000474341650211111, 0.0013709156931934426,
       24.500798785, 1.5811388316653285, 19.923007392866307, -0.00034785054296637225,
       -0.00045383266877127424, 20.600624367, 0.0, 1.0, 0.0, 1e-05, 0.00102, -0.94717},
      {1.5811388340370367, 23.71708251055555, 0.0007905694170185183, 0.0015811388340370366,
       24.500000125, 1.5811388316653285, 19.922349278983138, -0.000664078309299438,
       -0.000664078309299438, 20.600000042, 0.0, 1.0, 0.0, 1e-05, 2e-05, -0.94867},
      {0.0, -0.8418861165962963, 0.31622776680740733, 0.21022314084359403, -0.79866, 0.0,
       -0.6581138831665329, -0.3162277663330657, -0.2102456405281637, -0.624325, 0.0, 0.0, 0.0, 0.0,
       -1.0, -1.5},
      1e-9}}};

TEST_P(PrimitivesTest, MatchTheReference) {
  const Index one{1, 1, 1};
  for (const Reference& r : references) {
    const auto expect_primitives = [&] {
      EXPECT_LT(relative_error(as_array(out.state(0).ion), r.ion), 1e-11);
      EXPECT_LT(relative_error(as_array(out.state(0).electron), r.electron), 1e-11);
    };
    in.set(0, r.solution);
    ASSERT_FALSE(kernels::recover(r.physics, one, in.view, out.view, -1));
    expect_primitives();
    const Row rates;
    kernels::add_source({r.physics, one, out.view, rates.view});
    EXPECT_LT(relative_error(rates[0], r.source), r.source_tolerance);

    in.set(0, r.start);
    ASSERT_FALSE(kernels::solve_implicit({r.physics, r.tau, one, in.view, out.view}));
    expect_primitives();
    kernels::adopt_solution(r.physics, one, out.view, in.view, in.view);
    Sixteen solved = in[0];
    EXPECT_LT(relative_error(solved, r.solution), 1e-11);
    for (int v = 0; v < 16; ++v) solved[v] = (solved[v] - r.start[v]) / r.tau;
    EXPECT_LT(relative_error(solved, r.source), r.source_tolerance);
  }
}

TEST_P(PrimitivesTest, AreRecoveredUpToALorentzFactorOfAThousand) {
  for (const double gamma : {1.05, 4.0 / 3, 5.0 / 3, 2.0}) {
    const Physics physics{{0, gamma}, {0, gamma}};
    std::vector<State> states;
    for (int i = 0; i < Row::length; ++i) {
      states.push_back({random_fluid(1e4, 1000), {1, random_vector(1000), log_uniform(1e-4, 1e2)}});
      in.set(i, to_conserved(states[i], physics));
    }
    for (const bool implicit : {false, true}) {
      ASSERT_FALSE(implicit ? kernels::solve_implicit({physics, 1, Row::cells, in.view, out.view})
                            : kernels::recover(physics, Row::cells, in.view, out.view, -1))
          << gamma << implicit;
      for (int i = 0; i < Row::length; ++i) {
        for (const auto species : {&State::ion, &State::electron}) {
          const Fluid& exact = states[i].*species;
          const Fluid found = out.state(i).*species;
          // Rounding the energy changes rho h by that much, over the slope of the root's equation.
          const double enthalpy = exact.rho + gamma / (gamma - 1) * exact.p;
          const double slope = 2 / gamma - 1 + exact.rho / enthalpy + 1 / dot(exact.u, exact.u);
          const double allowed =
              1e-12 + 2e-14 * exact.lorentz() * exact.lorentz() / std::min(slope, 1.0);
          ASSERT_NEAR(found.rho, exact.rho, allowed * exact.rho) << gamma << " " << i;
          ASSERT_NEAR(found.lorentz(), exact.lorentz(), allowed * exact.lorentz())
              << gamma << " " << i;
          ASSERT_NEAR(found.p, exact.p, allowed * enthalpy) << gamma << " " << i;
        }
      }
    }
  }
}

TEST_P(PrimitivesTest, NameTheFirstInadmissibleCell) {
  const Physics physics;
  const Sixteen good = to_conserved({{1, {}, 1}, {1, {}, 1}}, physics);
  const std::array<std::pair<int, double>, 6> faults{
      {{5, -1}, {9, 1}, {9, -3}, {7, 3}, {8, NAN}, {9, INFINITY}}};
  for (const auto& [variable, value] : faults) {
    for (int i = 0; i < Row::length; ++i) in.set(i, good);
    in.view(variable, 1002, 0, 0) = value;
    const auto failed = kernels::recover(physics, Row::cells, in.view, out.view, -1);
    ASSERT_TRUE(failed) << variable << " " << value;
    EXPECT_EQ(failed->cell[0], 1002);
    EXPECT_EQ(failed->species, 1);
  }
}

TEST_P(PrimitivesTest, SourceAgreesWithThePapersForm) {
  const Physics physics{{3, 1.4}, {-40, 1.6}, 4 * pi, 0.3};
  for (int i = 0; i < Row::length; ++i) {
    in.set(i, to_conserved(
                  {random_fluid(10, 5), random_fluid(10, 5), random_vector(1), random_vector(1)},
                  physics));
  }
  const Row rates;
  ASSERT_FALSE(kernels::recover(physics, Row::cells, in.view, out.view, -1));
  kernels::add_source({physics, Row::cells, out.view, rates.view});
  for (int i = 0; i < Row::length; ++i) {
    ASSERT_LT(relative_error(rates[i], paper_source(out.state(i), physics)), 1e-12) << i;
  }
}

TEST_P(PrimitivesTest, FrictionSplitsItsHeatAsAskedAtAnyDrift) {
  const Physics physics{{3, 1.4}, {-40, 1.6}, 1, 0.3};
  for (int i = 0; i < Row::length; ++i)
    in.set(i, to_conserved({random_fluid(10, 5), random_fluid(10, 5)}, physics));
  ASSERT_FALSE(kernels::recover(physics, Row::cells, in.view, out.view, -1));
  for (const double share : {0.0, 0.3, 1.0}) {
    const Row rates;
    kernels::add_source({physics, Row::cells, out.view, rates.view, {}, share});
    for (int i = 0; i < Row::length; ++i) {
      const State s = out.state(i);
      const auto heat = [&](const Fluid& fluid, int first) {
        return fluid.lorentz() * rates[i][first + 4] -
               dot(fluid.u, vector_at(rates.view.from(first + 1), {i, 0, 0}));
      };
      const double relative = s.ion.lorentz() * s.electron.lorentz() - dot(s.ion.u, s.electron.u);
      const double mu = 0.3 * 3 * 40 * s.ion.rho * s.electron.rho;
      const double tolerance = 1e-10 * mu * relative;
      ASSERT_NEAR(heat(s.electron, slot::electron), 2 * share * mu * (relative - 1), tolerance)
          << i;
      ASSERT_NEAR(heat(s.ion, slot::ion), 2 * (1 - share) * mu * (relative - 1), tolerance) << i;
    }
  }
}

TEST_P(PrimitivesTest, ImplicitSolveConvergesAtAnyStiffness) {
  for (const double r : {1e-2, 1.0, 1e2, 1e4, 1e8}) {
    for (const double mass_ratio : {1.0, 1836.0}) {
      SCOPED_TRACE(testing::Message() << "r = " << r << ", mass ratio " << mass_ratio);
      check_random_solves({{r, 5.0 / 3}, {-r * mass_ratio, 4.0 / 3}, 4 * pi}, 0.1, 100, 10);
    }
  }
}

TEST_P(PrimitivesTest, ImplicitSolveConvergesWithAnyFriction) {
  for (const double resistivity : {1e-4, 1e-2, 1.0, 1e4}) {
    for (const double r : {1.0, 1e2, 1e5}) {
      for (const double mass_ratio : {1.0, 25.0}) {
        SCOPED_TRACE(testing::Message()
                     << "eta = " << resistivity << ", r = " << r << ", mass ratio " << mass_ratio);
        // With unequal charges the friction law itself has no solution once the fluids' relative
        // Lorentz factor reaches several, so those states are milder.
        const bool pair = mass_ratio == 1;
        check_random_solves({{r, 5.0 / 3}, {-r * mass_ratio, 4.0 / 3}, 1, resistivity}, 0.1,
                            pair ? 10 : 3, pair ? 3 : 1);
      }
    }
  }
}

TEST_P(PrimitivesTest, ALanesResultIgnoresItsNeighbours) {
  for (const double resistivity : {0.0, 1e-3}) {
    const Physics physics{{30, 5.0 / 3}, {-30, 4.0 / 3}, 1, resistivity};
    check_random_solves(physics, 0.1, 10, 10);
    const Row shifted;
    ASSERT_FALSE(kernels::solve_implicit(
        {physics, 0.1, {1000, 1, 1}, in.view.shifted({3, 0, 0}), shifted.view}));
    for (int i = 0; i < 1000; ++i) ASSERT_EQ(shifted[i], out[i + 3]) << i;
  }
}

}  // namespace
}  // namespace relplasma
