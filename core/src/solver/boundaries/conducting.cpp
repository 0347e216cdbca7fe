// A perfect conductor at rest. It stops the plasma, takes up the current that flows into it, and
// keeps the magnetic flux that threads it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/mobility.hpp"
#include "kernels/tuning.hpp"
#include "parallel/communicator.hpp"
#include "solver/boundaries/boundary_states.hpp"
#include "solver/boundaries/conductor.hpp"
#include "solver/boundaries/kinds.hpp"
#include "solver/boundaries/wall_force.hpp"
#include "solver/mesh/problem_states.hpp"
#include "solver/mesh/vacuum_check.hpp"

namespace relplasma {
namespace {

class Conducting final : public Conductor {
 public:
  explicit Conducting(const SidePlace& place) : Conductor(place), leans_(feels_wall_force(plan_)) {
    traits_.closed = true;
    // The cheap flux would take the kink of a mirrored flux for a slope. On a stretched
    // Cartesian mesh the error is slight, but 1 in 150 random flows along the wall grew unstable.
    traits_.rough_faces = plan_.grid().plain() ? 0 : 1;
    if (leans_ && touches_block()) force_ = {plan_, metrics_, axis_, end_};
  }

  // The field is mirrored about the one that threads the wall. If that is the initial field, it is
  // known beyond the wall. But a current must not be held, as it may decay; then only the flux is.
  void prepare() override {
    if (plan_.run.settings.background_field) {
      knows_field_ = true;
      hold_initial_field();
      return team_.rethrow();
    }
    if (plan_.grid().plain()) {
      team_.for_each(touches_block() ? 1 : 0, [&](int, Workspace&) { sample_thread(); });
      team_.rethrow();
      if (!plan_.stencil || thread_is_uniform()) return;
    }
    const bool finite = hold_initial_field();
    team_.rethrow();
    if (!plan_.grid().plain()) interpolate_thread();
    for (Vec3& b : held_) {
      for (int k = plan_.dimension(); k < 3; ++k) b[k] = 0;
    }
    const bool vacuum = held_is_vacuum();
    knows_field_ = !world::any(!finite) && vacuum;
    if (knows_field_) return thread_.clear();
    plan_.grid().plain() ? held_.clear() : hold_without_current();
  }

  // The image of a field with a slope has a kink, whose tension stirs the plasma.
  [[nodiscard]] std::string check_start(const ConstView& primitives) const override {
    if (knows_field_ || plan_.domain.mesh.cells[axis_] < 3) return {};
    double most = 0;
    for_each_cell_beside([&](const Index& cell) {
      const State state = state_at(primitives, cell);
      for (int k = 0; k < 3; ++k) {
        const auto at = [&](int layer) {
          const Index other = in_layer(cell, layer);
          return primitives(slot::b + k, other) * metrics_.as_line(k, other, cell);
        };
        const double step = k == axis_ ? 0 : 2 * at(0) - 3 * at(-1) + at(-2);
        most = std::max(most, std::abs(step * state.b[axis_]) /
                                  (plan_.physics().kappa * (state.ion.p + state.electron.p)));
      }
    });
    world::max({&most, 1});
    constexpr double noticeable = 0.3;
    if (most <= noticeable) return {};
    return fmt::format(
        "the initial state has a field that threads this wall and carries a current there. The "
        "wall's error in its tension is {:.2g} times the gas pressure, and will heat the plasma. "
        "To hold such a field at rest, take problem, or finer cells",
        most);
  }

  void fill(const View& primitives, int layer, double time) override {
    copy_image(primitives, layer, &Variable::odd_in_conductor);
    if (!plan_.grid().plain() || !held_.empty()) {
      for_each_ghost(layer, [&](const Index& ghost) {
        if (!in_corner(ghost)) mirror_field(primitives, ghost, layer);
      });
    }
    if (leans_) team_.for_each(1, [&](int, Workspace&) { force_.lean(primitives, layer, time); });
    if (thread_.empty()) return;
    const Box box = cells_of(layer);
    for_each_ghost(layer, [&](const Index& ghost) {
      primitives(slot::b + axis_, ghost) +=
          2 * thread_[box.place(ghost)] /
          (plan_.grid().plain() ? 1 : metrics_.section(axis_, ghost));
    });
  }

  // The scheme of release 0.1 keeps the flux of its plain mirror.
  void close(const Tile& tile, const kernels::FluidFluxes& fluxes) const override {
    if (leans_ || plan_.scheme().charge_flux) close_faces(tile, fluxes);
  }

