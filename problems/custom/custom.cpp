// A state from formulas in the config.
#include <algorithm>
#include <array>
#include <vector>

#include "noise.hpp"
#include "relplasma/body.hpp"
#include "relplasma/one_fluid.hpp"

namespace {

using namespace relplasma;

const std::vector<std::string> variables = {"t",      "noise",  "noise2", "noise3",
                                            "noise4", "noise5", "noise6"};

// Where and when the formulas are evaluated.
struct Point {
  Vec3 position;
  std::array<double, 7> values{};  // of `variables`

  [[nodiscard]] double of(const Formula& formula) const { return formula(position, values); }
};

struct VectorFormula {
  std::array<Formula, 3> parts;

  [[nodiscard]] bool given() const { return !std::ranges::all_of(parts, &Formula::empty); }
  Vec3 operator()(const Point& at) const {
    return {at.of(parts[0]), at.of(parts[1]), at.of(parts[2])};
  }
};

struct FluidFormula {
  Formula rho, p;
  VectorFormula v, u;

  Fluid operator()(const Point& at) const {
    return {at.of(rho), u.given() ? u(at) : four_velocity(v(at)), at.of(p)};
  }
};

class Custom : public Problem, public Problem::OneFluidStates, public Problem::MovingPotential {
 public:
  explicit Custom(Parameters& parameters) {
    for (const int s : {0, 1}) {
      const std::string species = names[s];
      fluids_[s].rho = require(parameters, "rho_" + species, "proper density of the " + species);
      fluids_[s].v =
          components(parameters, "v", "_" + species, "three-velocity of the " + species + "s");
      fluids_[s].p = require(parameters, "p_" + species, "pressure of the " + species);
    }
    b_ = components(parameters, "b", "", "magnetic field");
    e_ = components(parameters, "e", "", "electric field");
    a_ = components(parameters, "a", "", "vector potential, whose curl is added to B");

    // A config for release 0.1 may have the following names as constants of its own.
    for (const int s : {0, 1}) declare_four_velocity(parameters, s);
    if (!parameters.is_constant("noise_seed")) {
      seed_ = parameters.integer("noise_seed", 1, "chooses the values of noise, noise2, ...");
    }
    if (!parameters.is_constant("exact")) {
      exact_ = parameters.flag("exact", false, "the formulas are the solution at every time t");
    }
    // With both species in full, names such as rho are the config's own constants.
    if (!missing_.empty()) declare_one_fluid(parameters);
    separate_potential(parameters);
  }

  [[nodiscard]] Defaults defaults() const override {
    return {{"mesh.cells", "100"}, {"time.end", "1"}};
  }

  void prepare(const Setup& setup) override {
    if (one_fluid_) {
      check_one_fluid();
    } else if (!missing_.empty()) {
      throw InputError(
          "a formula is missing for" + missing_ +
          (species_key_.empty() ? "; or give one fluid, by problem.rho and problem.p" : ""));
    }
    for (const int s : {0, 1}) {
      if (!fluids_[s].u.given() || !fluids_[s].v.given()) continue;
      throw InputError(std::string("the ") + names[s] +
                       "s have both a three-velocity and a four-velocity; give one");
    }
    for (const auto& name : mere_constants_) {
      setup.warn(name + " is only a constant here, since that species has a three-velocity");
    }
    const std::string body = setup.setting("body.inside");
    if (inseparable_.given() && !body.empty() &&
        !setup.setting("physics.background_field").empty()) {
      setup.warn(
          "the vector potential is no sum of products of a formula in t and one in position, so it "
          "is worked out in every cell at every stage, which takes several times as long");
    }
    mesh_ = setup.mesh;
    start_ = setup.start_time;
    noise_ = Noise(seed_, setup);
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Point at = point(position, start_);
    return {fluids_[0](at), fluids_[1](at), b_(at), e_(at)};
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!a_.given()) return std::nullopt;
    return a_(point(position, start_));
  }

