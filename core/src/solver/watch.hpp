// Warns of a run that has left the conditions under which its scheme is right.
#pragma once

#include <utility>

#include "solver/ledger.hpp"

namespace relplasma {

class Watch {
 public:
  explicit Watch(const Plan& plan) : plan_(plan) {}

  void check(const Diagnostics& now, const Ledger& ledger, double time);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  void check_stiffness(const Diagnostics& now, double time);
  void check_energy(const Diagnostics& now, double expected, double time);

  const Plan& plan_;
  std::vector<std::string> warnings_;
  bool stiffness_told_ = false;
  bool energy_told_ = false;
  bool debt_told_ = false;
};

}  // namespace relplasma
