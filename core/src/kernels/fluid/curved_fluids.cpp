#include "kernels/fluid/curved_fluids.hpp"

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/curved_fluids.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"
#include "relplasma/simd/wanted.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FluidFluxes;

HWY_INLINE Covariant blend(double p, const Covariant& a, double q, const Covariant& b) {
  return {p * a.area + q * b.area, Real(p) * a.momentum + Real(q) * b.momentum,
          p * a.energy + q * b.energy, p * a.dragged + q * b.dragged};
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void curve_faces(const CurvedCells& cells, const Physics physics,
                                          const ConstView primitives, const ConstView wanted,
                                          const std::array<View, 2> fluxes) {
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  const auto [near, far] = cells.stencil.mean;
  const ConstView metrics = cells.metric;
  for_each_vector({0, 0, 0}, cells.tile.faces(axis), [&, near = near, far = far](const Index& at) {
    if (!any_wanted(wanted, axis, at)) return;
    const auto of = [&](int steps) {
      return covariant(cells_at(metrics, at).moved(axis, steps), axis);
    };
    const Covariant below = of(-1), above = of(0);
    const Covariant mean = blend(near, blend(1, below, 1, above), far, blend(1, of(-2), 1, of(1)));
    const Covariant change = blend(1.0 / 12, above, -1.0 / 12, below);
    for (const int s : {0, 1}) {
      const auto exact = [&](int steps) {
        return exact_flux<axis>(
            load<Primitive>(cells_at(primitives, at).moved(axis, steps), slot::fluid(s)), gas[s]);
      };
      const auto flux = cells_at(fluxes[s], at);
      store(flux, 0, mean(load<Conserved>(flux)) - change(exact(0) - exact(-1)));
    }
  });
}

HWY_NOINLINE HWY_FLATTEN void stretch_faces(const CurvedCells& cells, int axis, const View fluxes) {
  const ConstView areas = cells.metric.from(metric::section + axis);
  for (int v = 0; v < 5; ++v) {
    for_each_vector({0, 0, 0}, cells.tile.faces(axis), [&](const Index& at) {
      const Real area = axis == 0 ? Real(areas(0, 0, at[1], at[2])) : cells_at(areas, at)[0];
      cells_at(fluxes, at).set(v, area * cells_at(fluxes, at)[v]);
    });
  }
}

void curve_fluxes(const CurvedCells& cells, const Physics& physics, const ConstView& primitives,
                  const ConstView& wanted, const FluidFluxes& fluxes, const View& scratch) {
  for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
    if (cells.cartesian) {
      for (const int s : {0, 1}) stretch_faces(cells, axis, fluxes[s][axis]);
      continue;
    }
    // A mirror image has a kink, so walls and axes go without the second term.
    const auto for_each_mirror = [&](const auto& visit) {
      for (const int side : {0, 1}) {
        if (!cells.closed[axis][side]) continue;
        for_each_face_at(cells.tile, axis, side * cells.tile.mesh.cells[axis],
                         [&](const Index& face) {
                           for (const int s : {0, 1})
                             visit(fluxes[s][axis], scratch.from(slot::fluid(s)), face);
                         });
      }
    };
    for_each_mirror([&](const View& flux, const View& kept, const Index& face) {
      FluidVector local;
      for (int v = 0; v < 5; ++v) local[v] = flux(v, face);
      const FluidVector whole = kernels::covariant_flux(cells, axis, face, local);
      for (int v = 0; v < 5; ++v) kept(v, face) = whole[v];
    });
    with_constant<0>(axis, [&](auto along) {
      curve_faces<along()>(cells, physics, primitives, wanted, {fluxes[0][axis], fluxes[1][axis]});
    });
    for_each_mirror([&](const View& flux, const View& kept, const Index& face) {
      for (int v = 0; v < 5; ++v) flux(v, face) = kept(v, face);
    });
  }
}

/// What a cell's metric gives the rates.
struct Frame {
  Real per_volume, per_lapse, turning;  ///< the last is omega H_3
  Real3 per_scale;

  HWY_INLINE explicit Frame(const ConstCells& m)
      : per_volume(1.0 / m[metric::volume]),
        per_lapse(1.0 / m[metric::lapse]),
        turning(m[metric::drag] * m[metric::scale + 2]),
        per_scale{1.0 / m[metric::scale], 1.0 / m[metric::scale + 1], 1.0 / m[metric::scale + 2]} {}