  [[nodiscard]] std::optional<State> exact_solution(const Vec3& position,
                                                    double time) const override {
    if (!exact_ || one_fluid_) return std::nullopt;
    return state(position, time);
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double time,
                                                    const State& /*inside*/) const override {
    // Without t, the solver holds the initial state.
    if (!used_[0] || one_fluid_) return std::nullopt;
    return state(position, time);
  }

  [[nodiscard]] const Problem::OneFluidStates* one_fluid_states() const override {
    return one_fluid_ ? this : nullptr;
  }

  [[nodiscard]] OneFluid initial_plasma(const Vec3& position) const override {
    const Point at = point(position, start_);
    return plasma(at, b_(at));
  }

  [[nodiscard]] std::optional<OneFluid> exact_plasma(const Vec3& position,
                                                     double time) const override {
    if (!exact_) return std::nullopt;
    return plasma(point(position, time), whole_field(position, time));
  }

  [[nodiscard]] std::optional<OneFluid> boundary_plasma(const Vec3& position,
                                                        double time) const override {
    if (!used_[0]) return std::nullopt;
    return plasma(point(position, time), whole_field(position, time));
  }

  [[nodiscard]] const Problem::MovingPotential* moving_potential() const override {
    return !terms_.empty() || inseparable_.given() ? this : nullptr;
  }

  [[nodiscard]] int potential_terms() const override { return static_cast<int>(terms_.size()); }

  [[nodiscard]] Vec3 term_shape(int term, const Vec3& position) const override {
    return terms_[term].shape(point(position, start_));
  }

  [[nodiscard]] double term_weight(int term, double time) const override {
    return Point{{}, {time}}.of(terms_[term].weight);
  }

  [[nodiscard]] std::optional<Vec3> potential_remainder(const Vec3& position,
                                                        double time) const override {
    if (!inseparable_.given()) return std::nullopt;
    return inseparable_(point(position, time));
  }

 private:
  static constexpr std::array names = {"ion", "electron"};

  struct Term {
    Formula weight;
    VectorFormula shape{};
  };

