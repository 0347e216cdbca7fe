// A formula that is separated into products of time and place keeps its values.
#include <gtest/gtest.h>

#include <random>

#include "config/section.hpp"

namespace relplasma {
namespace {

struct Separated {
  Formula whole;
  std::vector<std::pair<Formula, Formula>> terms;
};

Separated separated(const std::string& text) {
  Config config;
  config.add(parse_override("problem.f=" + text));
  Section section(config, "problem");
  const Formula whole = section.formula_in({"t"}, "f", "", "");
  return {whole, section.separate_time(whole, {"t"})};
}

std::string random_formula(std::mt19937& random, int depth) {
  const std::vector<std::string> leaves{"x", "y", "t", "1.5e-1", "2e+0", "t^2", "x^-2", "exp(t)"};
  const std::vector<std::string> forms{
      "A+B",    "A-B",      "A*B",     "A*-B",         "(A)/-y*B",        "-(A)",
      "(A)/t",  "(A)*(B)",  "-A",      "(x<1?A:B)",    "(t>1?A:x>1?B:2)", "sin(x-2*t+y)*A",
      "2^-x*A", "abs(A)-B", "(A)^2+B", "cos(t-x)-(B)", "(x>t?A:B)"};
  if (depth == 0) return leaves[random() % leaves.size()];
  std::string text;
  for (const char c : forms[random() % forms.size()]) {
    const std::string part = c == 'A' || c == 'B' ? random_formula(random, depth - 1) : "";
    text += part.empty() ? std::string{c} : part[0] == '-' ? "(" + part + ")" : part;
  }
  return text;
}

TEST(Separation, RandomFormulasKeepTheirValues) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> draw(0.5, 1.5);
  int found = 0;
  for (int n = 0; n < 400; ++n) {
    const std::string text = random_formula(random, 1 + n % 3);
    const auto [whole, terms] = separated(text);
    if (terms.empty()) continue;
    ++found;
    const Vec3 place{draw(random), draw(random), 0};
    const double time = draw(random);
    double sum = 0;
    for (const auto& [of_time, of_place] : terms)
      sum += of_time({}, {time}) * of_place(place, {0.0});
    EXPECT_NEAR(sum, whole(place, {time}), 1e-10) << text;
  }
  EXPECT_GT(found, 200);
}

TEST(Separation, ATurningDipoleHasTwoTermsAndATravellingPulseNone) {
  EXPECT_EQ(separated("(cos(t/3)*y - sin(t/3)*x)/(x^2 + y^2) + cos(t/3)").terms.size(), 2);
  EXPECT_TRUE(separated("exp(-(x - t)^2)").terms.empty());
}

}  // namespace
}  // namespace relplasma
