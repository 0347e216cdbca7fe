// An axis of symmetry. What it needs of Maxwell's equations is in kernels/field/axis_field.hpp.
#include "kernels/tuning.hpp"
#include "solver/boundaries/kinds.hpp"

namespace relplasma {
namespace {

class Axis final : public Side {
 public:
  explicit Axis(const SidePlace& place) : Side(place) {
    traits_ = {.closed = true,
               .rough_faces = tuning::rough_faces_at_axis,
               .keeps_divergence = true,
               .is_symmetry = true};
  }

  void fill(const View& primitives, int layer, double /*time*/) override {
    copy_image(primitives, layer, &Variable::odd_across_axis);
  }
  void fill_scalar(const View& array, int layer) const override { mirror_scalar(array, layer); }

  // Only charge crosses it.
  void close(const Tile& tile, const kernels::FluidFluxes& fluxes) const override {
    for_each_face(tile, [&](const Index& face) {
      for (int v = 0; v < 10; ++v) fluxes[v / 5][axis_](v % 5, face) = 0;
    });
  }

  // It has no area. What crosses it gives the cell beside it the charge that Ampere's law does.
  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    Side::continue_charge(task);
    for_each_face(task.cells.tile, [&](const Index& face) {
      const double boost = task.cells.metric(metric::boost, beside(face));
      task.scratch(kernels::moved::on_axis, face) =
          (carried(task, face) + (boost - 1) * carried(task, next_face(face))) / boost;
    });
  }

  // The cell beside it counts for less than its volume, and so keeps less of what it gets.
  [[nodiscard]] double field_flux(const kernels::FieldForms& forms,
                                  const Index& face) const override {
    const double share = plan_.grid().weight(axis_, end_ * (plan_.domain.mesh.cells[axis_] - 1));
    return share * Side::field_flux(forms, face) +
           (1 - share) * Side::field_flux(forms, next_face(face));
  }

 private:
  [[nodiscard]] Index next_face(const Index& face) const {
    return neighbour(face, axis_, -outward());
  }

  [[nodiscard]] double carried(const kernels::ChargeFluxTask& task, const Index& face) const {
    namespace moved = kernels::moved;
    const CurvedCells& cells = task.cells;
    const auto at = [&](int v, int steps) {
      return task.scratch(v, neighbour(face, axis_, steps));
    };
    double sum = 0;
    for (int k = 0; k < FaceStencil::reach; ++k) {
      if (k < 2)
        sum += cells.stencil.mean[k] *
               (at(moved::current + axis_, k) + at(moved::current + axis_, -1 - k));
      sum -= cells.speeds[axis_] * cells.stencil.damping[k] *
             (at(moved::charge, k) - at(moved::charge, -1 - k));
    }
    return sum;
  }
};

}  // namespace

std::unique_ptr<Side> axis_side(const SidePlace& place) { return std::make_unique<Axis>(place); }

}  // namespace relplasma
