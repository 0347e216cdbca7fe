// A plane of symmetry: the mesh, the plasma and the field go on as their own mirror image.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/boundaries/kinds.hpp"

namespace relplasma {
namespace {

class Mirror final : public Side {
 public:
  explicit Mirror(const SidePlace& place) : Side(place) {
    traits_ = {.keeps_divergence = true, .is_symmetry = true};
  }

  // B along the mirror and E through it change sign there. Unless they pass through 0, which a
  // difference between the last two cells shows, the image makes a sheet of current or of charge.
  [[nodiscard]] std::string check_start(const ConstView& primitives) const override {
    std::array<double, 3> greatest{};  // the jump in B, that in E, and the field
    for_each_cell_beside([&](const Index& cell) {
      for (int v = slot::b; v < slot::extra; ++v) {
        const double last = primitives(v, cell), next = primitives(v, in_layer(cell, -1));
        greatest[2] = std::max({greatest[2], std::abs(last), std::abs(next)});
        if (!plan_.table[v].odd_in_mirror(axis_)) continue;
        double& jump = greatest[v < slot::e ? 0 : 1];
        jump = std::max(jump, std::abs(last) - std::abs(next - last));
      }
    });
    world::max(greatest);
    constexpr double noticeable = 0.01;
    if (std::max(greatest[0], greatest[1]) <= noticeable * greatest[2]) return {};
    std::string fault = fmt::format(
        "the initial {} is not 0, so its image makes a sheet of {} there, and the field drains "
        "away. A wall that keeps such a field is conducting",
        greatest[0] >= greatest[1] ? "B along the mirror" : "E through the mirror",
        greatest[0] >= greatest[1] ? "current" : "charge");
    if (!plan_.run.settings.background_field || greatest[0] < greatest[1]) return fault;
    throw InputError(key() + ": " + fault);
  }

  void fill(const View& primitives, int layer, double /*time*/) override {
    copy_image(primitives, layer, &Variable::odd_in_mirror);
  }
  void fill_scalar(const View& array, int layer) const override { mirror_scalar(array, layer); }

  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    repeat_gauss_error(task, 1);
  }
  // By symmetry this takes away only rounding errors.
  void limit(const CurvedCells& cells, const ConstView& /*primitives*/,
             const kernels::FluidFluxes& fluxes) const override {
    close_faces(cells.tile, fluxes);
  }

  [[nodiscard]] double field_flux(const kernels::FieldForms& /*forms*/,
                                  const Index& /*face*/) const override {
    return 0;
  }
};

}  // namespace

std::unique_ptr<Side> mirror_side(const SidePlace& place) {
  return std::make_unique<Mirror>(place);
}

}  // namespace relplasma
