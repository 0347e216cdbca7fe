#include "solver/regrid/new_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/fluid/primitives.hpp"
#include "solver/mesh/problem_states.hpp"
#include "solver/regrid/energy_fix.hpp"
#include "solver/regrid/plasma_response.hpp"

namespace relplasma::regridding {
namespace {

constexpr const char* role = "regridded";

// The charge flux too leaves fluids alone below this stiffness.
constexpr double hardly_coupled = 1e-3;

std::string not_converged(const char* field) {
  return fmt::format(
      "the iteration for div {} has not reached rounding; the first row of the history shows "
      "what is left",
      field);
}

}  // namespace

NewState::NewState(const Parts& parts, const Transfer& transfer, Stepper& stepper, const Body& body,
                   const ConstView& fixed_charge)
    : parts_(parts),
      physics_(parts.plan.physics()),
      transfer_(transfer),
      stepper_(stepper),
      body_(body),
      fixed_charge_(fixed_charge),
      states_(parts.box().size()),
      stiffness_(states_.size()) {}

std::vector<std::string> NewState::build(bool exact_gauss_law) {
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    states_[n] = transfer_.state(n);
    states_[n].b = states_[n].b + parts_.metrics.background(cell);
    stiffness_[n] = stiffness(cell, states_[n]);
  });
  make_ideal();
  if (parts_.plan.absorbed >= 0) renew_absorbed_field();
  if (parts_.plan.stencil || parts_.plan.run.maxwell->keeps_divergence()) clean_b();
  fit_e_to_charge();
  fit_fluids_to_field();
  restore_fluid_energy(parts_, transfer_, states_);
  if (exact_gauss_law) clean_e();
  store();
  return std::move(warnings_);
}

double NewState::stiffness(const Index& cell, const State& state) const {
  double width = HUGE_VAL;
  for (int axis = 0; axis < parts_.plan.dimension(); ++axis)
    width = std::min(width, parts_.metrics.width(axis, cell));
  return physics_.kappa * mobility(physics_, state) * width * width;
}

ConstView NewState::store() {
  const View conserved = stepper_.reset(Clock(stepper_.clock()));
  const Box box = parts_.box();
  parts_.team.for_each_patch([&](const Patch& patch, Workspace&) {
    parts_.body.for_each_inside(patch, [&](const Index& at, std::size_t n) {
      const Index cell = plus(patch.offset, at);
      State& state = states_[box.place(cell)];
      state = body_.matter().state(patch.number, n, state.b);
      conserved(parts_.plan.debt, cell) = 0;
    });
    for_each_cell(patch.tile, [&](const Index& at) {
      const Index cell = plus(patch.offset, at);
      require_physical(states_[box.place(cell)], parts_.mesh(), cell, role);
      store_conserved(physics_, states_[box.place(cell)], conserved, cell);
    });
    if (const auto lost =
            kernels::find_inadmissible(patch.tile.cells, conserved.shifted(patch.offset))) {
      refuse(
          parts_.mesh(), plus(patch.offset, lost->cell), role,
          fmt::format("p_{} is lost in the rounding of the energy", species_names[lost->species]));
    }
  });
  parts_.team.rethrow();
  return stepper_.primitives();
}

// The remapped E and v disagree by the remap's error. A stiff plasma would turn that into heat,
// which matters in a strong field. So whichever has less inertia gives way now.
void NewState::make_ideal() {
  parts_.for_each_cell([&](const Index&, std::size_t n) {
    State& state = states_[n];
    const auto slip = [&] {
      return std::min(1.0, stiffness_[n]) *
             (state.e + cross(flow_of(physics_, state), state.b) - transfer_.non_ideal_field(n));
    };
    follow_field(physics_, state, slip());
    state.e = state.e - slip();
  });
}

void NewState::clean_b() {
  const Projection::Result result = without_divergence(slot::b, {});
  double change = 0, whole = 0;
  for_each_index({0, 0, 0}, parts_.mesh().cells, [&](const Index& cell) {
    const std::size_t n = parts_.box().place(cell);
    change += parts_.volume(cell) * dot(result.change[n], result.change[n]);
    whole += parts_.volume(cell) * dot(states_[n].b, states_[n].b);
    change_b(n, result.change[n]);
  });
  constexpr double noticeable = 0.05;
  if (!(change > noticeable * noticeable * whole)) return;
  warnings_.push_back(fmt::format(
      "removing div B has changed B by {:.2g}% of its root mean square. Either the old run had "
      "such an error (see div_b_l2 in its history), or one mesh is too coarse for the field",
      100 * std::sqrt(change / whole)));
}

// The damping would spread any divergence in a layer that the layer's own part of B does not have.
// That part may have grown far beyond B, and so would the errors of its remap. It is therefore made
// anew, as the least field with that divergence which fades as the layer's rate does.
void NewState::renew_absorbed_field() {
  constexpr double ease_at_wall = 1e4;
  Values ease(states_.size(), 1);
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    for (const auto& side : parts_.sides) {
      const int axis = side->axis(), cells = side->layer_cells();
      const double depth =
          side->end() == 0 ? cell[axis] : parts_.mesh().cells[axis] - 1 - cell[axis];
      if (depth < cells) ease[n] += ease_at_wall * std::pow(1 - (depth + 0.5) / cells, 2);
    }
  });
  const Projection::Result result = without_divergence(parts_.plan.absorbed, ease);
  const View absorbed = stepper_.conserved().from(parts_.plan.absorbed);
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    change_b(n, 1 / ease[n] * result.change[n]);
    for (int k = 0; k < parts_.plan.dimension(); ++k)
      absorbed(k, cell) = (1 / ease[n] - 1) * result.change[n][k];
  });
}

