#include "solver/body/frozen_check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "parallel/communicator.hpp"
#include "relplasma/random.hpp"
#include "solver/body/matter.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

constexpr double wanted_samples = 200;
constexpr double fine = 1e-4;  // of a cell
// Of |v| |A| over a cell's width. It keeps rounding from being judged against itself.
constexpr double least_terms = 1e-4;
// Slower matter is judged as if it had this speed, or a smooth start from rest would fail.
constexpr double least_speed = 1e-3;

double size(const Vec3& v) { return std::sqrt(dot(v, v)); }
Vec3 times(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
Vec3 over(const Vec3& a, const Vec3& b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }

}  // namespace

FrozenCheck::FrozenCheck(const Plan& plan, const TileTeam& team, const BodyRegion& region,
                         const BackgroundPotential& potential)
    : plan_(plan), potential_(potential) {
  const Mesh& mesh = plan.domain.mesh;
  for (const Patch& patch : team.patches()) {
    for (const Index& own : region.cells(patch.number)) {
      const Index cell = plus(plan.domain.first, own);
      const double lot = Random(1).branch(cell[0]).branch(cell[1]).branch(cell[2]).uniform();
      if (lot * region.count() > wanted_samples && !region.is_lower_corner(own)) continue;
      Sample& sample = samples_.emplace_back(Sample{cell, point(mesh.center(cell))});
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        Vec3 step;
        step[axis] = fine * mesh.step(axis, cell[axis]);
        sample.beside[axis] = {point(sample.middle.position - step),
                               point(sample.middle.position + step)};
      }
    }
  }
}

FrozenCheck::Point FrozenCheck::point(const Vec3& position) const {
  const Geometry* geometry = plan_.grid().geometry();
  return {position, geometry != nullptr ? geometry->metric(position) : Metric{},
          potential_.present() ? potential_.shapes(position) : BackgroundPotential::Shapes{},
          given_field(*plan_.run.problem, position)};
}

Vec3 FrozenCheck::velocity(const Point& at, double time) const {
  return mesh_velocity(at.metric, plan_.run.settings.body.velocity(at.position, time));
}

template <class Value>
Vec3 FrozenCheck::slope(const Sample& sample, int axis, const Value& value) const {
  const auto& [below, above] = sample.beside[axis];
  return 1 / (sample.middle.metric.scale[axis] * (above.position - below.position)[axis]) *
         (value(above) - value(below));
}

double FrozenCheck::width(const Sample& sample) const {
  return sample.middle.metric.scale.x * plan_.domain.mesh.step(0, sample.cell[0]);
}

// The Lie derivative of A along the flow, plus dA/dt.
FrozenCheck::Balance FrozenCheck::slip_of_potential(const Sample& sample, double time) const {
  const Point& middle = sample.middle;
  const Vec3& scale = middle.metric.scale;
  const double step = potential_.time_step();
  const std::array moments{potential_.moment(time), potential_.moment(time + step),
                           potential_.moment(time + 2 * step)};
  const auto covariant = [&](const Point& at) {
    return times(at.metric.scale, potential_.at(at.position, at.shapes, moments[0]));
  };
  const auto pace = [&](const Point& at) { return over(velocity(at, time), at.metric.scale); };
  const Vec3 v = velocity(middle, time), a = covariant(middle);
  Vec3 slip = potential_.rate(middle.position, middle.shapes, moments);
  double terms = size(slip) + least_terms * size(v) * size(over(a, scale)) / width(sample);
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const Vec3 gradient = over(slope(sample, axis, covariant), scale);
    slip = slip + v[axis] * gradient;
    slip[axis] += dot(a, slope(sample, axis, pace));
    terms = std::max(terms, std::max(size(v), least_speed) * size(gradient));
  }
  return {size(slip), terms};
}

// The curl of v x B.
FrozenCheck::Balance FrozenCheck::slip_of_given_field(const Sample& sample, double time) const {
  const Point& middle = sample.middle;
  const Vec3& scale = middle.metric.scale;
  const auto voltage = [&](const Point& at) {
    return times(at.metric.scale, cross(velocity(at, time), at.given));
  };
  Vec3 curl;
  double terms = size(velocity(middle, time)) * size(middle.given) / width(sample);
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    Vec3 along;
    along[axis] = 1;
    curl = curl + cross(along, over(slope(sample, axis, voltage), scale));
  }
  return {size(curl), terms};
}

// The mesh's difference of the velocity, against the true slope.
FrozenCheck::Balance FrozenCheck::jump_of_velocity(const Sample& sample, double time) const {
  const CurvedGrid& grid = plan_.grid();
  const FaceStencil by = plan_.face_stencil();
  const auto fine_velocity = [&](const Point& at) { return velocity(at, time); };
  double most = 0;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const auto at = [&](int steps) {
      const CurvedGrid::Image image = grid.image(neighbour(sample.cell, axis, steps), false);
      return image.polar(velocity({grid.center(image.cell), grid.metric(image.cell)}, time));
    };
    const double length = sample.middle.metric.scale[axis] * grid.step(axis, sample.cell[axis]);
    most = std::max(most, size(by.slope(0) * (at(1) - at(-1)) + by.slope(1) * (at(2) - at(-2)) -
                               length * slope(sample, axis, fine_velocity)));
  }
  return {most, size(velocity(sample.middle, time))};
}

double FrozenCheck::share(Balance (FrozenCheck::*test)(const Sample&, double) const,
                          double time) const {
  Balance greatest{};
  world::together([&] {
    for (const Sample& sample : samples_) {
      const Balance own = (this->*test)(sample, time);
      greatest = {std::max(greatest[0], own[0]), std::max(greatest[1], own[1])};
    }
  });
  world::max(greatest);
  return greatest[0] > 0 ? greatest[0] / greatest[1] : 0;
}

std::string FrozenCheck::fault(double time) const {
  constexpr double most_slip = 1e-3, most_jump = 0.1;
  const auto not_frozen = [&](const std::string& cause) {
    return fmt::format(
        "physics.background_field: at t = {:.6g} the background field is not frozen into the body: "
        "{}. Correct the velocity or the field, or turn the key off",
        time, cause);
  };
  if (share(&FrozenCheck::slip_of_given_field, time) > most_slip) {
    return not_frozen(
        "the body's motion would change the part that is given as B, and only a vector potential "
        "can move");
  }
  if (!potential_.present()) return {};
  // A jump of the velocity in time may lie within one moment's differences, but not within two.
  double slip = share(&FrozenCheck::slip_of_potential, time);
  if (slip > most_slip)
    slip =
        std::min(slip, share(&FrozenCheck::slip_of_potential, time + 5 * potential_.time_step()));
  if (slip > most_slip) {
    return not_frozen(fmt::format(
        "dA/dt + grad(v . A) misses v x curl A by {:.2g}%. The potential itself must turn and "
        "move with the matter, as a dipole's m(t) x r does; a uniform field is best given as B",
        100 * slip));
  }
  if (share(&FrozenCheck::jump_of_velocity, time) <= most_jump) return {};
  return fmt::format(
      "at t = {:.6g} the body's velocity jumps from one cell to the next. With a background field "
      "it must be smooth, in the body and for two cells beyond it",
      time);
}

}  // namespace relplasma
