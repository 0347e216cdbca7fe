// Measures the irreversible heat that each species makes in a step, and shares it anew.
//
// Y = D exp(s / k) is conserved in adiabatic flow, and uniform across a contact. A step carries it
// beside the fluids; what the new state has beyond it is heat. Each cell takes its own heat
// capacity k, from the step's first state, for every Y in its update: with one k for all, the
// temperatures at a contact would be wrong by orders of magnitude.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

/// The variables of the scratch space.
namespace adiabat {
/// Those of an axis start as I[f], and end as these. On a curved mesh `local` is the whole flux in
/// the face's local frame, times its area.
enum : int { mass, heat, face_entropy, repaired, local, per_axis = local + 5 };
inline constexpr int entropy = 0;
constexpr int faces(int axis) { return 1 + per_axis * axis; }
}  // namespace adiabat

/// One species on one tile.
struct AdiabatTask {
  CurvedCells cells;
  double gamma;
  ConstView first;       ///< the primitives of the step's first state
  ConstView primitives;  ///< of the stage
  FaceFluxes flux;       ///< the stage's final one
  FaceFluxes held;       ///< what the first stage adds to that in every stage, or no data
  View scratch;
  View adiabat;  ///< Y
  bool opens;    ///< the step, so that Y starts from the first state
  double span;   ///< the time over which this stage's flux acts
};

/// Needs I[f] in the scratch space. Turns the rest of the flux into the mass and the heat that it
/// moves, and leaves `repaired` at 0. A flux of Y with a dissipation of its own would be unstable.
extern void (*const split_flux)(const AdiabatTask& task);
/// Then advances Y. On a curved mesh it takes off what a flat one's rates would make of Y, and the
/// caller must feed it the real rates. So the metric's own error in the heat is not shared: in a
/// fast fall that is linear in a disturbance, and would be unstable.
extern void (*const carry_adiabat)(const AdiabatTask& task);

/// Adds what `span` times a source's rates make of Y, since that is no irreversible heat.
extern void (*const feed_adiabat)(double gamma, Index cells, ConstView first, ConstView primitives,
                                  ConstView rates, double span, View adiabat);

/// Gives up Y, and so the sharing, where `dt` times those rates is too great for that linear sum.
extern void (*const spare_flooded)(double gamma, Index cells, ConstView primitives, ConstView rates,
                                   double dt, View adiabat);

struct SharingTask {
  Physics physics;
  Index cells;
  ConstView first;
  ConstView solution;  ///< the primitives that the last stage has given
  ConstView adiabats;  ///< by species
  ConstView failed;    ///< 1 where it has given none
  ConstView share;     ///< the electrons'
  View start;          ///< of that stage
};

/// Moves heat between the species in `start`, for the stage to be solved again. Moving it after the
/// step would leave a current that Ampere's law never saw.
extern void (*const share_heat)(const SharingTask& task);

}  // namespace relplasma::kernels
