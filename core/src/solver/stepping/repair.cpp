#include "solver/stepping/repair.hpp"

#include "kernels/fluid/curved_fluids.hpp"
#include "kernels/fluid/troubled.hpp"
#include "kernels/tuning.hpp"

namespace relplasma {
namespace {

// At the speed of light, and for both species: then both masses diffuse alike, which separates no
// charge.
void lax_friedrichs(const Physics& physics, const CurvedCells& cells, const ConstView& primitives,
                    const kernels::FluidFluxes& fluxes, int axis, const Index& face) {
  const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
  for (const int s : {0, 1}) {
    FluidVector flux{};
    for (const int offset : {-1, 0}) {
      const auto w = [&](int n) {
        return primitives(slot::fluid(s) + turned[n], neighbour(face, axis, offset));
      };
      const Fluid fluid{w(0), {w(1), w(2), w(3)}, w(4)};
      const FluidVector f = physical_flux(fluid, physics.species(s).gamma);
      const FluidVector u = conserved(fluid, physics.species(s).gamma);
      for (int n = 0; n < 5; ++n) flux[turned[n]] += 0.5 * (offset < 0 ? f[n] + u[n] : f[n] - u[n]);
    }
    if (!cells.flat()) {
      const bool on_axis = cells.metric(metric::area(axis), face) == 0;
      flux = on_axis ? FluidVector{} : kernels::covariant_flux(cells, axis, face, flux);
    }
    for (int n = 0; n < 5; ++n) fluxes[s][axis](n, face) = flux[n];
    if (cells.is_closed(axis, face)) close_face(fluxes[s][axis], axis, face);
  }
}

/// What both repairs do with their marks.
class MarkedFaces : public Repair {
 public:
  MarkedFaces(const Plan& plan, const Sides& sides, Marks& marks)
      : plan_(plan), sides_(sides), marks_(marks) {}

  void mend(const Patch& patch, const ConstView& state,
            const kernels::FluidFluxes& fluxes) const override {
    for (int axis = 0; axis < plan_.dimension() && marks_.any_near(patch); ++axis) {
      const CurvedCells cells = sides_.shape(patch);
      for_each_index({0, 0, 0}, patch.tile.faces(axis), [&](const Index& face) {
        if (marks_.has(patch, face) || marks_.has(patch, neighbour(face, axis, -1)))
          lax_friedrichs(plan_.physics(), cells, state, fluxes, axis, face);
      });
    }
  }

 protected:
  const Plan& plan_;
  const Sides& sides_;
  Marks& marks_;
};

/// A marked cell takes the first-order flux of the stage's own state.
class StageRepair : public MarkedFaces {
 public:
  using MarkedFaces::MarkedFaces;

  // With a negative weight, subtracting one kind of flux from the other would drain a cell.
  [[nodiscard]] bool keeps_marks() const override { return plan_.schedule.subtracts_transport; }
  void begin_stage() override {
    if (!keeps_marks()) marks_.clear();
  }
  std::int64_t end_round() override {
    marks_.end_round();
    return 0;
  }
  // Nor does an admissible U + dt L then make the stages admissible.
  [[nodiscard]] Tests tests(const StagePlan& /*stage*/, bool retry) const override {
    return {.drain = true, .sum = retry && keeps_marks()};
  }

  void mend(const Patch& patch, const ConstView& stage,
            const kernels::FluidFluxes& fluxes) const override {
    MarkedFaces::mend(patch, stage, fluxes);
    // Across a strong jump to such ghost cells, the dissipation would pour energy in.
    for (const auto& side : sides_) {
      if (!side->traits().imposed) continue;
      side->for_each_face(patch.tile, [&](const Index& face) {
        if (kernels::is_strong_jump(stage, side->axis(), face))
          lax_friedrichs(plan_.physics(), sides_.shape(patch), stage, fluxes, side->axis(), face);
      });
    }
  }
};

/// A marked cell takes the first-order flux of the step's first state in every stage. Each stage is
/// then a forward Euler step there, which is admissible even with negative weights.
class StepRepair : public MarkedFaces {
 public:
  using MarkedFaces::MarkedFaces;

  [[nodiscard]] bool keeps_marks() const override { return true; }
  [[nodiscard]] double greatest_cfl() const override { return tuning::repair_cfl; }
  std::int64_t begin_step(const std::function<ConstView()>& start) override {
    const ConstView primitives = start();
    const std::int64_t marked = marks_.mark_all([&](const Patch& patch, const View& troubled) {
      return kernels::find_strong_jumps(patch.tile, primitives.shifted(patch.offset), troubled);
    });
    if (marked > 0) marks_.end_round();
    return marked;
  }
  std::int64_t end_round() override {
    marks_.end_round();
    return marks_.spread();
  }
  std::int64_t mark_failures(std::span<const TileResult> results) override {
    const std::int64_t marked = marks_.mark_all([&](const Patch& patch, const View& troubled) {
      const std::vector<Index>& cells = results[patch.number].failed_cells;
      for (const Index& cell : cells) troubled(0, cell) = 1;
      return !cells.empty();
    });
    return marked > 0 ? marked + end_round() : 0;
  }
  [[nodiscard]] Tests tests(const StagePlan& stage, bool /*retry*/) const override {
    return {.drain = stage.index == 1};
  }
  [[nodiscard]] ConstView state_of(const ConstView& start,
                                   const ConstView& /*stage*/) const override {
    return start;
  }
};

}  // namespace

Storage Repair::storage_for(const Settings& settings) {
  return settings.scheme.step_repair ? Storage::in_place : Storage::separate;
}

std::unique_ptr<Repair> Repair::create(const Plan& plan, const Sides& sides, Marks& marks) {
  if (!plan.run.settings.robustness.repair) return std::make_unique<Repair>();
  if (plan.scheme().step_repair) return std::make_unique<StepRepair>(plan, sides, marks);
  return std::make_unique<StageRepair>(plan, sides, marks);
}

}  // namespace relplasma
