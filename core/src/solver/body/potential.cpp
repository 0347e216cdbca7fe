#include "solver/body/potential.hpp"

namespace relplasma {

BackgroundPotential::BackgroundPotential(const Plan& plan) : plan_(plan) {
  const Settings& settings = plan.run.settings;
  if (!settings.body.present() || !settings.background_field) return;
  const Vec3 somewhere = plan.domain.mesh.center(plan.domain.first);
  moving_ = plan.run.problem->moving_potential();
  present_ = moves() || plan.run.problem->vector_potential(somewhere);
  has_remainder_ = moves() && moving_->potential_remainder(somewhere, settings.time.start);
  start_ = moment(settings.time.start);
}

BackgroundPotential::Shapes BackgroundPotential::shapes(const Vec3& position) const {
  Shapes all{plan_.run.problem->vector_potential(position).value_or(Vec3{}) -
             remainder(position, start_.time)};
  for (int n = 0; n < terms(); ++n) {
    all.push_back(shape(n, position));
    all[0] = all[0] - start_.weights[n] * all.back();
  }
  return all;
}

void BackgroundPotential::set(Moment& moment, double time) const {
  moment.time = time;
  moment.weights.resize(terms());
  for (int n = 0; n < terms(); ++n) moment.weights[n] = moving_->term_weight(n, time);
}

BackgroundPotential::Moment BackgroundPotential::moment(double time) const {
  Moment result{};
  set(result, time);
  return result;
}

Vec3 BackgroundPotential::at(const Vec3& position, const Shapes& shapes,
                             const Moment& moment) const {
  Vec3 sum = shapes[0] + remainder(position, moment.time);
  for (std::size_t n = 0; n < moment.weights.size(); ++n)
    sum = sum + moment.weights[n] * shapes[n + 1];
  return sum;
}

Vec3 BackgroundPotential::rate(const Vec3& position, const Shapes& shapes,
                               std::span<const Moment, 3> moments) const {
  if (!moves()) return {};
  const Vec3 now = at(position, shapes, moments[0]);
  return 0.5 / time_step() *
         (4 * (at(position, shapes, moments[1]) - now) - (at(position, shapes, moments[2]) - now));
}

}  // namespace relplasma