  /// From what the whole cell gains, and a local force.
  [[nodiscard]] HWY_INLINE Conserved rates(const Conserved& gain, const Real3& force) const {
    const Conserved g = per_volume * gain;
    const Real3 momentum = force + Real3{per_scale.x * g.momentum.x, per_scale.y * g.momentum.y,
                                         per_scale.z * g.momentum.z};
    return {g.mass, momentum, per_lapse * (g.energy - turning * momentum.z)};
  }
};

/// The metric's derivatives by length along one axis.
struct Slopes {
  Real3 bend;  ///< of ln H_j, times the lapse
  Real gravity, shear;

  HWY_INLINE void find(const CellStencil& unit, const ConstCells& m, const Frame& frame, int axis) {
    const Real per_width = m[metric::section + axis] * frame.per_volume;
    const auto slope = [&](int v) { return per_width * unit.derivative(line_of(m, v, axis)); };
    bend = m[metric::lapse] * Real3{frame.per_scale.x * slope(metric::scale),
                                    frame.per_scale.y * slope(metric::scale + 1),
                                    frame.per_scale.z * slope(metric::scale + 2)};
    gravity = slope(metric::lapse);
    shear = m[metric::scale + 2] * slope(metric::drag);
  }

  /// Over rho h.
  [[nodiscard]] HWY_INLINE Real force(const Real3& u, Real lorentz) const {
    return dot(bend, Real3{u.x * u.x, u.y * u.y, u.z * u.z}) -
           lorentz * (lorentz * gravity + u.z * shear);
  }
};

template <int dimension>
HWY_INLINE Conserved gain_of(const kernels::FaceFluxes& flux, const Index& at, int across,
                             Real boost) {
  Conserved sum{0.0, {0.0, 0.0, 0.0}, 0.0};
#pragma GCC unroll 3
  for (int axis = 0; axis < dimension; ++axis) {
    const auto below = cells_at(flux[axis], at);
    fetch_ahead(below.moved(axis, 1), 0, 5);
    Conserved gain = load<Conserved>(below) - load<Conserved>(below.moved(axis, 1));
    if (axis == across) {
      const Real normal = part(gain.momentum, axis);
      gain = boost * gain;
      part(gain.momentum, axis) = normal;
    }
    sum = axis == 0 ? gain : sum + gain;
  }
  return sum;
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void rates_in(const kernels::CurvedRatesTask task) {
  const std::array<Gas, 2> gas{{{task.physics.ion.gamma}, {task.physics.electron.gamma}}};
  const CellStencil unit(task.cells.stencil, 1);
  const int across = task.cells.across;
  for_each_vector({0, 0, 0}, task.cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(task.cells.metric, at);
    fetch_ahead(m, 0, metric::count(dimension));
    fetch_ahead(cells_at(task.primitives, at), 0, slot::b);
    const Frame frame(m);
    std::array<Slopes, dimension> slopes;
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; ++axis) slopes[axis].find(unit, m, frame, axis);
#pragma GCC unroll 2
    for (int s = 0; s < 2; ++s) {
      const auto w = load<Primitive>(cells_at(task.primitives, at), slot::fluid(s));
      const Real lorentz = lorentz_factor<Series>(w.u);
      Conserved gain = gain_of<dimension>(task.fluxes[s], at, across, m[metric::boost]);
      if (task.held.data != nullptr) {
        store(cells_at(task.held, at), slot::fluid(s),
              frame.rates(gain_of<dimension>(task.costly[s], at, across, m[metric::boost]) - gain,
                          {0.0, 0.0, 0.0}));
      }
      Real3 force{0.0, 0.0, 0.0};
#pragma GCC unroll 3
      for (int axis = 0; axis < dimension; ++axis) {
        part(gain.momentum, axis) += w.p * m[metric::flare(axis)];
        part(force, axis) = enthalpy_of(gas[s], w.rho, w.p) * slopes[axis].force(w.u, lorentz);
      }
      store(cells_at(task.out, at), slot::fluid(s), frame.rates(gain, force));
    }
  });
}

// One variable at a time, which the processor's prefetching can follow.
template <int dimension>
HWY_NOINLINE HWY_FLATTEN void stretched_rates_in(const kernels::CurvedRatesTask task) {
  const Index cells = task.cells.tile.cells;
  const View per_volume = task.out.from(slot::b - 1);  // the last rate takes its place
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    cells_at(per_volume, at).set(0, 1.0 / extent_at(task.cells.metric, true, at).volume);
  });
  for (int n = 0; n < slot::b; ++n) {
    const auto flux = task.fluxes[n / 5], costly = task.costly[n / 5];
    for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
      const auto gain = [&](const kernels::FaceFluxes& of) {
        Real sum = 0.0;
#pragma GCC unroll 3
        for (int axis = 0; axis < dimension; ++axis) {
          const auto below = cells_at(of[axis], at);
          sum += below[n % 5] - below.moved(axis, 1)[n % 5];
        }
        return sum;
      };
      const Real own = gain(flux), scale = cells_at(per_volume, at)[0];
      if (task.held.data != nullptr) cells_at(task.held, at).set(n, scale * (gain(costly) - own));
      cells_at(task.out, at).set(n, scale * own);
    });
  }
}

