// One formula has one value: in a setting, in a plugin's call and in a plugin's own muparser.
#include "config/formula.hpp"

#include <gtest/gtest.h>
#include <muParser.h>

#include <random>

#include "config/section.hpp"
#include "config/text.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {
namespace {

Config config_of(const std::vector<std::string>& words) {
  Config config;
  for (const auto& word : words) config.add(parse_override(word));
  return config;
}

Formula field(const std::string& text) {
  Config config = config_of({"problem.f=" + text});
  return Section(config, "problem").formula("f", "", "");
}

double setting(const std::string& text) {
  Config config = config_of({"time.f=" + text});
  return Section(config, "time").real("f", 0, "");
}

// As a plugin for release 0.1 does it.
double in_plain_muparser(const Formula& formula, double x) {
  mu::Parser parser;
  parser.DefineVar("x", &x);
  for (const auto& [name, value] : formula.constants) parser.DefineConst(name, value);
  parser.SetExpr(formula.expression);
  return parser.Eval();
}

void expect_everywhere(const std::string& text, double x, double expected) {
  SCOPED_TRACE(text + " at " + text::number(x));
  const Formula formula = field(text);
  EXPECT_DOUBLE_EQ(formula({x, 0, 0}), expected);
  EXPECT_EQ(setting(text::replace_all(text, "x", "(" + text::number(x) + ")")), formula({x, 0, 0}));
  if (text.starts_with("erf")) return;
  EXPECT_NEAR(in_plain_muparser(formula, x), expected, 1e-14 * std::max(1.0, std::abs(expected)));
}

TEST(Formulas, FunctionsHaveTheirValues) {
  expect_everywhere("x && 1", 0.5, 1);
  expect_everywhere("0.5 && 1", 0, 1);
  expect_everywhere("0 || 0.25", 0, 1);
  expect_everywhere("asinh(x)", -1e8, -std::log(2e8));
  expect_everywhere("asinh(x)", 1e-20, 1e-20);
  expect_everywhere("atanh(x)", 1e-20, 1e-20);
  expect_everywhere("log2(x)", 0x1p29, 29);
  expect_everywhere("pow(x, 1 + 2)", -2, -8);
  expect_everywhere("-pow (x, 2)^2", 2, -16);
  expect_everywhere("erf(x)", 1, 0.8427007929497149);
  expect_everywhere("floor(x) + 10*ceil(x)", -1.5, -12);
  expect_everywhere("floor(x) + 10*ceil(x)", 3, 33);
  expect_everywhere("mod(x, 2)", -0.5, 1.5);
  expect_everywhere("mod(x, -2)", 0.5, -1.5);
  expect_everywhere("sech(x)", std::log(2), 0.8);
  expect_everywhere("sech(x)", 1000, 0);
  expect_everywhere("hypot(x, 4) + hypot(x, 4, 12)", -3, 18);
  expect_everywhere("clamp(x, 0, 1) + clamp(-x, -1, 1) + clamp(x, 0, 5)", 2, 2);
  EXPECT_DOUBLE_EQ(setting("acosh(1e200)"), std::log(2e200));
  EXPECT_EQ(field("mod(x, 1)")({1e300, 0, 0}), 0);
}

TEST(Formulas, TheReleasedFunctionsHaveTheirValues) {
  expect_everywhere("sin(x) + 2*cos(2*x) + 4*tan(1.5*x)", pi / 6, 5.5);
  expect_everywhere("asin(x) + 2*acos(x) + 4*atan(2*x) + atan2(x, -x)", 0.5, 31 * pi / 12);
  expect_everywhere("sinh(x) + 2*cosh(x) + 4*tanh(x)", std::log(2), 5.65);
  expect_everywhere("log(7.38905609893065) + x*ln(7.38905609893065) + log10(100) + sqrt(8*x)", 2,
                    12);
  expect_everywhere("abs(x) + 10*sign(x) + 100*rint(x) + sign(0) + rint(-x)", -2.5, -204.5);
  expect_everywhere("sum(x, 1, 2) + 10*avg(x, 1, 2) + min(4, x, 5) + 100*min(5, 4)", 3, 429);
  EXPECT_EQ(setting("max(1, 3, 2)"), 3);
  EXPECT_DOUBLE_EQ(setting("exp(1)"), 2.718281828459045);
  for (const char* text : {"min()", "max()", "sum()", "avg()"}) {
    EXPECT_THROW(setting(text), InputError) << text;
  }
}

TEST(Formulas, TheFunctionsOfALaterMuparserAreNotOurs) {
  for (const std::string name : {"rnd", "cot", "coth"}) {
    EXPECT_THROW(setting(name + (name == "rnd" ? "()" : "(1)")), InputError);
    Config config = config_of({"constants." + name + "=3", "problem.f=x*" + name});
    check_constant_name(*config.find("constants." + name));
    const Formula formula = Section(config, "problem").formula("f", "", "");
    EXPECT_EQ(formula({2, 0, 0}), 6);
    EXPECT_EQ(in_plain_muparser(formula, 2), 6);
  }
}

// Random conditions, each with its value worked out as it is written.
class Conditions {
 public:
  std::pair<std::string, double> logic(double x, int depth) {
    auto [text, value] = chain(x, depth);
    const auto kind = random_() % 4;
    if (kind == 0) return {text, value};
    const auto [other, second] = chain(x, depth);
    if (kind == 1) return {text + " && " + other, value != 0 && second != 0};
    if (kind == 2) return {text + "||" + other, value != 0 || second != 0};
    return {text + " ? " + other + " : 7", value != 0 ? second : 7};
  }