  void separate_potential(Parameters& parameters) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!a_.parts[axis].uses("t")) continue;
      const auto products = parameters.separate_time(a_.parts[axis], variables);
      if (products.empty()) inseparable_.parts[axis] = a_.parts[axis];
      for (const auto& [weight, shape] : products) {
        if (weight.expression == "1") continue;  // it does not move
        auto term = std::ranges::find(terms_, weight.expression,
                                      [](const Term& known) { return known.weight.expression; });
        if (term == terms_.end()) term = terms_.insert(term, {weight});
        term->shape.parts[axis] = shape;
      }
    }
  }

  Formula declare(Parameters& parameters, const std::string& name, const std::string& help) {
    Formula formula = parameters.formula_in(variables, name, "", help);
    for (std::size_t n = 0; n < used_.size(); ++n) used_[n] |= formula.uses(variables[n]);
    const bool derivable = name.ends_with("_ion") || name.ends_with("_electron") || name[0] == 'e';
    if (derivable && !formula.empty()) species_key_ = name;
    return formula;
  }

  Formula require(Parameters& parameters, const std::string& name, const std::string& help) {
    Formula formula = declare(parameters, name, help + "s; required, unless rho and p are given");
    if (formula.empty()) missing_ += " problem." + name;
    return formula;
  }

  VectorFormula components(Parameters& parameters, const std::string& prefix,
                           const std::string& suffix, const std::string& help) {
    VectorFormula vector;
    for (int axis = 0; axis < 3; ++axis) {
      vector.parts[axis] =
          declare(parameters, (prefix + "xyz"[axis]).append(suffix), help + "; 0 if left out");
    }
    return vector;
  }

  void declare_four_velocity(Parameters& parameters, int s) {
    const std::string species = names[s];
    for (int axis = 0; axis < 3; ++axis) {
      const std::string name = std::string("u") + "xyz"[axis] + "_" + species;
      if (parameters.is_constant(name) && fluids_[s].v.given()) {
        if (fluids_[s].v.parts[axis].empty()) mere_constants_.push_back(name);
        continue;
      }
      fluids_[s].u.parts[axis] =
          declare(parameters, name,
                  "four-velocity of the " + species + "s, in place of the three-velocity");
    }
  }

  void declare_one_fluid(Parameters& parameters) {
    total_.rho = declare(parameters, "rho", "total proper density, for a start as one fluid");
    total_.p = declare(parameters, "p", "total pressure of that one fluid");
    total_.v = components(parameters, "v", "", "three-velocity of the one fluid");
    total_.u = components(parameters, "u", "", "its four-velocity, in place of the three-velocity");
    temperature_ratio_ =
        declare(parameters, "temperature_ratio", "T_e/T_i in the one fluid; 1 if left out");
    one_fluid_ = !total_.rho.empty() || !total_.p.empty();
  }

  void check_one_fluid() const {
    if (!species_key_.empty()) {
      throw InputError("problem." + species_key_ +
                       " can't go with one fluid, from whose rho, p, velocity and B the solver "
                       "derives both species and E; to give two fluids, add" +
                       missing_);
    }
    if (total_.rho.empty() || total_.p.empty()) {
      throw InputError(std::string("a formula is missing for problem.") +
                       (total_.p.empty() ? "p" : "rho"));
    }
    if (total_.u.given() && total_.v.given())
      throw InputError("the fluid has both a three-velocity and a four-velocity; give one");
  }

  [[nodiscard]] OneFluid plasma(const Point& at, const Vec3& b) const {
    const Fluid total = total_(at);
    return {total.rho, total.u, total.p, b,
            temperature_ratio_.empty() ? 1 : at.of(temperature_ratio_)};
  }

  [[nodiscard]] Point point(const Vec3& position, double time) const {
    Point at{position, {time}};
    for (int n = 1; n < std::ssize(used_); ++n) {
      if (used_[n]) at.values[n] = 2 * noise_.at(position).branch(n).uniform() - 1;
    }
    return at;
  }

  [[nodiscard]] State state(const Vec3& position, double time) const {
    const Point at = point(position, time);
    return {fluids_[0](at), fluids_[1](at), whole_field(position, time), e_(at)};
  }

  // With the curl of the potential, which the solver adds to the initial state alone.
  [[nodiscard]] Vec3 whole_field(const Vec3& position, double time) const {
    Vec3 b = b_(point(position, time));
    if (a_.given() && mesh_.grid != nullptr) {
      return b + mesh_.grid->curl(mesh_.cell_at(position),
                                  [&](const Vec3& place) { return a_(point(place, time)); });
    }
    for (int axis = 0; axis < mesh_.dimension && a_.given(); ++axis) {
      Vec3 step;
      step[axis] = mesh_.spacing(axis);
      const auto across = [&](double cells) {
        return a_(point(position + cells * step, time)) - a_(point(position - cells * step, time));
      };
      Vec3 gradient;
      gradient[axis] = 1 / (12 * step[axis]);
      b = b + cross(gradient, 8 * across(1) - across(2));
    }
    return b;
  }

  std::array<FluidFormula, 2> fluids_;
  FluidFormula total_;
  Formula temperature_ratio_;
  bool one_fluid_ = false;
  VectorFormula b_, e_, a_;
  std::vector<Term> terms_;  // with the next, the part of the potential that moves
  VectorFormula inseparable_;
  std::array<bool, 7> used_{};  // of `variables`
  int seed_ = 1;
  bool exact_ = false;
  std::string missing_;
  std::string species_key_;  // one that is given, and that a start as one fluid would derive
  std::vector<std::string> mere_constants_;
  Mesh mesh_;
  double start_ = 0;
  Noise noise_;
};

}  // namespace

RELPLASMA_PLUGIN(Custom, "custom", "Any state, from formulas in x, y, z and t");
