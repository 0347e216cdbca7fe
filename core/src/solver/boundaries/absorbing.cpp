// The wall behind an absorbing layer. The layer itself is solver/stepping/absorber.hpp.
#include "parallel/communicator.hpp"
#include "solver/boundaries/kinds.hpp"
#include "solver/boundaries/problem.hpp"

namespace relplasma {
namespace {

class Absorbing final : public GivenSide {
 public:
  explicit Absorbing(const SidePlace& place) : GivenSide(place) {
    traits_.layer_width = plan_.run.settings.absorbing_width;
  }

  // The layer makes monopoles, which stay at rest. Waves that can't outrun the plasma draw on its
  // streaming past them, most of all just above the Alfven speed.
  [[nodiscard]] std::string check_start(const ConstView& primitives) const override {
    bool found = false;
    for_each_cell_beside([&](const Index& cell) {
      const State state = state_at(primitives, cell);
      const Physics& physics = plan_.physics();
      const double enthalpy = physics.ion.gas().enthalpy(state.ion.rho, state.ion.p) +
                              physics.electron.gas().enthalpy(state.electron.rho, state.electron.p);
      const double alfven =
          std::abs(state.b[axis_]) / std::sqrt(physics.kappa * enthalpy + dot(state.b, state.b));
      const double entering = -outward() * state.bulk_velocity()[axis_];
      found = found || (entering > 0.8 * alfven && entering < 10 * alfven);
    });
    if (plan_.dimension() == 1 || !world::any(found)) return {};
    return "plasma enters through this layer along B, at about the Alfven speed or above it. The "
           "layer can then be unstable, and spoil the field in the whole box; take problem for "
           "this "
           "side";
  }

  // It mirrors what is left of a wave's field, which makes no div B. It is no conductor, so that a
  // normal B which varies along it is free to diffuse.
  void fill(const View& primitives, int layer, double time) override {
    impose(primitives, layer, time, [&](const Index& ghost) {
      const Index image = in_layer(ghost, 1 - layer);
      const State target = states_.at(image, time, state_at(primitives, image));
      for (int v = slot::b; v < plan_.transported; ++v) {
        const double aim = v < slot::e       ? target.b[v - slot::b]
                           : v < slot::extra ? target.e[v - slot::e]
                                             : 0;
        primitives(v, ghost) +=
            (plan_.table[v].odd_in_mirror(axis_) ? -1 : 1) * (primitives(v, image) - aim);
      }
    });
  }
};

}  // namespace

std::unique_ptr<Side> absorbing_side(const SidePlace& place) {
  return std::make_unique<Absorbing>(place);
}

}  // namespace relplasma
