#include "solver/boundaries/outflow.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/boundaries/kinds.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// Indexing a vector by `axis` would take it out of the registers.
Vec3 on_axis(int axis, double value) {
  return {axis == 0 ? value : 0, axis == 1 ? value : 0, axis == 2 ? value : 0};
}

Vec3 velocity_along(int axis, const State& state) {
  const Vec3 v = state.bulk_velocity();
  return {axis == 0 ? 0 : v.x, axis == 1 ? 0 : v.y, axis == 2 ? 0 : v.z};
}

}  // namespace

void Outflow::prepare() {
  if (!plan_.curved()) return;
  const Box box = cells_of(0);
  static_e_.assign(touches_block() ? box.size() : 0, 0);
  team_.for_each(touches_block() ? 1 : 0, [&](int, Workspace&) {
    for_each_index(box.begin, box.end, [&](const Index& cell) {
      if (in_corner(cell)) return;
      const State state =
          sample_initial_state(plan_, plan_.grid().image(plan_.domain.in_mesh(cell)).cell);
      static_e_[box.place(cell)] = (state.e + cross(velocity_along(axis_, state), state.b))[axis_];
    });
  });
  team_.rethrow();
}

// Where the lines along the side are curved, their copy carries a current, and so pulls the plasma.
// That does not matter to a flow that leaves faster than its waves.
std::string Outflow::check_start(const ConstView& primitives) const {
  if (!plan_.curved()) return {};
  const Physics& physics = plan_.physics();
  bool pulls = false;
  for_each_cell_beside([&](const Index& cell) {
    const State s = state_at(primitives, cell);
    const Vec3 b = s.b - metrics_.background(cell);
    double curved = 0;
    for (int k = 0; k < 3; ++k) {
      const double line = metrics_.as_line(k, cell, in_layer(cell, 1));
      if (k != axis_ && std::abs(line - 1) > 1e-6) curved += b[k] * b[k] / physics.kappa;
    }
    const double p = s.ion.p + s.electron.p, rho = s.ion.rho + s.electron.rho;
    const double leaving = std::max(0.0, outward() * s.bulk_velocity()[axis_]);
    pulls |= curved > p && (rho + p) * leaving * leaving <
                               (1 - leaving * leaving) * (curved - dot(s.e, s.e) / physics.kappa);
  });
  if (!world::any(pulls)) return {};
  return "the initial state has a strong, curved field along this side, and the plasma does not "
         "leave faster than its waves. The side's copy can't hold that field, which will drain or "
         "grow. Take problem, or conducting";
}

// On a curved mesh the normal fields keep their flux, so that what leaves has no divergence. Two
// things would then amplify waves: a slip between a fast flow and the field, so B keeps its flux in
// the flow's frame; and more E in a wave without more B, so of E only the initial part does.
void Outflow::fill(const View& primitives, int layer, double /*time*/) {
  copy_last(primitives, layer);
  if (!plan_.curved()) return;
  const Box box = cells_of(0);
  for_each_ghost(layer, [&](const Index& ghost) {
    const Index last = in_layer(ghost, 0);
    const double spread = metrics_.as_flux(axis_, last, ghost);
    if (spread == 1 && !plan_.run.settings.background_field) return;
    const State state = state_at(primitives, last);
    const Vec3 v = velocity_along(axis_, state), held = metrics_.background(last);
    const Vec3 more = on_axis(
        axis_, (spread - 1) / (1 - dot(v, v)) *
                   dot(on_axis(axis_, 1), state.b - held - cross(v, state.e + cross(v, held))));
    const Vec3 b = (state.b - held) + more + metrics_.background(ghost);
    const Vec3 e =
        state.e - cross(v, more) + on_axis(axis_, (spread - 1) * static_e_[box.place(last)]);
    store_fields({.ion = {}, .electron = {}, .b = b, .e = e}, primitives, ghost);
    if (plan_.external >= 0) primitives(plan_.external + axis_, ghost) *= spread;
  });
}

std::unique_ptr<Side> outflow_side(const SidePlace& place) {
  return std::make_unique<Outflow>(place);
}

}  // namespace relplasma
