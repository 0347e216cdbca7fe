// The fluid fluxes, through the plugin interface.
#include "plugins/fluid/flux_oracle.hpp"
#include "support/kernel_test.hpp"
#include "wiring/case.hpp"

namespace relplasma {
namespace {

using oracle::Five;
using Stencil = std::array<FluidVector, 4>;

Five widen(const FluidVector& w) { return {w[0], w[1], w[2], w[3], w[4]}; }

/// The flux between the middle cells, with the stencil laid along `axis` and turned to match.
class Flux {
 public:
  Flux(const std::string& name, const std::string& limiter)
      : case_(load_case({.overrides = {"problem.name=brio_wu", "fluid.name=" + name,
                                       "fluid.limiter=" + limiter}})),
        memory_({3, {1, 1, 1}, 2, 20 + case_.fluid->scratch_arrays(), true}) {}

  Five operator()(const Stencil& cells, double gamma, int axis = 0) const {
    const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
    const View v = memory_.view();
    for (int n = 0; n < 5; ++n) {
      for (int c = 0; c < 4; ++c) v(turned[n], neighbour({}, axis, c - 2)) = cells[c][n];
    }
    case_.fluid->face_fluxes({{.mesh = {.dimension = axis + 1}},
                              gamma,
                              v,
                              {v.from(5), v.from(10), v.from(15)},
                              v.from(20)});
    Five flux{};
    for (int n = 0; n < 5; ++n) flux[n] = v(5 + 5 * axis + turned[n], 0, 0, 0);
    return flux;
  }

  /// Swapping the cells reverses the dissipation and leaves the entropy-conservative part.
  [[nodiscard]] Five central(const Stencil& c, double gamma) const {
    Five mean = (*this)(c, gamma);
    const Five swapped = (*this)({c[3], c[2], c[1], c[0]}, gamma);
    for (int n = 0; n < 5; ++n) mean[n] = (mean[n] + swapped[n]) / 2;
    return mean;
  }

