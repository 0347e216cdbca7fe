#include "solver/measuring/worst_cell.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "parallel/communicator.hpp"

namespace relplasma {

RatedCell worst_cell(std::span<const RatedCell> cells) {
  const auto key = [](const RatedCell& cell) {
    const auto& [value, place] = cell;
    return std::array{value, -1.0 * place[2], -1.0 * place[1], -1.0 * place[0]};
  };
  std::array best = key(std::ranges::max(cells, {}, key));
  bool leads = true;
  for (double& part : best) {
    const double own = part;
    if (!leads) part = std::numeric_limits<double>::lowest();
    world::max({&part, 1});
    leads = leads && own == part;
  }
  const auto index = [&](int n) { return static_cast<int>(-best[n]); };
  return {best[0], {index(3), index(2), index(1)}};
}

}  // namespace relplasma
