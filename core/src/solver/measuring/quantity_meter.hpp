// Users' own quantities: those of the plugins, and the formulas of [quantities].
#pragma once

#include <span>
#include <vector>

#include "solver/stepping/stepper.hpp"

namespace relplasma {

/// Every rank must make the same calls.
class QuantityMeter {
 public:
  /// Does not communicate.
  QuantityMeter(const Plan& plan, TileTeam& team, const MetricArrays& metrics,
                const BodyRegion& body, Stepper& stepper);

  /// Before a step: keeps the state, if a plugin needs both ends of the step.
  void remember();

  /// Works out the quantities among `fields` in some boxes of the block's cells. The view is
  /// indexed by the fields' `slot`, and valid until the next call.
  ConstView measure(std::span<const OutputField> fields, std::span<const Box> boxes);

  /// Of output.integrals, over the cells outside a body.
  std::vector<double> integrals();

  [[nodiscard]] std::size_t bytes() const { return earlier_.bytes(); }

 private:
  /// By column: those among `fields`, and those that their formulas use.
  [[nodiscard]] std::vector<bool> needed_for(std::span<const OutputField> fields) const;
  void run_plugins(const Patch& part, const std::vector<bool>& needed, const ConstView& primitives,
                   Workspace& space) const;
  void run_formulas(const Patch& part, const std::vector<bool>& needed,
                    const ConstView& primitives) const;

  const Plan& plan_;
  const std::vector<QuantityColumn>& columns_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  const BodyRegion& body_;
  Stepper& stepper_;
  Field values_;
  Field earlier_;  ///< the primitives at the start of the last step, with their ghost cells
  std::int64_t earlier_step_ = -2;
  double earlier_time_ = 0;
};

}  // namespace relplasma
