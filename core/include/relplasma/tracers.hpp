// How a plugin reads the run's tracers.
#pragma once

#include <string>
#include <vector>

#include "relplasma/plain_source.hpp"

namespace relplasma {

/// The place of a tracer in the primitives that a source or Problem::add_history() gets, in the
/// order of Parameters::tracer_names(). They lie before the fluids, and have no ghost cells.
constexpr int tracer_slot(int tracer) { return -1 - tracer; }

/// A law of PlainSourceOf gets this, if it says `using CellWithTracers = TracedCell;`.
struct TracedCell : SourceCell {
  ConstView primitives;  ///< from this cell on

  [[nodiscard]] double tracer(int number) const { return primitives(tracer_slot(number), Index{}); }
};

/// A formula that may use tracer_NAME besides its own variables.
class TracedFormula {
 public:
  TracedFormula() = default;
  /// Declares the parameter, as Parameters::formula_in() does.
  TracedFormula(Parameters& parameters, std::vector<std::string> variables, const std::string& name,
                const std::string& fallback, const std::string& help) {
    for (const std::string& tracer : parameters.tracer_names()) {
      variables.push_back("tracer_" + tracer);
      ++tracers_;
    }
    formula_ = parameters.formula_in(variables, name, fallback, help);
  }

  double operator()(const TracedCell& cell, std::initializer_list<double> values) const {
    if (tracers_ == 0 || empty()) return formula_(cell.position, values);
    thread_local std::vector<double> all;
    all.assign(values);
    for (int n = 0; n < tracers_; ++n) all.push_back(cell.tracer(n));
    return formula_(cell.position, all);
  }

  [[nodiscard]] bool empty() const { return formula_.empty(); }
  [[nodiscard]] bool uses(const std::string& variable) const { return formula_.uses(variable); }

 private:
  Formula formula_;
  int tracers_ = 0;
};

}  // namespace relplasma
