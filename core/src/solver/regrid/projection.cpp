#include "solver/regrid/projection.hpp"

#include <algorithm>
#include <numeric>

namespace relplasma::regridding {
namespace {

constexpr int depth = 2;

// The wall behind an absorbing layer mirrors the layer's own part of B.
bool has_images(const Parts& parts, const Side* side, int field) {
  return side == nullptr || side->traits().is_symmetry || side->traits().conducts ||
         (side->traits().layer_width > 0 && field == parts.plan.absorbed);
}

// The signs of the three fluxes in the image beyond a side.
Vec3 image_signs(const Parts& parts, const Side& side, int field) {
  const int axis = side.axis();
  const Index ghost = neighbour({}, axis, side.end() == 0 ? -1 : parts.mesh().cells[axis]);
  const bool turns = parts.plan.grid().on_axis(axis, side.end());
  Vec3 signs;
  for (int k = 0; k < parts.plan.dimension(); ++k) {
    const Variable& variable = parts.plan.table[field + k];
    const bool odd = side.traits().conducts ? variable.odd_in_conductor(axis)
                     : turns
                         ? variable.odd_across_axis(axis) != (parts.metrics.section(k, ghost) < 0)
                         : variable.odd_in_mirror(axis);
    signs[k] = odd ? -1 : 1;
  }
  return signs;
}

// A vertex has the index of the cell above it. Those on a conductor have its surface charge.
Box places_held(const Parts& parts, int field) {
  Box box = parts.box();
  const bool centres = parts.plan.stencil.has_value();
  for (const auto& side : parts.sides) {
    const bool charged = !centres && field == slot::e && side->traits().conducts;
    const int free = has_images(parts, side.get(), field) && !charged
                         ? 0
                         : (centres ? 2 : 1) + side->layer_cells();
    if (side->end() == 0) box.begin[side->axis()] = free;
    if (side->end() == 1) box.end[side->axis()] += (centres ? 0 : 1) - free;
  }
  return box;
}

}  // namespace

Projection::Projection(const Parts& parts, int field, const Values& ease)
    : parts_(parts),
      dimension_(parts.plan.dimension()),
      box_(grown(parts.box(), dimension_, depth)),
      room_(box_.place({0, 0, 0})) {
  find_taps();
  find_ghosts(field);
  find_weights(field, ease);
}

void Projection::find_taps() {
  const auto add = [&](int component, const Index& cell, double weight) {
    const auto offset = static_cast<std::ptrdiff_t>(box_.place(cell) - box_.place({0, 0, 0}));
    taps_.push_back({component, offset, weight});
  };
  for (int k = 0; k < dimension_; ++k) {
    if (const auto& stencil = parts_.plan.stencil) {
      for (const int steps : {-2, -1, 1, 2})
        add(k, neighbour({}, k, steps), (steps > 0 ? 1 : -1) * stencil->slope(std::abs(steps) - 1));
      continue;
    }
    for_each_index(grown({}, dimension_, 1).begin, {1, 1, 1}, [&](const Index& cell) {
      add(k, cell, (cell[k] == 0 ? 2.0 : -2.0) / (1 << dimension_));
    });
  }
}

void Projection::find_ghosts(int field) {
  const Box inside = parts_.box();
  for_each_index(box_.begin, box_.end, [&](const Index& cell) {
    if (inside.contains(cell)) return;
    Index image = cell;
    Vec3 signs{1, 1, 1};
    for (int axis = 0; axis < dimension_; ++axis) {
      const int count = inside.end[axis];
      for (int& n = image[axis]; n < 0 || n >= count;) {
        const Side* side = parts_.side(axis, n < 0 ? 0 : 1);
        if (!has_images(parts_, side, field)) return;
        if (side == nullptr) {
          n += n < 0 ? count : -count;
          continue;
        }
        n = n < 0 ? -1 - n : 2 * count - 1 - n;
        const Vec3 more = image_signs(parts_, *side, field);
        signs = {signs.x * more.x, signs.y * more.y, signs.z * more.z};
      }
    }
    ghosts_.push_back({place(cell), place(image), signs});
  });
}

void Projection::find_weights(int field, const Values& factors) {
  ease_.assign(dimension_, zeros());
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    for (int k = 0; k < dimension_; ++k) {
      ease_[k][place(cell)] = (factors.empty() ? 1 : factors[n]) * parts_.metrics.section(k, cell) /
                              (parts_.metrics.lapse(cell) * parts_.metrics.width(k, cell));
    }
  });
  Fluxes ease = ease_;
  for (const Ghost& ghost : ghosts_) {
    for (Padded& one : ease) one[ghost.place] = one[ghost.image];
  }
  weights_ = zeros();
  const Box held = places_held(parts_, field);
  for_each_index(held.begin, held.end, [&](const Index& cell) {
    if (field == slot::e && parts_.body.distance(cell) <= BodyRegion::skin) return;
    double diagonal = 0;
    for (const Tap& tap : taps_)
      diagonal += tap.weight * tap.weight * ease[tap.component][place(cell) + tap.offset];
    weights_[place(cell)] = 1 / diagonal;
  });
}

