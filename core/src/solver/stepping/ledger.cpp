#include "solver/stepping/ledger.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

constexpr const char* start_name = "start";
constexpr const char* mass_prefix = "mass ";

}  // namespace

Ledger::Ledger(const Plan& plan, const TileTeam& team)
    : names_(body_mass),
      energies_(first_source + std::ssize(plan.run.sources)),
      stages_(plan.schedule.stages.back().index + 1),
      closed_(plan.run.sources.empty() && plan.periodic() && !plan.run.settings.background_field &&
              !plan.run.settings.body.present()) {
  if (plan.run.settings.body.present())
    names_.insert(names_.end(),
                  {"mass of the body's ions", "mass of the body's electrons", "body"});
  names_.resize(mass_outflow);
  names_.insert(names_.end(),
                {"mass outflow of ions", "mass outflow of electrons", "mass absorbed of ions",
                 "mass absorbed of electrons", "outflow", "absorbed"});
  for (const NamedSource& source : plan.run.sources) names_.push_back("source " + source.name);
  for (const NamedSource& source : plan.run.sources) {
    if (source.plugin->changes_mass()) names_.push_back(mass_prefix + source.name);
  }
  amounts_.resize(names_.size());
  step_.resize(names_.size());
  shares_.resize(names_.size() * stages_ * team.patches().size());
}

std::span<double> Ledger::open(const Patch& patch, int stage) {
  const std::span shares(&shares_[names_.size() * (patch.number * stages_ + stage)], names_.size());
  std::ranges::fill(shares, 0.0);
  return shares;
}

void Ledger::close_step() {
  if (closed_) return;
  std::ranges::fill(step_, 0.0);
  for (std::size_t n = 0; n < shares_.size(); ++n) step_[n % step_.size()] += shares_[n];
  world::sum(step_);
  for (std::size_t n = 0; n < step_.size(); ++n) amounts_[n] += step_[n];
}

double Ledger::gain() const {
  return std::accumulate(amounts_.begin() + first_source, amounts_.begin() + energies_, 0.0) -
         amounts_[outflow] - amounts_[absorbed] + amounts_[body_energy];
}

double Ledger::expected_energy() const { return start_.value_or(0) + gain(); }

void Ledger::start_from(double energy) {
  if (!start_) start_ = energy - gain();
}

Accounts Ledger::save() const {
  Accounts accounts;
  for (std::size_t n = 0; n < names_.size(); ++n) {
    if (!names_[n].empty()) accounts[names_[n]] = amounts_[n];
  }
  if (start_) accounts[start_name] = *start_;
  return accounts;
}

void Ledger::restore(const Accounts& accounts) {
  std::ranges::fill(amounts_, 0.0);
  start_.reset();
  double dropped = 0;  // what sources added that the run no longer has
  for (const auto& [name, amount] : accounts) {
    if (const auto known = std::ranges::find(names_, name); known != names_.end()) {
      amounts_[known - names_.begin()] = amount;
    } else if (name != start_name && !name.starts_with(mass_prefix)) {
      dropped += amount;
    }
  }
  if (accounts.contains(start_name)) start_ = accounts.at(start_name) + dropped;
}

}  // namespace relplasma
