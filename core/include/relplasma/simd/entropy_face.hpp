// The parts of an entropy-stable flux at one face, whose normal is called x here: the
// entropy-conservative flux, and the waves that a dissipation acts on.
// Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_ENTROPY_FACE_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_ENTROPY_FACE_HPP
#undef RELPLASMA_SIMD_ENTROPY_FACE_HPP
#else
#define RELPLASMA_SIMD_ENTROPY_FACE_HPP
#endif

#include "relplasma/gas.hpp"
#include "relplasma/simd/roots.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE::entropy {

using thermodynamics::Gas;

/// What the mean state of a face takes from each of its cells; beta is rho / p.
struct Side {
  Real rho, beta, log_rho, log_beta, lorentz;
  Real3 u;
  Real q, log_q;  ///< sqrt(beta^2 + b^2) and ln(q + b); an ideal gas needs neither
};

/// Entropy variables or their jumps. `energy` is beta Gamma, with the sign reversed.
struct EntropyVector {
  Real mass;
  Real3 momentum;
  Real energy;
};

HWY_INLINE EntropyVector operator-(const EntropyVector& a, const EntropyVector& b) {
  return {a.mass - b.mass, a.momentum - b.momentum, a.energy - b.energy};
}

struct FaceFlux {
  Real mass;
  Real3 momentum;
  Real energy;
};

/// (b - a) / (log b - log a). Near equal arguments that cancels, so there it is the arithmetic mean
/// times the series of tanh(y) / y, with y half the jump of the logarithm.
HWY_INLINE Real log_mean(Real a, Real b, Real log_jump) {
  const Real x = square(log_jump);
  const Real x2 = square(x);
  const Real series =
      (1.0 / 2 - 1.0 / 24 * x) +
      x2 * ((1.0 / 240 - 17.0 / 40320 * x) + x2 * (31.0 / 725760 - 691.0 / 159667200 * x));
  const Mask near = x < 0.02;
  const Real mean = (a + b) * series;
  return HWY_LIKELY(all(near)) ? mean : select(near, mean, (b - a) / log_jump);
}

/// The energy of a gas that is not ideal, per mass, as the entropy-conservative flux takes it.
/// `beta` is the logarithmic mean.
template <class Math>
HWY_INLINE Real mean_energy(const Side& left, const Side& right, Real beta, const Gas& gas) {
  const Real sum = log_mean(left.q + gas.b, right.q + gas.b, right.log_q - left.log_q);
  const Real q = (left.q + right.q) * sum;
  return Math::divide((gas.a + gas.b - 1) * q + beta * (left.beta + right.beta) * (sum - gas.b),
                      beta * q);
}

/// A sound wave's eigenvector is (mass, along U + Gamma e_x, along Gamma + Ux).
struct Sound {
  Real mass, along, weight;
};

/// The state of a face with its five eigenvectors R, each scaled by a positive factor that makes it
/// cheap: the limiter commutes with such factors. A `weight` is max|lambda| / (2 N), with N the
/// norm for which the sum of R R^T / N is dU/dV.
struct Face {
  Real3 u;
  Real lorentz;
  Real mass_flux, pressure, inertia_flux, energy_flux;  // of the entropy-conservative flux
  Real entropy_weight, shear_weight;
  Real shear_mass, shear_normal, shear_across;
  Sound slow, fast;
  Real entropy_along;  ///< the entropy wave is (1, this U, this Gamma)
  Real capacity;       ///< the heat capacity at a fixed pressure
};

