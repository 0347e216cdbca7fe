// The mesh of a run: uniform and Cartesian, or stretched, or in curved coordinates.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>

#include "relplasma/bindings.hpp"
#include "relplasma/error.hpp"
#include "relplasma/vec3.hpp"

namespace relplasma {

using Index = std::array<int, 3>;

/// ds^2 = -lapse^2 dt^2 + scale.x^2 dx^2 + scale.y^2 dy^2 + scale.z^2 (dz - drag dt)^2
struct Metric {
  Vec3 scale{1, 1, 1};
  double lapse = 1;
  double drag = 0;
};

/// The program's side of a mesh that is not uniform and Cartesian. Plugins ask the Mesh.
class RELPLASMA_API Grid {
 public:
  using VectorField = std::function<Vec3(const Vec3& position)>;

  virtual ~Grid() = default;
  [[nodiscard]] virtual double spacing(int axis) const = 0;
  [[nodiscard]] virtual double coordinate(int axis, double offset) const = 0;
  [[nodiscard]] virtual double offset(int axis, double coordinate) const = 0;
  [[nodiscard]] virtual double step(int axis, int cell) const = 0;
  [[nodiscard]] virtual Metric metric(const Index& cell) const = 0;
  [[nodiscard]] virtual double volume(const Index& cell) const = 0;
  /// Of a field with orthonormal components, by the differences that keep div B at rounding.
  [[nodiscard]] virtual Vec3 curl(const Index& cell, const VectorField& field) const = 0;
};

/// An axis beyond the dimension has one cell, of width 1, centred on 0 or where the geometry says.
struct Mesh {
  int dimension = 1;
  Index cells{1, 1, 1};
  Vec3 lower{-0.5, -0.5, -0.5};
  Vec3 upper{0.5, 0.5, 0.5};
  const Grid* grid = nullptr;  ///< where it is null, the mesh is uniform and Cartesian

  [[nodiscard]] double length(int axis) const { return upper[axis] - lower[axis]; }
  /// These two throw InputError if the cells differ.
  [[nodiscard]] double spacing(int axis) const {
    return grid != nullptr ? grid->spacing(axis) : length(axis) / cells[axis];
  }
  [[nodiscard]] double cell_volume() const { return spacing(0) * spacing(1) * spacing(2); }
  [[nodiscard]] std::int64_t cell_count() const {
    return std::int64_t{cells[0]} * cells[1] * cells[2];
  }

  /// The position `offset` cells above the lower end of an axis, and the inverse of that.
  [[nodiscard]] double coordinate(int axis, double offset) const {
    return grid != nullptr ? grid->coordinate(axis, offset) : lower[axis] + offset * spacing(axis);
  }
  [[nodiscard]] double offset(int axis, double position) const {
    return grid != nullptr ? grid->offset(axis, position)
                           : (position - lower[axis]) / spacing(axis);
  }
  [[nodiscard]] Vec3 center(const Index& cell) const {
    return {coordinate(0, cell[0] + 0.5), coordinate(1, cell[1] + 0.5),
            coordinate(2, cell[2] + 0.5)};
  }
  /// The cell that holds a position, which may be a ghost cell.
  [[nodiscard]] Index cell_at(const Vec3& position) const {
    Index cell{};
    for (int axis = 0; axis < dimension; ++axis)
      cell[axis] = static_cast<int>(std::floor(offset(axis, position[axis])));
    return cell;
  }

  /// How far the coordinate moves across a cell. Times the metric's scale, that is its width.
  [[nodiscard]] double step(int axis, int cell) const {
    return grid != nullptr ? grid->step(axis, cell) : spacing(axis);
  }
  [[nodiscard]] Metric metric(const Index& cell) const {
    return grid != nullptr ? grid->metric(cell) : Metric{};
  }
  /// A cell's weight in integrals. It includes the whole of an angle that the mesh lacks.
  [[nodiscard]] double volume(const Index& cell) const {
    return grid != nullptr ? grid->volume(cell) : cell_volume();
  }
};

template <>
struct BoundMembers<Mesh> {
  static constexpr std::tuple pointers{&Mesh::dimension, &Mesh::cells, &Mesh::lower, &Mesh::upper};
};

}  // namespace relplasma