  // The field is that of image charges, so the charge flux must see those, not the mirrored fluids.
  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    Side::continue_charge(task);
    repeat_charge(task, {.charge = -1, .current = 1, .mirrored = true});
  }

  // With unequal masses a Hall current meets the wall and leaves a Gauss error beside it. The force
  // on that would make a flow along the wall unstable.
  void fade_gauss_force(const Patch& patch, const ConstView& primitives,
                        const View& gauss_share) const override {
    const Physics& physics = plan_.physics();
    if (physics.ion.charge_to_mass == -physics.electron.charge_to_mass) return;
    const Tile& tile = patch.tile;
    for (int depth = 0; depth < 2; ++depth) {
      const int row = end_ == 0 ? depth : tile.mesh.cells[axis_] - 1 - depth;
      for_each_face_at(tile, axis_, row, [&](const Index& at) {
        if (at[axis_] == tile.cells[axis_]) return;
        const Index cell = plus(patch.offset, at);
        const State s = state_at(primitives, cell);
        const double depths2 =
            physics.kappa * std::pow(metrics_.width(axis_, cell) / tuning::wall_skin_depths, 2) *
            std::min(mobility(physics.ion, s.ion), mobility(physics.electron, s.electron));
        gauss_share(0, cell) *= 1 - 1 / (1 + depths2 * depths2);
      });
    }
  }

 private:
  void sample_thread() {
    const Box box = cells_of(0);
    for_each_index(box.begin, box.end, [&](const Index& cell) {
      thread_.push_back(field_through_wall(plan_, axis_, end_, cell));
    });
    if (std::ranges::all_of(thread_, [](double value) { return value == 0; })) thread_.clear();
  }

  void interpolate_thread() {
    if (!touches_block()) return;
    const Box box = cells_of(0);
    const auto [near, far] = plan_.face_stencil().mean;
    for_each_index(box.begin, box.end, [&, near = near, far = far](const Index& cell) {
      const auto flux = [&](int layer) {
        const Index other = in_layer(cell, layer);
        return metrics_.section(axis_, other) * held(other)[axis_];
      };
      thread_.push_back(near * (flux(0) + flux(1)) + far * (flux(-1) + flux(2)));
    });
  }

  // The field along the wall is mirrored by its flux, which makes a current where the cells widen.
  // What is held takes that current out of the initial field's image.
  void hold_without_current() {
    if (!touches_block()) return;
    std::vector<Vec3> correction(held_.size());
    for (int layer = 1; layer <= plan_.domain.ghosts; ++layer) {
      const Box box = cells_of(layer);
      for_each_index(box.begin, box.end, [&](const Index& ghost) {
        const Index image = in_layer(ghost, 1 - layer);
        for (int k = 0; k < plan_.dimension(); ++k) {
          if (k == axis_ || in_corner(ghost)) continue;
          correction[around_.place(ghost)][k] =
              (metrics_.as_line(k, image, ghost) - metrics_.as_flux(k, image, ghost)) *
              held(image)[k];
        }
      });
    }
    held_ = std::move(correction);
  }

  // Then a vacuum field is its own image about the thread, and the box need not be left.
  [[nodiscard]] bool thread_is_uniform() const {
    std::array ends{-HUGE_VAL, -HUGE_VAL};  // the greatest, and minus the least
    const Box box = cells_of(0);
    for_each_cell_beside([&](const Index& cell) {
      const double b = thread_.empty() ? 0 : thread_[box.place(cell)];
      ends = {std::max(ends[0], b), std::max(ends[1], -b)};
    });
    world::max(ends);
    return ends[0] + ends[1] <= 1e-10 * std::max(ends[0], ends[1]);
  }

  [[nodiscard]] bool held_is_vacuum() const {
    VacuumCheck check(plan_, metrics_);
    for_each_cell_beside([&](const Index& cell) {
      check.add(cell, [&](const Index& other) { return held(other); });
    });
    return check.current_over_all_ranks() == 0;
  }

  bool leans_;
  bool knows_field_ = false;  ///< beyond the wall
  WallForce force_;
  /// For each cell along the wall: B through it, or on a curved mesh its flux. May be empty.
  std::vector<double> thread_;
};

}  // namespace

std::unique_ptr<Side> conducting_side(const SidePlace& place) {
  return std::make_unique<Conducting>(place);
}

}  // namespace relplasma
