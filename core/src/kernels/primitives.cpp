#include "kernels/primitives.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/primitives.cpp"
#include <hwy/foreach_target.h>

#include "kernels/fluid.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FailedCell;

HWY_FLATTEN std::optional<FailedCell> first_inadmissible(const Index cells, const ConstView state) {
  std::optional<FailedCell> failed;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    for (const int s : {0, 1}) {
      const auto u = load<Conserved>(cells_at(state, at), slot::fluid(s));
      const Mask bad = but_not(first_lanes(cells[0] - at[0]), admissible(u));
      if (HWY_UNLIKELY(any(bad)) && !failed) failed = {neighbour(at, 0, first_true(bad)), s};
    }
  });
  return failed;
}

HWY_FLATTEN bool recover_cells(const Physics& physics, const Index cells, const ConstView conserved,
                               const View primitives) {
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  bool good = true;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Mask inside = first_lanes(cells[0] - at[0]);
    const auto in = cells_at(conserved, at);
    const auto out = cells_at(primitives, at);
    for (const int s : {0, 1}) {
      const auto u = load<Conserved>(in, slot::fluid(s));
      const Mask valid = admissible(u);
      good &= !any(but_not(inside, valid));
      store(out, slot::fluid(s), to_primitive(u, gas[s], inside & valid));
    }
    out.set(slot::b, in.vector(slot::b));
    out.set(slot::e, in.vector(slot::e));
  });
  return good;
}

HWY_FLATTEN void adopt_cells(const Physics& physics, const Index cells, const ConstView primitives,
                             const View conserved) {
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto in = cells_at(primitives, at);
    const auto out = cells_at(conserved, at);
    for (const int s : {0, 1}) {
      const Conserved u = to_conserved(load<Primitive>(in, slot::fluid(s)), gas[s]);
      out.set(slot::fluid(s) + 1, u.momentum);
      out.set(slot::fluid(s) + 4, u.energy);
    }
    out.set(slot::e, in.vector(slot::e));
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(first_inadmissible);
HWY_EXPORT(recover_cells);
HWY_EXPORT(adopt_cells);

std::optional<kernels::FailedCell> kernels::find_inadmissible(const Index& cells,
                                                              const ConstView& conserved) {
  return HWY_DYNAMIC_DISPATCH(first_inadmissible)(cells, conserved);
}

std::optional<kernels::FailedCell> kernels::recover(const Physics& physics, const Index& cells,
                                                    const ConstView& conserved,
                                                    const View& primitives) {
  if (HWY_DYNAMIC_DISPATCH(recover_cells)(physics, cells, conserved, primitives)) return {};
  return find_inadmissible(cells, conserved);
}

void kernels::adopt_solution(const Physics& physics, const Index& cells,
                             const ConstView& primitives, const View& conserved) {
  HWY_DYNAMIC_DISPATCH(adopt_cells)(physics, cells, primitives, conserved);
}

}  // namespace relplasma
#endif
