// Tracers: fractions of the rest mass. The stages sum the mass that crosses each face, and the
// tracers then follow it in one step, which negative weights can't take out of bounds.
//
// Their values lie in the arrays of the state, before the fluids: see tracer_slot().
#pragma once

#include "solver/body/region.hpp"
#include "solver/boundaries/sides.hpp"
#include "solver/stepping/overdrafts.hpp"
#include "solver/stepping/tracer_values.hpp"

namespace relplasma {

struct TileStage;

/// Does nothing in a run without tracers. Every rank must make the same calls, but for those that
/// take a tile.
class Tracers {
 public:
  Tracers(const Plan& plan, TileTeam& team, Halo& halo, const Sides& sides, const BodyRegion& body);

  [[nodiscard]] TracerValues& values() { return values_; }

  /// Before the stages: fills their ghost cells in the step's first state.
  void begin_step(const View& state);
  /// In each stage, once the fluxes are final.
  void follow(const TileStage& tile) const;
  /// After the stages: sets them in the new state.
  void advance(const ConstView& before, const View& after, double time, double dt);

  /// Makes a `share` of a cell's mass one that has just entered. values().gather() must follow.
  void mix(const View& state, const Patch& patch, const Index& cell, double share, double time);

  /// The integral of D times each.
  [[nodiscard]] std::vector<double> masses(const ConstView& state);
  [[nodiscard]] std::size_t bytes() const;

 private:
  /// Gives the body's cells the values of the mass that enters there.
  void renew_body(const View& state, double time);
  /// A tile has the faces below its cells, and at the block's end that above.
  [[nodiscard]] Index own_faces(const Patch& patch, int axis) const;
  [[nodiscard]] const View& flow_after(int stage) const {
    return flows_[stage % flows_.size()].view();
  }
  [[nodiscard]] kernels::MassFlow flow_on(const Patch& patch) const;
  void add_flow(const TileStage& tile) const;
  void foresee_for_sources(const TileStage& tile) const;

  /// Beyond every side they are mirrored; what enters there is added as if by a source.
  void fill_ghosts(const View& variable);
  /// Says whether any cell of any rank is overdrawn.
  bool survey(const ConstView& before, const ConstView& after);
  void find_added(int tracer, const Patch& patch, const ConstView& own, double time);
  void move(int tracer, const ConstView& before, const View& after, double time, bool overdrawn);

  template <class Work>
  void on_tiles(const Work& work) {
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      const Timed timed(space, Kernel::tracers);
      work(patch);
    });
  }

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  const Sides& sides_;
  const BodyRegion& body_;
  TracerValues values_;
  Overdrafts overdrafts_;
  std::vector<kernels::CarrierFindings> findings_;  ///< by tile

  /// MassFlow::whole so far. Stages that may be redone write two in turn.
  std::vector<Field> flows_;
  // As in MassFlow and TracerTask; the tracers use them in turn.
  Field first_flow_, carrier_, courants_, early_, added_, corrections_, allowed_;
};

}  // namespace relplasma
