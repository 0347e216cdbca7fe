// A side whose ghost cells the problem gives.
#pragma once

#include "solver/boundaries/boundary_states.hpp"
#include "solver/boundaries/side.hpp"

namespace relplasma {

/// What `problem` and `absorbing` share.
class GivenSide : public Side {
 public:
  explicit GivenSide(const SidePlace& place);

 protected:
  /// Sets a layer to the problem's state, and then calls `finish(ghost)` for each cell.
  template <class Finish>
  void impose(const View& primitives, int layer, double time, const Finish& finish) {
    const Box box = cells_of(layer);
    team_.for_each(1, [&](int, Workspace&) {
      for_each_index(box.begin, box.end, [&](const Index& ghost) {
        impose(primitives, ghost, time);
        finish(ghost);
      });
    });
  }

  BoundaryStates states_;

 private:
  void impose(const View& primitives, const Index& ghost, double time);
};

}  // namespace relplasma