double Projection::sum_over(const std::function<double(std::size_t, std::size_t)>& work) const {
  constexpr std::size_t stretch = 1024, worth_threads = 32;
  std::vector<double> sums((box_.size() + stretch - 1) / stretch);
  const auto take = [&](std::size_t n) {
    sums[n] = work(room_ + n * stretch, room_ + std::min(box_.size(), (n + 1) * stretch));
  };
  if (sums.size() < worth_threads) {
    for (std::size_t n = 0; n < sums.size(); ++n) take(n);
  } else {
    parts_.team.for_each(static_cast<int>(sums.size()), [&](int n, Workspace&) { take(n); });
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void Projection::take_divergence(const Fluxes& fluxes, Padded& out, std::size_t begin,
                                 std::size_t end) const {
  std::fill(&out[begin], &out[end], 0.0);
  for (const auto [component, offset, weight] : taps_) {
    const double* flux = fluxes[component].data();
    for (std::size_t n = begin; n < end; ++n) out[n] += weight * flux[n + offset];
  }
}

double Projection::set_gradient(const Padded& potential, Fluxes& out) const {
  (void)sum_over([&](std::size_t begin, std::size_t end) {
    for (Padded& one : out) std::fill(&one[begin], &one[end], 0.0);
    for (const auto [component, offset, weight] : taps_) {
      double* flux = out[component].data();
      for (std::size_t n = begin; n < end; ++n) flux[n] += weight * potential[n - offset];
    }
    return 0.0;
  });
  for (int k = 0; k < dimension_; ++k) {
    for (const Ghost& ghost : ghosts_) out[k][ghost.image] += ghost.signs[k] * out[k][ghost.place];
  }
  return sum_over([&](std::size_t begin, std::size_t end) {
    double energy = 0;
    for (int k = 0; k < dimension_; ++k) {
      for (std::size_t n = begin; n < end; ++n) {
        energy += ease_[k][n] * out[k][n] * out[k][n];
        out[k][n] *= ease_[k][n];
      }
    }
    return energy;
  });
}

// Conjugate gradients for least squares. They need not know the null space, which has checkerboards
// in it, and they bear walls whose fixed fluxes don't quite cancel.
Projection::Result Projection::solve(const VectorOfCell& field, Padded excess) const {
  double energy = 0;
  for_each_index({0, 0, 0}, parts_.mesh().cells, [&](const Index& cell) {
    energy += parts_.metrics.lapse(cell) * parts_.volume(cell) * dot(field(cell), field(cell));
  });
  Padded potential = zeros(), step_divergence = zeros();
  const auto lower_excess = [&](double length) {
    return sum_over([&](std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t n = begin; n < end; ++n) {
        excess[n] -= length * step_divergence[n];
        potential[n] = weights_[n] * excess[n];
        sum += potential[n] * excess[n];
      }
      return sum;
    });
  };
  Fluxes total(dimension_, zeros()), step = total, gradient = total;
  double error = lower_excess(0), slope = HUGE_VAL, length = 0;
  const double rounding = 1e-32 * std::max(energy, error);
  const int longest = std::ranges::max(parts_.mesh().cells);
  bool converged = false;
  for (std::int64_t left = 20000 + std::int64_t{200} * longest; !converged && left > 0; --left) {
    const double old_slope = std::exchange(slope, set_gradient(potential, gradient));
    converged = error <= rounding || slope <= 1e-20 * error || slope <= 1e-8 * rounding;
    const double turn = slope / old_slope;
    (void)sum_over([&](std::size_t begin, std::size_t end) {
      for (int k = 0; k < dimension_; ++k) {
        for (std::size_t n = begin; n < end; ++n) {
          total[k][n] += length * step[k][n];
          step[k][n] = gradient[k][n] + turn * step[k][n];
        }
      }
      return 0.0;
    });
    if (converged) break;
    for (int k = 0; k < dimension_; ++k) {
      for (const Ghost& ghost : ghosts_)
        step[k][ghost.place] = ghost.signs[k] * step[k][ghost.image];
    }
    length = slope / sum_over([&](std::size_t begin, std::size_t end) {
               take_divergence(step, step_divergence, begin, end);
               double sum = 0;
               for (std::size_t n = begin; n < end; ++n)
                 sum += weights_[n] * step_divergence[n] * step_divergence[n];
               return sum;
             });
    error = lower_excess(length);
  }
  Result result{std::vector<Vec3>(parts_.box().size()), converged};
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    for (int k = 0; k < dimension_; ++k)
      result.change[n][k] = -total[k][place(cell)] / parts_.metrics.section(k, cell);
  });
  return result;
}

Projection::Padded Projection::at_places(const Values& density) const {
  Padded in_cells = zeros();
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    in_cells[place(cell)] = parts_.volume(cell) * density[n];
  });
  if (parts_.plan.stencil) return in_cells;
  for (const Ghost& ghost : ghosts_) in_cells[ghost.place] = in_cells[ghost.image];
  Padded on_vertices = zeros();
  for (std::size_t n = room_; n < room_ + box_.size(); ++n) {
    for (const Tap& tap : taps_)
      on_vertices[n] += in_cells[n + tap.offset] / static_cast<double>(taps_.size());
  }
  return on_vertices;
}

Projection::Result Projection::set_divergence(const VectorOfCell& field, const Values& goal) const {
  Padded excess = zeros();
  {
    Fluxes fluxes(dimension_, zeros());
    for_each_index(box_.begin, box_.end, [&](const Index& cell) {
      for (int k = 0; k < dimension_; ++k)
        fluxes[k][place(cell)] = parts_.metrics.section(k, cell) * field(cell)[k];
    });
    take_divergence(fluxes, excess, room_, room_ + box_.size());
    const Padded wanted = at_places(goal);
    // A corner's ghost cells may hold anything.
    for (std::size_t n = 0; n < excess.size(); ++n)
      excess[n] = weights_[n] > 0 ? excess[n] - wanted[n] : 0;
  }
  return solve(field, std::move(excess));
}

Projection::Result Projection::lower_divergence(const VectorOfCell& field,
                                                const Values& excess) const {
  return solve(field, at_places(excess));
}

}  // namespace relplasma::regridding
