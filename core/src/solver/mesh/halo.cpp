#include "solver/mesh/halo.hpp"

#include <algorithm>

#include "parallel/communicator.hpp"
#include "solver/mesh/curved_boundaries.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// `count` layers across `axis` from `first` on, with the ghost cells of the axes before it.
Box layers(const Domain& domain, int axis, int first, int count) {
  Box box{{0, 0, 0}, domain.cells};
  for (int before = 0; before < axis; ++before) {
    box.begin[before] -= domain.ghosts;
    box.end[before] += domain.ghosts;
  }
  box.begin[axis] = first;
  box.end[axis] = first + count;
  return box;
}

// Layer 1 is next to the block.
int ghost_index(const Domain& domain, int axis, int side, int layer) {
  return side == 0 ? -layer : domain.cells[axis] - 1 + layer;
}

template <class Visit>
void for_each_row(const View array, int variable, const Box box, const Visit& visit) {
  for (int k = box.begin[2]; k < box.end[2]; ++k) {
    for (int j = box.begin[1]; j < box.end[1]; ++j) visit(array.at(variable, box.begin[0], j, k));
  }
}

void copy_layer(const Domain& domain, const View& array, int variable, int axis, int to, int from,
                double sign) {
  const Box box = layers(domain, axis, to, 1);
  const std::ptrdiff_t distance = (from - to) * array.stride(axis);
  const int length = box.end[0] - box.begin[0];
  for_each_row(array, variable, box, [=](double* row) {
    if (sign == 1 && length > 1) {
      std::copy_n(row + distance, length, row);
    } else {
      for (int i = 0; i < length; ++i) row[i] = sign * row[i + distance];
    }
  });
}

// Both ends of a row at once, as each may be a cache miss. Here and in wrap() the layers go one by
// one, so that a block thinner than its ghost layer wraps more than once.
void wrap_rows(const View& array, int variable, const Index& cells, int ghosts) {
  const int length = cells[0];
  const auto with = [&](auto count) {
    for_each_row(array, variable, {{0, 0, 0}, cells}, [=](double* row) {
      for (int layer = 1; layer <= count; ++layer) {
        row[-layer] = row[length - layer];
        row[length - 1 + layer] = row[layer - 1];
      }
    });
  };
  // Unrolls the usual widths.
  if (ghosts == 2) return with(std::integral_constant<int, 2>{});
  if (ghosts == 3) return with(std::integral_constant<int, 3>{});
  with(ghosts);
}

void wrap(const Domain& domain, const View& array, int variable, int axis) {
  const int cells = domain.cells[axis];
  const int ghosts = domain.ghosts;
  if (axis == 0) return wrap_rows(array, variable, domain.cells, ghosts);
  for (int layer = 1; layer <= ghosts; ++layer) {
    copy_layer(domain, array, variable, axis, -layer, cells - layer, 1);
    copy_layer(domain, array, variable, axis, cells - 1 + layer, layer - 1, 1);
  }
}

// For what the problem's ghost cells would have too, but can't tell: continues it at its slope.
void extend_layer(const Domain& domain, const View& array, int variable, int axis, int side,
                  int layer) {
  const int last = ghost_index(domain, axis, side, 0);
  const int image = ghost_index(domain, axis, side, -std::min(layer, domain.mesh.cells[axis] - 1));
  const Box box = layers(domain, axis, ghost_index(domain, axis, side, layer), 1);
  for_each_index(box.begin, box.end, [&](const Index& ghost) {
    const auto at = [&](int place) {
      return array(variable, neighbour(ghost, axis, place - ghost[axis]));
    };
    array(variable, ghost) = 2 * at(last) - at(image);
  });
}

bool odd_at_wall(const Plan& plan, int variable, int axis) {
  if (variable == plan.debt) return false;
  if (plan.absorbed >= 0 && variable >= plan.absorbed) return variable == plan.absorbed + axis;
  if (plan.external >= 0 && variable >= plan.external) return variable != plan.external + axis;
  if (variable >= slot::extra) return plan.extras[variable - slot::extra].odd_at_wall;
  if (variable >= slot::e) return variable != slot::e + axis;
  return variable == slot::b + axis || (variable < slot::b && variable % 5 == 1 + axis);
}

// Half a turn about the axis reverses the normal and the third component of every vector.
bool odd_at_axis(const Plan& plan, int variable, int axis) {
  if (variable == plan.debt) return false;
  const int component = variable < slot::b       ? variable % 5 - 1
                        : variable < slot::extra ? (variable - slot::b) % 3
                                                 : (variable - slot::extra) % plan.dimension();
  return component == axis || component == 2;
}

bool mirrors(Boundary kind) {
  return kind == Boundary::conducting || kind == Boundary::axis || kind == Boundary::star;
}

}  // namespace

