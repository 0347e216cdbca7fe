#include "parallel/compiled_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "parallel/compiled_targets.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace relplasma::kernels::HWY_NAMESPACE {
std::int64_t target() { return HWY_TARGET; }
}  // namespace relplasma::kernels::HWY_NAMESPACE

#if HWY_ONCE
namespace relplasma::kernels {
HWY_EXPORT(target);
std::int64_t compiled_targets() { return HWY_TARGETS; }
std::int64_t dispatched_target() { return HWY_DYNAMIC_DISPATCH(target)(); }
}  // namespace relplasma::kernels
#endif
