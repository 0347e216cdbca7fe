#include "solver/mesh/one_fluid_states.hpp"

#include <algorithm>
#include <cmath>

#include "solver/mesh/field_sources.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

using PlasmaIn = std::function<OneFluid(const Index& cell)>;

// How many cells beyond the box a cell lies: negative below it, and 0 inside.
int layer_of(const Mesh& mesh, const Index& cell, int axis) {
  return cell[axis] - std::clamp(cell[axis], 0, mesh.cells[axis] - 1);
}

// The change across cell `place`, from 2 to 4, of a row that leads outwards and whose last three
// cells are ghosts. The first two only refine it, unless there is a jump between, as where a beam
// is about to enter: the ghost cells would hold that jump's charge for ever.
Forms change_in_ghost(const Plan& plan, const FormsRow& row, int place) {
  constexpr std::array<std::array<double, 4>, 2> one_sided{{{1, -5, 13, 3}, {-3, 13, -23, 25}}};
  Forms change = centred_change(plan, row);
  for (std::size_t v = 0; v < change.size(); ++v) {
    std::array<double, 4> jump{};
    for (int n = 0; n < 4; ++n) jump[n] = row[n + 1][v] - row[n][v];
    if (place > 2) {
      change[v] = 0;
      for (int n = 0; n < 4; ++n) change[v] += one_sided[place - 3][n] * jump[n] / 12;
    }
    const double outside = (jump[2] + jump[3]) / 2 + (place - 3) * (jump[3] - jump[2]);
    if (std::abs(change[v] - outside) > std::abs(jump[2]) + std::abs(jump[3])) change[v] = outside;
  }
  return change;
}

class Derivation {
 public:
  Derivation(const Plan& plan, const Index& cell, PlasmaIn plasma_in)
      : plan_(plan), mesh_(plan.domain.mesh), cell_(cell), plasma_in_(std::move(plasma_in)) {}

  [[nodiscard]] State state(const char* role) const {
    const OneFluid plasma = plasma_in_(cell_);
    Carried carried;
    if (!in_corner()) {
      carried = needed_sources(plan_, frame(cell_), velocity_of(plasma),
                               [&](int axis) { return change(axis); });
      if (const auto& fixed = plan_.run.settings.background_charge)
        carried.charge -= fixed(mesh_.center(cell_));
    }
    return two_fluids(plan_.physics(), plasma, carried, mesh_, cell_, role);
  }

 private:
  // No scheme reads the fluids there.
  [[nodiscard]] bool in_corner() const {
    int outside = 0;
    for (int axis = 0; axis < mesh_.dimension; ++axis)
      outside += layer_of(mesh_, cell_, axis) != 0 ? 1 : 0;
    return outside > 1;
  }

  [[nodiscard]] CellFrame frame(const Index& cell) const {
    const Metric metric = plan_.grid().metric(cell);
    return {metric, plan_.grid().widths(cell, metric)};
  }

  // Beyond a side that doesn't ask the problem, its formulas need not hold.
  [[nodiscard]] bool may_sample(const Index& other, int axis) const {
    const int layer = layer_of(mesh_, other, axis);
    if (layer == 0 || layer * layer_of(mesh_, cell_, axis) > 0) return true;
    const Boundary kind = plan_.run.settings.boundaries[axis][layer < 0 ? 0 : 1];
    return kind == Boundary::problem || kind == Boundary::absorbing || kind == Boundary::periodic ||
           kind == Boundary::axis || kind == Boundary::mirror;
  }

  [[nodiscard]] Forms forms(int axis, int steps) const {
    Index other = neighbour(cell_, axis, steps);
    if (!may_sample(other, axis)) other[axis] -= layer_of(mesh_, other, axis);
    const CurvedGrid::Image image = plan_.grid().image(other);
    const OneFluid plasma = plasma_in_(image.cell);
    const Vec3 background =
        plan_.run.settings.background_field ? sample_initial_plasma(plan_, image.cell).b : Vec3{};
    return forms_along(axis, frame(other), image.axial(plasma.b), image.polar(ideal_field(plasma)),
                       image.axial(background));
  }

  // Metrics and formulas are known to be sound for three layers, so a row goes no farther out.
  [[nodiscard]] Forms change(int axis) const {
    const int layer = layer_of(mesh_, cell_, axis);
    const int outward = layer < 0 ? -1 : 1;
    const int place = std::clamp(1 + std::abs(layer), 2, 4);
    FormsRow row{};
    for (int n = 0; n < 5; ++n) row[n] = forms(axis, outward * (n - place));
    if (layer == 0) return centred_change(plan_, row);
    Forms result = change_in_ghost(plan_, row, place);
    for (double& value : result) value *= outward;
    return result;
  }

  const Plan& plan_;
  const Mesh& mesh_;
  Index cell_;
  PlasmaIn plasma_in_;
};

template <auto given>
std::optional<State> derived_at_time(const Plan& plan, const Index& cell, double time,
                                     const char* role) {
  const auto ask = [&](const Index& at) {
    return (plan.run.problem->one_fluid_states()->*given)(plan.domain.mesh.center(at), time);
  };
  const std::optional<OneFluid> own = ask(cell);
  if (!own) return std::nullopt;
  const auto plasma_in = [&](const Index& at) {
    const std::optional<OneFluid> plasma = at == cell ? own : ask(at);
    return plasma ? *plasma : sample_initial_plasma(plan, at);
  };
  return Derivation(plan, cell, plasma_in).state(role);
}

}  // namespace

State derived_initial_state(const Plan& plan, const Index& cell, const char* role) {
  const auto plasma_in = [&](const Index& at) { return sample_initial_plasma(plan, at); };
  return Derivation(plan, cell, plasma_in).state(role);
}

std::optional<State> derived_boundary_state(const Plan& plan, const Index& cell, double time) {
  return derived_at_time<&Problem::OneFluidStates::boundary_plasma>(plan, cell, time, "boundary");
}

std::optional<State> derived_exact_state(const Plan& plan, const Index& cell, double time) {
  return derived_at_time<&Problem::OneFluidStates::exact_plasma>(plan, cell, time, "exact");
}

}  // namespace relplasma
