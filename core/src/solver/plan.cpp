#include "solver/plan.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "parallel/communicator.hpp"
#include "solver/solver.hpp"

namespace relplasma {
namespace {

int ghost_width(const Case& run) {
  constexpr int widest = 16;
  const auto [least, most] = std::minmax({run.fluid->ghost_width(), run.maxwell->ghost_width()});
  if (least < 0 || most > widest) {
    throw InputError(fmt::format("a scheme's ghost width must be from 0 to {}, not {}", widest,
                                 least < 0 ? least : most));
  }
  return std::max(most, 1);  // the repair and the history read one layer
}

void check_flux_current(const Case& run, const Schedule& schedule) {
  const auto refuse = [](const char* reason) {
    throw InputError(fmt::format("physics.current = flux can't keep Gauss's law here: {}", reason));
  };
  if (!run.maxwell->keeps_divergence()) {
    refuse(
        "the update of this Maxwell scheme (maxwell.name) is no curl, so it changes div E itself");
  }
  if (!schedule.weights_agree) {
    refuse(
        "this integrator (integrator.name) gives the source and the transport different weights");
  }
  if (run.problem->has_forcing()) refuse("this problem's forcing breaks the law");
}

double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  // A container or a batch job may have less; the file says "max" where it has not.
  if (double bytes = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> bytes)
    limit = std::min(limit, bytes);
  limit /= world::ranks_on_machine();
  if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(own.rlim_cur));
  }
  return limit;
}

}  // namespace

Plan::Plan(const Case& run_case)
    : run(run_case),
      extras(run.maxwell->extra_variables()),
      variables(slot::extra + static_cast<int>(extras.size())),
      schedule(make_schedule(run.integrator->stages())),
      domain(decompose(run.settings.mesh, run.settings.boundaries, ghost_width(run), world::rank(),
                       world::size())) {
  if (run.settings.current == Current::flux) check_flux_current(run, schedule);
  if (!(transport_step() > 0) || !std::isfinite(transport_step())) {
    throw InputError(fmt::format(
        "time.cfl and the Maxwell scheme's top speed give a time step of {}", transport_step()));
  }
  const double needed = schedule.arrays * Field::bytes_for(shape(variables)) +
                        Field::bytes_for(shape(2 * dimension() + 1));
  const double limit = memory_limit();
  world::together([&] {
    if (needed <= limit) return;
    throw InputError(fmt::format(
        "mesh.cells: this mesh needs {:.3g} GB of memory on a rank, which has {:.3g} GB; use fewer "
        "cells or more machines",
        needed / 1e9, limit / 1e9));
  });
}

double Plan::transport_step() const {
  double crossings = 0;
  for (int axis = 0; axis < dimension(); ++axis) crossings += 1 / domain.mesh.spacing(axis);
  // Never below the speed of light, which the repair's flux assumes.
  return run.settings.time.cfl / (std::max(1.0, run.maxwell->top_speed()) * crossings);
}

std::vector<std::string> check_case(const Case& run) {
  const Plan plan(run);
  if (run.settings.time.cfl <= 1) return {};
  return {
      fmt::format("time.cfl = {} lets light cross more than a cell in a step, which is unstable "
                  "with a two-stage integrator",
                  run.settings.time.cfl)};
}

}  // namespace relplasma
