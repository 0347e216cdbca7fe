// Turns an integrator's stages into sweeps over the mesh, and gives each the arrays that it uses.
#pragma once

#include <vector>

#include "relplasma/time_integrator.hpp"

namespace relplasma {

/// Arrays of the whole state are numbered. Number 0 is the state at the start of the step, which no
/// sweep writes, so a step can be retried. Nor does a sweep write an array that it reads, so a tile
/// can be redone, unless the schedule is Storage::in_place.
struct Sweep {
  /// A running sum for this or a later stage; the weights are those of kernels::Sum, over dt.
  struct Sum {
    int base = 0;
    int out = -1;  ///< none for the first, which is this stage's own and stays on the tile
    double transport = 0;
    double source = 0;
    double ahead = 0;
  };

  int input = -1;             ///< primitives of the stage before; none in the first sweep
  double input_implicit = 0;  ///< that stage's implicit weight
  double input_source_time = 0;
  double input_transport_time = 0;
  std::vector<Sum> sums;

  double implicit = 0;
  double source_time = 0;
  int output = 0;  ///< this stage's primitives; after the last sweep, the new conserved state
  int index = 0;
  bool last = false;
};

struct Schedule {
  std::vector<Sweep> sweeps;
  int arrays = 0;
  int primitives = 0;        ///< the array for those of the state at the start of the step
  double most_implicit = 0;  ///< the greatest implicit weight
  /// Whether the source and the transport of each stage enter the new state with one weight.
  bool weights_agree = true;
  bool subtracts_transport = false;  ///< some transport weight is negative
};

enum class Storage {
  fused,  ///< a stage's source reaches the sums in the sweep after it
  joint,  ///< in its own sweep
  /// Likewise; the start's primitives last through the step, and sweeps after the second write over
  /// their sums.
  in_place
};

/// Throws InputError if the stages are malformed or not consistent.
Schedule make_schedule(const std::vector<Stage>& stages, Storage storage = Storage::fused);

}  // namespace relplasma