Halo::Halo(const Plan& plan, TileTeam& team, const MetricArrays& metrics)
    : plan_(plan),
      team_(team),
      metrics_(metrics),
      tiles_wrap_(plan.domain.boundaries[0][0] == Boundary::periodic &&
                  team.patches()[0].tile.cells[0] == plan.domain.mesh.cells[0]) {
  std::size_t most = 0;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    if (plan.domain.ranks[axis] == 1) continue;
    most = std::max(most, layers(plan.domain, axis, 0, plan.domain.ghosts).size());
  }
  outgoing_.resize(most * plan.variables);
  incoming_.resize(most * plan.variables);
  const Domain& domain = plan.domain;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int side : {0, 1}) {
      if (domain.neighbours[axis][side] >= 0) continue;
      const Boundary kind = domain.boundaries[axis][side];
      const int edge = side * domain.cells[axis];
      if (kind == Boundary::conducting) {
        if (!plan.curved())
          sides_[axis][side].thread =
              field_through_wall(plan, axis, side, layers(domain, axis, edge, 1));
        if (feels_wall_force(plan)) sides_[axis][side].force = {plan, metrics, axis, side};
      } else if (kind == Boundary::problem || kind == Boundary::absorbing ||
                 kind == Boundary::star) {
        sides_[axis][side].states = {plan,
                                     layers(domain, axis, edge - domain.ghosts, 2 * domain.ghosts)};
      }
    }
  }
}

template <class Work>
void Halo::for_each_variable(int variables, std::size_t cells, const Work& work) {
  constexpr std::size_t enough = 1000;
  const int parts = cells < enough ? 1 : variables;
  team_.for_each(parts, [&](int part, Workspace&) {
    for (int variable = part; variable < variables; variable += parts) work(variable);
  });
}

void Halo::wrap_tile(const View& primitives, const Patch& patch, Workspace& space) const {
  if (!tiles_wrap_) return;
  const Timed timed(space, Kernel::halo);
  for (int v = 0; v < plan_.variables; ++v)
    wrap_rows(primitives.shifted(patch.offset), v, patch.tile.cells, plan_.domain.ghosts);
}

template <class Set>
void Halo::fill_axis(const View& array, int variables, int axis, bool joined, const Set& set) {
  const Domain& domain = plan_.domain;
  const bool shared = domain.ranks[axis] > 1;
  if (!shared && !joined && domain.boundaries[axis][0] == Boundary::periodic) {
    for_each_variable(variables, layers(domain, axis, 0, 1).size(),
                      [&](int variable) { wrap(domain, array, variable, axis); });
  }
  // A block that is thinner than the ghost layer passes on what it has just received.
  const int thinnest = domain.mesh.cells[axis] / domain.ranks[axis];
  for (int done = 0; done < domain.ghosts; done += thinnest) {
    const int count = std::min(thinnest, domain.ghosts - done);
    if (shared) send_and_receive(array, variables, axis, done, count);
    for (int layer = done + 1; layer <= done + count; ++layer) {
      for (const int side : {0, 1}) {
        if (domain.neighbours[axis][side] < 0) set(side, layer);
      }
    }
  }
}

void Halo::fill(const View& primitives, const ConstView& background_charge, double time) {
  const Timed timed(team_.workspaces()[0], Kernel::halo);
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    fill_axis(primitives, plan_.variables, axis, axis == 0 && tiles_wrap_,
              [&](int side, int layer) { set_boundary(primitives, axis, side, layer, time); });
  }
  for (int axis = 0; axis < plan_.dimension() && plan_.scheme().charge_flux; ++axis) {
    const Domain& domain = plan_.domain;
    if (std::ranges::count(domain.boundaries[axis], Boundary::conducting) == 0) continue;
    charge_walls(plan_, metrics_, axis, primitives, background_charge);
    // The second of two thin blocks sees the wall's ghost cells through the first.
    if (domain.ranks[axis] > 1 && domain.mesh.cells[axis] / domain.ranks[axis] < FaceStencil::reach)
      exchange(primitives.from(slot::e + axis), 1);
  }
}

void Halo::exchange(const View& array, int variables) {
  for (int axis = 0; axis < plan_.dimension(); ++axis)
    fill_axis(array, variables, axis, false, [](int, int) {});
}

void Halo::fill_scalar(const View& array) {
  const Domain& domain = plan_.domain;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    fill_axis(array, 1, axis, false, [&](int side, int layer) {
      if (domain.boundaries[axis][side] == Boundary::problem)
        return extend_layer(domain, array, 0, axis, side, layer);
      const bool wall = mirrors(domain.boundaries[axis][side]);
      copy_layer(domain, array, 0, axis, ghost_index(domain, axis, side, layer),
                 ghost_index(domain, axis, side, wall ? 1 - layer : 0), 1);
    });
  }
}

