// Rewrites a formula so that muparser gives it the meaning that it has on paper.
#pragma once

#include <string>

namespace relplasma {

struct Rewritten {
  std::string expression;
  bool mixed_chain = false;  ///< a chain has both an equality and an order, as a < b == c does
};

/// Turns a < b < c into two comparisons. With `portable`, the result also needs no more than a
/// plain muparser has, erf aside. `expression` must be one that muparser accepts. Throws InputError
/// if the result is too long, since operands are repeated.
Rewritten rewrite(const std::string& expression, bool portable);

}  // namespace relplasma