 private:
  Case case_;
  Field memory_;
};

class FluxTest : public KernelTest {
 protected:
  /// Neighbours differ by anything from rounding to a factor of several.
  Stencil random_stencil() {
    const Fluid mean = random_fluid(30, 10);
    const double jump = log_uniform(1e-12, 1);
    const auto factor = [&] { return std::exp(uniform(-jump, jump)); };
    Stencil cells;
    for (auto& cell : cells)
      cell = as_array({mean.rho * factor(), mean.u + random_vector(jump), mean.p * factor()});
    return cells;
  }
  static Five entropy_jump(const Stencil& cells, double gamma) {
    return oracle::difference(oracle::entropy_variables(widen(cells[2]), gamma),
                              oracle::entropy_variables(widen(cells[1]), gamma));
  }
  /// The size of the terms in a product of the flux with the entropy variables.
  static long double entropy_scale(const Stencil& cells, double gamma) {
    const auto [rho, ux, uy, uz, p] = cells[1];
    const Fluid fluid{rho, {ux, uy, uz}, p};
    return conserved(fluid, gamma)[4] * (10 + rho / p * fluid.lorentz());
  }
};
RELPLASMA_AT_EVERY_WIDTH(FluxTest);

struct Reference {
  double gamma;
  Stencil cells;
  FluidVector conserved, entropy_variables, conservative, stable;
};

// Computed independently in 50-digit arithmetic. `conserved` and `entropy_variables` are cell 1's.
const std::array<Reference, 3> references{
    {{1.6666666666666667,
      {{{1.0, 0.1, 0.2, -0.3, 1.0},
        {0.9, 0.3, 0.25, -0.1, 0.8},
        {0.6, 0.4, 0.1, 0.2, 0.5},
        {0.5, 0.45, -0.2, 0.3, 0.45}}},
      {0.9703736393781521, 0.9380278513988803, 0.7816898761657336, -0.3126759504662935, 2.57125},
      {3.696314037826749, 0.3375, 0.28125, -0.1125, -1.21296704922269},
      {0.25896186354952533, 0.9233353027182233, 0.13908700619782133, 0.039739144627948954,
       0.8655952397785225},
      {0.3153216782781446, 0.9553935938690489, 0.25085063357217224, -0.13403212093633668,
       1.0111456449151803}},
     {1.3333333333333333,
      {{{1.0, 7.0, 2.0, 0.0, 0.1},
        {1.5, 6.0, 2.5, 1.0, 0.3},
        {4.0, 2.0, 3.0, -1.0, 9.0},
        {4.2, 1.8, 3.1, -1.5, 11.0}}},
      {9.978101021737553, 107.76349103476558, 44.90145459781899, 17.960581839127595, 119.175},
      {14.233778845410466, 30.0, 12.5, 5.0, -33.26033673912518},
      {10.19545447823266, 30.525429809297005, 20.291717687769243, 0.0, 38.831155878684775},
      {-28.385977131838537, -603.7666669231737, -455.7927537815667, 48.66130456403785,
       -762.360477593562}},
     {2.0,
      {{{0.5, 0.0, 0.0, 0.0, 0.5},
        {0.5, 0.0, 0.0, 0.0, 0.5},
        {0.0625, 0.0, 0.0, 0.0, 0.05},
        {0.0625, 0.0, 0.0, 0.0, 0.05}}},
      {0.5, 0.0, 0.0, 0.0, 1.0},
      {2.3068528194400546, 0.0, 0.0, 0.0, -1.0},
      {0.0, 0.25, 0.0, 0.0, 0.0},
      {0.17513020434480467, 0.25, 0.0, 0.0, 0.3482211534319484}}}};

TEST_P(FluxTest, MatchesTheReferenceAlongEveryAxis) {
  const Flux flux("entropy_stable", "minmod");
  for (const Reference& r : references) {
    const FluidVector& w = r.cells[1];
    EXPECT_LT(relative_error(conserved({w[0], {w[1], w[2], w[3]}, w[4]}, r.gamma), r.conserved),
              1e-11);
    EXPECT_LT(relative_error(oracle::entropy_variables(widen(w), r.gamma), r.entropy_variables),
              1e-11);
    EXPECT_LT(relative_error(flux.central(r.cells, r.gamma), r.conservative), 1e-11);
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_LT(relative_error(flux(r.cells, r.gamma, axis), r.stable), 1e-11) << "axis " << axis;
    }
  }
}

TEST_P(FluxTest, CentralPartObeysTadmorsIdentity) {
  const Flux flux("entropy_stable", "minmod");
  for (int trial = 0; trial < 2000; ++trial) {
    const Stencil c = random_stencil();
    const double gamma = uniform(1.1, 2);
    const long double potential_jump = 1.0L * c[2][0] * c[2][1] - 1.0L * c[1][0] * c[1][1];
    const long double production = oracle::dot(entropy_jump(c, gamma), flux.central(c, gamma));
    ASSERT_LT(std::abs(production - potential_jump), 1e-12 * entropy_scale(c, gamma)) << trial;
  }
}

TEST_P(FluxTest, DissipationUsesTheScaledEigenvectors) {
  const Flux flux("entropy_stable", "minmod");
  for (int trial = 0; trial < 500; ++trial) {
    const Stencil c = random_stencil();
    const double gamma = uniform(1.1, 2);
    // The oracle's vectors are eigenvectors, and the sum of R R^T / N is dU/dV...
    const Five dv{uniform(-1, 1), uniform(-1, 1), uniform(-1, 1), uniform(-1, 1), uniform(-1, 1)};
    Five du{};
    Five df{};
    for (const auto& wave : oracle::waves(widen(c[1]), gamma)) {
      for (int n = 0; n < 5; ++n) {
        du[n] += wave.r[n] * oracle::dot(wave.r, dv) / wave.norm;
        df[n] += wave.speed * wave.r[n] * oracle::dot(wave.r, dv) / wave.norm;
      }
    }
    const auto exact = oracle::derivatives(widen(c[1]), dv, gamma);
    ASSERT_LT(relative_error(du, exact[0]), 1e-11) << trial;
    ASSERT_LT(relative_error(df, exact[1]), 1e-11) << trial;
    // ...and the kernel's rescaled ones give the same flux.
    const Five expected = oracle::difference(
        flux.central(c, gamma),
        oracle::dissipation({widen(c[0]), widen(c[1]), widen(c[2]), widen(c[3])}, gamma));
    ASSERT_LT(relative_error(flux(c, gamma), expected), 1e-9) << trial;
  }
}

TEST_P(FluxTest, NoLimiterProducesEntropy) {
  for (const char* limiter : {"minmod", "mc", "none"}) {
    const Flux flux("entropy_stable", limiter);
    int dissipative = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      const Stencil c = random_stencil();
      const double gamma = uniform(1.1, 2);
      const long double production = oracle::dot(
          entropy_jump(c, gamma), oracle::difference(flux(c, gamma), flux.central(c, gamma)));
      const long double rounding = 1e-24 * entropy_scale(c, gamma);
      ASSERT_LT(production, rounding) << limiter << " " << trial;
      dissipative += production < -rounding ? 1 : 0;
    }
    EXPECT_GT(dissipative, 1500) << limiter;
  }
}

TEST_P(FluxTest, UniformStateGivesThePhysicalFlux) {
  for (const char* name : {"entropy_stable", "hll"}) {
    const Flux flux(name, "mc");
    for (int trial = 0; trial < 300; ++trial) {
      const Fluid fluid = random_fluid(1e3, 10);
      const FluidVector w = as_array(fluid);
      ASSERT_LT(relative_error(flux({w, w, w, w}, 1.4, trial % 3), physical_flux(fluid, 1.4)),
                1e-12)
          << name;
    }
  }
}

TEST_P(FluxTest, HllIsUpwindInSupersonicFlow) {
  const Fluid left{1, {5, 0.3, 0}, 0.01};
  const FluidVector right{3, 4, 0, 0.2, 0.05};
  const Five flux = Flux("hll", "none")({right, as_array(left), right, right}, 1.5);
  EXPECT_LT(relative_error(flux, physical_flux(left, 1.5)), 1e-14);
}

}  // namespace
}  // namespace relplasma
