// Every public aggregate binds to as many names as in its first release. If a new member stops this
// file from compiling, give its type BoundMembers.
#include "relplasma/bindings.hpp"

#include <gtest/gtest.h>

#include "relplasma/fluid_flux.hpp"
#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/plain_source.hpp"
#include "relplasma/time_integrator.hpp"

namespace relplasma {
namespace {

#define BINDS(Type, ...) \
  [](const Type& value) { [[maybe_unused]] const auto& [__VA_ARGS__] = value; }({})

TEST(Bindings, ReleasedAggregatesKeepTheirLengths) {
  BINDS(Vec3, x, y, z);
  BINDS(Range, lower, upper, lower_open, upper_open);
  BINDS(Mesh, dimension, cells, lower, upper);
  BINDS(Species, charge_to_mass, gamma);
  BINDS(Physics, ion, electron, kappa, resistivity);
  BINDS(Fluid, rho, u, p);
  BINDS(State, ion, electron, b, e);
  BINDS(View, data, stride_y, stride_z, stride_variable);
  BINDS(Tile, mesh, first, cells);
  BINDS(FluxTask, tile, gamma, primitives, flux, scratch, upcoming);
  BINDS(ExtraVariable, name, odd_at_wall);
  BINDS(MaxwellTask, tile, fields, plasma, rates, scratch, upcoming);
  BINDS(Stage, transport, source, implicit);
  BINDS(SourceRates, oscillation, friction);
  BINDS(PluginEntry, abi, kind, name, description, version, create);
  BINDS(FaceStencil, mean, damping);
  BINDS(SourceTask, tile, time, primitives, rates);
  BINDS(SourceCell, state, position, time, physics);
  BINDS(CellRates, fluid, current);
}

TEST(Bindings, AFormulaIsItsExpressionAndConstants) {
  Formula formula{"a*x", {{"a", 2}}, {"x"}, [](const Vec3& at, auto) { return 2 * at.x; }};
  auto [copy, constants] = formula;
  static_assert(std::is_same_v<decltype(copy), std::string>);
  EXPECT_EQ(copy, "a*x");
  EXPECT_EQ(constants.at("a"), 2);
  auto& [expression, same] = formula;
  EXPECT_EQ(&expression, &formula.expression);
  EXPECT_EQ(&same, &formula.constants);
  EXPECT_EQ(formula({3, 0, 0}), 6);
}

TEST(Bindings, ASetupHasItsFirstSevenMembers) {
  const relplasma::Setup setup{.start_time = 1, .end_time = 2, .has_sources = true};
  const auto& [mesh, boundaries, physics, start, end, cleans, warn] = setup;
  static_assert(std::is_same_v<decltype(start), const double>);
  EXPECT_EQ(std::tuple(&mesh, &boundaries, &physics, start, end, &cleans, &warn),
            std::tuple(&setup.mesh, &setup.boundaries, &setup.physics, 1.0, 2.0,
                       &setup.cleans_gauss_law, &setup.warn));
}

}  // namespace
}  // namespace relplasma
