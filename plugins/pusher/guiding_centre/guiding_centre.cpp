// Follows the guiding centre where a step holds whole gyrations, and the orbit elsewhere.
//
// In the drift frame, of velocity w and Lorentz factor K, E and B lie along one direction b, with
// the sizes E' and B'. There the particle has the four-velocity u_par along b, a constant moment
// mu = u_perp^2 / (2 B'), and the Lorentz factor g. With d/dt along the centre's path,
//   du_par/dt = (r E' - mu b . grad B' / g) / K + g K w . db/dt
//   dX/dt     = w + u_par b / (K g) + the drift by the force that the centre needs to move so
// (Vandervoort 1960, Ann. Phys. 10, 401). Differences along the path give the curvature and
// polarisation drifts, so grad B' is the only gradient that is needed.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "guiding_centre.cpp"
#include <hwy/foreach_target.h>

#include "../orbits.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// The most by which the drift frame may turn, speed up or change its field in a substep.
constexpr double greatest_change = 0.2;

struct DriftFrame {
  Real3 w, b;
  Real lorentz, inverse_lorentz;
  Real strength;     ///< B'
  Real parallel;     ///< E'
  Real work_factor;  ///< the part of E' that works along the mesh's B, not across it

  /// A vector across time in this frame, as the mesh sees it; and the inverse of that.
  [[nodiscard]] HWY_INLINE Real3 stretch(const Real3& v) const {
    return v + (square(lorentz) / (1.0 + lorentz) * dot(w, v)) * w;
  }
  [[nodiscard]] HWY_INLINE Real3 unstretch(const Real3& v) const {
    return v - (lorentz / (1.0 + lorentz) * dot(w, v)) * w;
  }
  /// The same for a displacement of something that moves at `velocity`, at one time of the mesh.
  [[nodiscard]] HWY_INLINE Real3 displacement(const Real3& v, const Real3& velocity) const {
    return stretch(v) - (lorentz * dot(w, v)) * velocity;
  }
  /// The spatial part in this frame of a four-vector.
  [[nodiscard]] HWY_INLINE Real3 boost(Real time, const Real3& space) const {
    return stretch(space) - (lorentz * time) * w;
  }
};

/// Not finite where there is no such frame.
HWY_INLINE DriftFrame drift_frame(const LocalField& field) {
  const auto& [e, b, gradient] = field;
  const Real e2 = dot(e, e), b2 = dot(b, b), e_dot_b = dot(e, b);
  const Real excess = 0.5 * (b2 - e2);
  const Real root = sqrt(square(excess) + square(e_dot_b));
  const Real energy = 0.5 * (b2 + e2) + root;
  const Real per_energy = 1.0 / energy;
  const Real3 w = per_energy * cross(e, b);
  const Real lorentz = sqrt(0.5 * energy / root);
  const Real strength = sqrt(excess + root);
  const Real per_strength = 1.0 / strength;
  return {w,
          (lorentz * per_strength) * (b - cross(w, e)),
          lorentz,
          2.0 * root * per_energy * lorentz,
          strength,
          e_dot_b * per_strength,
          e_dot_b * strength / b2};
}

HWY_INLINE Mask differ_less_than(double limit, const DriftFrame& one, const DriftFrame& other) {
  const Real3 turn = other.b - one.b, boost = other.lorentz * other.w - one.lorentz * one.w;
  const Real change2 = dot(turn, turn) + dot(boost, boost) - square(other.lorentz - one.lorentz);
  return square(other.strength - one.strength) <
         (limit * limit - change2) * one.strength * other.strength;
}

/// What a particle remembers while it is guided. Its position is then the centre's.
struct Centre {
  /// u_par b + g K w. The step ends a little off the place where it last saw the field, and this
  /// vector, unlike u_par, carries the turn of b between the two.
  Real3 u;
  Real moment;
  Real guided;  ///< 1 or 0

  static constexpr Pack::Part<decltype(Particle::memory)> moment_part{&Particle::memory, 3},
      guided_part{&Particle::memory, 4};

