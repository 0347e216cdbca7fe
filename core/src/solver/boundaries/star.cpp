// A conductor that spins, and gives off plasma that spins with it.
#include <fmt/format.h>

#include <cmath>

#include "config/geometry_checks.hpp"
#include "parallel/communicator.hpp"
#include "solver/boundaries/boundary_states.hpp"
#include "solver/boundaries/conductor.hpp"
#include "solver/boundaries/kinds.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

class Star final : public Conductor {
 public:
  explicit Star(const SidePlace& place) : Conductor(place) {
    if (touches_block()) states_ = {plan_, surroundings()};
  }

  void prepare() override {
    if (!hold_initial_field()) {
      team_.for_each(1, [&](int, Workspace&) {
        throw InputError(key() +
                         ": a star needs the initial B beyond the box, and it is not finite");
      });
    }
    team_.rethrow();
  }

  // It keeps the field that threads it in place, and could not turn it.
  [[nodiscard]] std::string check_start(const ConstView& /*primitives*/) const override {
    const Domain& domain = plan_.domain;
    const Formula& spin = plan_.run.settings.spin;
    const Geometry* geometry = plan_.grid().geometry();
    const int azimuth = geometry != nullptr ? geometry->azimuth() : 2;
    if (azimuth >= plan_.dimension() || (spin.variables.empty() && spin({}, {0.0}) == 0)) return {};
    bool oblique = false;
    for_each_cell_beside([&](const Index& cell) {
      if (domain.first[azimuth] + cell[azimuth] == 0) return;
      const Vec3 b = held(cell);
      const double change = b[axis_] - held(neighbour(cell, azimuth, -1))[axis_];
      oblique |= std::abs(change) * domain.mesh.cells[azimuth] > 1e-3 * std::sqrt(dot(b, b));
    });
    if (!world::any(oblique)) return {};
    throw InputError(fmt::format(
        "boundary.spin: the field through the star varies along {}, and the star can't turn it; "
        "an oblique rotator needs a [body] on a Cartesian mesh, as in the example "
        "pulsar_oblique.ini",
        "xyz"[azimuth]));
  }

  void fill(const View& primitives, int layer, double time) override {
    copy_image(primitives, layer, &Variable::odd_in_conductor);
    for_each_ghost(layer, [&](const Index& ghost) {
      mirror_field(primitives, ghost, layer);
      spin(primitives, ghost, in_layer(ghost, 1 - layer), time);
    });
  }

  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    Side::continue_charge(task);
    repeat_charge(task, {.charge = 1, .current = 1, .mirrored = true});
  }

 private:
  // What is mirrored is E in the frame of the surface.
  void spin(const View& w, const Index& ghost, const Index& image, double time) {
    const Mesh& mesh = plan_.domain.mesh;
    const Index place = plan_.grid().image(plus(plan_.domain.first, ghost)).cell;
    Vec3 surface = mesh.center(place);
    surface[axis_] = (end_ == 0 ? mesh.lower : mesh.upper)[axis_];
    const double rate = plan_.run.settings.spin(surface, {time});
    const Vec3 v = corotation(plan_.grid(), metrics_.metric(ghost), rate);
    if (!(dot(v, v) < 1)) {
      throw InputError(fmt::format(
          "boundary.spin: at t = {:.6g} it is {:.6g}, so the star spins faster than light in {}",
          time, rate, describe_cell(mesh, place)));
    }
    const State inside = state_at(w, image);
    const Vec3 felt =
        inside.e + cross(corotation(plan_.grid(), metrics_.metric(image), rate), inside.b);
    State state = states_.at(ghost, time, inside);
    state.ion.u = state.electron.u = four_velocity(v);
    state.b = vector_at(w.from(slot::b), ghost);
    state.e = mirrored_e(felt, ghost) - cross(v, state.b);
    store_primitives(state, w, ghost);
    if (plan_.has_totals()) w(plan_.debt, ghost) = 0;
  }

  BoundaryStates states_;
};

}  // namespace

std::unique_ptr<Side> star_side(const SidePlace& place) { return std::make_unique<Star>(place); }

}  // namespace relplasma
