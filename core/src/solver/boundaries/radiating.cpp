// A horizon or a far edge. A plain copy would send light back, and hold up the plasma that should
// fall into a hole.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/boundaries/kinds.hpp"

namespace relplasma {
namespace {

class Radiating final : public Side {
 public:
  explicit Radiating(const SidePlace& place) : Side(place) { traits_ = {.open = true}; }

  [[nodiscard]] std::string check_start(const ConstView& primitives) const override {
    const Geometry* geometry = plan_.grid().geometry();
    if (axis_ == 0 && end_ == 0 && geometry != nullptr && geometry->horizon())
      return {};                   // which is meant to swallow the field
    std::array<double, 2> sums{};  // of the squares of the light that would enter, and of the field
    for_each_cell_beside([&](const Index& cell) {
      const State state = state_at(primitives, cell);
      Vec3 entering = state.e + cross(normal(), state.b - metrics_.background(cell));
      entering[axis_] = 0;
      sums[0] += dot(entering, entering);
      sums[1] += dot(state.b, state.b) + dot(state.e, state.e);
    });
    world::sum(sums);
    constexpr double noticeable = 0.1;
    if (!(sums[0] > noticeable * noticeable * sums[1])) return {};
    return fmt::format(
        "{:.0f}% of the initial field there lies along the side and is no light that leaves, so "
        "radiating will drain it, or send a wave in. To keep it, take problem{}",
        std::min(100.0, 100 * std::sqrt(sums[0] / sums[1])),
        plan_.run.settings.background_field
            ? ""
            : "; or set physics.background_field = true if it is a B without current");
  }

  void fill(const View& primitives, int layer, double /*time*/) override {
    copy_last(primitives, layer);
    for_each_ghost(layer, [&](const Index& ghost) {
      const Index last = in_layer(ghost, 0);
      keep_flux(primitives, ghost, last);
      keep_leaving_light(primitives, ghost, last);
      let_fall(primitives, ghost, last);
    });
  }

  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    Side::continue_charge(task);
    repeat_charge(task, {.charge = 1, .current = 1, .mirrored = false});
  }

 private:
  [[nodiscard]] Vec3 normal() const {
    Vec3 unit;
    unit[axis_] = outward();
    return unit;
  }

  // So that what leaves has no divergence.
  void keep_flux(const View& w, const Index& ghost, const Index& last) const {
    const double spread = cartesian_ ? 1 : metrics_.as_flux(axis_, last, ghost);
    double& b = w(slot::b + axis_, ghost);
    b = spread * (b - metrics_.background(axis_, last)) + metrics_.background(axis_, ghost);
    w(slot::e + axis_, ghost) *= spread;
    if (plan_.external >= 0) w(plan_.external + axis_, ghost) *= spread;
  }

  // In each of its two polarisations.
  void keep_leaving_light(const View& w, const Index& ghost, const Index& last) const {
    const int next = (axis_ + 1) % 3, third = (axis_ + 2) % 3;
    const auto factor = [&](int k) { return cartesian_ ? 1 : metrics_.as_line(k, last, ghost); };
    const auto keep = [&](int electric, double e_factor, int magnetic, double b_factor,
                          double sense) {
      double &e = w(slot::e + electric, ghost), &b = w(slot::b + magnetic, ghost);
      e = 0.5 * (e * e_factor + sense * ((b - metrics_.background(magnetic, last)) * b_factor));
      b = sense * e + metrics_.background(magnetic, ghost);
    };
    const double one = factor(next), other = factor(third);
    keep(next, one, third, other, outward());
    keep(third, other, next, one, -outward());
  }

  void let_fall(const View& w, const Index& ghost, const Index& last) const {
    const double fall =
        cartesian_ ? 0
                   : std::max(0.0, std::pow(metrics_.lapse(last) / metrics_.lapse(ghost), 2) - 1);
    for (const int s : {0, 1}) {
      const View velocity = w.from(slot::fluid(s) + 1);
      double leaving = std::max(0.0, outward() * velocity(axis_, ghost));
      if (fall > 0) {
        const Vec3 u = vector_at(velocity, ghost);
        leaving = std::sqrt(leaving * leaving + fall * (1 + dot(u, u)));
      }
      velocity(axis_, ghost) = outward() * leaving;
    }
  }

  // Then the metric has nothing to say, and reading it would take most of the time.
  bool cartesian_ = plan_.grid().geometry() == nullptr;
};

}  // namespace

std::unique_ptr<Side> radiating_side(const SidePlace& place) {
  return std::make_unique<Radiating>(place);
}

}  // namespace relplasma