 private:
  std::pair<std::string, double> operand(double x, int depth) {
    const double number = 0.5 * static_cast<double>(random_() % 4);
    const auto kind = random_() % (depth > 0 ? 5 : 3);
    if (kind == 0) return {"x", x};
    if (kind == 1) return {text::number(number), number};
    if (kind == 2) return {"-x + " + text::number(number), number - x};
    const auto [text, value] = logic(x, depth - 1);
    if (kind == 3) return {"2*(" + text + ")", 2 * value};
    return {"min(" + text + ", 1)", std::min(value, 1.0)};
  }

  std::pair<std::string, double> chain(double x, int depth) {
    auto [text, left] = operand(x, depth);
    const auto links = random_() % 4;
    bool holds = true;
    for (std::size_t n = 0; n < links; ++n) {
      const auto [next, right] = operand(x, depth);
      const auto kind = random_() % 6;
      text += std::array{"<", "<=", " > ", " >= ", "==", "!="}[kind] + next;
      holds &= std::array{left<right, left <= right, left> right, left >= right, left == right,
                          left != right}[kind];
      left = right;
    }
    return {text, links == 0 ? left : holds};
  }

  std::mt19937_64 random_{3};
};

TEST(Formulas, ChainsOfComparisonsMeanWhatTheyDoOnPaper) {
  Conditions conditions;
  for (int trial = 0; trial < 600; ++trial) {
    const double x = 0.25 * (trial % 7);
    const auto [text, value] = conditions.logic(x, 1);
    expect_everywhere(text, x, value);
  }
}

TEST(Formulas, ConstantsKeepNamesThatAreNewToFormulas) {
  Config config = config_of({"constants.mod=3", "constants.t=5", "constants.slope=t*x",
                             "problem.f=mod(7, mod) + t", "force.f=t + slope"});
  EXPECT_EQ(Section(config, "problem").formula_in({"t"}, "f", "", "")({}, {100}), 6);
  // A source's own variable wins, but not inside a constant.
  EXPECT_EQ(Section(config, "force").formula_in({"t"}, "f", "", "")({2, 0, 0}, {100}), 110);
}

}  // namespace
}  // namespace relplasma
