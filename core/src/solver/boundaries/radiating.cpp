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
      keep_flux(primitives, ghost);
      keep_leaving_light(primitives, ghost);
      let_fall(primitives, ghost);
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
  void keep_flux(const View& w, const Index& ghost) const {
    const Index last = in_layer(ghost, 0);
    const double spread = cartesian_ ? 1 : metrics_.as_flux(axis_, last, ghost);
    w(slot::b + axis_, ghost) =
        spread * (w(slot::b + axis_, last) - metrics_.background(last)[axis_]) +
        metrics_.background(ghost)[axis_];
    w(slot::e + axis_, ghost) *= spread;
    if (plan_.external >= 0) w(plan_.external + axis_, ghost) *= spread;
  }

  void keep_leaving_light(const View& w, const Index& ghost) const {
    const Index last = in_layer(ghost, 0);
    Vec3 b = vector_at(w.from(slot::b), last) - metrics_.background(last);
    Vec3 e = vector_at(w.from(slot::e), last);
    for (int k = 0; k < 3; ++k) {
      const double factor = k == axis_ ? 0 : cartesian_ ? 1 : metrics_.as_line(k, last, ghost);
      b[k] *= factor;
      e[k] *= factor;
    }
    e = 0.5 * (e - cross(normal(), b));
    b = cross(normal(), e) + metrics_.background(ghost);
    for (int k = 0; k < 3; ++k) {
      if (k == axis_) continue;
      w(slot::b + k, ghost) = b[k];
      w(slot::e + k, ghost) = e[k];
    }
  }

  void let_fall(const View& w, const Index& ghost) const {
    const ConstView lapse = metrics_.all().from(metric::lapse);
    const double fall =
        cartesian_ ? 0
                   : std::max(0.0, std::pow(lapse(0, in_layer(ghost, 0)) / lapse(0, ghost), 2) - 1);
    for (const int s : {0, 1}) {
      const View velocity = w.from(slot::fluid(s) + 1);
      const Vec3 u = vector_at(velocity, ghost);
      const double leaving = std::max(0.0, outward() * u[axis_]);
      velocity(axis_, ghost) = outward() * std::sqrt(leaving * leaving + fall * (1 + dot(u, u)));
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
