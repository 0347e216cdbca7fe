#include "solver/particles/particles.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <numeric>

#include "config/text.hpp"
#include "solver/particles/birth.hpp"
#include "solver/particles/particle_file.hpp"

namespace relplasma {
namespace {

constexpr std::size_t batch_size = 256;  // it stays in the L1 cache
// Steps between sorts. Unsorted particles would each read their fields from main memory.
constexpr std::int64_t sort_period = 32;

std::vector<Particle> own_share_of_file(const Plan& plan) {
  std::vector<Particle> particles;
  world::together([&] {
    particles = read_particle_file(plan.run.settings.particles.path, plan.domain.mesh,
                                   plan.domain.periodic, world::rank(), world::size());
  });
  return particles;
}

}  // namespace

Particles::Particles(const Plan& plan, TileTeam& team, const Sides& sides, const BodyRegion& body,
                     Stepper& stepper)
    : plan_(plan),
      settings_(plan.run.settings.particles),
      team_(team),
      sides_(sides),
      stepper_(stepper),
      enclosure_(plan, sides, body) {}

std::vector<std::string> Particles::check(const Plan& plan) {
  const std::string& path = plan.run.settings.particles.path;
  if (path.empty()) return {};
  std::error_code absent;
  if (world::any(!std::filesystem::exists(path, absent))) {
    return {"particles.path: there is no file " + text::quote(path) +
            "; only a restart from after the particles' start can do without it"};
  }
  own_share_of_file(plan);
  return {};
}

double Particles::next_stop(double target) const {
  return settings_.present() && population_.count == 0 ? std::min(target, settings_.start) : target;
}

void Particles::prepare() {
  const Clock& clock = stepper_.clock();
  if (population_.count == 0 && settings_.present() && clock.time >= settings_.start) start();
  if (population_.count == 0 || noted_step_ == clock.step) return;
  const ConstView primitives = stepper_.primitives();
  const Timed timed(team_.workspaces()[0], Kernel::particles);
  if (!fields_)
    world::together([&] { fields_ = std::make_unique<FieldNodes>(plan_, team_, sides_); });
  fields_->advance(primitives);
  noted_step_ = clock.step;
}

void Particles::start() {
  std::vector<Particle> particles =
      !settings_.path.empty()
          ? own_share_of_file(plan_)
          : draw_particles(plan_, team_, enclosure_, stepper_.primitives(), stepper_.clock().time);
  for (Particle& particle : particles) particle.first_energy = particle.kinetic_energy();
  auto count = static_cast<double>(particles.size());
  world::sum({&count, 1});
  restore({static_cast<std::int64_t>(count), std::move(particles)});
}

void Particles::restore(Population population) {
  population_ = {population.count, {}, std::move(population.escaped)};
  noted_step_ = -1;
  if (population.count == 0) return;
  std::erase_if(population.inside, [&](Particle& particle) {
    if (enclosure_.settle(particle) != Enclosure::Fate::escapes) return false;
    escape(particle);
    return true;
  });
  place(std::move(population.inside));
  sort_by_cell();
}

void Particles::escape(Particle particle) {
  particle.memory = {};
  particle.memory[escape_time] = stepper_.clock().time;
  population_.escaped.push_back(particle);
}

void Particles::place(std::vector<Particle> particles) {
  const auto owner = [&](const Particle& particle) {
    return plan_.domain.rank_of(enclosure_.cell_of(particle.position));
  };
  // Only its new rank knows whether a particle is in a body.
  for (Particle& particle : deliver(std::move(particles), owner)) {
    if (enclosure_.settle(particle) == Enclosure::Fate::escapes) {
      escape(particle);
    } else {
      population_.inside.push_back(particle);
    }
  }
}

void Particles::push_batch(int batch, double time) {
  const std::size_t first = batch * batch_size;
  const std::span own(&population_.inside[first],
                      std::min(batch_size, population_.inside.size() - first));
  plan_.run.pusher->push({own, settings_.charge_to_mass, time, stepper_.clock().dt, *fields_});
  leaving_[batch].clear();
  for (std::size_t n = 0; n < own.size(); ++n) {
    Particle& particle = own[n];
    if (!std::isfinite(dot(particle.position, particle.position) + dot(particle.u, particle.u))) {
      throw InputError(fmt::format(
          "the pusher {} gave particle {} a value that is not finite, in the step from t = {:.9g}",
          settings_.pusher, particle.id, time));
    }
    if (const auto fate = enclosure_.settle(particle); fate != Enclosure::Fate::stays)
      leaving_[batch].emplace_back(first + n, fate);
  }
}

void Particles::follow(double time) {
  const bool started = population_.count > 0;
  prepare();
  if (!started) return;
  std::vector<Particle>& inside = population_.inside;
  const auto batches = static_cast<int>((inside.size() + batch_size - 1) / batch_size);
  leaving_.resize(batches);
  team_.for_each(batches, [&](int batch, Workspace& space) {
    const Timed timed(space, Kernel::particles);
    push_batch(batch, time);
  });
  team_.rethrow();

  const Timed timed(team_.workspaces()[0], Kernel::particles);
  std::vector<Particle> moving;
  // From the back, so that the particle which fills a gap is one that stays.
  for (auto batch = leaving_.rbegin(); batch != leaving_.rend(); ++batch) {
    for (auto at = batch->rbegin(); at != batch->rend(); ++at) {
      const auto [n, fate] = *at;
      fate == Enclosure::Fate::escapes ? escape(inside[n]) : moving.push_back(inside[n]);
      inside[n] = inside.back();
      inside.pop_back();
    }
  }
  place(std::move(moving));
  if (stepper_.clock().step % sort_period == 0) sort_by_cell();
}

void Particles::sort_by_cell() {
  std::vector<Particle>& inside = population_.inside;
  if (inside.size() <= batch_size) return;
  const Box block{plan_.domain.first, plus(plan_.domain.first, plan_.domain.cells)};
  const auto place_of = [&](const Particle& particle) {
    return block.place(enclosure_.cell_of(particle.position));
  };
  std::vector<std::uint32_t> next(block.size() + 1);
  for (const Particle& particle : inside) ++next[place_of(particle) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  spare_.resize(inside.size());
  for (const Particle& particle : inside) spare_[next[place_of(particle)]++] = particle;
  std::swap(inside, spare_);
}

ParticleFields::Point Particles::field_at(const Particle& particle) const {
  return fields_->at(particle.position, 1);
}

std::size_t Particles::bytes() const {
  return (fields_ ? fields_->bytes() : 0) +
         sizeof(Particle) *
             (population_.inside.size() + population_.escaped.size() + spare_.size());
}

}  // namespace relplasma
