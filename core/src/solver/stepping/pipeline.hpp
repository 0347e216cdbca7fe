// The one way in which every scheme takes a stage.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Every rank makes the same calls and gets the same answers.
class Pipeline {
 public:
  /// Over all tiles of all ranks.
  struct Outcome {
    std::int64_t marked = 0;
    bool failed = false;
    double source_rate = 0;  ///< as in TileResult
  };

  Pipeline(const Plan& plan, TileTeam& team, Halo& halo, Sides& sides, Body& body, Ledger& ledger)
      : plan_(plan),
        team_(team),
        halo_(halo),
        sides_(sides),
        body_(body),
        ledger_(ledger),
        results_(team.patches().size()),
        stale_(team.patches().size()) {}

  /// With `redo`, only the tiles that marks have touched since the last run.
  Outcome run(const StagePlan& stage, const StageContext& context, bool redo);

  /// After a round that has marked cells: tests those beside them again, and returns how many more
  /// it has marked. One mark often leads to the next, and this spares each a run of the stage.
  std::int64_t probe(const StagePlan& stage, const StageContext& context);

  /// Sets the primitives of a state, with their ghost cells. Throws SolutionError if it has none.
  void find_primitives(const ConstView& conserved, const View& primitives, double time);

  /// Of the last run.
  [[nodiscard]] std::span<const TileResult> results() const { return results_; }

 private:
  Outcome tally();

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  Sides& sides_;
  Body& body_;
  Ledger& ledger_;
  std::vector<TileResult> results_;
  std::vector<char> stale_;  ///< by tile, whether marks have touched it since the last run
};

}  // namespace relplasma
