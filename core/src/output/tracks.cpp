#include "output/tracks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "output/layout.hpp"
#include "relplasma/random.hpp"

namespace relplasma {
namespace {

const std::vector<std::string> track_columns{"step",
                                             "time",
                                             "id",
                                             "x",
                                             "y",
                                             "z",
                                             "ux",
                                             "uy",
                                             "uz",
                                             "lorentz",
                                             "work_parallel",
                                             "work_perpendicular",
                                             "ex",
                                             "ey",
                                             "ez",
                                             "bx",
                                             "by",
                                             "bz"};
constexpr std::size_t track_values = 17;  // after the step

std::array<double, track_values> track_row(double time, const Particle& p,
                                           const ParticleFields::Point& field) {
  const auto& [e, b, gradient] = field;
  return {time,
          p.id,
          p.position.x,
          p.position.y,
          p.position.z,
          p.u.x,
          p.u.y,
          p.u.z,
          1 + p.kinetic_energy(),
          p.work_parallel,
          work_perpendicular(p),
          e.x,
          e.y,
          e.z,
          b.x,
          b.y,
          b.z};
}

}  // namespace

Tracks::Tracks(const Path& folder, const ParticleSettings& settings, std::int64_t keep_until)
    : settings_(settings) {
  // A file of earlier runs must lose the steps that are taken again, even if this one adds none.
  std::error_code absent;
  const Path path = folder / layout::tracks;
  const bool inherited =
      settings.present() && std::filesystem::exists(path, absent) && is_table(path);
  if (world::is_root() && (settings.tracked() || inherited))
    table_.emplace(path, track_columns, keep_until);
}

// Ids run through the mesh, so one from each of equal stretches spreads the tracks over it.
void Tracks::choose(std::int64_t count) {
  ids_ = settings_.track_ids;
  if (settings_.tracks > count || (!ids_.empty() && std::ranges::max(ids_) >= count)) {
    throw InputError(
        fmt::format("particles.tracks or particles.track_ids asks for more than the {} particles "
                    "that there are",
                    count));
  }
  for (std::int64_t n = 0; n < settings_.tracks; ++n) {
    const std::int64_t first = n * count / settings_.tracks;
    const std::int64_t end = (n + 1) * count / settings_.tracks;
    const auto stretch = static_cast<double>(end - first);
    ids_.push_back(first + static_cast<std::int64_t>(Random(n).uniform() * stretch));
  }
  std::ranges::sort(ids_);
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  chosen_.resize(count);
  for (const std::int64_t id : ids_) chosen_[id] = true;
}

void Tracks::sample(Solver& solver) {
  const Clock& clock = solver.clock();
  const Population& particles = solver.particles();
  if (!settings_.tracked() || particles.count == 0) return;
  // A track begins at once, whatever the step.
  const bool due = clock.step % settings_.track_every == 0;
  if (!due && !chosen_.empty()) return;
  if (chosen_.empty()) choose(particles.count);
  // Each rank fills its own particles' rows, and a sum joins them.
  std::vector<double> rows(ids_.size() * track_values);
  for (const Particle& particle : particles.inside) {
    const auto id = static_cast<std::int64_t>(particle.id);
    if (!chosen_[id]) continue;
    double* next = &rows[(std::ranges::lower_bound(ids_, id) - ids_.begin()) * track_values];
    for (const double value : track_row(clock.time, particle, solver.field_at(particle)))
      *next++ += value;
  }
  world::sum(rows);
  if (!table_ || table_->last_step() == clock.step || (!due && table_->last_step() >= 0)) return;
  constexpr std::size_t lorentz = 8;  // 0 in the row of a particle that has left
  for (std::size_t first = 0; first < rows.size(); first += track_values) {
    if (rows[first + lorentz] > 0) table_->add(clock.step, {&rows[first], track_values});
  }
}

void Tracks::flush() {
  if (table_) table_->flush();
}

void Tracks::sync() {
  if (table_) table_->sync();
}

}  // namespace relplasma
