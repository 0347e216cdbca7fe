#include "kernels/combine.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/combine.cpp"
#include <hwy/foreach_target.h>

#include "kernels/fluid.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::CombineTask;
using kernels::Sum;

/// Writes every sum for `count` variables from `first` on; the source changes those from `changed`
/// on.
template <int count, int changed>
HWY_INLINE void write_sums(const CombineTask& task, int first, const Index& at,
                           const std::array<Real, count>& transport,
                           const std::array<Real, count>& state) {
  const Real reference = task.base_is_reference ? 1.0 : 0.0;
  std::array<Real, count> target;
  target.fill(0.0);
  for (const Sum& sum : task.sums) {
    const auto base = cells_at(sum.base.from(first), at);
    const auto out = cells_at(sum.out.from(first), at);
    std::array<Real, count> value;
    for (int v = 0; v < count; ++v) {
      value[v] = base[v] + sum.transport * transport[v];
      if (v >= changed)
        value[v] += sum.solved * (state[v] - reference * base[v]) - sum.ahead * target[v];
    }
    if (task.rates.data != nullptr) {
      const auto rates = cells_at(task.rates.from(first), at);
      for (int v = 0; v < count; ++v) value[v] += sum.rates * rates[v];
    }
    for (int v = 0; v < count; ++v) out.set(v, value[v]);
    if (&sum == task.sums.data()) target = value;
  }
}

template <int dimension>
HWY_FLATTEN bool fluid_in(const CombineTask task, int first, const Gas gas,
                          const std::array<View, 3> flux, double dt, const View troubled) {
  const Mesh& mesh = task.tile.mesh;
  const std::array<double, 3> scale{1 / mesh.spacing(0), 1 / mesh.spacing(1), 1 / mesh.spacing(2)};
  bool found = false;
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const Conserved u = to_conserved(load<Primitive>(cells_at(task.primitives, at), first), gas);
    std::array<Real, 5> l;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto below = cells_at(flux[axis], at);
      for (int v = 0; v < 5; ++v) {
        const Real change = below[v] - below.moved(axis, 1)[v];
        l[v] = axis == 0 ? scale[axis] * change : l[v] + scale[axis] * change;
      }
    }
    const Conserved stepped{u.mass + dt * l[0], u.momentum + Real(dt) * Real3{l[1], l[2], l[3]},
                            u.energy + dt * l[4]};
    const Mask bad = but_not(first_lanes(task.tile.cells[0] - at[0]), admissible(stepped));
    if (HWY_UNLIKELY(any(bad))) {
      cells_at(troubled, at).set(0, select(bad, 1.0, cells_at(troubled, at)[0]));
      found = true;
    }
    write_sums<5, 1>(task, first, at, l,
                     {u.mass, u.momentum.x, u.momentum.y, u.momentum.z, u.energy});
  });
  return found;
}

bool fluid_cells(const CombineTask& task, int first, double gamma, const std::array<View, 3>& flux,
                 double dt, const View& troubled) {
  const int dimension = task.tile.mesh.dimension;
  const auto kernel = dimension == 1 ? fluid_in<1> : dimension == 2 ? fluid_in<2> : fluid_in<3>;
  return kernel(task, first, {gamma}, flux, dt, troubled);
}

HWY_FLATTEN void field_cells(const CombineTask task, int count, const ConstView transport) {
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const auto l = cells_at(transport, at);
    const Real3 e = cells_at(task.primitives, at).vector(slot::e);
    write_sums<6, 3>(task, slot::b, at, {l[0], l[1], l[2], l[3], l[4], l[5]},
                     {0.0, 0.0, 0.0, e.x, e.y, e.z});
    for (int v = 6; v < count; ++v) write_sums<1, 1>(task, slot::b + v, at, {l[v]}, {0.0});
  });
}

HWY_FLATTEN void scale_cells(const Index cells, int count, const View out, bool keep, double weight,
                             const ConstView in) {
  for (int v = 0; v < count; ++v) {
    for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
      const Real kept = keep ? cells_at(out, at)[v] : 0.0;
      cells_at(out, at).set(v, mul_add(weight, cells_at(in, at)[v], kept));
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(fluid_cells);
HWY_EXPORT(field_cells);
HWY_EXPORT(scale_cells);

bool kernels::combine_fluid(const CombineTask& task, int species, double gamma,
                            const std::array<View, 3>& flux, double dt, const View& troubled) {
  return HWY_DYNAMIC_DISPATCH(fluid_cells)(task, slot::fluid(species), gamma, flux, dt, troubled);
}

void kernels::combine_fields(const CombineTask& task, int count, const ConstView& transport) {
  HWY_DYNAMIC_DISPATCH(field_cells)(task, count, transport);
}

void kernels::assign(const Index& cells, int count, const View& out, double weight,
                     const ConstView& in) {
  HWY_DYNAMIC_DISPATCH(scale_cells)(cells, count, out, false, weight, in);
}

void kernels::add(const Index& cells, int count, const View& out, double weight,
                  const ConstView& in) {
  HWY_DYNAMIC_DISPATCH(scale_cells)(cells, count, out, true, weight, in);
}

void kernels::clear(const Index& cells, int count, const View& out) {
  for (int v = 0; v < count; ++v) {
    for_each_index({0, 0, 0}, {1, cells[1], cells[2]},
                   [&](const Index& row) { std::fill_n(&out(v, row), cells[0], 0.0); });
  }
}

}  // namespace relplasma
#endif
