#include "solver/regrid/line_remap.hpp"

#include <algorithm>

namespace relplasma::regridding {
namespace {

using Row = std::vector<double>;
constexpr int ghosts = LineRemap::ghosts;

// A cell's mean exceeds the value at its centre by this much of the second difference.
constexpr double to_mean = 1.0 / 24;

double minmod(double a, double b) {
  return a > 0 && b > 0 ? std::min(a, b) : a < 0 && b < 0 ? std::max(a, b) : 0;
}

// The weights of seven means in the integral from the first one's lower face to a `place` in the
// middle cell, from 0 to 1.
std::array<double, 2 * ghosts + 1> integral_weights(double place) {
  std::array<double, 2 * ghosts + 1> weights{};
  double sum = 0;
  for (int face = ghosts + 1; face > -ghosts; --face) {
    double lagrange = 1;
    for (int other = -ghosts; other <= ghosts + 1; ++other)
      lagrange *= other == face ? 1 : (place - other) / (face - other);
    weights[face - 1 + ghosts] = sum += lagrange;
  }
  return weights;
}

// The parabola through the last three of four values, `steps` cells farther out. A jump or noise
// gives the last value.
double continued(std::array<double, 4> inwards, int steps, bool positive) {
  const double last = inwards[0];
  for (double& value : inwards) value = positive ? std::log(value / last) : value - last;
  const std::array slopes{-inwards[1], inwards[1] - inwards[2], inwards[2] - inwards[3]};
  const double bend = minmod(slopes[0] - slopes[1], 2 * (slopes[1] - slopes[2]));
  const double slope = minmod(slopes[0], 2 * (slopes[1] + bend));
  const double change = steps * (slope + 0.5 * (steps + 1) * bend);
  constexpr double steepest = 2;  // in the logarithm, across a cell
  return positive ? last * std::exp(std::clamp(change, -steepest * steps, steepest * steps))
                  : last + change;
}

struct Bounds {
  double lower, upper;
};

// `at` points into a row with ghost cells.
Bounds bounds_of(const double* at, const Limits& limits) {
  if (!limits.bounded) return {-HUGE_VAL, HUGE_VAL};
  const auto bend = [&](int n) { return at[n - 1] - 2 * at[n] + at[n + 1]; };
  const double steady = minmod(bend(0), minmod(bend(-1), bend(1)));
  // The foot of a shock is bent too, but has no extremum nearby.
  const double smooth =
      std::copysign(std::max(0.0, std::abs(steady) - std::abs(at[1] - at[-1]) / 4), steady);
  const auto [least, most] = std::minmax({at[-1], at[0], at[1]});
  const double lower = std::max(
      {least - std::max(0.0, smooth / 2), limits.least, limits.positive ? least / 2 : -HUGE_VAL});
  const double upper = std::min(most - std::min(0.0, smooth / 2), limits.greatest);
  return {std::min(lower, at[0]), std::max(upper, at[0])};
}

// The share of a `change` that fits into the `room` of the same sign.
double fitting(double change, double room) {
  return std::abs(change) > std::abs(room) ? std::max(0.0, room / change) : 1;
}

Row means_of(const Row& points) {
  Row means(points.size() - 2 * ghosts);
  for (std::size_t n = 0; n < means.size(); ++n) {
    const double* at = &points[n + ghosts];
    means[n] = at[0] + to_mean * (at[-1] - 2 * at[0] + at[1]);
  }
  return means;
}

Row products(Row values, const Row& carrier) {
  for (std::size_t n = 0; n < values.size(); ++n) values[n] *= carrier[n];
  return values;
}

// Only the carrier has ghost cells.
Row ratios(Row amounts, const Row& carrier) {
  for (std::size_t n = 0; n < amounts.size(); ++n) amounts[n] /= carrier[n + ghosts];
  return amounts;
}

Row points_of(const Row& means, const Row& fluxes) {
  Row points(fluxes.size() - 1);
  for (std::size_t n = 0; n < points.size(); ++n)
    points[n] = means[n + ghosts] + (fluxes[n] - fluxes[n + 1]);
  return points;
}

}  // namespace

LineRemap::LineRemap(std::vector<double> faces, const std::array<Fold, 2>& folds)
    : folds_(folds),
      old_cells_(static_cast<int>(std::lround(faces.back()))),
      new_cells_(static_cast<int>(faces.size()) - 1),
      same_(old_cells_ == new_cells_) {
  // A sliver's weights would be rounding errors.
  for (int face = 0; face <= new_cells_; ++face) {
    if (std::abs(faces[face] - std::round(faces[face])) < 1e-8)
      faces[face] = std::round(faces[face]);
    same_ = same_ && faces[face] == face;
  }
  for (int old = 0, cell = 0; old < old_cells_; ++old) {
    first_piece_.push_back(static_cast<int>(pieces_.size()));
    for (double from = 0; from < 1;) {
      while (cell + 1 < new_cells_ && faces[cell + 1] - old <= from) ++cell;
      const double to = cell + 1 < new_cells_ ? std::min(1.0, faces[cell + 1] - old) : 1;
      Piece piece{cell, to - from, integral_weights(to)};
      const auto before = integral_weights(from);
      for (std::size_t n = 0; n < before.size(); ++n) piece.weights[n] -= before[n];
      pieces_.push_back(piece);
      from = to;
    }
  }
  first_piece_.push_back(static_cast<int>(pieces_.size()));
}

Row LineRemap::extended(std::span<const double> values, const Oddness& odd, bool positive) const {
  const int count = static_cast<int>(values.size());
  Row row(count + 2 * ghosts);
  std::ranges::copy(values, row.begin() + ghosts);
  // Layer by layer, as the image of a short row may be a ghost cell of its other end.
  for (int layer = 1; layer <= ghosts; ++layer) {
    for (const int end : {0, 1}) {
      double* last = &row[ghosts + end * (count - 1)];
      const int out = 2 * end - 1;
      const auto inside = [&](int depth) { return last[-out * std::min(depth, count - 1)]; };
      if (folds_[end] == Fold::wrap) {
        last[out * layer] = last[out * (layer - count)];
      } else if (folds_back(folds_[end])) {
        last[out * layer] = (odd[end] ? -1 : 1) * last[out * (1 - layer)];
      } else {
        last[out * layer] =
            continued({inside(0), inside(1), inside(2), inside(3)}, layer, positive);
      }
    }
  }
  return row;
}

Row LineRemap::gathered(const Row& pieces) const {
  Row sums(new_cells_);
  for (std::size_t n = 0; n < pieces.size(); ++n) sums[pieces_[n].cell] += pieces[n];
  return sums;
}

LineRemap::Amounts LineRemap::volumes(std::span<const double> values, const Oddness& odd) const {
  Amounts own;
  own.old_points = extended(values, odd, true);
  own.old_means = extended(means_of(own.old_points), odd, true);
  // Volumes are smooth, so these limits act only on a very coarse mesh.
  Amounts plain;
  plain.old_means.assign(own.old_means.size(), 1);
  for (const Piece& piece : pieces_) plain.pieces.push_back(piece.share);
  own.pieces = cut(own.old_means, plain, {.bounded = false, .positive = true});
  own.new_means = extended(gathered(own.pieces), odd, true);
  for (int face = 0; face <= new_cells_; ++face) {
    const double below = own.new_means[face + ghosts - 1], above = own.new_means[face + ghosts];
    const double most = std::min(std::abs(below), std::abs(above)) / 3;
    own.fluxes.push_back(std::clamp(to_mean * (above - below), -most, most));
  }
  own.new_points = points_of(own.new_means, own.fluxes);
  return own;
}

// One factor scales the departures of all of a cell's pieces from its mean, so they still cancel.
Row LineRemap::cut(const Row& values, const Amounts& carrier, const Limits& limits) const {
  Row pieces(pieces_.size());
  for (int old = 0; old < old_cells_; ++old) {
    const double mean = values[old + ghosts];
    Bounds bounds = bounds_of(&values[old + ghosts], limits);
    if (limits.positive) bounds.lower = std::max(bounds.lower, 1e-12 * mean);
    double factor = 1;
    for (int n = first_piece_[old]; n < first_piece_[old + 1]; ++n) {
      for (int k = 0; k <= 2 * ghosts; ++k)
        pieces[n] += pieces_[n].weights[k] * carrier.old_means[old + k] * (values[old + k] - mean);
      const double room = (pieces[n] > 0 ? bounds.upper : bounds.lower) - mean;
      factor = std::min(factor, fitting(pieces[n], room * carrier.pieces[n]));
    }
    for (int n = first_piece_[old]; n < first_piece_[old + 1]; ++n)
      pieces[n] = mean * carrier.pieces[n] + factor * pieces[n];
  }
  return pieces;
}

// The carrier's flux takes the upwind value along. The rest is limited as in flux-corrected
// transport.
Row LineRemap::sharpening(const Row& values, const Amounts& carrier, const Limits& limits) const {
  Row fluxes(new_cells_ + 1), rest(new_cells_ + 1);
  for (int face = 0; face <= new_cells_; ++face) {
    const int above = face + ghosts, below = above - 1;
    const double upwind = values[carrier.fluxes[face] > 0 ? below : above];
    fluxes[face] = carrier.fluxes[face] * upwind;
    rest[face] = to_mean * (carrier.new_means[above] * (values[above] - upwind) -
                            carrier.new_means[below] * (values[below] - upwind));
  }
  const Row low = points_of(products(values, carrier.new_means), fluxes);
  Row may_gain(new_cells_ + 2, 1), may_lose = may_gain;  // with one ghost cell
  for (int cell = 0; cell < new_cells_; ++cell) {
    const Bounds bounds = bounds_of(&values[cell + ghosts], limits);
    const double from_below = rest[cell], from_above = -rest[cell + 1];
    const double size = carrier.new_points[cell];
    may_gain[cell + 1] = fitting(std::max(from_below, 0.0) + std::max(from_above, 0.0),
                                 std::max(0.0, bounds.upper * size - low[cell]));
    may_lose[cell + 1] = fitting(std::min(from_below, 0.0) + std::min(from_above, 0.0),
                                 std::min(0.0, bounds.lower * size - low[cell]));
  }
  for (Row* row : {&may_gain, &may_lose}) {
    if (folds_[0] != Fold::wrap) break;
    row->front() = (*row)[new_cells_];
    row->back() = (*row)[1];
  }
  for (int face = 0; face <= new_cells_; ++face) {
    fluxes[face] += rest[face] * (rest[face] > 0 ? std::min(may_lose[face], may_gain[face + 1])
                                                 : std::min(may_gain[face], may_lose[face + 1]));
  }
  return fluxes;
}

LineRemap::Amounts LineRemap::carry(std::span<const double> values, const Amounts& carrier,
                                    const Oddness& odd, const Limits& limits) const {
  const auto with_ghosts = [&](std::span<const double> inside) {
    Row row = extended(inside, odd, limits.positive);
    for (double& value : row) value = std::clamp(value, limits.least, limits.greatest);
    return row;
  };
  Amounts own;
  own.old_points = products(with_ghosts(values), carrier.old_points);
  const Row old_means = with_ghosts(ratios(means_of(own.old_points), carrier.old_means));
  own.old_means = products(old_means, carrier.old_means);
  own.pieces = cut(old_means, carrier, limits);
  const Row new_means = with_ghosts(ratios(gathered(own.pieces), carrier.new_means));
  own.new_means = products(new_means, carrier.new_means);
  own.fluxes = sharpening(new_means, carrier, limits);
  own.new_points = points_of(own.new_means, own.fluxes);
  return own;
}

}  // namespace relplasma::regridding
