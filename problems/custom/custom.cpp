// An initial state from formulas in the config.
#include <muParser.h>

#include <array>
#include <memory>
#include <vector>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

// The formulas are in the order of `slot`, with the vector potential last.
constexpr int potential = slot::extra;
using Formulas = std::vector<Formula>;

/// muparser's parsers change as they evaluate, so each thread has its own.
class Evaluator {
 public:
  static const Evaluator& at(const std::shared_ptr<const Formulas>& formulas,
                             const Vec3& position) {
    thread_local Evaluator own;
    if (own.formulas_ != formulas) own.compile(formulas);
    own.position_ = position;
    return own;
  }

  [[nodiscard]] double scalar(int index) const {
    return parsers_[index] ? parsers_[index]->Eval() : 0;
  }
  [[nodiscard]] Vec3 vector(int first) const {
    return {scalar(first), scalar(first + 1), scalar(first + 2)};
  }
  [[nodiscard]] Fluid fluid(int first) const {
    return {scalar(first), four_velocity(vector(first + 1)), scalar(first + 4)};
  }

 private:
  void compile(const std::shared_ptr<const Formulas>& formulas) {
    parsers_.clear();
    for (const Formula& formula : *formulas) {
      auto& parser = parsers_.emplace_back();
      if (formula.expression.empty()) continue;
      parser = std::make_unique<mu::Parser>();
      // The optimizer would rearrange sums, and so move an edge such as x - 0.3 < 0 by a rounding.
      parser->EnableOptimizer(false);
      parser->DefineVar("x", &position_.x);
      parser->DefineVar("y", &position_.y);
      parser->DefineVar("z", &position_.z);
      for (const auto& [name, value] : formula.constants) parser->DefineConst(name, value);
      parser->SetExpr(formula.expression);
    }
    formulas_ = formulas;
  }

  std::shared_ptr<const Formulas> formulas_;
  std::vector<std::unique_ptr<mu::Parser>> parsers_;
  Vec3 position_;
};

class Custom : public Problem {
 public:
  explicit Custom(Parameters& parameters) {
    Formulas formulas;
    const auto require = [&](const std::string& name, const std::string& help) {
      formulas.push_back(parameters.formula(name, "", help + "; required"));
      if (formulas.back().expression.empty()) missing_ += " problem." + name;
    };
    const auto components = [&](const std::string& prefix, const std::string& suffix,
                                const std::string& help) {
      for (const char axis : {'x', 'y', 'z'}) {
        formulas.push_back(parameters.formula(std::string(prefix + axis).append(suffix), "",
                                              help + "; 0 if left out"));
      }
    };
    for (const std::string species : {"ion", "electron"}) {
      require("rho_" + species, "proper density of the " + species + "s");
      components("v", "_" + species, "three-velocity of the " + species + "s");
      require("p_" + species, "pressure of the " + species + "s");
    }
    components("b", "", "magnetic field");
    components("e", "", "electric field");
    components("a", "", "vector potential, whose curl is added to B");
    for (int axis = 0; axis < 3; ++axis) {
      has_potential_ = has_potential_ || !formulas[potential + axis].expression.empty();
    }
    formulas_ = std::make_shared<const Formulas>(std::move(formulas));
  }

  [[nodiscard]] Defaults defaults() const override {
    return {{"mesh.cells", "100"}, {"time.end", "1"}};
  }

  void prepare(const Setup& /*setup*/) override {
    if (!missing_.empty()) throw InputError("a formula is missing for" + missing_);
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const Evaluator& values = Evaluator::at(formulas_, position);
    return {values.fluid(slot::ion), values.fluid(slot::electron), values.vector(slot::b),
            values.vector(slot::e)};
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!has_potential_) return std::nullopt;
    return Evaluator::at(formulas_, position).vector(potential);
  }

 private:
  std::shared_ptr<const Formulas> formulas_;
  std::string missing_;
  bool has_potential_ = false;
};

}  // namespace

RELPLASMA_PLUGIN(Custom, "custom", "Any initial state, from formulas in x, y and z");
