// Whole orbits, for as many particles as a vector has lanes. Compiled again for each Highway
// target.
#if defined(RELPLASMA_PUSHER_ORBITS_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_PUSHER_ORBITS_HPP
#undef RELPLASMA_PUSHER_ORBITS_HPP
#else
#define RELPLASMA_PUSHER_ORBITS_HPP
#endif

#include <functional>

#include "relplasma/pusher.hpp"
#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_INLINE Real3 select(Mask where, const Real3& yes, const Real3& no) {
  return {select(where, yes.x, no.x), select(where, yes.y, no.y), select(where, yes.z, no.z)};
}

/// Up to `lanes` particles. Lanes beyond them repeat the last.
class Pack {
 public:
  HWY_INLINE Pack(std::span<Particle> all, std::size_t first)
      : first_(&all[first]), count_(static_cast<int>(HWY_MIN(all.size() - first, lanes))) {}

  /// `member(particle)` is a reference to one of its numbers, or for the vectors to three.
  template <class Member>
  HWY_INLINE Real get(const Member& member) const {
    HWY_ALIGN std::array<double, lanes> values;
    for (int n = 0; n < lanes; ++n) values[n] = member(first_[HWY_MIN(n, count_ - 1)]);
    return hn::Load(Tag{}, values.data());
  }
  template <class Member>
  HWY_INLINE void set(const Member& member, Real value) const {
    HWY_ALIGN std::array<double, lanes> values;
    hn::Store(value.raw, Tag{}, values.data());
    for (int n = 0; n < lanes; ++n) member(first_[HWY_MIN(n, count_ - 1)]) = values[n];
  }
  template <class Member>
  HWY_INLINE Real3 get_vector(Member Particle::*member) const {
    return {get(Part<Member>{member, 0}), get(Part<Member>{member, 1}),
            get(Part<Member>{member, 2})};
  }
  template <class Member>
  HWY_INLINE void set_vector(Member Particle::*member, const Real3& value) const {
    set(Part<Member>{member, 0}, value.x);
    set(Part<Member>{member, 1}, value.y);
    set(Part<Member>{member, 2}, value.z);
  }

  template <class Member>
  struct Part {
    Member Particle::*member;
    int index;
    HWY_INLINE double& operator()(Particle& particle) const { return (particle.*member)[index]; }
  };

 private:
  Particle* first_;
  int count_;
};

struct LocalField {
  Real3 e, b, gradient;
};

HWY_INLINE LocalField select(Mask where, const LocalField& yes, const LocalField& no) {
  return {select(where, yes.e, no.e), select(where, yes.b, no.b),
          select(where, yes.gradient, no.gradient)};
}

/// At the time when `left` remains of the step.
HWY_INLINE LocalField field_at(const PushTask& task, const Real3& position, Real left) {
  ParticleFields::Points points;
  hn::Store(position.x.raw, Tag{}, points.position[0].data());
  hn::Store(position.y.raw, Tag{}, points.position[1].data());
  hn::Store(position.z.raw, Tag{}, points.position[2].data());
  hn::Store((1.0 - left / task.dt).raw, Tag{}, points.share.data());
  task.fields.sample(lanes, points);
  const auto vector = [](const std::array<ParticleFields::Points::Column, 3>& v) {
    return Real3{hn::Load(Tag{}, v[0].data()), hn::Load(Tag{}, v[1].data()),
                 hn::Load(Tag{}, v[2].data())};
  };
  return {vector(points.e), vector(points.b), vector(points.gradient)};
}

/// Particles on their way through a step.
struct Flight {
  Real3 position, u;
  Real work_parallel;
  Real left;  ///< of the step
  LocalField field;

  HWY_INLINE Flight(const PushTask& task, const Pack& pack)
      : position(pack.get_vector(&Particle::position)),
        u(pack.get_vector(&Particle::u)),
        work_parallel(pack.get(std::mem_fn(&Particle::work_parallel))),
        left(task.dt),
        field(field_at(task, position, left)) {}

  HWY_INLINE void land(const Pack& pack) const {
    pack.set_vector(&Particle::position, position);
    pack.set_vector(&Particle::u, u);
    pack.set(std::mem_fn(&Particle::work_parallel), work_parallel);
  }
};

