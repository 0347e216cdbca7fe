// The state that a conducting body has in its cells.
#pragma once

#include <optional>

#include "solver/body/potential.hpp"
#include "solver/body/region.hpp"

namespace relplasma {

/// E = -v x B would let the field slip through the matter by the truncation error of its curl. For
/// the background field, E is therefore -dA/dt - grad(v . A), whose discrete curl is exact.
///
/// It never communicates, and the team holds its exceptions.
class BodyMatter {
 public:
  BodyMatter(const Plan& plan, TileTeam& team, const BodyRegion& region,
             const BackgroundPotential& potential);

  /// A speed of 1 or more is a SolutionError.
  void move_to(double time);

  /// Of the `n`th of a tile's cells in the body, with the field `b`.
  [[nodiscard]] State state(int tile, std::size_t n, const Vec3& b) const;
  /// Its fluids at rest, without E.
  [[nodiscard]] State at_rest(int tile, std::size_t n, const Vec3& b) const;

 private:
  /// The centre of a cell that the body's differences read.
  struct Point {
    Vec3 position;  ///< of its image
    Vec3 lengths;   ///< turn a vector of the image into the cell's integrals along itself
    Metric metric;
    BackgroundPotential::Shapes shapes;
    Vec3 velocity{};
    Vec3 lines{};        ///< of the potential
    double voltage = 0;  ///< v . A
  };
  struct Cell {
    std::array<Fluid, 2> fluids;
    int point;
    std::array<std::array<int, 4>, 3> row{};  ///< by axis, the points at -2, -1, 1 and 2
    Vec3 u{};
    Vec3 correction{};  ///< to -v x B
  };
  struct Piece {
    std::vector<Point> points;
    std::vector<Cell> cells;
  };

  [[nodiscard]] Piece sample(std::span<const Index> cells) const;
  [[nodiscard]] Vec3 correction(const Piece& piece, const Cell& cell) const;
  void move(Piece& piece, std::span<const Index> cells) const;

  const Plan& plan_;
  TileTeam& team_;
  const BodyRegion& region_;
  const BackgroundPotential& potential_;
  std::vector<Piece> pieces_;  ///< by tile
  std::array<BackgroundPotential::Moment, 3> moments_{};
  std::optional<double> time_;
};

/// How fast matter with the local velocity `v` moves through the coordinates, times their scales.
inline Vec3 mesh_velocity(const Metric& metric, const Vec3& v) {
  return metric.lapse * v + Vec3{0, 0, metric.drag * metric.scale.z};
}

/// Why the body can't have this velocity in a cell of the mesh, or nothing.
std::string fault_of_velocity(const Vec3& v, const Mesh& mesh, const Index& cell, double time);

}  // namespace relplasma