  HWY_INLINE explicit Centre(const Pack& pack)
      : u(pack.get_vector(&Particle::memory)),
        moment(pack.get(moment_part)),
        guided(pack.get(guided_part)) {}

  HWY_INLINE void save(const Pack& pack) const {
    pack.set_vector(&Particle::memory, u);
    pack.set(moment_part, moment);
    pack.set(guided_part, guided);
  }
};

/// A particle's four-velocity, as the drift frame sees it.
struct Gyration {
  Real parallel, across2, lorentz;
  Real3 across;

  HWY_INLINE Gyration(const DriftFrame& frame, const Real3& u) {
    const Real3 seen = frame.boost(sqrt(1.0 + dot(u, u)), u);
    parallel = dot(seen, frame.b);
    across = seen - parallel * frame.b;
    across2 = dot(across, across);
    lorentz = sqrt(1.0 + dot(seen, seen));
  }

  /// From the particle to its guiding centre.
  [[nodiscard]] HWY_INLINE Real3 radius(const DriftFrame& frame, double charge_to_mass) const {
    const Real3 velocity = frame.w + (parallel * frame.inverse_lorentz / lorentz) * frame.b;
    return frame.displacement((1.0 / (charge_to_mass * frame.strength)) * cross(across, frame.b),
                              velocity);
  }
};

class Guide {
 public:
  HWY_INLINE Guide(const PushTask& task, const Pack& pack, double angle, double turns)
      : task_(task),
        angle_(angle),
        least_phase_(2 * pi * turns / std::abs(task.charge_to_mass)),
        flight_(task, pack),
        centre_(pack),
        span_(task.dt) {}

  /// Returns false if the step seems to have no end.
  HWY_INLINE bool fly(const Pack& pack) {
    constexpr int most_substeps = 10'000'000;
    for (int substep = 0; any(flight_.left > 0.0); ++substep) {
      if (substep == most_substeps) return false;
      if (any(orbiting() & may_be_magnetised())) find_centres();
      if (any(guided())) move_centres();
      const Mask where = orbiting();
      if (!any(where)) continue;
      const Real before = flight_.left;
      orbit_substep(task_, angle_, where, flight_);
      span_ = min(task_.dt, span_ + (before - flight_.left));
    }
    flight_.land(pack);
    centre_.save(pack);
    return true;
  }

 private:
  [[nodiscard]] HWY_INLINE Mask guided() const {
    return (flight_.left > 0.0) & (centre_.guided > 0.0);
  }
  [[nodiscard]] HWY_INLINE Mask orbiting() const {
    return but_not(flight_.left > 0.0, centre_.guided > 0.0);
  }
  [[nodiscard]] HWY_INLINE Mask may_be_magnetised() const {
    return dot(flight_.field.b, flight_.field.b) * square(span_) >= least_phase_ * least_phase_;
  }

  /// Begins to guide the particles that gyrate often enough, in a field that is the same all
  /// around their orbits.
  HWY_INLINE void find_centres() {
    const DriftFrame frame = drift_frame(flight_.field);
    const Gyration own(frame, flight_.u);
    const Mask fast = orbiting() & may_be_magnetised() &
                      (frame.strength * span_ >= least_phase_ * frame.lorentz * own.lorentz);
    if (!any(fast)) return;
    const Real3 position =
        select(fast, flight_.position + own.radius(frame, task_.charge_to_mass), flight_.position);
    const LocalField field = field_at(task_, position, flight_.left);
    const DriftFrame there = drift_frame(field);
    const Mask found = fast & differ_less_than(greatest_change / (2 * pi), frame, there);
    flight_.position = select(found, position, flight_.position);
    flight_.field = select(found, field, flight_.field);
    centre_.u =
        select(found, own.parallel * there.b + (own.lorentz * there.lorentz) * there.w, centre_.u);
    centre_.moment = select(found, 0.5 * own.across2 / there.strength, centre_.moment);
    centre_.guided = select(found, 1.0, centre_.guided);
  }

