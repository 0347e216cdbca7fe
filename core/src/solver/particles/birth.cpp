#include "solver/particles/birth.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "config/plasma_variables.hpp"
#include "parallel/communicator.hpp"
#include "relplasma/quantity.hpp"
#include "solver/mesh/problem_states.hpp"
#include "solver/particles/thermal.hpp"

namespace relplasma {
namespace {

// The cells, with x fastest, share the interval from 0 to `count` by their weights, and particle n
// lies at a random point between n and n + 1. The weights are whole numbers, so their sums are
// exact in any order.
class Nursery {
 public:
  Nursery(const Plan& plan, TileTeam& team, const ConstView& primitives, double time)
      : plan_(plan),
        settings_(plan.run.settings.particles),
        domain_(plan.domain),
        team_(team),
        primitives_(primitives),
        time_(time),
        block_{{0, 0, 0}, domain_.cells},
        weights_(block_.size()) {}

  void weigh_cells(const Enclosure& enclosure) {
    for_each_in_box(team_, block_, [&](const Index& cell) {
      if (!enclosure.admits(cell)) return;
      const Index place = plus(domain_.first, cell);
      const double density = value(settings_.density, "density", 0, domain_.mesh.center(place),
                                   variables(state_at(primitives_, cell), cell), place);
      weights_[block_.place(cell)] = density * domain_.mesh.volume(place);
    });
    team_.rethrow();
    double greatest = std::ranges::max(weights_);
    world::max({&greatest, 1});
    if (!(greatest > 0) || !std::isfinite(greatest)) {
      throw InputError(fmt::format(
          "particles.density is {} in every cell where particles can start, at t = {:.6g}",
          greatest > 0 ? "too great" : "0", time_));
    }
    const double levels = std::floor(0x1p52 / static_cast<double>(domain_.mesh.cell_count()));
    for (double& weight : weights_) weight = std::round(weight / greatest * levels);
  }

  std::vector<Particle> draw() {
    const std::vector<double> before = weights_before_rows();
    const double per_weight = static_cast<double>(settings_.count) / before.back();
    const int rows = domain_.cells[1] * domain_.cells[2];
    std::vector<std::vector<Particle>> found(rows);
    team_.for_each(rows, [&](int row, Workspace&) {
      Index cell{0, row % domain_.cells[1], row / domain_.cells[1]};
      double sum = before[row_number(cell)];
      std::int64_t next = count_below(sum, per_weight, before.back());
      for (; cell[0] < domain_.cells[0]; ++cell[0]) {
        sum += weights_[block_.place(cell)];
        for (const auto end = count_below(sum, per_weight, before.back()); next < end; ++next)
          found[row].push_back(particle(next, cell));
      }
    });
    team_.rethrow();
    std::vector<Particle> all;
    for (const auto& row : found) all.insert(all.end(), row.begin(), row.end());
    return all;
  }

 private:
  // Of the block's part of a row, among all blocks' parts of all rows.
  [[nodiscard]] std::size_t row_number(const Index& cell) const {
    const auto [i, j, k] = plus(domain_.first, cell);
    return (std::size_t(k) * domain_.mesh.cells[1] + j) * domain_.ranks[0] + domain_.block_of(0, i);
  }

  // The last entry is the whole weight.
  [[nodiscard]] std::vector<double> weights_before_rows() const {
    const Index& cells = domain_.mesh.cells;
    std::vector<double> sums(std::size_t(cells[2]) * cells[1] * domain_.ranks[0] + 1);
    for_each_index({0, 0, 0}, {1, domain_.cells[1], domain_.cells[2]}, [&](const Index& cell) {
      const double* row = &weights_[block_.place(cell)];
      sums[row_number(cell) + 1] = std::accumulate(row, row + domain_.cells[0], 0.0);
    });
    world::sum(sums);
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    return sums;
  }

  [[nodiscard]] Random random_of(std::int64_t id) const {
    return Random(settings_.seed).branch(id);
  }

