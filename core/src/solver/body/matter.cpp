#include "solver/body/matter.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "solver/mesh/problem_states.hpp"
#include "solver/mesh/two_fluids.hpp"

namespace relplasma {
namespace {

constexpr std::array steps{-2, -1, 1, 2};

std::array<Fluid, 2> resting_fluids(const Plan& plan, const Index& cell) {
  const Mesh& mesh = plan.domain.mesh;
  State state;
  if (const auto* states = plan.run.problem->one_fluid_states()) {
    OneFluid plasma = states->initial_plasma(mesh.center(cell));
    plasma.u = {};
    state = two_fluids(plan.physics(), plasma, {}, mesh, cell, "body's");
  } else {
    state = plan.run.problem->initial_state(mesh.center(cell));
  }
  state.ion.u = state.electron.u = state.e = {};
  require_physical(state, mesh, cell, "body's");
  return {state.ion, state.electron};
}

}  // namespace

std::string fault_of_velocity(const Vec3& v, const Mesh& mesh, const Index& cell, double time) {
  if (dot(v, v) < 1) return {};
  return fmt::format(
      "the body's speed is {:.4g} at t = {:.6g} in {}; it must be below 1, the speed of light",
      std::sqrt(dot(v, v)), time, describe_cell(mesh, cell));
}

BodyMatter::BodyMatter(const Plan& plan, TileTeam& team, const BodyRegion& region,
                       const BackgroundPotential& potential)
    : plan_(plan),
      team_(team),
      region_(region),
      potential_(potential),
      pieces_(team.patches().size()) {
  if (!region.present()) return;
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    pieces_[patch.number] = sample(region.cells(patch.number));
  });
}

BodyMatter::Piece BodyMatter::sample(std::span<const Index> cells) const {
  const CurvedGrid& grid = plan_.grid();
  Piece piece;
  std::map<Index, int> numbers;
  const auto point_at = [&](const Index& place) {
    const auto [known, fresh] = numbers.try_emplace(place, static_cast<int>(numbers.size()));
    if (!fresh) return known->second;
    // A potential need not be periodic.
    const CurvedGrid::Image image = grid.image(place, false);
    const Vec3 position = grid.center(image.cell);
    piece.points.push_back(
        {position, image.polar(grid.widths(place, grid.metric(place))), grid.metric(image.cell),
         potential_.present() ? potential_.shapes(position) : BackgroundPotential::Shapes{}});
    return known->second;
  };
  for (const Index& own : cells) {
    const Index place = plus(plan_.domain.first, own);
    Cell cell{resting_fluids(plan_, place), point_at(place)};
    for (int axis = 0; axis < plan_.dimension() && potential_.present(); ++axis) {
      for (std::size_t n = 0; n < steps.size(); ++n)
        cell.row[axis][n] = point_at(neighbour(place, axis, steps[n]));
    }
    piece.cells.push_back(cell);
  }
  return piece;
}

Vec3 BodyMatter::correction(const Piece& piece, const Cell& cell) const {
  const FaceStencil by = plan_.face_stencil();
  const Point& own = piece.points[cell.point];
  const Vec3& h = own.lengths;
  Vec3 flux, gradient;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const auto change = [&](auto Point::*value) {
      const auto at = [&](int n) { return piece.points[cell.row[axis][n]].*value; };
      return by.slope(0) * (at(2) - at(1)) + by.slope(1) * (at(3) - at(0));
    };
    Vec3 along;
    along[axis] = 1;
    flux = flux + cross(along, change(&Point::lines));
    gradient[axis] = change(&Point::voltage) / h[axis];
  }
  const Vec3 b{flux.x / (h.y * h.z), flux.y / (h.z * h.x), flux.z / (h.x * h.y)};
  return 1 / own.metric.lapse *
         (cross(mesh_velocity(own.metric, own.velocity), b) -
          potential_.rate(own.position, own.shapes, moments_) - gradient);
}

void BodyMatter::move(Piece& piece, std::span<const Index> cells) const {
  const double time = moments_[0].time;
  for (Point& point : piece.points) {
    point.velocity = plan_.run.settings.body.velocity(point.position, time);
    if (!potential_.present()) continue;
    const Vec3 a = potential_.at(point.position, point.shapes, moments_[0]);
    point.lines = {point.lengths.x * a.x, point.lengths.y * a.y, point.lengths.z * a.z};
    point.voltage = dot(mesh_velocity(point.metric, point.velocity), a);
  }
  for (std::size_t n = 0; n < cells.size(); ++n) {
    Cell& cell = piece.cells[n];
    const Vec3& v = piece.points[cell.point].velocity;
    const std::string fault =
        fault_of_velocity(v, plan_.domain.mesh, plus(plan_.domain.first, cells[n]), time);
    if (!fault.empty()) throw SolutionError(fault);
    cell.u = four_velocity(v);
    if (potential_.present()) cell.correction = correction(piece, cell);
  }
}

void BodyMatter::move_to(double time) {
  const bool steady = !plan_.run.settings.body.uses_time && !potential_.moves();
  if (!region_.present() || time_ == time || (time_ && steady)) return;
  time_ = time;
  team_.for_each(1, [&](int, Workspace&) {
    for (int n = 0; n < 3; ++n) potential_.set(moments_[n], time + n * potential_.time_step());
  });
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::body);
    move(pieces_[patch.number], region_.cells(patch.number));
  });
}

State BodyMatter::at_rest(int tile, std::size_t n, const Vec3& b) const {
  const Cell& cell = pieces_[tile].cells[n];
  return {cell.fluids[0], cell.fluids[1], b};
}

State BodyMatter::state(int tile, std::size_t n, const Vec3& b) const {
  const Cell& cell = pieces_[tile].cells[n];
  State state = at_rest(tile, n, b);
  state.ion.u = state.electron.u = cell.u;
  state.e = cell.correction - cross(pieces_[tile].points[cell.point].velocity, b);
  return state;
}

}  // namespace relplasma