void curved_rates(const kernels::CurvedRatesTask& task) {
  with_constant<1>(task.cells.tile.mesh.dimension, [&](auto dimension) {
    (task.cells.cartesian ? stretched_rates_in<dimension()> : rates_in<dimension()>)(task);
  });
}

HWY_FLATTEN void match_gravity(const kernels::CurvedRatesTask& task) {
  if (task.cells.cartesian) return;
  const CellStencil unit(task.cells.stencil, 1);
  const auto match = [&](const Index& at, int s, int axis) {
    const auto fluid = cells_at(task.primitives.from(slot::fluid(s)), at);
    const Real u = fluid[1 + axis];
    const Mask fast = u * u > 1.0;
    if (HWY_LIKELY(!any(fast))) return;
    const auto m = cells_at(task.cells.metric, at);
    const auto growth = [&](int v) { return unit.derivative(line_of(m, v, axis)) / m[v]; };
    const Real pull = growth(metric::scale + axis) - growth(metric::lapse);
    if (!any(abs(pull) > 0.0)) return;

    // Fluxes of the energy at infinity, less what the cell's own frame drags.
    const Gas gas{task.physics.species(s).gamma};
    const auto in_cell = [&](int steps) {
      const auto other = m.moved(axis, steps);
      const Primitive w = load<Primitive>(fluid.moved(axis, steps));
      return other[metric::lapse] * other[metric::section + axis] * enthalpy_of(gas, w.rho, w.p) *
             fluid.moved(axis, steps)[1 + axis] *
             (other[metric::lapse] * lorentz_factor<Series>(w.u) +
              (other[metric::drag] - m[metric::drag]) * other[metric::scale + 2] * w.u.z);
    };
    const auto on_faces = [&](const kernels::FaceFluxes& fluxes) {
      const auto below = cells_at(fluxes[axis], at), above = below.moved(axis, 1);
      return 0.5 * ((below[4] + above[4]) - m[metric::drag] * (below[3] + above[3]));
    };
    const Real weight = min(u * u - 1.0, 1.0) * select(u > 0.0, pull, -pull) /
                        (m[metric::lapse] * m[metric::volume]);
    const auto add = [&](const View& rates, Real excess) {
      const auto out = cells_at(rates.from(slot::fluid(s) + 1 + axis), at);
      out.set(0, select(fast, out[0] + weight * excess, out[0]));
    };
    const Real stage = on_faces(task.fluxes[s]);
    add(task.out, stage - 1.0 / 12 * (in_cell(-1) + 10.0 * in_cell(0) + in_cell(1)));
    if (task.held.data != nullptr) add(task.held, on_faces(task.costly[s]) - stage);
  };
  for (int s = 0; s < 2; ++s) {
    for (int axis = 0; axis < task.cells.tile.mesh.dimension; ++axis) {
      for_each_vector({0, 0, 0}, task.cells.tile.cells,
                      [&](const Index& at) { match(at, s, axis); });
    }
  }
}

/// What Lax and Friedrichs' fluxes along one axis bring a cell, with the push of its faces.
HWY_INLINE Conserved first_order_gain(const CurvedCells& cells, const Index& at,
                                      const ConstCells& fluid, const Gas& gas, int axis) {
  const auto m = cells_at(cells.metric, at);
  const auto half = [&](int steps, double sign) {
    Primitive w = load<Primitive>(fluid.moved(axis, steps));
    const Conserved u = to_conserved(w, gas);
    const Real speed = part(w.u, axis) / lorentz_factor(w.u);
    Conserved f = (speed + sign) * u;
    part(f.momentum, axis) += w.p;
    f.energy += speed * w.p;
    return Real(0.5) * f;
  };
  const auto through = [&](int above) {
    Conserved open = half(above - 1, 1) + half(above, -1);
    Conserved f = select(closed_faces(cells, axis, neighbour(at, axis, above)), 0.0, 1.0) * open;
    part(f.momentum, axis) = part(open.momentum, axis);
    return f;
  };
  const Real lower = m[metric::area(axis)], upper = m.moved(axis, 1)[metric::area(axis)];
  Conserved gain = lower * through(0) - upper * through(1);
  part(gain.momentum, axis) += fluid[4] * (upper - lower);
  return gain;
}

