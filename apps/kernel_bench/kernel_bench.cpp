// Times the single kernels on one tile of a developed Orszag-Tang vortex, which stays in cache.
#include <benchmark/benchmark.h>

#include <functional>
#include <map>

#include "kernels/implicit.hpp"
#include "kernels/primitives.hpp"
#include "kernels/source.hpp"
#include "solver/field.hpp"
#include "solver/simd_target.hpp"
#include "solver/solver.hpp"

namespace relplasma {
namespace {

class Vortex {
 public:
  Vortex()
      : run_(load_case({.overrides = {"problem.name=orszag_tang"}})),
        solver_(run_, 1),
        tile_{run_.settings.mesh, {0, 0, 0}, {200, 10, 1}},
        scratch_({2, tile_.cells, 2, 40, true}) {
    solver_.initialize();
    for (int step = 0; step < 200; ++step) {
      solver_.plan_step(1);
      solver_.take_step(false);
    }
    primitives_ = solver_.primitives();
  }

  [[nodiscard]] std::map<std::string, std::function<void()>> kernels() const {
    const View out = scratch_.view();
    const Physics physics = run_.settings.physics;
    const double tau = 0.3 * solver_.clock().dt;
    Physics resistive = physics;
    resistive.resistivity = 1e-4;
    const auto implicit = [this, out, tau](const Physics& with) {
      return
          [=, this] { kernels::solve_implicit(with, tau, tile_.cells, solver_.conserved(), out); };
    };
    return {{"fluid_flux",
             [=, this] {
               run_.fluid->face_fluxes({tile_,
                                        physics.ion.gamma,
                                        primitives_,
                                        {out, out.from(5), out.from(10)},
                                        out.from(15)});
             }},
            {"maxwell",
             [=, this] {
               run_.maxwell->field_rates({tile_, primitives_.from(slot::b), {}, out, out.from(6)});
             }},
            {"implicit", implicit(physics)},
            {"implicit_with_friction", implicit(resistive)},
            {"recovery",
             [=, this] { kernels::recover(physics, tile_.cells, solver_.conserved(), out); }},
            {"source", [=, this] { kernels::add_source(physics, tile_.cells, primitives_, out); }}};
  }

  [[nodiscard]] double cells() const { return tile_.cells[0] * tile_.cells[1]; }

 private:
  Case run_;
  Solver solver_;
  Tile tile_;
  Field scratch_;
  ConstView primitives_;
};

}  // namespace
}  // namespace relplasma

int main(int argc, char** argv) {
  using benchmark::Counter;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const relplasma::Vortex vortex;
  for (const std::string& target : relplasma::simd_targets()) {
    for (const auto& kernel : vortex.kernels()) {
      benchmark::RegisterBenchmark(
          (kernel.first + "/" + target).c_str(),
          [&vortex, kernel, target](benchmark::State& state) {
            relplasma::select_simd_target(target);
            while (state.KeepRunning()) kernel.second();
            state.counters["per_cell"] =
                Counter(vortex.cells(), Counter::kIsIterationInvariantRate | Counter::kInvert);
          });
    }
  }
  benchmark::RunSpecifiedBenchmarks();
}
