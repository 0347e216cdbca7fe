// Writes a formula as a sum of products of a function of time and a function of all else.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace relplasma {

struct SeparatedTerm {
  std::string of_time;
  std::string of_place;
};

/// `expression` is a sound formula in t and `others`. No two terms have the same text of time.
/// Returns nothing where sums, products, choices and the sine and cosine of a sum don't lead there.
std::optional<std::vector<SeparatedTerm>> separate_time(const std::string& expression,
                                                        const std::set<std::string>& others);

}  // namespace relplasma
