// A start file's values between its cells, for a run that has since been taken to another mesh.
// They then serve only the sides of the box, a body and the tracers that enter.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "block.hpp"
#include "stored_mesh.hpp"

namespace start_file {

class Resampled {
 public:
  /// Without a `stored` mesh, the file's cells divide the run's box evenly.
  Resampled(const openpmd::Iteration& file, const Mesh& shape, const StoredMesh* stored,
            const Mesh& run, const Boundaries& boundaries)
      : own_{shape.dimension, shape.cells, run.lower, run.upper},
        run_(run),
        block_(file, {own_, {0, 0, 0}, own_.cells}, 0, boundaries) {
    for (int axis = 0; axis < 3; ++axis) {
      periodic_[axis] = boundaries[axis][0] == Boundary::periodic;
      for (int n = 0; n < own_.cells[axis]; ++n) {
        centres_[axis].push_back(stored != nullptr && axis < own_.dimension
                                     ? stored->centres(axis)[n]
                                     : own_.coordinate(axis, n + 0.5));
      }
    }
  }

  /// The fluids are linear between the centres, and so keep their bounds. Beyond the box, as on the
  /// file's own mesh, the fields are continued only if the mesh has a grid.
  [[nodiscard]] State state(const Vec3& position) const {
    State sum;
    for_each_sample(position, 2, 0, [&](const Vec3& at, double weight) {
      const State one = block_.state(at);
      for (const auto species : {&State::ion, &State::electron}) {
        const Fluid &own = one.*species, &all = sum.*species;
        sum.*species = {all.rho + weight * own.rho, all.u + weight * own.u, all.p + weight * own.p};
      }
    });
    const double reach = run_.grid != nullptr ? HUGE_VAL : 0.75;
    sum.b = vector(slot::b, position, reach);
    if (sum.electron.rho > 0) sum.e = vector(slot::e, position, reach);  // one fluid has none
    return sum;
  }

  [[nodiscard]] OneFluid plasma(const Vec3& position) const {
    const State total = state(position);
    OneFluid result{total.ion.rho, total.ion.u, total.ion.p, total.b};
    result.temperature_ratio = 0;
    for_each_sample(position, 2, 0, [&](const Vec3& at, double weight) {
      result.temperature_ratio += weight * block_.plasma(at).temperature_ratio;
    });
    return result;
  }

  [[nodiscard]] Vec3 vector_potential(const Vec3& position) const {
    return vector(potential, position, HUGE_VAL);
  }

  [[nodiscard]] double tracer(int number, const Vec3& position) const {
    double value = 0;
    for_each_sample(position, 1, 0,
                    [&](const Vec3& at, double) { value = block_.tracer(number, at); });
    return value;
  }

 private:
  struct Sample {
    int cell;
    double weight;
  };

  [[nodiscard]] Vec3 vector(int first, const Vec3& position, double reach) const {
    Vec3 sum;
    for_each_sample(position, 4, reach, [&](const Vec3& at, double weight) {
      sum = sum + weight * block_.interpolated(first, at);
    });
    return sum;
  }

  /// Lagrange's weights of `count` cells. A place that is more than `reach` of the run's cells
  /// beyond the box gets the last cell's value; with no reach, so does any beyond the last centre.
  [[nodiscard]] std::vector<Sample> samples(int axis, double place, int count, double reach) const {
    const std::vector<double>& centres = centres_[axis];
    const int cells = own_.cells[axis];
    if (cells == 1) return {{0, 1}};
    const double length = own_.length(axis);
    if (periodic_[axis]) {
      place -= length * std::floor((place - own_.lower[axis]) / length);
    } else {
      const double offset = run_.offset(axis, place);
      const double beyond = std::max(-offset, offset - run_.cells[axis]);
      if (reach == 0 || beyond + 0.5 > reach) place = std::clamp(place, centres[0], centres.back());
      count = std::min(beyond > 0.25 ? std::min(count, 2) : count, cells);
    }
    const auto wrapped = [&](int n) { return (n % cells + cells) % cells; };
    const auto centre = [&](int n) {
      const int turns = (n - wrapped(n)) / cells;
      return centres[wrapped(n)] + length * turns;
    };
    const int above = static_cast<int>(std::ranges::upper_bound(centres, place) - centres.begin());
    int first = above - count / 2;
    if (count == 1 && place - centre(above - 1) < centre(above) - place) --first;
    if (!periodic_[axis]) first = std::clamp(first, 0, cells - count);
    std::vector<Sample> found;
    for (int n = first; n < first + count; ++n) {
      double weight = 1;
      for (int other = first; other < first + count; ++other)
        weight *= other == n ? 1 : (place - centre(other)) / (centre(n) - centre(other));
      found.push_back({wrapped(n), weight});
    }
    return found;
  }

  /// Calls `visit(centre in own_, weight)`.
  template <class Visit>
  void for_each_sample(const Vec3& position, int count, double reach, const Visit& visit) const {
    std::array<std::vector<Sample>, 3> along;
    for (int axis = 0; axis < 3; ++axis) along[axis] = samples(axis, position[axis], count, reach);
    for (const Sample& z : along[2]) {
      for (const Sample& y : along[1]) {
        for (const Sample& x : along[0])
          visit(own_.center({x.cell, y.cell, z.cell}), x.weight * y.weight * z.weight);
      }
    }
  }

  Mesh own_;  ///< the file's cells, as if they were uniform
  Mesh run_;
  Block block_;
  std::array<bool, 3> periodic_{};
  std::array<std::vector<double>, 3> centres_;
};

}  // namespace start_file
