// Two electron beams that pass each other over a fixed background, with no net charge or current.
// The species `ion` is the first beam.
#include <cmath>

#include "../common/set_up.hpp"

namespace {

using namespace set_up;

class Beams : public Problem {
 public:
  explicit Beams(Parameters& parameters)
      : along_x_(parameters.choice("mode", {"two_stream", "filamentation"},
                                   "the beams move along the perturbation, x, or across it, "
                                   "along y") == "two_stream"),
        lorentz_(parameters.real("lorentz", 2, "of the first beam", Range::at_least(1))),
        share_(parameters.real("share", 0.5,
                               "the first beam's share of the charge; the second carries the "
                               "return current",
                               {.lower = 0, .upper = 0.5, .lower_open = true})),
        temperature_(parameters.real("temperature", 1e-3, "p/rho of each beam", Range::above(0))),
        perturbation_(parameters.real("perturbation", 1e-6,
                                      "relative amplitude of the first beam's density, in one "
                                      "wave along x; the second makes up the charge",
                                      Range::closed(-0.25, 0.25))),
        noise_(parameters, "that relative density") {}

  // The box holds the fastest two-stream wave of equal cold beams, or a filament of a few skin
  // depths; the run ends soon after either has saturated.
  [[nodiscard]] Defaults defaults() const override {
    const double speed = std::max(0.1, std::sqrt(1 - 1 / (lorentz_ * lorentz_)));
    const double frequency = std::pow(lorentz_, along_x_ ? -1.5 : -0.5);
    const double k = along_x_ ? std::sqrt(0.375) * frequency / speed : frequency;
    const double growth = along_x_ ? frequency / std::sqrt(8) : speed * frequency / std::sqrt(2);
    return {{"mesh.cells", "128"},
            {"mesh.lower", "0"},
            {"mesh.upper", std::to_string(2 * pi / k)},
            {"ion.charge_to_mass", "-1"},
            {"electron.charge_to_mass", "-1"},
            {"physics.background_charge", "1"},
            {"time.end", std::to_string(std::ceil(16 / growth))}};
  }

  void prepare(const Setup& setup) override {
    mesh_ = setup.mesh;
    physics_ = setup.physics;
    if (physics_.ion.charge_to_mass >= 0 || physics_.electron.charge_to_mass >= 0) {
      throw InputError(
          "ion.charge_to_mass and electron.charge_to_mass must both be negative: each species is "
          "a beam of electrons");
    }
    noise_.prepare(setup);
  }

  // The beams' charge density is -1 together, whatever their masses.
  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double wave = std::cos(2 * pi * (position.x - mesh_.lower.x) / mesh_.length(0));
    const double moved = share_ * (perturbation_ * wave + noise_(position));
    const double u = std::sqrt(lorentz_ * lorentz_ - 1);
    const double back = -share_ / (1 - share_) * u / lorentz_;
    return {beam(physics_.ion, share_, moved, u),
            beam(physics_.electron, 1 - share_, -moved, four_velocity({back, 0, 0}).x)};
  }

 private:
  [[nodiscard]] Fluid beam(const Species& species, double charge, double extra, double u) const {
    const double rho = -charge / (species.charge_to_mass * std::sqrt(1 + u * u));
    return {rho * (1 + extra / charge), along_x_ ? Vec3{u, 0, 0} : Vec3{0, u, 0},
            temperature_ * rho};
  }

  bool along_x_;
  double lorentz_, share_, temperature_, perturbation_;
  Roughness noise_;
  Mesh mesh_;
  Physics physics_;
};

}  // namespace

RELPLASMA_PLUGIN(Beams, "beams",
                 "Two electron beams over a fixed background: two-stream and filamentation");