  [[nodiscard]] std::int64_t count_below(double weight, double per_weight, double whole) const {
    const double point = weight * per_weight;
    const auto id = static_cast<std::int64_t>(point);
    if (weight == whole || id >= settings_.count) return settings_.count;
    return id + (random_of(id).branch(0).uniform() < point - static_cast<double>(id) ? 1 : 0);
  }

  [[nodiscard]] std::vector<double> variables(const State& state, const Index& cell) const {
    std::vector<double> values;
    set_plasma_variables(plan_.run.settings, time_, state, primitives_.shifted(cell), values);
    return values;
  }

  [[nodiscard]] double value(const Formula& formula, const char* key, double least,
                             const Vec3& position, std::span<const double> values,
                             const Index& place) const {
    const double result = formula(position, values);
    if (result >= least && std::abs(result) < 1e100) return result;
    throw InputError(fmt::format("particles.{} is {} in {}, t = {:.6g}; it must be finite{}", key,
                                 result, describe_cell(domain_.mesh, place), time_,
                                 least == 0 ? " and at least 0" : ""));
  }

  // Linear between the cells' centres, as the fields are. Otherwise a particle that starts with the
  // flow would gyrate at the difference.
  [[nodiscard]] State state_between(const Index& cell, const Vec3& inside) const {
    std::array<double, slot::extra> sum{};
    Index corners{1, 1, 1};
    std::fill_n(corners.begin(), plan_.dimension(), 2);
    for_each_index({0, 0, 0}, corners, [&](const Index& corner) {
      Index other = cell;
      double weight = 1;
      for (int axis = 0; axis < plan_.dimension(); ++axis) {
        const double off = inside[axis] - 0.5;
        weight *= corner[axis] == 1 ? std::abs(off) : 1 - std::abs(off);
        const int step = off < 0 ? -corner[axis] : corner[axis];
        const int place = domain_.first[axis] + cell[axis] + step;
        if (domain_.periodic[axis] || (place >= 0 && place < domain_.mesh.cells[axis]))
          other[axis] += step;
      }
      for (int v = 0; v < slot::extra; ++v) sum[v] += weight * primitives_(v, other);
    });
    return state_at({sum.data(), 0, 0, 1}, {0, 0, 0});
  }

  [[nodiscard]] Particle particle(std::int64_t id, const Index& cell) const {
    const Random random = random_of(id);
    const Index place = plus(domain_.first, cell);
    Vec3 inside, position = domain_.mesh.center(place);
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      inside[axis] = random.branch(1 + axis).uniform();
      position[axis] = std::lerp(domain_.mesh.coordinate(axis, place[axis]),
                                 domain_.mesh.coordinate(axis, place[axis] + 1), inside[axis]);
    }
    const State state = state_between(cell, inside);
    const std::vector<double> values = variables(state, cell);
    Vec3 flow = bulk_four_velocity(state);
    for (int k = 0; k < 3 && !settings_.with_flow; ++k) {
      constexpr std::array keys{"ux", "uy", "uz"};
      flow[k] = value(settings_.u[k], keys[k], -HUGE_VAL, position, values, place);
    }
    const double temperature =
        value(settings_.temperature, "temperature", 0, position, values, place);
    return {.position = position,
            .u = thermal_velocity(temperature, flow, random.branch(4)),
            .id = static_cast<double>(id)};
  }

  const Plan& plan_;
  const ParticleSettings& settings_;
  const Domain& domain_;
  TileTeam& team_;
  ConstView primitives_;
  double time_;
  Box block_;
  std::vector<double> weights_;
};

}  // namespace

std::vector<Particle> draw_particles(const Plan& plan, TileTeam& team, const Enclosure& enclosure,
                                     const ConstView& primitives, double time) {
  Nursery nursery(plan, team, primitives, time);
  nursery.weigh_cells(enclosure);
  return nursery.draw();
}

}  // namespace relplasma
