// Turns an integrator's weights into a plan for each stage, with the arrays that it uses.
#pragma once

#include <set>
#include <vector>

#include "relplasma/time_integrator.hpp"

namespace relplasma {

/// Weights and times are in units of the step, and arrays of the whole state go by their numbers.
struct StagePlan {
  /// The running sum that a stage starts from, with the weights of what is added to it here.
  struct Sum {
    int base = 0;
    int out = -1;             ///< none for this stage's own, which stays on the tile
    double transport = 0;     ///< of the input
    double held = 0;          ///< of a rate that is the same in all stages
    double input_source = 0;  ///< of the input, unless its own stage has added that
    double source = 0;        ///< of this stage, if it is implicit
  };

  int index = 0;
  bool last = false;
  int output = 0;  ///< this stage's primitives; of the last stage, the new conserved state
  double implicit = 0;
  double source_time = 0;

  int input = -1;  ///< the primitives of the stage before, if there is one
  double input_source_time = 0;
  double input_transport_time = 0;
  double input_source_weight = 0;  ///< in the new state
  double input_implicit = 0;
  bool adds_input_source = false;

  std::vector<Sum> sums;  ///< its own, then, if it has an input, those of the later stages
};

enum class Storage {
  separate,  ///< no stage writes an array that it reads, so any of its tiles can be redone
  /// That holds up to the first stage with transport, and later ones write over their sums. The
  /// primitives of the step's first state last through the step.
  in_place
};

struct Schedule {
  static constexpr int state = 0;       ///< no stage writes it, so a step can be retried
  static constexpr int primitives = 1;  ///< those of `state`

  Storage storage;
  int order;  ///< of the transport, up to 3
  /// Without an explicit first stage, which is the state itself.
  std::vector<StagePlan> stages;
  int arrays = 2;
  std::set<int> with_totals;  ///< the arrays that hold a sum at some time
  double most_implicit = 0;   ///< the greatest implicit weight
  /// Whether the source and the transport of each stage enter the new state with one weight.
  bool weights_agree = true;
  bool subtracts_transport = false;  ///< some transport weight is negative
};

/// Throws InputError if the stages are malformed or not consistent.
Schedule make_schedule(const std::vector<Stage>& stages, Storage storage = Storage::separate);

}  // namespace relplasma