/// The change of u in a fixed field, by the implicit midpoint rule in proper time (Lapenta and
/// Markidis 2011, Phys. Plasmas 18, 072101). That is a Lorentz transformation, so it keeps the E x
/// B drift and the energy in the drift's frame. The rules of Boris and of Higuera and Cary don't
/// keep the latter, and heat particles in a fast flow. `half` is half the time span, times the
/// charge over the mass.
HWY_INLINE void kick(const LocalField& field, Real half, Real3& u, Real& lorentz, Real& work) {
  const Real3 e = half * field.e, b = half * field.b;
  const Real b2 = dot(b, b), e_dot_b = dot(e, b);
  // With s the proper time over the span, the mean Lorentz factor is N(s) / D(s), and also 1 / s.
  const Real n1 = dot(e, u), n2 = lorentz * b2 + dot(e, cross(u, b)), n3 = e_dot_b * dot(u, b);
  const Real d2 = b2 - dot(e, e), d4 = square(e_dot_b);
  const auto numerator = [&](Real s) { return lorentz + s * (n1 + s * (n2 + s * n3)); };
  const auto denominator = [&](Real s) { return 1.0 + square(s) * (d2 - square(s) * d4); };
  Real s = lorentz / (square(lorentz) + n1);
  for (int newton = 0; newton < 3; ++newton) {
    const Real slope = lorentz + s * (2.0 * (n1 - d2) + s * (3.0 * n2 + 4.0 * s * (n3 + d4)));
    s -= (s * numerator(s) - denominator(s)) / slope;
  }
  const Real mean_lorentz = numerator(s) / denominator(s);
  const Real3 push = (s * mean_lorentz) * e, t = s * b, pushed = u + push;
  const Real3 mean = (1.0 / (1.0 + dot(t, t))) * (pushed + dot(pushed, t) * t + cross(pushed, t));
  // As an increment: 2 mean - u would let the energy drift by a rounding at every step.
  u = u + Real(2.0) * (push + cross(mean, t));
  lorentz = 2.0 * mean_lorentz - lorentz;
  work += select(b2 > 0.0, 2.0 * s * e_dot_b * dot(mean, b) / b2, 0.0);
}

/// The square of the rate at which u turns or grows, for a unit charge over mass. A particle that
/// drifts with the field feels no force, but must still resolve the gyration.
HWY_INLINE Real turning2(const LocalField& field, const Real3& u, Real per_lorentz) {
  const auto& [e, b, gradient] = field;
  const Real excess = 0.5 * (dot(b, b) - dot(e, e));
  const Real gyration2 = excess + sqrt(square(excess) + square(dot(e, b)));
  const Real3 force = e + per_lorentz * cross(u, b);
  return square(per_lorentz) * max(gyration2, dot(force, force));
}

/// Takes one substep in the lanes `where`, in which u turns or grows by about `angle` at most: half
/// a kick, a straight flight, and half a kick.
HWY_INLINE void orbit_substep(const PushTask& task, double angle, Mask where, Flight& flight) {
  const Real first_lorentz = sqrt(1.0 + dot(flight.u, flight.u));
  const Real reach = std::abs(task.charge_to_mass) / angle * flight.left;
  Real count = reach * sqrt(turning2(flight.field, flight.u, 1.0 / first_lorentz));
  count = max(1.0, hn::Ceil(count.raw));
  while (true) {
    Flight next = flight;
    Real lorentz = first_lorentz;
    const Real span = flight.left / count, half = 0.25 * task.charge_to_mass * span;
    kick(next.field, half, next.u, lorentz, next.work_parallel);
    const Real per_lorentz = 1.0 / lorentz;
    next.position = next.position + (span * per_lorentz) * next.u;
    next.left -= span;
    next.field = field_at(task, next.position, next.left);
    // From a weak field it may have flown into a strong one.
    const Mask far =
        where & (square(reach) * turning2(next.field, next.u, per_lorentz) > 4.0 * square(count));
    if (HWY_UNLIKELY(any(far))) {
      count = select(far, 2.0 * count, count);
      continue;
    }
    kick(next.field, half, next.u, lorentz, next.work_parallel);
    flight.position = select(where, next.position, flight.position);
    flight.u = select(where, next.u, flight.u);
    flight.work_parallel = select(where, next.work_parallel, flight.work_parallel);
    flight.left = select(where, next.left, flight.left);
    flight.field = select(where, next.field, flight.field);
    return;
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
