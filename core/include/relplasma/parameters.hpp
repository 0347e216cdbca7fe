// How a plugin declares its parameters and gets their values.
#pragma once

#include <functional>
#include <limits>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "relplasma/bindings.hpp"
#include "relplasma/error.hpp"
#include "relplasma/vec3.hpp"

namespace relplasma {

/// The values that a number may take. Infinities and NaN are never among them.
struct Range {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool lower_open = false;
  bool upper_open = false;

  static constexpr Range above(double bound) { return {.lower = bound, .lower_open = true}; }
  static constexpr Range at_least(double bound) { return {.lower = bound}; }
  static constexpr Range closed(double low, double high) { return {low, high, false, false}; }
  static constexpr Range open(double low, double high) { return {low, high, true, true}; }
};

/// A checked formula from the config. Several threads may call it at once.
struct Formula {
  using Function = std::function<double(const Vec3&, std::span<const double>)>;

  /// For a plugin that has a muparser of its own; empty if the config gives no formula.
  std::string expression;
  std::map<std::string, double> constants;  ///< pi and the config's own
  std::set<std::string> variables{};        ///< those that it uses, of x, y, z and the declared
  Function function{};

  /// `values` are those of the variables that formula_in() declared, in that order. An empty
  /// formula gives 0.
  double operator()(const Vec3& position, std::span<const double> values) const {
    return function ? function(position, values) : 0;
  }
  double operator()(const Vec3& position, std::initializer_list<double> values = {}) const {
    return (*this)(position, std::span(values.begin(), values.size()));
  }

  [[nodiscard]] bool empty() const { return expression.empty(); }
  [[nodiscard]] bool uses(const std::string& variable) const {
    return variables.contains(variable);
  }
};

template <>
struct BoundMembers<Formula> {
  static constexpr std::tuple pointers{&Formula::expression, &Formula::constants};
};

/// A plugin's section of the config. Each call declares one parameter and returns its value, so
/// checking, `relplasma describe` and the reference all follow from the plugin's constructor.
/// Declare every parameter whatever the values of the others. Names are in lower case.
class RELPLASMA_API Parameters {
 public:
  virtual ~Parameters() = default;

  virtual double real(const std::string& name, double fallback, const std::string& help,
                      Range range = {}) = 0;
  virtual int integer(const std::string& name, int fallback, const std::string& help,
                      Range range = {}) = 0;
  virtual bool flag(const std::string& name, bool fallback, const std::string& help) = 0;
  /// Three numbers.
  virtual Vec3 vector(const std::string& name, Vec3 fallback, const std::string& help) = 0;
  /// One of `options`, spelt as there. The first is the default.
  virtual std::string choice(const std::string& name, const std::vector<std::string>& options,
                             const std::string& help) = 0;
  virtual std::string text(const std::string& name, const std::string& fallback,
                           const std::string& help) = 0;
  /// With an empty `fallback`, the expression is empty unless the config gives one.
  virtual Formula formula(const std::string& name, const std::string& fallback,
                          const std::string& help) = 0;
  /// A formula in x, y, z and further `variables`, such as {"t", "rho"}.
  virtual Formula formula_in(const std::vector<std::string>& /*variables*/, const std::string& name,
                             const std::string& fallback, const std::string& help) {
    return formula(name, fallback, help);
  }

  /// Whether a value declared so far uses the section's key `name` as a constant. A problem that
  /// gains a parameter asks this first, so that configs with a constant of that name keep working.
  virtual bool is_constant(const std::string& /*name*/) { return false; }

  /// The config's geometry.name, or nothing. A problem's defaults may depend on it.
  virtual std::string geometry() { return {}; }

  /// The run's tracers, without "tracer_"; see tracers.hpp. A problem is made too early for them.
  virtual std::vector<std::string> tracer_names() { return {}; }

  /// Writes a formula of formula_in() as a sum of products: of a formula in its variable t alone,
  /// and of one without t. All take the same `variables`. Gives no terms if it finds no such sum.
  virtual std::vector<std::pair<Formula, Formula>> separate_time(
      const Formula& /*formula*/, const std::vector<std::string>& /*variables*/) {
    return {};
  }
};

}  // namespace relplasma
