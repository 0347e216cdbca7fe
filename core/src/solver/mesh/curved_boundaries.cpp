#include "solver/mesh/curved_boundaries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/geometry_checks.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

/// A ghost cell, and the cell of the mesh that it follows.
struct Pair {
  const Plan& plan;
  ConstView m;
  ConstView initial;
  View w;
  int axis;
  int outward;
  Index ghost;
  Index source;

  /// The factors that carry over a component's flux, and its integral along the cell.
  [[nodiscard]] double as_flux(int k) const {
    return m(metric::section + k, source) / m(metric::section + k, ghost);
  }
  [[nodiscard]] double as_line(int k) const {
    return m(metric::lapse, source) * m(metric::width + k, source) /
           (m(metric::lapse, ghost) * m(metric::width + k, ghost));
  }
  [[nodiscard]] Vec3 vacuum(const Index& cell) const {
    return plan.run.settings.background_field ? vector_at(initial, cell) : Vec3{};
  }
  [[nodiscard]] Metric metric_of(const Index& cell) const {
    return {vector_at(m.from(metric::scale), cell), m(metric::lapse, cell), m(metric::drag, cell)};
  }
  void set(int first, const Vec3& value) const {
    for (int k = 0; k < 3; ++k) w(first + k, ghost) = value[k];
  }
  /// What leaves through an open boundary has no divergence.
  void continue_normal_field() const {
    w(slot::b + axis, ghost) =
        vacuum(ghost)[axis] + as_flux(axis) * (w(slot::b + axis, source) - vacuum(source)[axis]);
    w(slot::e + axis, ghost) = as_flux(axis) * w(slot::e + axis, source);
    if (plan.external >= 0) w(plan.external + axis, ghost) *= as_flux(axis);
  }
  [[nodiscard]] Vec3 mirrored(Vec3 e) const {
    for (int k = 0; k < 3; ++k) e[k] *= k == axis ? as_flux(k) : -as_line(k);
    return e;
  }
};

// Only the change since the start is mirrored, so the wall keeps the field that threads it.
void mirror_field(const Pair& pair) {
  Vec3 b = vector_at(pair.w.from(slot::b), pair.source) - vector_at(pair.initial, pair.source);
  for (int k = 0; k < 3; ++k)
    b[k] *= k == pair.axis              ? -pair.as_flux(k)
            : k < pair.plan.dimension() ? pair.as_flux(k)
                                        : pair.as_line(k);
  pair.set(slot::b, vector_at(pair.initial, pair.ghost) + b);
  pair.set(slot::e, pair.mirrored(vector_at(pair.w.from(slot::e), pair.source)));
  for (int k = 0; k < pair.plan.dimension() && pair.plan.external >= 0; ++k)
    pair.w(pair.plan.external + k, pair.ghost) *=
        k == pair.axis ? pair.as_flux(k) : pair.as_line(k);
}

// What is mirrored is E in the frame of the surface.
void spin_star(const Pair& pair, BoundaryStates& states, double time) {
  const Plan& plan = pair.plan;
  const Mesh& mesh = plan.domain.mesh;
  const Index place = plan.grid().image(plus(plan.domain.first, pair.ghost)).cell;
  Vec3 surface = mesh.center(place);
  surface[pair.axis] = (pair.outward < 0 ? mesh.lower : mesh.upper)[pair.axis];
  const double rate = plan.run.settings.spin(surface, {time});
  const Vec3 v = corotation(plan.grid(), pair.metric_of(pair.ghost), rate);
  if (!(dot(v, v) < 1)) {
    throw InputError(fmt::format(
        "boundary.spin: at t = {:.6g} it is {:.6g}, so the star spins faster than light in {}",
        time, rate, describe_cell(mesh, place)));
  }
  const State inside = state_at(pair.w, pair.source);
  const Vec3 felt =
      inside.e + cross(corotation(plan.grid(), pair.metric_of(pair.source), rate), inside.b);
  State state = states.at(pair.ghost, time, inside);
  state.ion.u = state.electron.u = four_velocity(v);
  state.b = vector_at(pair.w.from(slot::b), pair.ghost);
  state.e = pair.mirrored(felt) - cross(v, state.b);
  store_primitives(state, pair.w, pair.ghost);
  if (plan.has_totals()) pair.w(plan.debt, pair.ghost) = 0;
}

// A plain copy would send light back, and hold up the plasma that should fall into a hole.
void radiate(const Pair& pair) {
  const int axis = pair.axis;
  const State last = state_at(pair.w, pair.source);
  Vec3 b = last.b - pair.vacuum(pair.source), e = last.e, normal;
  for (int k = 0; k < 3; ++k) {
    b[k] *= k == axis ? 0 : pair.as_line(k);
    e[k] *= k == axis ? 0 : pair.as_line(k);
  }
  normal[axis] = pair.outward;
  e = 0.5 * (e - cross(normal, b));
  b = cross(normal, e) + pair.vacuum(pair.ghost);
  pair.set(slot::b, b);
  pair.set(slot::e, e);
  pair.continue_normal_field();

  const double fall = std::max(
      0.0, std::pow(pair.m(metric::lapse, pair.source) / pair.m(metric::lapse, pair.ghost), 2) - 1);
  for (const int s : {0, 1}) {
    const Vec3& u = (s == 0 ? last.ion : last.electron).u;
    const double leaving = std::max(0.0, pair.outward * u[axis]);
    pair.w(slot::fluid(s) + 1 + axis, pair.ghost) =
        pair.outward * std::sqrt(leaving * leaving + fall * (1 + dot(u, u)));
  }
}

}  // namespace

void finish_ghosts(const Plan& plan, const MetricArrays& metrics, const GhostLayer& layer,
                   BoundaryStates& states, double time, const View& primitives) {
  const Boundary kind = plan.domain.boundaries[layer.axis][layer.side];
  Pair pair{plan,       metrics.all(), metrics.initial_field(),
            primitives, layer.axis,    2 * layer.side - 1};
  for_each_index(layer.cells.begin, layer.cells.end, [&](const Index& ghost) {
    // Nothing reads a corner of the mesh, where the metric need not even be sound.
    for (int axis = 0; axis < layer.axis; ++axis) {
      const int place = plan.domain.first[axis] + ghost[axis];
      if (plan.domain.boundaries[axis][0] != Boundary::periodic &&
          (place < 0 || place >= plan.domain.mesh.cells[axis]))
        return;
    }
    pair.ghost = pair.source = ghost;
    pair.source[layer.axis] = layer.source;
    if (conducts(kind)) mirror_field(pair);
    if (kind == Boundary::star) spin_star(pair, states, time);
    if (kind == Boundary::radiating) radiate(pair);
    if (kind == Boundary::outflow) {
      pair.set(slot::b, vector_at(primitives.from(slot::b), pair.source) -
                            pair.vacuum(pair.source) + pair.vacuum(ghost));
      pair.continue_normal_field();
    }
  });
}

}  // namespace relplasma