void Halo::send_and_receive(const View& array, int variables, int axis, int done, int count) {
  const Domain& domain = plan_.domain;
  const int cells = domain.cells[axis];
  for (const int side : {0, 1}) {
    const Box sent = layers(domain, axis, side == 0 ? done : cells - done - count, count);
    const Box received = layers(domain, axis, side == 0 ? cells + done : -done - count, count);
    const int to = domain.neighbours[axis][side];
    const int from = domain.neighbours[axis][1 - side];
    const int length = sent.end[0] - sent.begin[0];
    for_each_variable(to < 0 ? 0 : variables, sent.size(), [&](int variable) {
      double* next = &outgoing_[variable * sent.size()];
      for_each_row(array, variable, sent,
                   [&](double* row) { next = std::copy_n(row, length, next); });
    });
    const std::size_t size = variables * sent.size();
    world::exchange({outgoing_.data(), size}, to, {incoming_.data(), size}, from);
    for_each_variable(from < 0 ? 0 : variables, sent.size(), [&](int variable) {
      const double* next = &incoming_[variable * sent.size()];
      for_each_row(array, variable, received, [&](double* row) {
        std::copy_n(next, length, row);
        next += length;
      });
    });
  }
}

void Halo::set_boundary(const View& primitives, int axis, int side, int layer, double time) {
  const Domain& domain = plan_.domain;
  const Boundary kind = domain.boundaries[axis][side];
  if (kind == Boundary::problem || kind == Boundary::absorbing) {
    team_.for_each(1,
                   [&](int, Workspace&) { set_from_problem(primitives, axis, side, layer, time); });
    for (int v = 0; v < plan_.dimension() && plan_.external >= 0 && kind == Boundary::problem;
         ++v) {
      extend_layer(domain, primitives, plan_.external + v, axis, side, layer);
    }
    return;
  }
  const bool wall = kind == Boundary::conducting;
  const int to = ghost_index(domain, axis, side, layer);
  const int from = ghost_index(domain, axis, side, mirrors(kind) ? 1 - layer : 0);
  const Box box = layers(domain, axis, to, 1);
  for_each_variable(plan_.variables, box.size(), [&](int variable) {
    const bool odd = mirrors(kind) &&
                     (kind == Boundary::axis ? odd_at_axis : odd_at_wall)(plan_, variable, axis);
    copy_layer(domain, primitives, variable, axis, to, from, odd ? -1 : 1);
  });
  if (plan_.curved() && kind != Boundary::axis) {
    team_.for_each(1, [&](int, Workspace&) {
      finish_ghosts(plan_, metrics_, {box, axis, side, from}, sides_[axis][side].states, time,
                    primitives);
    });
  }
  if (wall && feels_wall_force(plan_)) {
    team_.for_each(
        1, [&](int, Workspace&) { sides_[axis][side].force.lean(primitives, layer, time); });
  }
  // The normal B is mirrored about its value at the wall.
  const std::vector<double>& thread = sides_[axis][side].thread;
  if (thread.empty()) return;
  for_each_index(box.begin, box.end, [&](const Index& ghost) {
    primitives(slot::b + axis, ghost) += 2 * thread[box.place(ghost)];
  });
}

void Halo::set_from_problem(const View& primitives, int axis, int side, int layer, double time) {
  const Domain& domain = plan_.domain;
  BoundaryStates& states = sides_[axis][side].states;
  const Box box = layers(domain, axis, ghost_index(domain, axis, side, layer), 1);
  for_each_index(box.begin, box.end, [&](const Index& ghost) {
    Index inside = ghost;
    inside[axis] = ghost_index(domain, axis, side, 0);
    store_primitives(states.at(ghost, time, state_at(primitives, inside)), primitives, ghost);
    for (int v = slot::extra; v < plan_.variables; ++v) primitives(v, ghost) = 0;
    if (domain.boundaries[axis][side] != Boundary::absorbing) return;

    // Behind a layer, a wall mirrors what is left of a wave's field; that makes no div B. It is a
    // magnetic wall, so that a normal B which varies along it is free to diffuse.
    inside[axis] = ghost_index(domain, axis, side, 1 - layer);
    const State target = states.at(inside, time, state_at(primitives, inside));
    for (int v = slot::b; v < plan_.transported; ++v) {
      const double aim = v < slot::e       ? target.b[v - slot::b]
                         : v < slot::extra ? target.e[v - slot::e]
                                           : 0;
      const bool even = odd_at_wall(plan_, v, axis);
      primitives(v, ghost) += (even ? 1 : -1) * (primitives(v, inside) - aim);
    }
  });
}

}  // namespace relplasma
