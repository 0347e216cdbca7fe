#include "config/evaluator.hpp"

#include <muParser.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <numeric>
#include <unordered_map>

#include "config/text.hpp"

namespace relplasma {
namespace {

// Has the sign of `period`, so that it repeats a pattern across 0.
double modulo(double value, double period) {
  const double rest = std::fmod(value, period);
  return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

double clamp(double value, double low, double high) {
  return low <= high ? std::clamp(value, low, high) : std::nan("");
}

double sum(const double* values, int count) { return std::accumulate(values, values + count, 0.0); }

// Those of release 0.1.
void define_released_functions(mu::Parser& parser) {
  const std::map<std::string, mu::fun_type1> unary = {
      {"sin", std::sin},   {"cos", std::cos},     {"tan", std::tan},     {"asin", std::asin},
      {"acos", std::acos}, {"atan", std::atan},   {"sinh", std::sinh},   {"cosh", std::cosh},
      {"tanh", std::tanh}, {"asinh", std::asinh}, {"acosh", std::acosh}, {"atanh", std::atanh},
      {"log", std::log},   {"ln", std::log},      {"log2", std::log2},   {"log10", std::log10},
      {"exp", std::exp},   {"sqrt", std::sqrt}};
  for (const auto& [name, function] : unary) parser.DefineFun(name, function);
  parser.DefineFun("atan2", static_cast<mu::fun_type2>(std::atan2));
  parser.DefineFun(
      "abs", +[](double value) { return value >= 0 ? value : -value; });
  parser.DefineFun(
      "sign", +[](double value) { return value < 0   ? -1.0
                                         : value > 0 ? 1.0
                                                     : 0.0; });
  parser.DefineFun(
      "rint", +[](double value) { return std::floor(value + 0.5); });
  parser.DefineFun("sum", sum);
  parser.DefineFun(
      "avg", +[](const double* values, int count) { return sum(values, count) / count; });
  parser.DefineFun(
      "min",
      +[](const double* values, int count) { return *std::min_element(values, values + count); });
  parser.DefineFun(
      "max",
      +[](const double* values, int count) { return *std::max_element(values, values + count); });
}

void define_added_functions(mu::Parser& parser) {
  parser.DefineFun("erf", static_cast<mu::fun_type1>(std::erf));
  parser.DefineFun("floor", static_cast<mu::fun_type1>(std::floor));
  parser.DefineFun("ceil", static_cast<mu::fun_type1>(std::ceil));
  parser.DefineFun("pow", static_cast<mu::fun_type2>(std::pow));
  parser.DefineFun("mod", modulo);
  parser.DefineFun("clamp", clamp);
  const mu::fun_type1 sech = [](double value) { return 1 / std::cosh(value); };
  parser.DefineFun("sech", sech);
  const mu::multfun_type hypot = [](const double* values, int count) {
    double length = 0;
    for (int n = 0; n < count; ++n) length = std::hypot(length, values[n]);
    return length;
  };
  parser.DefineFun("hypot", hypot);
}

mu::funmap_type functions_of(void (*define)(mu::Parser&)) {
  mu::Parser parser;
  parser.ClearFun();
  define(parser);
  return parser.GetFunDef();
}

struct Program {
  std::uint64_t id = 0;
  std::string expression;
  std::map<std::string, double> constants;
  std::vector<std::string> variables;
};

// A parser changes as it evaluates, so each thread has its own for each program.
class Machine {
 public:
  explicit Machine(const std::shared_ptr<const Program>& program)
      : program_(program), values_(program->variables.size()) {
    // The optimiser reorders sums, which moves an edge such as x - 0.3 < 0 by a rounding, and it
    // truncates the operands of && and ||.
    parser_.EnableOptimizer(false);
    // muparser's own names and values differ between its releases.
    parser_.ClearFun();
    parser_.ClearConst();
    define_released_functions(parser_);
    define_added_functions(parser_);
    parser_.DefineVar("x", &position_.x);
    parser_.DefineVar("y", &position_.y);
    parser_.DefineVar("z", &position_.z);
    for (std::size_t n = 0; n < values_.size(); ++n) {
      const std::string& name = program->variables[n];
      if (!program->constants.contains(name)) parser_.DefineVar(name, &values_[n]);
    }
    for (const auto& [name, value] : program->constants) parser_.DefineConst(name, value);
    parser_.SetExpr(program->expression);
  }
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  static Machine& of(const std::shared_ptr<const Program>& program) {
    thread_local std::unordered_map<std::uint64_t, Machine> machines;
    if (const auto known = machines.find(program->id); known != machines.end()) {
      return known->second;
    }
    std::erase_if(machines, [](const auto& item) { return item.second.program_.expired(); });
    return machines.try_emplace(program->id, program).first->second;
  }

  double operator()(const Vec3& position, std::span<const double> values) {
    if (values.size() != values_.size()) {
      throw std::logic_error("a formula needs one value for each variable that was declared");
    }
    position_ = position;
    std::copy(values.begin(), values.end(), values_.begin());
    return parser_.Eval();
  }

  [[nodiscard]] int results() const { return parser_.GetNumResults(); }

 private:
  std::weak_ptr<const Program> program_;
  mu::Parser parser_;
  Vec3 position_;
  std::vector<double> values_;
};

}  // namespace

bool is_builtin_function(const std::string& name) {
  static const mu::funmap_type functions = functions_of(define_released_functions);
  return functions.contains(name);
}

bool is_added_function(const std::string& name) {
  static const mu::funmap_type functions = functions_of(define_added_functions);
  return functions.contains(name);
}

Formula::Function compile(const std::string& expression,
                          const std::map<std::string, double>& constants,
                          const std::vector<std::string>& variables) {
  static std::atomic<std::uint64_t> count;
  const auto program =
      std::make_shared<const Program>(Program{++count, expression, constants, variables});
  try {
    Machine& machine = Machine::of(program);
    machine({}, std::vector<double>(variables.size()));
    if (machine.results() != 1) {
      throw InputError("has a comma; write one number, with a decimal point");
    }
  } catch (const mu::ParserError& error) {
    throw InputError("is no number or formula: " + text::escape(error.GetMsg().substr(0, 200)));
  }
  return [program](const Vec3& position, std::span<const double> values) {
    return Machine::of(program)(position, values);
  };
}

}  // namespace relplasma
