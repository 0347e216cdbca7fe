#include "solver/stepping/failure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parallel/communicator.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

void TileResult::note(const kernels::FailedCell& failed, const Tile& tile, const ConstView& state,
                      const char* how) {
  if (!failure.empty()) return;
  const auto u = [&](int v) { return state(slot::fluid(failed.species) + v, failed.cell); };
  const Vec3 b = vector_at(state.from(slot::b), failed.cell);
  const Vec3 e = vector_at(state.from(slot::e), failed.cell);
  failure = fmt::format(
      "in {}, the {} state {}: D = {:.9g}, m = ({:.9g}, {:.9g}, {:.9g}), energy = {:.9g}, with "
      "B = ({:.6g}, {:.6g}, {:.6g}) and E = ({:.6g}, {:.6g}, {:.6g})",
      describe_cell(tile.mesh, tile.in_mesh(failed.cell)), species_names[failed.species], how, u(0),
      u(1), u(2), u(3), u(4), b.x, b.y, b.z, e.x, e.y, e.z);
}

std::string first_failure(std::span<const TileResult> results) {
  const auto failed =
      std::ranges::find_if(results, [](const TileResult& r) { return !r.failure.empty(); });
  std::string text = failed != results.end() ? failed->failure : "";
  double lowest = text.empty() ? -world::size() : -world::rank();
  world::max({&lowest, 1});
  world::broadcast(text, static_cast<int>(-lowest));
  return text;
}

}  // namespace relplasma
