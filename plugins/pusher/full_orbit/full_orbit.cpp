// Follows every gyration, in as many substeps as that takes.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "full_orbit.cpp"
#include <hwy/foreach_target.h>

#include "../orbits.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// Returns false if a particle needs more than `most` substeps.
HWY_FLATTEN bool push_orbits(const PushTask& task, double angle, int most) {
  for (std::size_t first = 0; first < task.particles.size(); first += lanes) {
    const Pack pack(task.particles, first);
    Flight flight(task, pack);
    for (int substep = 0; any(flight.left > 0.0); ++substep) {
      if (substep == most) return false;
      orbit_substep(task, angle, flight.left > 0.0, flight);
    }
    flight.land(pack);
  }
  return true;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(push_orbits);

class FullOrbit : public Pusher {
 public:
  explicit FullOrbit(Parameters& parameters)
      : angle_(parameters.real("angle", 0.25, "most radians that a particle turns in a substep",
                               {0, 1, true, false})),
        most_(parameters.integer("max_substeps", 10000, "a step that needs more ends the run",
                                 Range::at_least(1))) {}

  void push(const PushTask& task) const override {
    if (HWY_DYNAMIC_DISPATCH(push_orbits)(task, angle_, most_)) return;
    throw InputError(
        "a particle needs more than full_orbit.max_substeps = " + std::to_string(most_) +
        " in one step. Raise that, lower particles.charge_to_mass, or follow the "
        "guiding centres with particles.pusher = guiding_centre");
  }

 private:
  double angle_;
  int most_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::FullOrbit, "full_orbit",
                 "Whole orbits, with substeps; keeps the E x B drift");
#endif
