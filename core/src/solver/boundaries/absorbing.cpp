// The wall behind an absorbing layer. The layer itself is solver/stepping/absorber.hpp.
#include "solver/boundaries/kinds.hpp"
#include "solver/boundaries/problem.hpp"

namespace relplasma {
namespace {

class Absorbing final : public GivenSide {
 public:
  explicit Absorbing(const SidePlace& place) : GivenSide(place) {
    traits_.layer_width = plan_.run.settings.absorbing_width;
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
