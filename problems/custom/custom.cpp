// A state from formulas in the config.
#include <algorithm>
#include <array>
#include <vector>

#include "noise.hpp"
#include "relplasma/problem.hpp"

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

class Custom : public Problem {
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
  }

  [[nodiscard]] Defaults defaults() const override {
    return {{"mesh.cells", "100"}, {"time.end", "1"}};
  }

  void prepare(const Setup& setup) override {
    if (!missing_.empty()) throw InputError("a formula is missing for" + missing_);
    for (const int s : {0, 1}) {
      if (!fluids_[s].u.given() || !fluids_[s].v.given()) continue;
      throw InputError(std::string("the ") + names[s] +
                       "s have both a three-velocity and a four-velocity; give one");
    }
    for (const auto& name : mere_constants_) {
      setup.warn(name + " is only a constant here, since that species has a three-velocity");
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
    if (!exact_) return std::nullopt;
    return state(position, time);
  }

  [[nodiscard]] std::optional<State> boundary_state(const Vec3& position, double time,
                                                    const State& /*inside*/) const override {
    if (!used_[0]) return std::nullopt;  // without t, the solver holds the initial state
    return state(position, time);
  }

 private:
  static constexpr std::array names = {"ion", "electron"};

  Formula declare(Parameters& parameters, const std::string& name, const std::string& help) {
    Formula formula = parameters.formula_in(variables, name, "", help);
    for (std::size_t n = 0; n < used_.size(); ++n) used_[n] |= formula.uses(variables[n]);
    return formula;
  }

  Formula require(Parameters& parameters, const std::string& name, const std::string& help) {
    Formula formula = declare(parameters, name, help + "s; required");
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

  [[nodiscard]] Point point(const Vec3& position, double time) const {
    Point at{position, {time}};
    for (int n = 1; n < std::ssize(used_); ++n) {
      if (used_[n]) at.values[n] = 2 * noise_.at(position).branch(n).uniform() - 1;
    }
    return at;
  }

  // With the curl of the potential, which the solver adds to the initial state alone.
  [[nodiscard]] State state(const Vec3& position, double time) const {
    const Point at = point(position, time);
    State result{fluids_[0](at), fluids_[1](at), b_(at), e_(at)};
    if (a_.given() && mesh_.grid != nullptr) {
      result.b = result.b + mesh_.grid->curl(mesh_.cell_at(position), [&](const Vec3& place) {
        return a_(point(place, time));
      });
      return result;
    }
    for (int axis = 0; axis < mesh_.dimension && a_.given(); ++axis) {
      Vec3 step;
      step[axis] = mesh_.spacing(axis);
      const auto across = [&](double cells) {
        return a_(point(position + cells * step, time)) - a_(point(position - cells * step, time));
      };
      Vec3 gradient;
      gradient[axis] = 1 / (12 * step[axis]);
      result.b = result.b + cross(gradient, 8 * across(1) - across(2));
    }
    return result;
  }

  std::array<FluidFormula, 2> fluids_;
  VectorFormula b_, e_, a_;
  std::array<bool, 7> used_{};  // of `variables`
  int seed_ = 1;
  bool exact_ = false;
  std::string missing_;
  std::vector<std::string> mere_constants_;
  Mesh mesh_;
  double start_ = 0;
  Noise noise_;
};

}  // namespace

RELPLASMA_PLUGIN(Custom, "custom", "Any state, from formulas in x, y, z and t");
