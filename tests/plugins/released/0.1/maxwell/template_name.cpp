// Maxwell's equations by the Rusanov flux on linear traces without a limiter.
#include "relplasma/maxwell_scheme.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin : public MaxwellScheme {
 public:
  // Each call declares a key of [maxwell] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : dissipation_(parameters.real("dissipation", 1, "weight of the jump in a face's flux",
                                     Range::closed(0, 1))) {}

  [[nodiscard]] int ghost_width() const override { return 2; }

  // dB/dt = -curl E and dE/dt = curl B. The solver adds the current.
  void field_rates(const MaxwellTask& task) const override {
    const Mesh& mesh = task.tile.mesh;
    for_each_cell(task.tile, [&](const Index& cell) {
      Fields rate;
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        const Fields in = flux(task.fields, cell, axis);
        const Fields out = flux(task.fields, neighbour(cell, axis, 1), axis);
        rate.b = rate.b + (1 / mesh.spacing(axis)) * (in.b - out.b);
        rate.e = rate.e + (1 / mesh.spacing(axis)) * (in.e - out.e);
      }
      for (int component = 0; component < 3; ++component) {
        task.rates(component, cell) = rate.b[component];
        task.rates(3 + component, cell) = rate.e[component];
      }
    });
  }

 private:
  struct Fields {
    Vec3 b, e;
  };

  // The vector in `view`, half a cell from the centre of `cell`: above it if `side` is 1, or below.
  static Vec3 trace(const ConstView& view, const Index& cell, int axis, int side) {
    return vector_at(view, cell) + 0.25 * (vector_at(view, neighbour(cell, axis, side)) -
                                           vector_at(view, neighbour(cell, axis, -side)));
  }

  // Through the lower face of `cell`.
  [[nodiscard]] Fields flux(const ConstView& view, const Index& cell, int axis) const {
    const Index below = neighbour(cell, axis, -1);
    const Fields left{trace(view, below, axis, 1), trace(view.from(3), below, axis, 1)};
    const Fields right{trace(view, cell, axis, -1), trace(view.from(3), cell, axis, -1)};
    Vec3 normal;
    normal[axis] = 1;
    return {0.5 * (cross(normal, left.e + right.e) - dissipation_ * (right.b - left.b)),
            0.5 * (cross(left.b + right.b, normal) - dissipation_ * (right.e - left.e))};
  }

  double dissipation_;
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "Rusanov flux on unlimited linear traces");
