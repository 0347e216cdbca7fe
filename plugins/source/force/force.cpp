// An acceleration from formulas in position and time, such as gravity.
#include "relplasma/tracers.hpp"

namespace {

using namespace relplasma;

class Force {
 public:
  using CellWithTracers = TracedCell;

  explicit Force(Parameters& parameters) {
    for (int axis = 0; axis < 3; ++axis) {
      const std::string name(1, "xyz"[axis]);
      parts_[axis] =
          TracedFormula(parameters, {"t"}, name, "",
                        "Acceleration along " + name + ": the force over D; 0 if left out");
    }
    acts_on_ = declare_species(parameters);
  }

  void prepare(const Setup& setup) const {
    if (std::ranges::all_of(parts_, &TracedFormula::empty)) {
      setup.warn("it does nothing without force.x, force.y or force.z");
    }
  }

  CellRates operator()(const TracedCell& cell) const {
    Vec3 acceleration;
    for (int axis = 0; axis < 3; ++axis) acceleration[axis] = parts_[axis](cell, {cell.time});
    CellRates rates;
    for (const int s : {0, 1}) {
      if (acts_on_[s]) rates.fluid[s] = accelerate(cell.fluid(s), acceleration);
    }
    return rates;
  }

 private:
  std::array<TracedFormula, 3> parts_;
  std::array<bool, 2> acts_on_{};
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(PlainSourceOf<Force>, "force",
                 "An acceleration, from formulas in position and time");
