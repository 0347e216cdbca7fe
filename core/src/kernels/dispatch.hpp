// A kernel is compiled once for each vector target, and its header declares a pointer of its name.
#pragma once

namespace relplasma::kernels {

template <class Choose, class Result, class... Arguments>
constexpr auto dispatcher(Result (*const* /*kernel*/)(Arguments...), Choose /*choose*/) {
  return +[](Arguments... arguments) -> Result { return Choose{}()(arguments...); };
}

}  // namespace relplasma::kernels

/// Defines that pointer, to a function which calls the kernel of the target in use.
#define RELPLASMA_KERNEL(name)            \
  HWY_EXPORT(name);                       \
  decltype(kernels::name) kernels::name = \
      dispatcher(&kernels::name, [] { return HWY_DYNAMIC_DISPATCH(name); })