  HWY_INLINE void release(Mask where, const DriftFrame& frame) {
    const Real3 radius = Gyration(frame, flight_.u).radius(frame, task_.charge_to_mass);
    // The field may have vanished where the last step has put the centre.
    const Mask near = where & (dot(radius, radius) < task_.dt * task_.dt);
    flight_.position = select(near, flight_.position - radius, flight_.position);
    flight_.field = select(near, field_at(task_, flight_.position, flight_.left), flight_.field);
    centre_.guided = select(where, 0.0, centre_.guided);
  }

  HWY_INLINE void move_centres() {
    const DriftFrame start = drift_frame(flight_.field);
    // The last factor keeps the rounding of |b| from adding up over the steps.
    const Real parallel = dot(centre_.u, start.b) * (2.0 - dot(start.b, start.b));
    const Real lorentz = sqrt(1.0 + square(parallel) + 2.0 * centre_.moment * start.strength);
    // Half of what it takes to begin, so that a particle does not switch at every step.
    const Mask fast = start.strength * span_ >= 0.5 * least_phase_ * start.lorentz * lorentz;
    if (const Mask slow = but_not(guided(), fast); any(slow)) release(slow, start);
    if (any(guided())) centre_substep(start, parallel, lorentz);
  }

  /// Of second order: the velocity Verlet rule along B, and Heun's across it.
  HWY_INLINE void centre_substep(const DriftFrame& start, Real parallel, Real lorentz) {
    const Mask where = guided();
    const double r = task_.charge_to_mass;
    const Real moment = centre_.moment;
    const Real span = min(flight_.left, span_), left = flight_.left - span;
    const auto force = [&](const DriftFrame& frame, const LocalField& field, Real per_lorentz) {
      return frame.inverse_lorentz *
             (r * frame.parallel - moment * per_lorentz * dot(frame.b, field.gradient));
    };

    const Real kicked = parallel + 0.5 * span * force(start, flight_.field, 1.0 / lorentz);
    const Real kicked_lorentz = sqrt(1.0 + square(kicked) + 2.0 * moment * start.strength);
    const Real3 guess = start.w + (kicked * start.inverse_lorentz / kicked_lorentz) * start.b;
    const LocalField field =
        field_at(task_, select(where, flight_.position + span * guess, flight_.position), left);
    const DriftFrame end = drift_frame(field);

    const Real half = 0.5;
    const DriftFrame mean{half * (start.w + end.w), half * (start.b + end.b),
                          half * (start.lorentz + end.lorentz),
                          half * (start.inverse_lorentz + end.inverse_lorentz),
                          half * (start.strength + end.strength)};
    const Real3 turn = end.b - start.b;
    const Real inertia = mean.lorentz * dot(mean.w, turn);
    const Real middle = kicked + 0.5 * kicked_lorentz * inertia;
    const Real middle_lorentz = sqrt(1.0 + square(middle) + 2.0 * moment * mean.strength);
    const Real per_lorentz = 1.0 / middle_lorentz;
    const Real first = span * force(start, flight_.field, per_lorentz);
    const Real last = span * force(end, field, per_lorentz);
    const Real new_parallel = parallel + 0.5 * (first + last) + middle_lorentz * inertia;
    const Real across2 = 2.0 * moment * end.strength;
    const Real new_lorentz = sqrt(1.0 + square(new_parallel) + across2);

    // The impulse across b that keeps the centre on its path, and the drift that provides it.
    const Real3 velocity = mean.w + (middle * per_lorentz * mean.inverse_lorentz) * mean.b;
    const Real3 gradient = (0.5 * span) * (flight_.field.gradient + field.gradient);
    const Real weight = moment * per_lorentz * mean.inverse_lorentz;
    const Real3 impulse = middle * turn + weight * gradient +
                          middle_lorentz * (end.lorentz * end.w - start.lorentz * start.w);
    const Real work = middle_lorentz * (end.lorentz - start.lorentz) -
                      weight * (end.strength - start.strength - dot(velocity, gradient));
    const Real3 drift = mean.displacement(
        (1.0 / (r * mean.strength)) * cross(mean.b, mean.boost(work, impulse)), velocity);

    // An unresolved bounce along B would grow. The speed added spares particles at rest.
    constexpr double negligible_speed = 1e-3;
    const Real speed2 = square(parallel) + square(new_parallel) + across2;
    const Mask good = where & differ_less_than(greatest_change, start, end) &
                      (square(last - first) < greatest_change * greatest_change *
                                                  (speed2 + negligible_speed * negligible_speed));
    span_ = select(good, min(task_.dt, 1.5 * span_), select(where, 0.5 * span, span_));

    const Real3 centre_u = new_parallel * end.b + (new_lorentz * end.lorentz) * end.w;
    flight_.u = select(good, centre_u + next_gyration(start, end, across2, new_lorentz), flight_.u);
    centre_.u = select(good, centre_u, centre_.u);
    flight_.work_parallel += select(good,
                                    0.5 * r * span * (start.work_factor + end.work_factor) *
                                        (parallel + new_parallel) / (lorentz + new_lorentz),
                                    0.0);
    flight_.position = select(good, flight_.position + span * velocity + drift, flight_.position);
    flight_.left = select(good, left, flight_.left);
    flight_.field = select(good, field, flight_.field);
  }