HWY_FLATTEN void keep_marked_warm(const CurvedCells& cells, const Physics& physics, double dt,
                                  const ConstView primitives, const ConstView marked,
                                  const View rates) {
  const CellStencil unit(cells.stencil, 1);
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const Mask wanted = first_lanes(cells.tile.cells[0] - at[0]) & (cells_at(marked, at)[0] > 0.0);
    if (!any(wanted)) return;
    const auto m = cells_at(cells.metric, at);
    const Frame frame(m);
    for (const int s : {0, 1}) {
      const Gas gas{physics.species(s).gamma};
      const auto fluid = cells_at(primitives.from(slot::fluid(s)), at);
      Primitive w = load<Primitive>(fluid);
      const Real lorentz = lorentz_factor(w.u);
      Conserved gain{0.0, {0.0, 0.0, 0.0}, 0.0};
      Real3 push{0.0, 0.0, 0.0};  // over rho h
      for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
        gain = gain + (axis == cells.across ? m[metric::boost] : 1.0) *
                          first_order_gain(cells, at, fluid, gas, axis);
        Slopes slopes;
        slopes.find(unit, m, frame, axis);
        push = push - part(w.u, axis) * Real3{slopes.bend.x * w.u.x, slopes.bend.y * w.u.y,
                                              slopes.bend.z * w.u.z};
        part(push, axis) += slopes.force(w.u, lorentz);
      }
      const Real3 force = enthalpy_of(gas, w.rho, w.p) * push;
      const Real3 momentum = frame.per_volume * gain.momentum + force;
      const Real power = dot(w.u + (0.5 * dt / lorentz) * push, force) / lorentz;
      const std::array values{momentum.x, momentum.y, momentum.z,
                              frame.per_volume * gain.energy + power};
      const auto out = cells_at(rates.from(slot::fluid(s) + 1), at);
      for (int v = 0; v < 4; ++v) out.set(v, select(wanted, values[v], out[v]));
    }
  });
}

HWY_FLATTEN void add_geometric_force(const CurvedCells& cells, const Physics& physics, int axis,
                                     const ConstView primitives, const View out) {
  const CellStencil unit(cells.stencil, 1);
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(cells.metric, at);
    const Frame frame(m);
    Slopes slopes;
    slopes.find(unit, m, frame, axis);
    for (const int s : {0, 1}) {
      const auto w = load<Primitive>(cells_at(primitives, at), slot::fluid(s));
      const Real inertia = enthalpy_of(physics.species(s).gas(), w.rho, w.p) * frame.per_lapse;
      cells_at(out, at).set(
          s, cells_at(out, at)[s] + inertia * slopes.force(w.u, lorentz_factor(w.u)));
    }
  });
}

HWY_FLATTEN void apply_lapse(const CurvedCells& cells, int count, const View rates) {
  const ConstView lapse = cells.lapse();
  for (int v = 0; v < count && !cells.flat() && !cells.cartesian; ++v) {
    for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
      cells_at(rates, at).set(v, cells_at(lapse, at)[0] * cells_at(rates, at)[v]);
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(curve_fluxes);
RELPLASMA_KERNEL(curved_rates);
RELPLASMA_KERNEL(match_gravity);
RELPLASMA_KERNEL(keep_marked_warm);
RELPLASMA_KERNEL(add_geometric_force);
RELPLASMA_KERNEL(apply_lapse);

FluidVector kernels::covariant_flux(const CurvedCells& cells, int axis, const Index& face,
                                    const FluidVector& local) {
  const ConstView m = cells.metric;
  FluidVector whole{};
  const auto add = [&](const Index& cell, double area) {
    whole[0] += area * local[0];
    for (int k = 0; k < 3; ++k) whole[1 + k] += area * m(metric::scale + k, cell) * local[1 + k];
    whole[4] += area * (m(metric::lapse, cell) * local[4] +
                        m(metric::drag, cell) * m(metric::scale + 2, cell) * local[3]);
  };
  if (m(metric::area(axis), face) == 0) {
    add(neighbour(face, axis, cells.tile.in_mesh(face)[axis] == 0 ? 0 : -1), 1);
    return whole;
  }
  for (const int steps : {-2, -1, 0, 1}) {
    const Index cell = neighbour(face, axis, steps);
    add(cell, cells.stencil.mean[steps < 0 ? -1 - steps : steps] * m(metric::lapse, cell) *
                  m(metric::section + axis, cell));
  }
  return whole;
}

}  // namespace relplasma
#endif
