#include "solver/stepping/arrays.hpp"

namespace relplasma {

Arrays::Arrays(const Plan& plan, TileTeam& team)
    : state(plan.schedule.arrays),
      totals(plan.schedule.arrays),
      impulse(plan.schedule.storage == Storage::separate ? 2 : 1) {
  // Takes the memory now, so that a shortage shows before the run, and by the threads that use it.
  const auto allocate = [&](Field& array, int variables, int leading = 0) {
    Field::Shape shape = plan.shape(variables);
    shape.leading = leading;
    array = Field(shape);
    team.for_each_patch([&](const Patch& patch, Workspace&) {
      kernels::clear(patch.tile.cells, leading + variables,
                     array.view().from(-leading).shifted(patch.offset));
    });
  };
  for (Field& array : state) allocate(array, plan.variables, plan.tracers());
  for (Field& array : impulse) allocate(array, plan.dimension());
  if (plan.schedule.stages[0].index == 0) allocate(first_source, plan.summed);
  if (plan.has_totals()) {
    for (const int number : plan.schedule.with_totals) allocate(totals[number], 4);
    allocate(gauss_share, 1);
  }
  const bool shares_heat = plan.run.settings.electron_heating.on();
  if (shares_heat) allocate(adiabats, 2);
  if (!plan.scheme().flux_once) return;
  for (const Patch& patch : team.patches()) {
    Index faces = patch.tile.cells;
    for (int axis = 0; axis < plan.dimension(); ++axis) ++faces[axis];
    held.push_back({RoughFaces(patch.tile), Field({plan.dimension(), faces, 0, plan.dimension()})});
    if (shares_heat)
      held.back().fluids = Field({plan.dimension(), faces, 0, 10 * plan.dimension()});
  }
}

std::size_t Arrays::bytes() const {
  std::size_t sum = first_source.bytes() + gauss_share.bytes() + adiabats.bytes();
  for (const auto* arrays : {&state, &totals, &impulse}) {
    for (const Field& array : *arrays) sum += array.bytes();
  }
  for (const Held& tile : held) sum += tile.rough.bytes() + tile.mass.bytes() + tile.fluids.bytes();
  return sum;
}

}  // namespace relplasma
