// The pusher of Boris, with a fixed number of substeps. Add a drag or another force to kick().
#include "relplasma/pusher.hpp"

namespace {

using namespace relplasma;

double lorentz(const Vec3& u) { return std::sqrt(1 + dot(u, u)); }

// `half` is half the substep, times the charge over the mass.
void kick(const ParticleFields::Point& field, double half, Particle& particle) {
  const Vec3 before = particle.u;
  Vec3 u = before + half * field.e;
  const Vec3 turn = half / lorentz(u) * field.b;
  u = u + 2 / (1 + dot(turn, turn)) * cross(u + cross(u, turn), turn);
  particle.u = u + half * field.e;

  const Vec3 mean = 1 / (lorentz(before) + lorentz(particle.u)) * (before + particle.u);
  if (const double b2 = dot(field.b, field.b); b2 > 0)
    particle.work_parallel += 2 * half * dot(field.e, field.b) * dot(mean, field.b) / b2;
}

class TemplatePlugin : public Pusher {
 public:
  // Each call declares a key of [template_name] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : substeps_(parameters.integer("substeps", 4, "in each step", Range::at_least(1))) {}

  void push(const PushTask& task) const override {
    const double span = task.dt / substeps_;
    for (Particle& particle : task.particles) {
      const auto drift = [&] {
        particle.position = particle.position + span / (2 * lorentz(particle.u)) * particle.u;
      };
      for (int n = 0; n < substeps_; ++n) {
        drift();
        const auto field = task.fields.at(particle.position, (n + 0.5) / substeps_);
        kick(field, task.charge_to_mass * span / 2, particle);
        drift();
      }
    }
  }

 private:
  int substeps_;
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "The pusher of Boris");
