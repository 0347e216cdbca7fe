#include "solver/stepping/heating.hpp"

#include <fmt/format.h>

#include "kernels/fluid/fluxes.hpp"
#include "kernels/fluid/heat_sharing.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

bool shares_heat(const TileStage& t) { return t.plan.run.settings.electron_heating.on(); }

/// The costly flux of the first stage, less its cheap one.
kernels::FaceFluxes held_flux(const TileStage& t, int s) {
  kernels::FaceFluxes held;
  for (int axis = 0; axis < t.plan.dimension() && t.plan.scheme().flux_once; ++axis) {
    held[axis] = t.context.arrays.held[t.patch.number].fluids.view().from(5 * (2 * axis + s));
    if (!t.holds_flux()) continue;
    kernels::add(t.tile().faces(axis), 5, held[axis], -1, t.space.flux[s][axis],
                 t.space.costly_flux[s][axis]);
  }
  return held;
}

void flag_repaired_faces(const TileStage& t, const kernels::FaceFluxes& faces) {
  const Marks& marks = t.context.marks;
  marks.for_each_face(t.patch, marks.near(t.patch), [&](int axis, const Index& face) {
    faces[axis](kernels::adiabat::repaired, face) = 1;
  });
}

void find_shares(const TileStage& t, const ConstView& solution, const View& shares) {
  const Settings::ElectronHeating& heating = t.plan.run.settings.electron_heating;
  for_each_cell(t.tile(), [&](const Index& cell) {
    double& share = shares(0, cell) = heating.share;
    if (!heating.law || t.space.failed(0, cell) != 0) return;
    share = heating.law(t.tile().center(cell), state_at(solution, cell));
    if (share > 0 && share < 1) return;
    throw SolutionError(
        fmt::format("physics.electron_heating is {} in {}, t = {:.9g}; it must lie between 0 and 1",
                    share, describe_cell(t.tile().mesh, t.tile().in_mesh(cell)), t.time(1)));
  });
}

}  // namespace

void carry_adiabats(const TileStage& t) {
  if (!shares_heat(t)) return;
  const Timed timed(t.space, Kernel::totals);
  kernels::FaceFluxes faces;
  for (int axis = 0; axis < t.plan.dimension(); ++axis)
    faces[axis] = t.space.scratch.from(kernels::adiabat::faces(axis));
  for (const int s : {0, 1}) {
    const kernels::AdiabatTask task{.cells = t.shape(),
                                    .gamma = t.physics().species(s).gamma,
                                    .first = t.array(Schedule::primitives).from(slot::fluid(s)),
                                    .primitives = t.input().from(slot::fluid(s)),
                                    .flux = t.space.flux[s],
                                    .held = held_flux(t, s),
                                    .scratch = t.space.scratch,
                                    .adiabat = t.of(t.context.arrays.adiabats.view()).from(s),
                                    .opens = t.stage.index == 1,
                                    .span = t.transport_span()};
    kernels::central_fluxes(task.cells, task.gamma, task.primitives, faces, {});
    kernels::split_flux(task);
    flag_repaired_faces(t, faces);
    kernels::carry_adiabat(task);
  }
}

void feed_adiabats(const TileStage& t, const ConstView& primitives, const ConstView& rates,
                   double span) {
  if (!shares_heat(t)) return;
  for (const int s : {0, 1}) {
    const int fluid = slot::fluid(s);
    kernels::feed_adiabat(t.physics().species(s).gamma, t.cells(),
                          t.array(Schedule::primitives).from(fluid), primitives.from(fluid),
                          rates.from(fluid), span, t.of(t.context.arrays.adiabats.view()).from(s));
  }
}

void spare_flooded_cells(const TileStage& t, const ConstView& primitives, const ConstView& rates) {
  if (!shares_heat(t)) return;
  for (const int s : {0, 1}) {
    kernels::spare_flooded(t.physics().species(s).gamma, t.cells(), primitives.from(slot::fluid(s)),
                           rates.from(slot::fluid(s)), t.dt(),
                           t.of(t.context.arrays.adiabats.view()).from(s));
  }
}

bool share_heat(const TileStage& t, const View& start, const ConstView& solution) {
  if (!shares_heat(t) || !t.stage.last) return false;
  // Like a cell that has failed, a body has no heat to share. The next solve clears the flags.
  t.context.body.region().for_each_inside(
      t.patch, [&](const Index& cell, auto) { t.space.failed(0, cell) = 1; });
  find_shares(t, solution, t.space.scratch);
  kernels::share_heat({t.physics(), t.cells(), t.array(Schedule::primitives), solution,
                       t.of(t.context.arrays.adiabats.view()), t.space.failed, t.space.scratch,
                       start});
  return true;
}

}  // namespace relplasma
