// The charge and the current that a field needs, by the differences of the run's own scheme.
#pragma once

#include <functional>

#include "solver/mesh/two_fluids.hpp"
#include "solver/plan/plan.hpp"

namespace relplasma {

/// A cell's metric, and its widths.
struct CellFrame {
  Metric metric;
  Vec3 width;
};

/// What Maxwell's equations difference along one axis: the flux of E through the cell, and then the
/// three line values of H and of E. docs/curved-method.md defines them.
using Forms = std::array<double, 7>;
/// Those of five cells in a row.
using FormsRow = std::array<Forms, 5>;

/// `background` is the part of B whose current the scheme ignores.
Forms forms_along(int axis, const CellFrame& frame, const Vec3& b, const Vec3& e,
                  const Vec3& background);

/// The change across the middle cell of a row.
Forms centred_change(const Plan& plan, const FormsRow& row);

/// By Gauss's and Ampere's laws, from the `change` across a cell along each axis. E changes as
/// -v x dB/dt, which is exact for a steady flow, and for a pattern that a uniform flow carries.
Carried needed_sources(const Plan& plan, const CellFrame& frame, const Vec3& velocity,
                       const std::function<Forms(int axis)>& change);

}  // namespace relplasma
