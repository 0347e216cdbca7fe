#include "kernels/boundary_faces.hpp"
#include "kernels/charge_flux.hpp"
#include "kernels/totals.hpp"
#include "kernels/troubled.hpp"
#include "solver/joint_rows.hpp"

namespace relplasma {
namespace {

class JointFluxes : TileSweep {
 public:
  using TileSweep::TileSweep;

  /// Returns how many cells it has newly marked. With any, the tile will be redone.
  [[nodiscard]] int run() const {
    fluids();
    const bool checks =
        plan_.run.settings.robustness.repair && (!plan_.repairs_steps() || sweep_.index == 1);
    if (const int marked = checks && find_drained() ? mark_troubled() : 0) return marked;
    fields();
    return 0;
  }

 private:
  /// What is needed after species `s`: more primitives, and half of a state that the sums only
  /// read.
  [[nodiscard]] Upcoming upcoming(int s) const {
    std::vector<const double*>& arrays = space_.upcoming;
    arrays.clear();
    const auto add = [&](const ConstView& view, int first, int end, int step) {
      for (int v = first; v < end; v += step) arrays.push_back(view.at(v, 0, 0, 0));
    };
    if (s == 0) {
      add(array(sweep_.input), slot::electron, plan_.variables, 1);
    } else {
      add(context_.arrays.state[sweep_.input].view().shifted(patch_.next_offset), 0, slot::electron,
          1);
    }
    if (sweep_.sums[0].base != sweep_.output)
      add(array(sweep_.sums[0].base), s, plan_.variables, 2);
    return arrays;
  }

  void fluids() const {
    const ConstView primitives = array(sweep_.input);
    for (const int s : {0, 1}) fluid_fluxes(s, space_.flux[s], upcoming(s));
    if (plan_.run.settings.scheme.charge_flux) {
      const Timed timed(space_, Kernel::charge_flux);
      kernels::match_charge_flux(
          {tile_, plan_.physics(), plan_.face_stencil(), plan_.domain.boundaries, primitives,
           context_.background.on(patch_), plan_.external_in(primitives), space_.plugin},
          space_.flux);
    }
    for (const int s : {0, 1}) settle_fluxes(s, space_.flux[s]);
  }

  [[nodiscard]] bool find_drained() const {
    const Timed timed(space_, Kernel::repair);
    return kernels::find_drained(plan_.physics(), tile_, array(sweep_.input), space_.flux,
                                 context_.dt, space_.troubled);
  }

  void fields() const {
    kernels::clear(cells_, plan_.transported - plan_.maxwell_end(),
                   space_.field_rates.from(plan_.maxwell_end() - slot::b));
    field_rates({});
    if (plan_.totals < 0) return;
    const Timed timed(space_, Kernel::totals);
    const double kappa = plan_.physics().kappa;
    const ConstView primitives = array(sweep_.input);
    kernels::field_total_rates({tile_, kappa, plan_.face_stencil(), primitives, space_.field_rates,
                                plan_.external_in(primitives), gauss_share(), space_.field_totals});
    kernels::debt_fluxes(tile_, primitives.from(plan_.totals), space_.flux, space_.field_flux);
    const Boundaries& boundaries = plan_.domain.boundaries;
    for_each_boundary_face(tile_, boundaries, [&](int axis, int side, const Index& face) {
      const double out =
          (2 * side - 1) / tile_.mesh.spacing(axis) *
          kernels::field_energy_flux(kappa, plan_.face_stencil(), primitives, axis, face);
      // Damping of a field that threads a wall would carry energy through it.
      if (boundaries[axis][side] == Boundary::conducting) {
        space_.field_totals(0, neighbour(face, axis, -side)) += out;
      } else {
        shares_[Ledger::outflow] += transport_span() * tile_.mesh.cell_volume() * out;
      }
    });
    if (!plan_.periodic())
      shares_[Ledger::outflow] +=
          transport_span() * boundary_outflow(plan_, tile_, space_.field_flux, 0);
  }
};

}  // namespace

TileResult joint_sweep(const SweepContext& context, const Patch& patch, Workspace& space) {
  const Sweep& sweep = context.sweep;
  if (sweep.input >= 0) {
    if (const int marked = JointFluxes(context, patch, space).run()) return {marked};
  } else if (sweep.implicit == 0) {
    return fused_sweep(context, patch, space);  // it only recovers the primitives
  }
  return finish_rows(context, patch, space);
}

}  // namespace relplasma
