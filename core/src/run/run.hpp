// A whole run: from a checked case to a folder of results.
#pragma once

#include "output/summary.hpp"
#include "wiring/case.hpp"

namespace relplasma {

struct RunOptions {
  enum class Start { fresh, overwrite, restart };

  CaseRequest request;  ///< that the case came from
  Start start = Start::fresh;
  int threads = 1;
  bool quiet = false;
};

/// Returns `finished` or `stopped`, and throws if the run fails. Bad input is found before any
/// result is written or removed. Every rank must call it, and all throw the same errors.
RunStatus run_case(const Case& run, const RunOptions& options);

}  // namespace relplasma
