#include "solver/body/region.hpp"

#include <fmt/format.h>

#include "parallel/communicator.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

/// Throws the `fault` of the first of the `cells` on any rank, if there is one.
void refuse_first(const Domain& domain, std::span<const Index> cells, const char* fault) {
  world::together([&] {
    if (cells.empty()) return;
    throw InputError(fmt::format("body.inside: the body is under three cells across in {}{}",
                                 describe_cell(domain.mesh, domain.in_mesh(cells[0])), fault));
  });
}

}  // namespace

BodyRegion::BodyRegion(const Plan& plan, TileTeam& team)
    : plan_(plan),
      around_(grown({{}, plan.domain.cells}, plan.dimension(), reach)),
      inside_(team.patches().size()),
      nearest_(team.patches().size(), reach + 1) {
  if (!plan.run.settings.body.present()) return;
  find_distances(team);
  for (const Patch& patch : team.patches()) {
    for_each_cell(patch.tile, [&](const Index& at) {
      const Index cell = plus(patch.offset, at);
      nearest_[patch.number] = std::min(nearest_[patch.number], distance(cell));
      if (contains(cell)) inside_[patch.number].push_back(cell);
    });
  }
}

void BodyRegion::find_distances(TileTeam& team) {
  const Domain& domain = plan_.domain;
  distances_.assign(around_.size(), reach + 1);
  for_each_in_box(team, around_, [&](const Index& cell) {
    Index place = plan_.grid().image(plus(domain.first, cell)).cell;
    for (int axis = 0; axis < 3; ++axis)
      place[axis] = std::clamp(place[axis], 0, domain.mesh.cells[axis] - 1);
    if (plan_.run.settings.body.inside(domain.mesh.center(place)))
      distances_[around_.place(cell)] = 0;
  });
  for (int steps = 0; steps < reach; ++steps) {
    for_each_index(around_.begin, around_.end, [&](const Index& cell) {
      if (distance(cell) != steps) return;
      for (int face = 0; face < 2 * plan_.dimension(); ++face) {
        const Index other = neighbour(cell, face / 2, 2 * (face % 2) - 1);
        if (around_.contains(other) && distance(other) > steps)
          distances_[around_.place(other)] = steps + 1;
      }
    });
  }
}

void BodyRegion::clear(const Patch& patch, int count, const View& values) const {
  for_each_inside(patch, [&](const Index& cell, auto) {
    for (int v = 0; v < count; ++v) values(v, cell) = 0;
  });
}

void BodyRegion::clear_skin(const Patch& patch, int count, const View& values) const {
  if (nearest_[patch.number] > skin) return;
  for_each_cell(patch.tile, [&](const Index& cell) {
    for (int v = 0; v < count && distance(plus(patch.offset, cell)) <= skin; ++v)
      values(v, cell) = 0;
  });
}

bool BodyRegion::is_lower_corner(const Index& cell) const {
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    if (plan_.domain.first[axis] + cell[axis] > 0 && contains(neighbour(cell, axis, -1)))
      return false;
  }
  return true;
}

bool BodyRegion::is_at_edge(const Index& cell) const {
  const Box mesh{{}, plan_.domain.mesh.cells};
  for (int face = 0; face < 2 * plan_.dimension(); ++face) {
    const Index other = neighbour(plus(plan_.domain.first, cell), face / 2, 2 * (face % 2) - 1);
    if (!mesh.contains(plan_.grid().image(other).cell)) return true;
  }
  return false;
}

bool BodyRegion::is_buried(const Index& cell) const {
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    if (!contains(neighbour(cell, axis, -1)) || !contains(neighbour(cell, axis, 1))) return false;
  }
  return true;
}

// Spreads through the body from its buried cells. A part that is never reached has none.
std::string BodyRegion::check(Halo& halo) {
  if (!present()) return {};
  const Domain& domain = plan_.domain;
  std::vector<Index> open;
  for (const std::vector<Index>& tile : inside_) open.insert(open.end(), tile.begin(), tile.end());
  count_ = static_cast<double>(open.size());
  world::sum({&count_, 1});
  if (count_ == 0) throw InputError("body.inside: it is true at the centre of no cell");
  if (count_ == static_cast<double>(domain.mesh.cell_count())) {
    throw InputError(
        "body.inside: the body fills the whole mesh; give a condition, such as x^2 + y^2 < 1");
  }

  constexpr int longest_tip = 3;
  const Field reached(plan_.shape(1));
  const Box beside = grown({{}, {1, 1, 1}}, plan_.dimension(), 1);
  const auto is_reached = [&](const Index& cell) {
    bool found = is_buried(cell);
    for_each_index(beside.begin, beside.end,
                   [&](const Index& step) { found |= reached.view()(0, plus(cell, step)) != 0; });
    return found;
  };
  double thin = 0;
  for (int round = 0;; ++round) {
    const auto first = std::stable_partition(open.begin(), open.end(), std::not_fn(is_reached));
    const std::span fresh(first, open.end());
    for (const Index& cell : fresh) reached.view()(0, cell) = 1;
    if (!world::any(!fresh.empty())) break;
    if (round > longest_tip) thin += static_cast<double>(fresh.size());
    open.erase(first, open.end());
    halo.exchange(reached.view(), 1);
  }
  refuse_first(domain, open,
               ", so the field would pass through it; take more cells, or a larger body");
  world::sum({&thin, 1});
  if (thin == 0) return {};
  return fmt::format(
      "body.inside: {:.0f} of the body's cells form a plate or a spike that is under three cells "
      "thick, and the field leaks through that; take more cells there",
      thin);
}

}  // namespace relplasma
