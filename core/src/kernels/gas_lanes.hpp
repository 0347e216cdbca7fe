// The equation of state on vectors of cells. Each function branches on the gas, which a processor
// foresees, so that no kernel is compiled twice.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_GAS_LANES_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_GAS_LANES_HPP
#undef RELPLASMA_KERNELS_GAS_LANES_HPP
#else
#define RELPLASMA_KERNELS_GAS_LANES_HPP
#endif

#include "relplasma/gas.hpp"
#include "relplasma/simd/roots.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using thermodynamics::Gas;

/// sqrt(rho^2 + b^2 p^2)
HWY_INLINE Root gas_root(const Gas& gas, Real rho, Real p) {
  return Series::root(mul_add(rho, rho, square(gas.b * p)));
}

/// rho h
HWY_INLINE Real enthalpy_of(const Gas& gas, Real rho, Real p) {
  return mul_add(gas.a, p, HWY_LIKELY(gas.ideal) ? rho : gas_root(gas, rho, p).value);
}

/// The pressure over the thermal energy, which is gamma - 1 for an ideal gas.
HWY_INLINE Real pressure_per_heat(const Gas& gas, Real rho, Real p) {
  if (HWY_LIKELY(gas.ideal)) return gas.gamma - 1;
  const Real sum = gas_root(gas, rho, p).value + rho;
  return sum / ((gas.a - 1) * sum + gas.b * gas.b * p);
}

/// 1 / k, with k the heat capacity at a fixed pressure.
HWY_INLINE Real inverse_capacity(const Gas& gas, Real rho, Real p) {
  if (HWY_LIKELY(gas.ideal)) return gas.inverse_k;
  return Series::divide(1.0, gas.a + gas.b * gas.b * p * gas_root(gas, rho, p).inverse);
}

HWY_INLINE Real exp(Real a) { return hn::Exp(Tag{}, a.raw); }

/// As Gas::compressed().
HWY_INLINE Real compressed(const Gas& gas, Real temperature, Real compression) {
  if (HWY_LIKELY(gas.ideal)) return temperature * exp((gas.gamma - 1) * compression);
  const Real y = temperature * (gas_root(gas, 1.0, temperature).value + gas.b * temperature) *
                 exp(1 / gas.b * compression);
  return y * Series::root(1.0 + 2 * gas.b * y).inverse;
}

/// Per mass.
HWY_INLINE Real entropy_of(const Gas& gas, Real rho, Real p) {
  const Real ideal = (gas.a - 1) * log(p) - gas.a * log(rho);
  if (HWY_LIKELY(gas.ideal)) return ideal;
  return ideal + gas.b * log((gas_root(gas, rho, p).value + gas.b * p) / rho);
}

/// From rho h = w / Gamma^2. Each branch takes that product itself, so that an ideal gas rounds as
/// it would without the other.
HWY_INLINE Real pressure_from_inertia(const Gas& gas, Real rho, Real w, Real inverse_lorentz2) {
  if (HWY_LIKELY(gas.ideal)) return gas.inverse_k * (w * inverse_lorentz2 - rho);
  const Real enthalpy = mul_add(w, inverse_lorentz2, 0.0);
  return mul_add(enthalpy, enthalpy, -square(rho)) /
         (2.5 * enthalpy + Series::root(square(1.5 * enthalpy) + square(2.0 * rho)).value);
}

HWY_INLINE Real pressure_from_heat(const Gas& gas, Real rho, Real heat) {
  if (HWY_LIKELY(gas.ideal)) return (gas.gamma - 1) * heat;
  return heat * (heat + 2.0 * rho) / (3.0 * (heat + rho));
}

/// The proper energy rho h - p is by_enthalpy rho h + by_density rho. Both factors are also its
/// derivatives, so Newton's method may hold them fixed.
struct EnergyLaw {
  Real by_enthalpy, by_density;
};

/// Only the ratio of the two arguments counts.
HWY_INLINE EnergyLaw energy_law(const Gas& gas, Real rho, Real enthalpy) {
  if (HWY_LIKELY(gas.ideal)) return {gas.inverse_gamma, gas.inverse_k};
  const Real inverse = Series::root(square(3.0 * enthalpy) + square(4.0 * rho)).inverse;
  return {3.0 / 8 + 9.0 / 8 * enthalpy * inverse, 2.0 * rho * inverse};
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
