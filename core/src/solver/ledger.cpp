#include "solver/ledger.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/boundary_faces.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

constexpr const char* start_name = "start";

template <class Flux>
double outflow_of(const Plan& plan, const Tile& tile, const Flux& flux) {
  double sum = 0;
  for_each_boundary_face(tile, plan.domain.boundaries, [&](int axis, int side, const Index& face) {
    sum += (2 * side - 1) * flux(axis, face) / tile.mesh.spacing(axis);
  });
  return sum * tile.mesh.cell_volume();
}

}  // namespace

Ledger::Ledger(const Plan& plan, const TileTeam& team)
    : names_{"outflow", "absorbed"},
      sweeps_(static_cast<int>(plan.schedule.sweeps.size()) + 1),
      closed_(plan.run.sources.empty() && plan.periodic()) {
  for (const NamedSource& source : plan.run.sources) names_.push_back("source " + source.name);
  amounts_.resize(names_.size());
  step_.resize(names_.size());
  shares_.resize(names_.size() * sweeps_ * team.patches().size());
}

std::span<double> Ledger::shares(const Patch& patch, int sweep) {
  return {&shares_[names_.size() * (patch.number * sweeps_ + sweep)], names_.size()};
}

void Ledger::close_step() {
  if (closed_) return;
  std::ranges::fill(step_, 0.0);
  for (std::size_t n = 0; n < shares_.size(); ++n) step_[n % step_.size()] += shares_[n];
  world::sum(step_);
  for (std::size_t n = 0; n < step_.size(); ++n) amounts_[n] += step_[n];
}

double Ledger::gain() const {
  return std::accumulate(amounts_.begin() + first_source, amounts_.end(), 0.0) - amounts_[outflow] -
         amounts_[absorbed];
}

double Ledger::expected_energy() const { return start_.value_or(0) + gain(); }

void Ledger::start_from(double energy) {
  if (!start_) start_ = energy - gain();
}

Accounts Ledger::save() const {
  Accounts accounts;
  for (std::size_t n = 0; n < names_.size(); ++n) accounts[names_[n]] = amounts_[n];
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
    } else if (name != start_name) {
      dropped += amount;
    }
  }
  if (accounts.contains(start_name)) start_ = accounts.at(start_name) + dropped;
}

double boundary_outflow(const Plan& plan, const Tile& tile, const std::array<View, 3>& flux,
                        int variable) {
  return outflow_of(plan, tile,
                    [&](int axis, const Index& face) { return flux[axis](variable, face); });
}

double poynting_outflow(const Plan& plan, const Tile& tile, const ConstView& primitives) {
  return outflow_of(plan, tile, [&](int axis, const Index& face) {
    const auto both = [&](int first) {
      return vector_at(primitives.from(first), face) +
             vector_at(primitives.from(first), neighbour(face, axis, -1));
    };
    return cross(both(slot::e), both(slot::b))[axis] / (4 * plan.physics().kappa);
  });
}

}  // namespace relplasma