  /// The phase is not followed, but drawn as often as the mesh sees it. It turns by the golden
  /// angle, and then by half a turn or none, so that the fast side has the weight 1 + w . v.
  [[nodiscard]] HWY_INLINE Real3 next_gyration(const DriftFrame& start, const DriftFrame& end,
                                               Real across2, Real lorentz) const {
    const Real cosine = -0.7373688780783197, sine = 0.6754902942615238;
    const Real3 side = cross(start.unstretch(flight_.u - centre_.u), end.b);
    const Real3 turned = cosine * cross(end.b, side) + sine * side;
    const Real size2 = dot(turned, turned);
    const Real3 unit = select(size2 > 0.0, 1.0 / sqrt(size2), 0.0) * turned;
    const Real3 across = sqrt(across2) * unit;
    // The direction's later digits serve as a random number, which is the same for its opposite.
    const Real digits = abs(dot(unit, Real3{1000.0, 1618.0, 2718.0}));
    const Real chance = 2.0 * (digits - hn::Floor(digits.raw)) - 1.0;
    const Real forwards = dot(end.w, across);
    const Real sign = copysign(1.0, forwards) * copysign(1.0, abs(forwards) - chance * lorentz);
    return end.stretch(sign * across);
  }

  const PushTask& task_;
  double angle_;
  double least_phase_;  ///< B' span / (K g), from which on a particle is guided
  Flight flight_;
  Centre centre_;
  Real span_;  ///< the longest substep that a guiding centre may try
};

HWY_FLATTEN bool push_centres(const PushTask& task, double angle, double turns) {
  for (std::size_t first = 0; first < task.particles.size(); first += lanes) {
    const Pack pack(task.particles, first);
    if (!Guide(task, pack, angle, turns).fly(pack)) return false;
  }
  return true;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(push_centres);

class GuidingCentre : public Pusher {
 public:
  explicit GuidingCentre(Parameters& parameters)
      : turns_(parameters.real("turns", 1,
                               "gyrations in a step from which on the guiding centre is followed",
                               Range::closed(1, 1000))),
        angle_(parameters.real("angle", 0.25,
                               "elsewhere, the most radians that a particle turns in a substep",
                               {0, 1, true, false})) {}

  void push(const PushTask& task) const override {
    if (HWY_DYNAMIC_DISPATCH(push_centres)(task, angle_, turns_)) return;
    throw InputError(
        "a particle can't be guided, and its orbit needs millions of substeps in one step. Lower "
        "particles.charge_to_mass; or, if B is under 1e-70, choose other units");
  }

 private:
  double turns_, angle_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::GuidingCentre, "guiding_centre",
                 "The guiding centre where a step holds whole gyrations, and elsewhere the orbit");
#endif
