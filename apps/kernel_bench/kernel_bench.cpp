// Times the single kernels on one tile of a developed Orszag-Tang vortex, which stays in cache.
#include <benchmark/benchmark.h>

#include <functional>
#include <map>

#include "kernels/combine.hpp"
#include "kernels/coupling/implicit.hpp"
#include "kernels/coupling/source.hpp"
#include "kernels/fluid/charge_flux.hpp"
#include "kernels/fluid/primitives.hpp"
#include "kernels/fluid/totals.hpp"
#include "parallel/field.hpp"
#include "parallel/simd_target.hpp"
#include "solver/solver.hpp"

namespace relplasma {
namespace {

class Vortex {
 public:
  explicit Vortex(const std::string& preset)
      : run_(load_case({.overrides = {"problem.name=orszag_tang", "mesh.cells=128 128",
                                      "scheme.preset=" + preset}})),
        solver_(run_, 1),
        tile_{run_.settings.mesh, {0, 0, 0}, {128, 12, 1}},
        scratch_({2, tile_.cells, 3, 80, true}) {
    solver_.initialize();
    for (int step = 0; step < 80; ++step) {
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
      return [=, this] {
        kernels::solve_implicit({with, tau, tile_.cells, solver_.conserved(), out});
      };
    };
    std::map<std::string, std::function<void()>> all{
        {"fluid_flux",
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
         [=, this] { kernels::recover(physics, tile_.cells, solver_.conserved(), out, -1); }},
        {"source", [=, this] {
           kernels::add_source({physics, tile_.cells, primitives_, out});
         }}};
    if (const auto stencil = run_.maxwell->face_stencil()) add_accurate(all, *stencil, tau);
    return all;
  }

  [[nodiscard]] double cells() const { return tile_.cells[0] * tile_.cells[1]; }

 private:
  void add_accurate(std::map<std::string, std::function<void()>>& all, const FaceStencil& stencil,
                    double tau) const {
    constexpr int debt = slot::extra;
    constexpr int totals = debt + 1;
    const Physics physics = run_.settings.physics;
    const View out = scratch_.view();
    const View start = out.from(29);
    const kernels::FluidFluxes fluxes{{{out.from(50), out.from(55)}, {out.from(60), out.from(65)}}};
    kernels::copy(tile_.cells, debt, start, solver_.conserved());
    kernels::open_totals(physics.kappa, tile_.cells, solver_.conserved(), debt, start.from(totals));
    all["implicit_with_totals"] = [=, this] {
      kernels::solve_implicit({physics, tau, tile_.cells, start, out, totals, debt});
    };
    all["charge_flux"] = [=, this] {
      const kernels::ChargeFluxTask task{{tile_, stencil}, physics, primitives_, {}, {}, out};
      kernels::find_charges(task);
      kernels::match_charge_flux(task, fluxes);
    };
    all["field_totals"] = [=, this] {
      kernels::field_total_rates(
          {tile_, physics.kappa, stencil, primitives_, start, start, {}, start, out});
    };
  }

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
  const relplasma::Vortex accurate("accurate");
  const relplasma::Vortex paper("paper");
  for (const auto* vortex : {&accurate, &paper}) {
    for (const std::string& target : relplasma::simd_targets()) {
      for (const auto& kernel : vortex->kernels()) {
        benchmark::RegisterBenchmark(
            (kernel.first + (vortex == &paper ? "/" : "/accurate/") + target).c_str(),
            [vortex, kernel, target](benchmark::State& state) {
              relplasma::select_simd_target(target);
              while (state.KeepRunning()) kernel.second();
              state.counters["per_cell"] =
                  Counter(vortex->cells(), Counter::kIsIterationInvariantRate | Counter::kInvert);
            });
      }
    }
  }
  benchmark::RunSpecifiedBenchmarks();
}
