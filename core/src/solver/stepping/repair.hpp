// The repair: which cells get the first-order flux, of which state, and for how long.
#pragma once

#include <memory>
#include <span>

#include "solver/boundaries/sides.hpp"
#include "solver/stepping/failure.hpp"
#include "solver/stepping/marks.hpp"

namespace relplasma {

/// By itself it repairs nothing. Every rank must make the same calls to the functions that are not
/// const; those that return a number return how many cells they have marked on all ranks.
class Repair {
 public:
  /// What makes a cell troubled in a stage.
  struct Tests {
    bool drain = false;  ///< U + dt L is inadmissible
    bool sum = false;    ///< the stage's own sum is
  };

  static Storage storage_for(const Settings& settings);
  static std::unique_ptr<Repair> create(const Plan& plan, TileTeam& team, const Sides& sides,
                                        Marks& marks);
  virtual ~Repair() = default;

  /// `start` gives the primitives of the step's first state.
  virtual std::int64_t begin_step(const std::function<ConstView()>& /*start*/) { return 0; }
  virtual void begin_stage() {}
  /// After a round that has marked cells.
  virtual std::int64_t end_round() { return 0; }
  /// After a failed stage. With new marks, the step is worth another try at the same length.
  virtual std::int64_t mark_failures(std::span<const TileResult> /*results*/) { return 0; }
  /// The greatest CFL number of a step with the marks so far, of which there must be one.
  [[nodiscard]] virtual double greatest_cfl() const { return HUGE_VAL; }
  /// Whether the marks of a step hold for its retries.
  [[nodiscard]] virtual bool keeps_marks() const { return false; }

  /// Of the step's first state and the stage's, the one that a marked cell goes by.
  [[nodiscard]] virtual ConstView state_of(const ConstView& /*start*/,
                                           const ConstView& stage) const {
    return stage;
  }
  [[nodiscard]] virtual Tests tests(const StagePlan& /*stage*/, bool /*retry*/) const { return {}; }
  /// Replaces a tile's fluxes by those of that state.
  virtual void mend(const Patch& /*patch*/, const ConstView& /*state*/,
                    const kernels::FluidFluxes& /*fluxes*/) const {}
};

}  // namespace relplasma