/// `Math` is Divider or Series, and `beta` the logarithmic mean of the two sides'.
template <class Math>
HWY_INLINE Face face_state(const Side& left, const Side& right, Real beta, const Gas& gas) {
  Face face;
  const Real3 u = face.u = Real(0.5) * (left.u + right.u);
  const Real across2 = u.y * u.y + u.z * u.z;
  const Real u2 = across2 + u.x * u.x;
  const Real lorentz = face.lorentz = Math::root(1.0 + u2).value;
  const Real t = Math::root(1.0 + across2).value;

  // The dissipation needs the logarithmic means too: with arithmetic ones a blast fails at once.
  const Real rho = log_mean(left.rho, right.rho, right.log_rho - left.log_rho);

  const Real inverse_beta = Math::divide(1.0, beta);
  const Real p = rho * inverse_beta;

  // The gas at the face's temperature. The enthalpy is rho h / p.
  Real enthalpy, subsonic, gamma, inverse_gamma, inverse_k, energy, slope;
  if (HWY_LIKELY(gas.ideal)) {
    enthalpy = beta + gas.k;
    subsonic = beta + (gas.k - gas.gamma);
    face.capacity = gas.k;
    face.entropy_along = 1.0;
    gamma = gas.gamma;
    inverse_gamma = gas.inverse_gamma;
    inverse_k = gas.inverse_k;
    energy = rho + gas.inverse_gamma_less_1 * p;
    slope = (2 - gas.k) - gas.inverse_gamma * beta;
  } else {
    const Root q = Math::root(square(beta) + gas.b * gas.b);
    const Real k = face.capacity = gas.a + gas.b * gas.b * q.inverse;
    const Real inverse = Math::divide(1.0, k * (k - 1.0));
    face.entropy_along = beta * q.inverse;
    enthalpy = gas.a + q.value;
    gamma = 1.0 + k * inverse;
    subsonic = enthalpy - gamma;
    inverse_k = (k - 1.0) * inverse;
    inverse_gamma = 1.0 - inverse_k;
    energy = rho * mean_energy<Math>(left, right, beta, gas);
    slope = 1.0 - inverse_gamma * enthalpy;
  }

  // The speed of sound is sqrt(gamma / enthalpy). Clearing that fraction from the wave speeds,
  // (drift +- spread) scale, lets their root and their division run side by side.
  const Real spread = Math::root(gamma * (enthalpy + subsonic * across2)).value;
  const Real scale = Math::divide(1.0, enthalpy + subsonic * u2);
  const Real rho_over_enthalpy = beta / enthalpy;
  const Real drift = subsonic * u.x * lorentz;

  const Real inverse_t_t1 = Math::divide(1.0, t + (1.0 + across2));
  const Real inverse_t = inverse_t_t1 + inverse_t_t1 * t;
  face.shear_mass = rho_over_enthalpy * inverse_t;
  face.shear_normal = inverse_t + inverse_t;
  face.shear_across = inverse_t + inverse_t_t1 * t;

  const Real half_speed = 0.5 * scale * (abs(drift) + spread);
  const Real heat = half_speed * (p * enthalpy * inverse_beta);
  face.entropy_weight = half_speed * (inverse_k * rho * lorentz);
  face.shear_weight = heat * lorentz;
  const Real sound_weight = heat * Math::divide(0.5 * square(inverse_t), spread);

  // With a = Ux - lambda Gamma, the product of both waves' a is known, which saves dividing by a.
  const Real along_factor = lorentz * slope;
  const Real mass_factor = lorentz * (rho_over_enthalpy - inverse_gamma * beta);
  const Real slow_a = gamma * u.x + lorentz * spread;
  const Real fast_a = gamma * u.x - lorentz * spread;
  const auto sound = [&](Real lambda, Real a, Real weight) {
    return Sound{scale * (rho_over_enthalpy * lambda + mass_factor * a),
                 scale * (lambda + along_factor * a), weight};
  };
  face.slow = sound(drift - spread, slow_a, -fast_a * sound_weight);
  face.fast = sound(drift + spread, fast_a, slow_a * sound_weight);

  // The paper prints the momentum where the four-velocity belongs.
  const Real mean_lorentz = 0.5 * (left.lorentz + right.lorentz);
  face.pressure = (left.rho + right.rho) / (left.beta + right.beta);
  face.mass_flux = rho * u.x;
  face.inertia_flux = u.x * (energy + face.pressure) / (square(mean_lorentz) - u2);
  face.energy_flux = mean_lorentz * face.inertia_flux;
  return face;
}

template <class Math>
HWY_INLINE Face face_state(const Side& left, const Side& right, const Gas& gas) {
  const Real beta = log_mean(left.beta, right.beta, right.log_beta - left.log_beta);
  return face_state<Math>(left, right, beta, gas);
}

/// The products of the five eigenvectors with a jump of the entropy variables.
struct Waves {
  Real entropy, shear_y, shear_z, slow, fast;
};

HWY_INLINE Waves project(const Face& face, const EntropyVector& jump) {
  const Real normal = face.u.x * jump.momentum.x - face.lorentz * jump.energy;
  const Real across = face.u.y * jump.momentum.y + face.u.z * jump.momentum.z;
  const Real along = normal + across;
  const Real boost = face.lorentz * jump.momentum.x - face.u.x * jump.energy;
  const Real shear =
      face.shear_mass * jump.mass + face.shear_normal * normal + face.shear_across * across;
  return {mul_add(face.entropy_along, along, jump.mass), jump.momentum.y + face.u.y * shear,
          jump.momentum.z + face.u.z * shear,
          boost + face.slow.mass * jump.mass + face.slow.along * along,
          boost + face.fast.mass * jump.mass + face.fast.along * along};
}

/// `combine` of each wave's values in the arguments.
template <class Combine, class... All>
HWY_INLINE Waves for_each_wave(const Combine& combine, const All&... waves) {
  return {combine(waves.entropy...), combine(waves.shear_y...), combine(waves.shear_z...),
          combine(waves.slow...), combine(waves.fast...)};
}

/// The face's entropy-conservative flux, less the dissipation on the `jump` of each wave. Entropy
/// falls as long as each has the sign of the wave's jump between the two cells.
HWY_INLINE FaceFlux damped_flux(const Face& face, const Waves& jump) {
  const Real entropy = face.entropy_weight * jump.entropy;
  const Real shear_y = face.shear_weight * jump.shear_y;
  const Real shear_z = face.shear_weight * jump.shear_z;
  const Real slow = face.slow.weight * jump.slow;
  const Real fast = face.fast.weight * jump.fast;

  // The transpose of project().
  const Real shear = face.u.y * shear_y + face.u.z * shear_z;
  const Real along = (face.entropy_along * face.entropy_weight) * jump.entropy +
                     face.slow.along * slow + face.fast.along * fast;
  const Real normal = along + face.shear_normal * shear;
  const Real across = face.inertia_flux - along - face.shear_across * shear;
  const Real boost = slow + fast;
  return {face.mass_flux - entropy - face.shear_mass * shear - face.slow.mass * slow -
              face.fast.mass * fast,
          {face.pressure + face.u.x * (face.inertia_flux - normal) - face.lorentz * boost,
           face.u.y * across - shear_y, face.u.z * across - shear_z},
          face.energy_flux - face.lorentz * normal - face.u.x * boost};
}

}  // namespace relplasma::HWY_NAMESPACE::entropy
HWY_AFTER_NAMESPACE();

#endif
