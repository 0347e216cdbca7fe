#include "solver/regrid/remap.hpp"

#include <algorithm>
#include <map>

namespace relplasma::regridding {
namespace {

Fold fold_of(const Parts& parts, int axis, int end) {
  const Side* side = parts.side(axis, end);
  if (side == nullptr) return Fold::wrap;
  if (!side->traits().is_symmetry) return Fold::none;
  return parts.plan.grid().on_axis(axis, end) ? Fold::turn : Fold::reflect;
}

std::vector<std::size_t> places_around(const Box& box, const Index& cell) {
  std::vector<std::size_t> places;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int step : {-1, 1}) {
      if (const Index other = neighbour(cell, axis, step); box.contains(other))
        places.push_back(box.place(other));
    }
  }
  return places;
}

}  // namespace

Remap::Remap(const Parts& from, const Parts& to) : from_(from), to_(to), box_(from.box()) {
  Values& volumes = add({}).values;
  from.for_each_cell([&](const Index& cell, std::size_t n) { volumes[n] = from.volume(cell); });
}

Remapped& Remap::add(Remapped quantity) {
  quantity.values.assign(box_.size(), 0);
  return quantities_.emplace_back(std::move(quantity));
}

// Layer by layer, each cell gets the mean of the neighbours that are known.
void Remap::fill_body(int margin) {
  std::vector<bool> known(box_.size());
  std::vector<Index> open;
  for_each_index(box_.begin, box_.end, [&](const Index& cell) {
    known[box_.place(cell)] = from_.body.distance(cell) > margin;
    if (!known[box_.place(cell)]) open.push_back(cell);
  });
  std::vector<std::size_t> layer;
  do {
    layer.clear();
    for (const Index& cell : open) {
      std::vector<std::size_t> around = places_around(box_, cell);
      std::erase_if(around, [&](std::size_t place) { return !known[place]; });
      if (around.empty()) continue;
      layer.push_back(box_.place(cell));
      for (Remapped& quantity : quantities_) {
        if (quantity.hidden != margin) continue;
        double sum = 0;
        for (const std::size_t place : around) sum += quantity.values[place];
        quantity.values[layer.back()] = sum / static_cast<double>(around.size());
      }
    }
    for (const std::size_t place : layer) known[place] = true;
    std::erase_if(open, [&](const Index& cell) { return known[box_.place(cell)]; });
  } while (!layer.empty());
}

LineRemap Remap::line_along(int axis) const {
  std::vector<double> faces{0};
  for (int face = 1; face < to_.mesh().cells[axis]; ++face)
    faces.push_back(from_.mesh().offset(axis, to_.mesh().coordinate(axis, face)));
  faces.push_back(from_.mesh().cells[axis]);
  return {std::move(faces), {fold_of(from_, axis, 0), fold_of(from_, axis, 1)}};
}

Oddness Remap::oddness(const Remapped& quantity, int axis) const {
  Oddness odd{};
  for (const int end : {0, 1}) {
    const Fold fold = fold_of(from_, axis, end);
    if (!folds_back(fold)) continue;
    const Index ghost = neighbour({}, axis, end == 0 ? -1 : from_.mesh().cells[axis]);
    odd[end] = &quantity == &quantities_.front() ? from_.volume(ghost) < 0
               : fold == Fold::turn              ? quantity.variable.odd_across_axis(axis)
                                                 : quantity.variable.odd_in_mirror(axis);
  }
  return odd;
}

void Remap::sweep(int axis, const LineRemap& line) {
  Box next = box_, starts = box_;
  next.end[axis] = line.new_cells();
  starts.end[axis] = 1;
  std::vector<Values> results(quantities_.size(), Values(next.size()));
  std::vector<Oddness> odd;
  std::map<const Remapped*, std::size_t> numbers{{nullptr, 0}};
  for (const Remapped& quantity : quantities_) {
    numbers[&quantity] = odd.size();
    odd.push_back(oddness(quantity, axis));
  }
  for_each_in_box(to_.team, starts, [&](const Index& start) {
    std::vector<LineRemap::Amounts> amounts(quantities_.size());
    std::vector<double> row(box_.end[axis]);
    for (std::size_t v = 0; v < quantities_.size(); ++v) {
      const Remapped& quantity = quantities_[v];
      const LineRemap::Amounts& carrier = amounts[numbers.at(quantity.carrier)];
      for (int n = 0; n < box_.end[axis]; ++n)
        row[n] = quantity.values[box_.place(neighbour(start, axis, n))];
      amounts[v] =
          v == 0 ? line.volumes(row, odd[v]) : line.carry(row, carrier, odd[v], quantity.limits);
      for (int n = 0; n < next.end[axis]; ++n) {
        const double value = amounts[v].new_points[n] / (v == 0 ? 1 : carrier.new_points[n]);
        // The limits hold already, but for rounding.
        results[v][next.place(neighbour(start, axis, n))] =
            std::clamp(value, quantity.limits.least, quantity.limits.greatest);
      }
    }
  });
  to_.team.rethrow();
  for (std::size_t v = 0; v < quantities_.size(); ++v)
    quantities_[v].values = std::move(results[v]);
  box_ = next;
}

void Remap::run() {
  for (const int margin : {0, BodyRegion::skin}) fill_body(margin);
  for (int axis = 0; axis < from_.mesh().dimension; ++axis) {
    if (const LineRemap line = line_along(axis); !line.changes_nothing()) sweep(axis, line);
  }
}

}  // namespace relplasma::regridding
