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

template <bool ideal>
HWY_INLINE FaceFlux conservative_flux(const Side& left, const Side& right, const Gas& gas) {
  const Real3 u = Real(0.5) * (left.u + right.u);
  const Real lorentz = 0.5 * (left.lorentz + right.lorentz);
  const Real beta = log_mean(left.beta, right.beta, right.log_beta - left.log_beta);
  const Real rho = log_mean(left.rho, right.rho, right.log_rho - left.log_rho);
  const Real pressure = Series::divide(left.rho + right.rho, left.beta + right.beta);
  Real enthalpy;  // times beta
  if constexpr (ideal) {
    enthalpy = (rho + pressure) * beta + gas.inverse_gamma_less_1 * rho;
  } else {
    enthalpy = mul_add(rho, mean_energy<Series>(left, right, beta, gas), pressure) * beta;
  }
  const Real inertia = u.x * enthalpy / (beta * (square(lorentz) - dot(u, u)));
  return {rho * u.x, {pressure + inertia * u.x, inertia * u.y, inertia * u.z}, inertia * lorentz};
}

/// A jump of ln rho + (a - 1) ln beta, which is the cold gas's entropy; of ln p; and of U.
struct Change {
  Real entropy, log_p;
  Real3 u;
};

/// project() of a Change, taken to the entropy variables at the face's own state. Their true jumps
/// hold terms like (jump of beta) (jump of U)^2, which make a cold shear flow unstable.
class LinearWaves {
 public:
  HWY_INLINE LinearWaves(const Face& face, Real beta)
      : face_(face),
        beta_(beta),
        shear_(beta * (face.shear_across - face.shear_normal)),
        tilt_(Series::divide(beta * face.u.x, face.lorentz)),
        boost_(beta * face.lorentz - tilt_ * face.u.x) {}

  HWY_INLINE Waves operator()(const Change& d) const {
    const Real across = face_.u.y * d.u.y + face_.u.z * d.u.z;
    const Real shear = face_.shear_mass * d.log_p + shear_ * across;
    const Real boost = boost_ * d.u.x - tilt_ * across;
    return {d.entropy, beta_ * d.u.y + face_.u.y * shear, beta_ * d.u.z + face_.u.z * shear,
            boost + face_.slow.mass * d.log_p, boost + face_.fast.mass * d.log_p};
  }

 private:
  Face face_;
  Real beta_, shear_, tilt_, boost_;
};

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
    for (int n = -1; n < faces && gas_.ideal; n += pace)
      put_wide(n, conservative_flux<true>(cells(n).side(-1), cells(n).side(1), gas_));
    for (int n = -1; n < faces && !gas_.ideal; n += pace)
      put_wide(n, conservative_flux<false>(cells(n).side(-1), cells(n).side(1), gas_));
    for (int done = 0; done < faces; done += group * pace) {
      const int size = std::min(group, (faces - done) / pace);
      const auto face = [&](int n) { return done + n * pace; };
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n) {
        const Side below = cells(face(n)).side(-1);
        const Side above = cells(face(n)).side(0);
        betas_[n] = log_mean(below.beta, above.beta, above.log_beta - below.log_beta);
        faces_[n] = face_state<Series>(below, above, betas_[n], gas_);
      }
#pragma GCC unroll 1
      for (int n = 0; n < size; ++n) find_waves(face(n), {faces_[n], betas_[n]}, waves_[n]);
      for (int n = 0; n < size && !gas_.ideal; ++n) warm_waves(face(n), faces_[n], waves_[n]);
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
                            face_flux(face(n), cells(face(n)), faces_[n], rest_[n]));
      }
    }
  }

 private:
  static constexpr int pace = axis == 0 ? lanes : 1;  ///< in cells, from one vector to the next
  static constexpr int step = axis == 0 ? 1 : lanes;  ///< in the buffer, from one cell to the next
  static constexpr int group = 7;                     ///< faces whose passes run together
  static constexpr int pressure = 1;
  static constexpr int wide = 5;

  [[nodiscard]] HWY_INLINE Real get(int variable, int n) const {
    return hn::LoadU(Tag{}, &shared_[variable][(n + 2) * step]);
  }
  HWY_INLINE void put(int variable, int n, Real value) {
    hn::StoreU(value.raw, Tag{}, &shared_[variable][(n + 2) * step]);
  }

  /// The planes of a tile don't fit in the second cache, and a walk across them is no stream that
  /// the processor would fetch ahead.
  static HWY_INLINE void fetch_next_column(const Pencil<axis>& cells) {
    const auto fetch = [](const Cells<const double>& from, int count) {
      for (int v = 0; v < count; ++v)
        __builtin_prefetch(from.view.at(v, row_padding + 1, 0, 0), 0, 2);
    };
    fetch(cells.primitives, 4);
    fetch(cells.scratch, cached::q);
  }

  HWY_INLINE void put_jump(int n, const Pencil<axis>& cells) {
    const Side below = cells.side(-1);
    const Side above = cells.side(0);
    const Real log_rho = above.log_rho - below.log_rho;
    const Real log_beta = above.log_beta - below.log_beta;
    const Real3 u = above.u - below.u;
    put(0, n, mul_add(gas_.ideal ? gas_.inverse_gamma_less_1 : gas_.a - 1, log_beta, log_rho));
    put(pressure, n, log_rho - log_beta);
    put(2, n, u.x);
    put(3, n, u.y);
    put(4, n, u.z);
  }
  /// The entropy-conservative flux between a cell's two neighbours.
  HWY_INLINE void put_wide(int n, const FaceFlux& flux) {
    put(wide, n, flux.mass);
    put(wide + 1, n, flux.momentum.x);
    put(wide + 2, n, flux.momentum.y);
    put(wide + 3, n, flux.momentum.z);
    put(wide + 4, n, flux.energy);
  }

  HWY_INLINE void find_waves(int n, const LinearWaves of, std::array<Waves, 5>& waves) const {
    for (int offset = -2; offset <= 2; ++offset) {
      const auto jump = [&](int v) { return get(v, n + offset); };
      waves[offset + 2] = of({jump(0), jump(pressure), {jump(2), jump(3), jump(4)}});
    }
  }

  /// The entropy wave has the face's own heat capacity.
  HWY_INLINE void warm_waves(int n, const Face& face, std::array<Waves, 5>& waves) const {
    const Real more = 1 / gas_.a * face.capacity - 1.0;
    for (int offset = -2; offset <= 2; ++offset)
      waves[offset + 2].entropy += more * (get(0, n + offset) - get(pressure, n + offset));
  }

  [[nodiscard]] HWY_INLINE FaceFlux face_flux(int n, const Pencil<axis>& cells, Face face,
                                              Waves rest) const {
    // Only the sign of the true jump makes the entropy fall.
    const Waves own = project(face, cells.jump(0));
    rest = for_each_wave(minmod, rest, own);
    const Real strength =
        max(abs(get(pressure, n)), max(abs(get(pressure, n - 1)), abs(get(pressure, n + 1))));
    const Real shock = clamp(2.0 * strength - 1.0, 0.0, 1.0);
    if (HWY_UNLIKELY(any(shock > 0.0))) {
      const auto blend = [&](Real sharp, Real a, Real b, Real c) {
        return mul_add(shock, b - 0.5 * (minmod(a, b) + minmod(c, b)) - sharp, sharp);
      };
      rest = for_each_wave(blend, rest, project(face, cells.jump(-1)), own,
                           project(face, cells.jump(1)));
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
  std::array<Real, group> betas_;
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
