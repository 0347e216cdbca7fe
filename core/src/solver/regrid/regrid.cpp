// Solver::regrid(), which joins the other files of this folder.
#include <algorithm>

#include "parallel/communicator.hpp"
#include "solver/implementation.hpp"
#include "solver/regrid/new_state.hpp"

namespace relplasma {
namespace {

// physics.current = flux keeps the start's Gauss error for ever. Unless that was 0, it is a real
// charge, and is remapped.
bool keeps_gauss_law(const Plan& plan, const Diagnostics& now) {
  const Physics& physics = plan.physics();
  const double carried = std::abs(physics.ion.charge_to_mass) * now.mass_ion +
                         std::abs(physics.electron.charge_to_mass) * now.mass_electron;
  return plan.run.settings.current == Current::flux &&
         now.gauss.max * plan.sizes.volume <= 1e-9 * physics.kappa * carried;
}

}  // namespace

std::vector<std::string> Solver::regrid(Solver& old) {
  if (world::size() > 1) throw InputError("regridding takes one rank");
  const auto parts_of = [](Implementation& of) {
    return regridding::Parts{of.plan, of.team, of.metrics, of.sides, of.body.region()};
  };
  Implementation& s = *self_;
  Implementation& before = *old.self_;
  const regridding::Parts parts = parts_of(s);
  const Diagnostics last = before.measure();
  const double energy_error = last.energy_total - before.ledger.expected_energy();
  const regridding::Transfer transfer(parts_of(before), parts, old.conserved(), old.primitives(),
                                      before.background.all());

  const std::vector<SavedArray> held = old.saved_arrays();
  restore(
      old.clock(), old.accounts(),
      [&](const SavedArray& array) {
        return std::ranges::count(held, array.name, &SavedArray::name) > 0;
      },
      [&](const std::vector<SavedArray>& arrays) {
        for (const SavedArray& array : arrays) {
          const regridding::Values* values = transfer.other(array.name);
          const bool is_charge = array.values.data == s.background.values().data;
          if (values == nullptr && !is_charge) continue;
          parts.for_each_cell([&](const Index& cell, std::size_t n) {
            array.values(0, cell) =
                is_charge ? regridding::declared_charge(parts, cell) + transfer.adopted_charge(n)
                          : (*values)[n];
          });
        }
      });
  s.body.move_background(clock().time);
  s.body.move_matter(clock().time);
  s.team.rethrow();
  std::vector<std::string> warnings =
      regridding::NewState(parts, transfer, s.stepper, s.body, s.background.all())
          .build(keeps_gauss_law(before.plan, last));
  std::ranges::move(s.body.start_warnings(primitives()), std::back_inserter(warnings));

  // The watches go on judging the scheme alone: its energy error so far is kept, and the roughness
  // that the new mesh starts with is excused, as at the start of a run.
  Accounts amounts = s.ledger.save();
  amounts.erase("start");
  const double energy = s.measure().energy_total;
  s.ledger.restore(amounts);
  s.ledger.start_from(energy - energy_error);
  s.noise.restore({}, clock());
  Clock start = clock();
  start.step = 0;
  s.noise.check(primitives(), start);
  restore_particles(old.particles());
  return warnings;
}

}  // namespace relplasma
