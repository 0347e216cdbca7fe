// The value of an output field in one cell.
#pragma once

#include "config/output_settings.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// `source` holds the primitives, or the quantities, or for the Gauss error that alone.
inline double field_value(const OutputField& field, const Physics& physics, const ConstView& source,
                          const Index& cell) {
  const auto lorentz = [&](int first) {
    return Fluid{.u = vector_at(source.from(first), cell)}.lorentz();
  };
  // The time component of the four-current for an axis of -1.
  const auto four_current = [&](int species) {
    const int first = slot::fluid(species);
    return physics.species(species).charge_to_mass * source(first, cell) *
           (field.axis < 0 ? lorentz(first + 1) : source(first + 1 + field.axis, cell));
  };
  using Kind = OutputField::Kind;
  if (field.kind == Kind::quantity) return source(field.slot, cell);
  if (field.kind == Kind::lorentz) return lorentz(field.slot);
  if (field.kind == Kind::current || field.kind == Kind::charge) {
    return four_current(0) + four_current(1);
  }
  const double value = source(field.slot + (field.axis < 0 ? 0 : field.axis), cell);
  return field.kind == Kind::velocity ? value / lorentz(field.slot) : value;
}

}  // namespace relplasma
