// The interface of a fluid flux. plain_flux.hpp builds one from a function of two states.
#pragma once

#include <array>

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// One species on one tile.
struct FluxTask {
  Tile tile;
  double gamma = 0;
  ConstView primitives;      ///< (rho, ux, uy, uz, p), with ghost cells
  std::array<View, 3> flux;  ///< by axis: the flux of (D, mx, my, mz, energy) on tile.faces(axis)
  View scratch;              ///< scratch_arrays() variables, with ghost cells
  Upcoming upcoming;
};

class RELPLASMA_API FluidFlux : public Plugin {
 public:
  static constexpr const char* kind = "fluid";

  /// How many cells a face reads on each side.
  [[nodiscard]] virtual int ghost_width() const = 0;
  [[nodiscard]] virtual int scratch_arrays() const { return 0; }

  /// Fills `task.flux` for each axis of the mesh. Two tiles both compute the face between them, so
  /// a face's flux must depend on the cells around it and on nothing else.
  virtual void face_fluxes(const FluxTask& task) const = 0;

  /// The same, where the solver reads only the faces at which `wanted(axis, face)` is not 0.
  /// Skipping the others saves time, and must change no bit of these.
  virtual void wanted_face_fluxes(const FluxTask& task, const ConstView& /*wanted*/) const {
    face_fluxes(task);
  }
};

}  // namespace relplasma
