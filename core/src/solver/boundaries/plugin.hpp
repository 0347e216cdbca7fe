// A side whose ghost cells a BoundaryCondition gives.
#pragma once

#include "relplasma/boundary.hpp"
#include "solver/boundaries/boundary_states.hpp"
#include "solver/boundaries/outflow.hpp"

namespace relplasma {

/// What the condition can't see, such as the debt, flows out.
class PluginSide : public Outflow {
 public:
  /// `condition` must outlive it.
  PluginSide(const SidePlace& place, const BoundaryCondition& condition, std::string name);

  /// One that lets nothing in can't hold a field up either; of any other, nothing is known.
  [[nodiscard]] std::string check_start(const ConstView& primitives) const override {
    return lets_plasma_in_ ? std::string() : Outflow::check_start(primitives);
  }
  void fill(const View& primitives, int layer, double time) override;
  void limit(const CurvedCells& cells, const ConstView& primitives,
             const kernels::FluidFluxes& fluxes) const override;

 private:
  class Cell;

  const BoundaryCondition& condition_;
  std::string name_;
  bool lets_plasma_in_;
  BoundaryStates states_;
};

}  // namespace relplasma
