#include "parallel/simd_target.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cctype>

#include "parallel/compiled_targets.hpp"
#include "plugins/library.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

std::string lower_case(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string target_name(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_EMU128) return "scalar";
  return lower_case(hwy::TargetName(target));
}

// Read once: Highway reports fewer after a selection. Its better targets have the lower bits.
const std::vector<std::int64_t>& available() {
  static const std::vector<std::int64_t> targets = [] {
    std::vector<std::int64_t> found;
    // Which of the two plain targets Highway reports depends on the compiler that built it.
    const std::int64_t supported = hwy::SupportedTargets() | HWY_EMU128 | HWY_SCALAR;
    for (auto bits = supported & kernels::compiled_targets(); bits != 0; bits &= bits - 1) {
      found.push_back(bits & -bits);
    }
    return found;
  }();
  return targets;
}

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const auto target : available()) names.push_back(target_name(target));
  return names;
}

void select_simd_target(const std::string& name) {
  const std::string wanted = lower_case(name);
  for (const auto target : available()) {
    if (wanted == "auto" || wanted == target_name(target) ||
        wanted == lower_case(hwy::TargetName(target))) {
      std::int64_t allowed = 0;
      for (const auto other : available()) allowed |= other >= target ? other : 0;
      hwy::SetSupportedTargetsForTest(allowed);
      set_plugin_simd_targets(allowed);
      return;
    }
  }
  throw InputError(fmt::format("--simd: '{}' is not available here; choose auto, {}", name,
                               fmt::join(simd_targets(), ", ")));
}

std::string current_simd_target() { return target_name(kernels::dispatched_target()); }

}  // namespace relplasma