Projection::Result NewState::without_divergence(int field, const Values& ease) {
  const ConstView b = store().from(slot::b);
  Projection::Result result = Projection(parts_, field, ease)
                                  .set_divergence(
                                      [&](const Index& cell) {
                                        return vector_at(b, cell) - parts_.metrics.background(cell);
                                      },
                                      Values(states_.size()));
  if (!result.converged) warnings_.push_back(not_converged("B"));
  return result;
}

void NewState::change_b(std::size_t n, const Vec3& change) {
  State& state = states_[n];
  state.b = state.b + change;
  state.e = state.e - std::min(1.0, stiffness_[n]) * cross(flow_of(physics_, state), change);
}

Carried NewState::lack(const ConstView& primitives, const Index& cell, std::size_t n) const {
  Carried goal = transfer_.carried(n);
  // Nearer, the field's differences hold the body's surface charge and current.
  if (parts_.body.distance(cell) > BodyRegion::skin) {
    const Carried needed = needed_by_field(parts_, primitives, fixed_charge_, cell);
    const Carried excess = transfer_.excess(n);
    goal = {needed.charge + excess.charge, needed.current + excess.current};
  }
  const Carried own = carried_by(physics_, states_[n]);
  return {goal.charge - own.charge, goal.current - own.current};
}

// Where the mesh resolves the skin depth, it takes less energy to change E than the densities.
void NewState::fit_e_to_charge() {
  if (std::ranges::min(stiffness_) >= 1) return;
  const ConstView primitives = store();
  Values excess(states_.size());
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    excess[n] =
        physics_.kappa * std::max(0.0, 1 - stiffness_[n]) * lack(primitives, cell, n).charge;
  });
  change_e(Projection(parts_, slot::e)
               .lower_divergence(
                   [&](const Index& cell) { return vector_at(primitives.from(slot::e), cell); },
                   excess));
}

// On the vertices, no local change of the densities meets the law exactly.
void NewState::clean_e() {
  const ConstView e = store().from(slot::e);
  Values charge(states_.size());
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    const double fixed = fixed_charge_.data != nullptr ? fixed_charge_(0, cell) : 0;
    charge[n] = physics_.kappa * (carried_by(physics_, states_[n]).charge + fixed);
  });
  change_e(Projection(parts_, slot::e)
               .set_divergence([&](const Index& cell) { return vector_at(e, cell); }, charge));
}

void NewState::change_e(const Projection::Result& result) {
  if (!result.converged) warnings_.push_back(not_converged("E"));
  for (std::size_t n = 0; n < states_.size(); ++n) states_[n].e = states_[n].e + result.change[n];
}

// Under the charge flux, the Gauss error of a stiff plasma is the old mesh's truncation error. A
// finer mesh would take long to be rid of it.
Values NewState::needless_charge() const {
  Values charge(states_.size());
  if (!parts_.plan.scheme().charge_flux) return charge;
  Box clear = parts_.box();  // of the ghost cells that know nothing of Gauss's law
  bool closed = !parts_.body.present();
  for (const auto& side : parts_.sides) {
    if (side->traits().is_symmetry) continue;
    (side->end() == 0 ? clear.begin : clear.end)[side->axis()] -= 2 * side->outward();
    closed = false;
  }
  double net = 0, volume = 0;
  for_each_index(clear.begin, clear.end, [&](const Index& cell) {
    const std::size_t n = parts_.box().place(cell);
    if (parts_.body.distance(cell) <= BodyRegion::skin || stiffness_[n] < 1) return;
    charge[n] = transfer_.excess(n).charge;
    net += parts_.metrics.volume(cell) * charge[n];
    volume += parts_.metrics.volume(cell);
  });
  // A net charge could not leave a closed box.
  for (std::size_t n = 0; n < charge.size() && closed; ++n)
    charge[n] -= stiffness_[n] < 1 ? 0 : net / volume;
  return charge;
}

// Where the skin depth is resolved, the current is the fluids' own, and Ampere's law only says how
// E will change.
void NewState::fit_fluids_to_field() {
  const ConstView primitives = store();
  const Values needless = needless_charge();
  Values charge_left(states_.size()), current_left(states_.size());
  parts_.for_each_cell([&](const Index& cell, std::size_t n) {
    if (parts_.body.contains(cell)) return;
    State& state = states_[n];
    const Carried lacking = lack(primitives, cell, n);
    const Vec3 goal = carried_by(physics_, state).current + lacking.current;
    charge_left[n] =
        add_charge(physics_, state, std::min(1.0, stiffness_[n] / hardly_coupled) * lacking.charge);
    add_charge(physics_, state, -needless[n]);
    current_left[n] =
        add_current(physics_, state,
                    std::min(1.0, stiffness_[n]) * (goal - carried_by(physics_, state).current));
  });
  warn_of_shortfall(charge_left, "charge that Gauss's law");
  warn_of_shortfall(current_left, "current that Ampere's law");
}

void NewState::warn_of_shortfall(const Values& shares, const char* what) {
  const auto count = std::ranges::count_if(shares, [](double share) { return share > 0; });
  if (count == 0) return;
  Index worst{};
  const Box box = parts_.box();
  for_each_index(box.begin, box.end, [&](const Index& cell) {
    if (shares[box.place(cell)] > shares[box.place(worst)]) worst = cell;
  });
  warnings_.push_back(
      fmt::format("in {} of {} cells the plasma is too thin to carry the {} needs on the new mesh; "
                  "the worst is "
                  "{}. The field there will change in the first steps, and may heat the plasma",
                  count, shares.size(), what, describe_cell(parts_.mesh(), worst)));
}

}  // namespace relplasma::regridding
