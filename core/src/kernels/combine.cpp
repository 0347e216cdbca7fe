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

/// The stage's own sum and at most one later one, so that the loops over them unroll.
template <int count, bool has_rates>
struct Sums {
  std::array<Sum, count> sums;
  ConstView rates;
  double reference;

  /// For `size` variables from `first` on; the source changes those from `changed` on.
  template <int size, int changed>
  HWY_INLINE void write(int first, const Index& at, const std::array<Real, size>& transport,
                        const std::array<Real, size>& state) const {
    for (int v = 0; v < size; ++v) {
      std::array<Real, count> value;
      for (int n = 0; n < count; ++n) {
        const Sum& sum = sums[n];
        const Real base = cells_at(sum.base, at)[first + v];
        value[n] = base + sum.transport * transport[v];
        if (has_rates) value[n] += sum.rates * cells_at(rates, at)[first + v];
        if (v >= changed) value[n] += sum.solved * (state[v] - reference * base);
        if (v >= changed && n > 0) value[n] -= sum.ahead * value[0];
      }
      for (int n = 0; n < count; ++n) cells_at(sums[n].out, at).set(first + v, value[n]);
    }
  }
};

/// Calls `kernel` with each later sum in turn; the stage's own comes out the same every time.
template <class Kernel>
void for_each_sum(const CombineTask& task, const Kernel& kernel) {
  const double reference = task.base_is_reference ? 1 : 0;
  const auto run = [&]<std::size_t count>(const std::array<Sum, count>& sums) {
    if (task.rates.data != nullptr) return kernel(Sums<count, true>{sums, task.rates, reference});
    kernel(Sums<count, false>{sums, task.rates, reference});
  };
  if (task.sums.size() == 1) run(std::array{task.sums[0]});
  for (const Sum& later : task.sums.subspan(1)) run(std::array{task.sums[0], later});
}

struct FluidInput {
  int first;
  Gas gas;
  std::array<View, 3> flux;
  double dt;
  View troubled;
};

template <int dimension, class Sums>
HWY_NOINLINE HWY_FLATTEN bool fluid_in(const CombineTask task, const Sums sums,
                                       const FluidInput in) {
  const Mesh& mesh = task.tile.mesh;
  const std::array<double, 3> scale{1 / mesh.spacing(0), 1 / mesh.spacing(1), 1 / mesh.spacing(2)};
  bool found = false;
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const Conserved u =
        to_conserved(load<Primitive>(cells_at(task.primitives, at), in.first), in.gas);
    std::array<Real, 5> l;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto below = cells_at(in.flux[axis], at);
      for (int v = 0; v < 5; ++v) {
        const Real change = below[v] - below.moved(axis, 1)[v];
        l[v] = axis == 0 ? scale[axis] * change : l[v] + scale[axis] * change;
      }
    }
    const Conserved stepped{u.mass + in.dt * l[0],
                            u.momentum + Real(in.dt) * Real3{l[1], l[2], l[3]},
                            u.energy + in.dt * l[4]};
    const Mask bad = but_not(first_lanes(task.tile.cells[0] - at[0]), admissible(stepped));
    if (HWY_UNLIKELY(any(bad))) {
      flag(cells_at(in.troubled, at), bad);
      found = true;
    }
    sums.template write<5, 1>(in.first, at, l,
                              {u.mass, u.momentum.x, u.momentum.y, u.momentum.z, u.energy});
  });
  return found;
}

bool fluid_cells(const CombineTask& task, int first, double gamma, const std::array<View, 3>& flux,
                 double dt, const View& troubled) {
  const FluidInput in{first, {gamma}, flux, dt, troubled};
  bool found = false;
  for_each_sum(task, [&](const auto& sums) {
    const int dimension = task.tile.mesh.dimension;
    found = dimension == 1   ? fluid_in<1>(task, sums, in)
            : dimension == 2 ? fluid_in<2>(task, sums, in)
                             : fluid_in<3>(task, sums, in);
  });
  return found;
}

template <class Sums>
HWY_NOINLINE HWY_FLATTEN void fields_in(const CombineTask task, const Sums sums, int count,
                                        const ConstView transport) {
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const auto l = cells_at(transport, at);
    const Real3 e = cells_at(task.primitives, at).vector(slot::e);
    sums.template write<6, 3>(slot::b, at, {l[0], l[1], l[2], l[3], l[4], l[5]},
                              {0.0, 0.0, 0.0, e.x, e.y, e.z});
  });
  for (int v = 6; v < count; ++v) {
    for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
      sums.template write<1, 1>(slot::b + v, at, {cells_at(transport, at)[v]}, {0.0});
    });
  }
}

void field_cells(const CombineTask& task, int count, const ConstView& transport) {
  for_each_sum(task, [&](const auto& sums) { fields_in(task, sums, count, transport); });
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
