// One side of the box: it fills its ghost cells, corrects the fluxes through its faces, and says
// what crosses them. Each kind is a file of this folder.
#pragma once

#include <memory>
#include <string>

#include "kernels/field/field_energy.hpp"
#include "kernels/fluid/charge_flux.hpp"
#include "solver/mesh/halo.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

struct SidePlace {
  const Plan& plan;
  TileTeam& team;
  const MetricArrays& metrics;
  int axis;
  int end;  ///< 0 for the lower side, 1 for the upper
};

/// Every rank has every side that is not periodic, whether or not its block touches it.
class Side {
 public:
  /// What the rest of the scheme must allow for.
  struct Traits {
    bool closed = false;    ///< of the fluids' own flux, only the normal momentum crosses
    bool conducts = false;  ///< it keeps the field that threads it
    bool open = false;      ///< it makes errors in the divergences, which must drift along it
    bool imposed = false;   ///< its ghost cells may be far from the state inside
    bool copies = false;    ///< what enters is a copy of what is there
    int rough_faces = 0;    ///< how many, from its own inwards, get the costly flux in every stage
    bool keeps_divergence = false;  ///< the divergences beside it count in the history's norms
    bool is_symmetry = false;       ///< beyond it lies the mesh's own plasma
    double layer_width = 0;         ///< of an absorbing layer inside it
  };

  explicit Side(const SidePlace& place);
  virtual ~Side() = default;

  [[nodiscard]] int axis() const { return axis_; }
  [[nodiscard]] int end() const { return end_; }
  [[nodiscard]] int outward() const { return 2 * end_ - 1; }
  [[nodiscard]] const Traits& traits() const { return traits_; }
  /// "boundary.x_lower"
  [[nodiscard]] std::string key() const;
  /// How many cells its absorbing layer takes, if it has one.
  [[nodiscard]] int layer_cells() const;
  [[nodiscard]] bool touches_block() const { return plan_.domain.neighbours[axis_][end_] < 0; }
  /// Whether a test particle bounces off it beside a position.
  [[nodiscard]] virtual bool reflects(Vec3 /*position*/) const {
    return traits_.closed || traits_.is_symmetry;
  }

  /// Calls `visit(face)` for the side's faces in a tile.
  template <class Visit>
  void for_each_face(const Tile& tile, const Visit& visit) const {
    for_each_face_at(tile, axis_, end_ * tile.mesh.cells[axis_], visit);
  }
  /// The cell of the mesh beside such a face.
  [[nodiscard]] Index beside(const Index& face) const { return neighbour(face, axis_, -end_); }
  /// Calls `visit(cell)` for the block's cells beside the side.
  template <class Visit>
  void for_each_cell_beside(const Visit& visit) const {
    const Domain& domain = plan_.domain;
    for_each_face({domain.mesh, domain.first, domain.cells},
                  [&](const Index& face) { visit(beside(face)); });
  }

  // Every rank makes these two calls.

  /// Takes from the problem what the side keeps for the whole run.
  virtual void prepare() {}
  /// Refuses a start that the side can't serve, or returns a warning about it, or nothing.
  [[nodiscard]] virtual std::string check_start(const ConstView& /*primitives*/) const {
    return {};
  }

  /// Sets a layer of ghost cells, after the layers before it. The team holds an exception.
  virtual void fill(const View& primitives, int layer, double time) = 0;
  /// The same for one variable that is a fixed density.
  virtual void fill_scalar(const View& array, int layer) const;

  /// Corrects the fluids' own flux, before the charge flux is added to it.
  virtual void close(const Tile& /*tile*/, const kernels::FluidFluxes& /*fluxes*/) const {}
  /// Gives the ghost cells the charge, current and Gauss error that go with their field.
  virtual void continue_charge(const kernels::ChargeFluxTask& task) const;
  /// Has the last word on the fluxes of a stage.
  virtual void limit(const CurvedCells& /*cells*/, const ConstView& /*primitives*/,
                     const kernels::FluidFluxes& /*fluxes*/) const {}
  /// Lessens the force on the Gauss error in a patch. The views are the whole block's.
  virtual void fade_gauss_force(const Patch& /*patch*/, const ConstView& /*primitives*/,
                                const View& /*gauss_share*/) const {}

  /// kappa times the flux of the field's energy along the axis, through one of the side's faces.
  [[nodiscard]] virtual double field_flux(const kernels::FieldForms& forms,
                                          const Index& face) const;

 protected:
  using Parity = bool (Variable::*)(int axis) const;

  /// The block's index along the axis. Layer 1 is the first of ghost cells, and 0 the last of the
  /// mesh.
  [[nodiscard]] int index(int layer) const {
    return end_ == 0 ? -layer : plan_.domain.cells[axis_] - 1 + layer;
  }
  [[nodiscard]] Index in_layer(const Index& cell, int layer) const {
    const int place = index(layer);
    return {axis_ == 0 ? place : cell[0], axis_ == 1 ? place : cell[1],
            axis_ == 2 ? place : cell[2]};
  }
  [[nodiscard]] Box cells_of(int layer) const {
    return layers(plan_.domain, axis_, index(layer), 1);
  }
  /// The ghost cells and as many layers of the mesh.
  [[nodiscard]] Box surroundings() const;

  void copy_last(const View& primitives, int layer) const;
  void copy_image(const View& primitives, int layer, Parity odd) const;
  void mirror_scalar(const View& array, int layer) const;

  /// Whether a cell lies beyond a side of an earlier axis too. A Maxwell scheme with a stencil
  /// reads no such corner, where a metric need not even be sound.
  [[nodiscard]] bool in_corner(const Index& cell) const { return !cornerless_.contains(cell); }
  /// Calls `visit(cell)` for a layer's cells, without the corners of a curved mesh. The team holds
  /// an exception.
  template <class Visit>
  void for_each_ghost(int layer, const Visit& visit) const {
    const Box box = plan_.curved() ? overlap(cells_of(layer), cornerless_) : cells_of(layer);
    if (box.size() >= cells_worth_threads) return for_each_in_box(team_, box, visit);
    team_.for_each(1, [&](int, Workspace&) { for_each_index(box.begin, box.end, visit); });
  }

  /// Lets only the normal momentum through the side's faces.
  void close_faces(const Tile& tile, const kernels::FluidFluxes& fluxes) const;

  /// The signs with which the charge flux's ghost cells repeat the cells of the mesh.
  struct ChargeImage {
    double charge;
    double current;
    bool mirrored;  ///< or else all repeat the last cell
  };
  void repeat_charge(const kernels::ChargeFluxTask& task, const ChargeImage& image) const;
  void repeat_gauss_error(const kernels::ChargeFluxTask& task, double sign) const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  int axis_;
  int end_;
  Traits traits_;
  Box cornerless_;  ///< all cells but those in_corner()
};

}  // namespace relplasma
