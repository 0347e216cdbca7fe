// Warns of a run that has left the conditions under which its scheme is right.
#pragma once

#include <optional>
#include <utility>

#include "solver/measuring/diagnostics.hpp"
#include "solver/stepping/ledger.hpp"

namespace relplasma {

class Watch {
 public:
  explicit Watch(const Plan& plan) : plan_(plan) {}

  void check(const Diagnostics& now, const Ledger& ledger, double time);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  /// Where the run started or was restarted.
  struct Baseline {
    double false_charge;
    Vec3 momentum;
  };

  /// The mean Gauss error over the mean charge that the fluids carry.
  [[nodiscard]] double false_charge(const Diagnostics& now) const;
  /// What shows that the run needs the charge flux, or nothing.
  [[nodiscard]] std::string wide_cells(const Diagnostics& now) const;
  [[nodiscard]] std::string drag(const Diagnostics& now, const Baseline& first, double time) const;

  void check_charge(const Diagnostics& now, double time);
  void check_step_end(const Diagnostics& now, double time);
  void check_energy(const Diagnostics& now, double expected, double time);

  const Plan& plan_;
  std::vector<std::string> warnings_;
  std::optional<Baseline> baseline_;
  bool charge_told_ = false;
  bool step_end_told_ = false;
  bool energy_told_ = false;
  bool debt_told_ = false;
};

}  // namespace relplasma
