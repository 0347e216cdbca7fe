// A short strip of faces, with what they share. The strip lies in the first cache at fixed offsets,
// and each of its passes is short enough for a processor to overlap several faces.
// Compiled again for each Highway target.
#if defined(RELPLASMA_ENTROPY_STABLE_WENO_STRIP_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_ENTROPY_STABLE_WENO_STRIP_HPP
#undef RELPLASMA_ENTROPY_STABLE_WENO_STRIP_HPP
#else
#define RELPLASMA_ENTROPY_STABLE_WENO_STRIP_HPP
#endif

#include <algorithm>

#include "relplasma/simd/entropy_cells.hpp"
#include "weno.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE::entropy {

HWY_INLINE FaceFlux conservative_flux(const Side& left, const Side& right, const Gas& gas) {
  const Real3 u = Real(0.5) * (left.u + right.u);
  const Real lorentz = 0.5 * (left.lorentz + right.lorentz);
  const Real beta = log_mean(left.beta, right.beta, right.log_beta - left.log_beta);
  const Real rho = log_mean(left.rho, right.rho, right.log_rho - left.log_rho);
  const Real pressure = Series::divide(left.rho + right.rho, left.beta + right.beta);
  const Real inertia = u.x * ((rho + pressure) * beta + gas.inverse_gamma_less_1 * rho) /
                       (beta * (square(lorentz) - dot(u, u)));
  return {rho * u.x, {pressure + inertia * u.x, inertia * u.y, inertia * u.z}, inertia * lorentz};
}

/// Vectors of faces that follow each other along `axis`.
template <int axis>
class Strip {
 public:
  static constexpr int longest = 17;

  HWY_INLINE explicit Strip(const FluxTask& task)
      : gas_{task.gamma},
        cells_{{task.primitives}, {task.scratch}},
        flux_{task.flux[axis]},
        prefetch_(task.upcoming, task.primitives, axis, task.tile.mesh.dimension) {}

  /// `first` is the strip's first face, and `count` the number of its vectors.
  HWY_INLINE void run(const Index first, int count) {
    const auto cells = [&](int offset) {
      const Index at = neighbour(first, axis, offset);
      return Pencil<axis>{cells_at(cells_.primitives.view, at), cells_at(cells_.scratch.view, at)};
    };
    const int faces = count * pace;
    for (int n = -2; n < faces + 2; n += pace) put_jump(n, cells(n));
    for (int n = -1; n < faces; n += pace)
      put_wide(n, conservative_flux(cells(n).side(-1), cells(n).side(1), gas_));
    for (int done = 0; done < faces; done += group * pace) {
      const int size = std::min(group, (faces - done) / pace);
      const auto face = [&](int n) { return done + n * pace; };
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n)
        faces_[n] = face_state<Series>(cells(face(n)).side(-1), cells(face(n)).side(0), gas_);
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n) find_waves(face(n), faces_[n], waves_[n]);
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n) {
        prefetch_(neighbour(first, axis, face(n)));
        if (axis == 2) fetch_next_column(cells(face(n) + 2));
        const auto& [a, b, c, d, e] = waves_[n];
        rest_[n] = for_each_wave(weno_jump, a, b, c, d, e);
      }
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n) {
        Pencil<axis>::store(cells_at(flux_.view, neighbour(first, axis, face(n))),
                            face_flux(face(n), faces_[n], waves_[n], rest_[n]));
      }
    }
  }

 private:
  static constexpr int pace = axis == 0 ? lanes : 1;  ///< in cells, from one vector to the next
  static constexpr int step = axis == 0 ? 1 : lanes;  ///< in the buffer, from one cell to the next
  static constexpr int group = 7;                     ///< faces whose passes run together
  static constexpr int pressure = 5;
  static constexpr int wide = 6;

  [[nodiscard]] HWY_INLINE Real get(int variable, int n) const {
    return hn::LoadU(Tag{}, &shared_[variable][(n + 2) * step]);
  }
  HWY_INLINE void put(int variable, int n, Real value) {
    hn::StoreU(value.raw, Tag{}, &shared_[variable][(n + 2) * step]);
  }
  template <class Five>
  HWY_INLINE void put(int first, int n, const Five& five) {
    put(first, n, five.mass);
    put(first + 1, n, five.momentum.x);
    put(first + 2, n, five.momentum.y);
    put(first + 3, n, five.momentum.z);
    put(first + 4, n, five.energy);
  }

  /// The planes of a tile don't fit in the second cache, and a walk across them is no stream that
  /// the processor would fetch ahead.
  static HWY_INLINE void fetch_next_column(const Pencil<axis>& cells) {
    const auto fetch = [](const Cells<const double>& from, int count) {
      for (int v = 0; v < count; ++v)
        __builtin_prefetch(from.view.at(v, row_padding + 1, 0, 0), 0, 2);
    };
    fetch(cells.primitives, 4);
    fetch(cells.scratch, cached::count);
  }

  HWY_INLINE void put_jump(int n, const Pencil<axis>& cells) {
    put(0, n, cells.jump(0));
    put(pressure, n, abs(cells.log_p(0) - cells.log_p(-1)));
  }
  /// The entropy-conservative flux between a cell's two neighbours.
  HWY_INLINE void put_wide(int n, const FaceFlux& flux) { put(wide, n, flux); }

  HWY_INLINE void find_waves(int n, const Face face, std::array<Waves, 5>& waves) const {
    for (int offset = -2; offset <= 2; ++offset) {
      const auto jump = [&](int v) { return get(v, n + offset); };
      waves[offset + 2] = project(face, {jump(0), {jump(1), jump(2), jump(3)}, jump(4)});
    }
  }

  [[nodiscard]] HWY_INLINE FaceFlux face_flux(int n, Face face, const std::array<Waves, 5>& waves,
                                              Waves rest) const {
    const Real strength = max(get(pressure, n), max(get(pressure, n - 1), get(pressure, n + 1)));
    const Real shock = clamp(2.0 * strength - 1.0, 0.0, 1.0);
    if (HWY_UNLIKELY(any(shock > 0.0))) {
      const auto blend = [&](Real sharp, Real a, Real b, Real c) {
        return mul_add(shock, b - 0.5 * (minmod(a, b) + minmod(c, b)) - sharp, sharp);
      };
      rest = for_each_wave(blend, rest, waves[1], waves[2], waves[3]);
    }

    // Of fourth order is 4/3 of the flux between the two cells, less 1/6 of each cell's wide one.
    const Real far = 1.0 / 6 * (shock - 1.0);
    const Real near = 1.0 - 2.0 * far;
    face.mass_flux = near * face.mass_flux;
    face.pressure = near * face.pressure;
    face.inertia_flux = near * face.inertia_flux;
    face.energy_flux = near * face.energy_flux;
    const FaceFlux f = damped_flux(face, rest);
    const auto both = [&](int v) { return get(wide + v, n - 1) + get(wide + v, n); };
    return {f.mass + far * both(0), f.momentum + far * Real3{both(1), both(2), both(3)},
            f.energy + far * both(4)};
  }

  alignas(64) std::array<std::array<double, std::size_t{longest + 4} * lanes>, wide + 5> shared_;
  std::array<Face, group> faces_;
  std::array<std::array<Waves, 5>, group> waves_;
  std::array<Waves, group> rest_;
  Gas gas_;
  Pencil<axis> cells_;
  Cells<double> flux_;
  Prefetcher prefetch_;
};

}  // namespace relplasma::HWY_NAMESPACE::entropy
HWY_AFTER_NAMESPACE();

#endif
