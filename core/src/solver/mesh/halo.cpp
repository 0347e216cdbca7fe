#include "solver/mesh/halo.hpp"

#include <algorithm>
#include <cstring>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

template <class Visit>
void for_each_row(const View array, int variable, const Box box, const Visit& visit) {
  for (int k = box.begin[2]; k < box.end[2]; ++k) {
    for (int j = box.begin[1]; j < box.end[1]; ++j) visit(array.at(variable, box.begin[0], j, k));
  }
}

// Both ends of a row at once, as each may be a cache miss. Here and in wrap() the layers go one by
// one, so that a block thinner than its ghost layer wraps more than once.
void wrap_rows(const View& array, int variable, const Index& cells, int ghosts) {
  const int length = cells[0];
  const Box rows{{0, 0, 0}, cells};
  if (ghosts == 3 && length >= 3) {  // the usual width, as two moves of a known size
    return for_each_row(array, variable, rows, [=](double* row) {
      std::memcpy(row - 3, row + length - 3, 3 * sizeof(double));
      std::memcpy(row + length, row, 3 * sizeof(double));
    });
  }
  for_each_row(array, variable, rows, [=](double* row) {
    for (int layer = 1; layer <= ghosts; ++layer) {
      row[-layer] = row[length - layer];
      row[length - 1 + layer] = row[layer - 1];
    }
  });
}

}  // namespace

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

Halo::Halo(const Plan& plan, TileTeam& team)
    : plan_(plan),
      team_(team),
      tiles_wrap_(plan.domain.periodic[0] &&
                  team.patches()[0].tile.cells[0] == plan.domain.mesh.cells[0]) {
  std::size_t most = 0;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    if (plan.domain.ranks[axis] == 1) continue;
    most = std::max(most, layers(plan.domain, axis, 0, plan.domain.ghosts).size());
  }
  outgoing_.resize(most * plan.variables);
  incoming_.resize(most * plan.variables);
}

void Halo::wrap_tile(const View& primitives, const Patch& patch, Workspace& space) const {
  if (!tiles_wrap_) return;
  const Timed timed(space, Kernel::halo);
  for (int v = 0; v < plan_.variables; ++v)
    wrap_rows(primitives.shifted(patch.offset), v, patch.tile.cells, plan_.domain.ghosts);
}

void Halo::wrap(const View& array, int variables, int axis) {
  const Domain& domain = plan_.domain;
  if (domain.ranks[axis] > 1 || !domain.periodic[axis]) return;
  const int cells = domain.cells[axis];
  for_each_variable(team_, variables, layers(domain, axis, 0, 1).size(), [&](int variable) {
    if (axis == 0) return wrap_rows(array, variable, domain.cells, domain.ghosts);
    for (int layer = 1; layer <= domain.ghosts; ++layer) {
      copy_layer(domain, array, variable, axis, -layer, cells - layer, 1);
      copy_layer(domain, array, variable, axis, cells - 1 + layer, layer - 1, 1);
    }
  });
}

void Halo::send_and_receive(const View& array, int variables, int axis, int done, int count) {
  const Domain& domain = plan_.domain;
  if (domain.ranks[axis] == 1) return;
  const int cells = domain.cells[axis];
  for (const int side : {0, 1}) {
    const Box sent = layers(domain, axis, side == 0 ? done : cells - done - count, count);
    const Box received = layers(domain, axis, side == 0 ? cells + done : -done - count, count);
    const int to = domain.neighbours[axis][side];
    const int from = domain.neighbours[axis][1 - side];
    const int length = sent.end[0] - sent.begin[0];
    for_each_variable(team_, to < 0 ? 0 : variables, sent.size(), [&](int variable) {
      double* next = &outgoing_[variable * sent.size()];
      for_each_row(array, variable, sent,
                   [&](double* row) { next = std::copy_n(row, length, next); });
    });
    const std::size_t size = variables * sent.size();
    world::exchange({outgoing_.data(), size}, to, {incoming_.data(), size}, from);
    for_each_variable(team_, from < 0 ? 0 : variables, sent.size(), [&](int variable) {
      const double* next = &incoming_[variable * sent.size()];
      for_each_row(array, variable, received, [&](double* row) {
        std::copy_n(next, length, row);
        next += length;
      });
    });
  }
}

}  // namespace relplasma
