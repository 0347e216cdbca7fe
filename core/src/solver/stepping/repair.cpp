#include "solver/stepping/repair.hpp"

#include "kernels/fluid/curved_fluids.hpp"
#include "kernels/fluid/troubled.hpp"
#include "kernels/tuning.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

using BothFluxes = std::array<FluidVector, 2>;

// At the speed of light, and for both species: then both masses diffuse alike, which separates no
// charge.
BothFluxes lax_friedrichs(const Physics& physics, const CurvedCells& cells,
                          const ConstView& primitives, int axis, const Index& face) {
  BothFluxes both{};
  const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
  for (const int s : {0, 1}) {
    FluidVector& flux = both[s];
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
    for (int n = 0; n < 5 && cells.is_closed(axis, face); ++n) {
      if (n != 1 + axis) flux[n] = 0;
    }
  }
  return both;
}

void put(const BothFluxes& both, const kernels::FluidFluxes& fluxes, int axis, const Index& face) {
  for (const int s : {0, 1}) {
    for (int n = 0; n < 5; ++n) fluxes[s][axis](n, face) = both[s][n];
  }
}

/// What both repairs work with.
class MarkedFaces : public Repair {
 public:
  MarkedFaces(const Plan& plan, TileTeam& team, const Sides& sides, Marks& marks)
      : plan_(plan), team_(team), sides_(sides), marks_(marks) {}

 protected:
  const Plan& plan_;
  TileTeam& team_;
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
    const CurvedCells cells = sides_.shape(patch);
    const auto mend_face = [&](int axis, const Index& face) {
      put(lax_friedrichs(plan_.physics(), cells, stage, axis, face), fluxes, axis, face);
    };
    marks_.for_each_face(patch, marks_.near(patch), mend_face);
    // Across a strong jump to such ghost cells, the dissipation would pour energy in.
    for (const auto& side : sides_) {
      if (!side->traits().imposed) continue;
      side->for_each_face(patch.tile, [&](const Index& face) {
        if (kernels::is_strong_jump(stage, side->axis(), face)) mend_face(side->axis(), face);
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
  [[nodiscard]] double greatest_cfl() const override { return tuning::repair_cfl / fastest_; }
  std::int64_t begin_step(const std::function<ConstView()>& start) override {
    const ConstView primitives = start_ = start();
    for (auto& faces : faces_) faces.clear();
    fastest_ = 0;
    const std::int64_t marked = marks_.mark_all([&](const Patch& patch, const View& troubled) {
      return kernels::find_strong_jumps(patch.tile, primitives.shifted(patch.offset), troubled);
    });
    if (marked == 0) return 0;
    marks_.end_round();
    take_new_marks();
    return marked;
  }
  std::int64_t end_round() override {
    marks_.end_round();
    const std::int64_t spread = marks_.spread();
    take_new_marks();
    return spread;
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

  void mend(const Patch& patch, const ConstView& /*start*/,
            const kernels::FluidFluxes& fluxes) const override {
    for (const auto& [axis, place, flux] : faces_[patch.number]) {
      const Index face = minus(place, patch.offset);
      if (Box{{0, 0, 0}, patch.tile.faces(axis)}.contains(face)) put(flux, fluxes, axis, face);
    }
  }

 private:
  struct Face {
    int axis;
    Index place;  ///< in the block
    BothFluxes flux;
  };

  void take_new_marks() {
    find_new_fluxes();
    if (!plan_.curved()) {
      fastest_ = 1;
      return;
    }
    const auto [x, y, z] = plan_.sizes.speeds;
    for (const Patch& patch : team_.patches()) {
      const ConstView m = sides_.shape(patch).metric;
      for (const Index& place : marks_.new_near(patch)) {
        const Index cell = minus(place, patch.offset);
        if (!Box{{0, 0, 0}, patch.tile.cells}.contains(cell)) continue;
        double crossings = 0;
        for (int axis = 0; axis < plan_.dimension(); ++axis)
          crossings += m(metric::lapse, cell) / m(metric::width + axis, cell);
        fastest_ = std::max(fastest_, crossings / (x + y + z));
      }
    }
    world::max({&fastest_, 1});
  }

  // They are the same in every stage and every try.
  void find_new_fluxes() {
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      const Timed timed(space, Kernel::repair);
      const CurvedCells cells = sides_.shape(patch);
      marks_.for_each_face(patch, marks_.new_near(patch), [&](int axis, const Index& face) {
        faces_[patch.number].push_back(
            {axis, plus(patch.offset, face),
             lax_friedrichs(plan_.physics(), cells, start_.shifted(patch.offset), axis, face)});
      });
    });
  }

  ConstView start_;
  double fastest_ = 0;  ///< the greatest CFL number of a marked cell, over that of the mesh
  std::vector<std::vector<Face>> faces_{team_.patches().size()};  ///< by tile, the marked ones
};

}  // namespace

Storage Repair::storage_for(const Settings& settings) {
  return settings.scheme.step_repair ? Storage::in_place : Storage::separate;
}

std::unique_ptr<Repair> Repair::create(const Plan& plan, TileTeam& team, const Sides& sides,
                                       Marks& marks) {
  if (!plan.run.settings.robustness.repair) return std::make_unique<Repair>();
  if (plan.scheme().step_repair) return std::make_unique<StepRepair>(plan, team, sides, marks);
  return std::make_unique<StageRepair>(plan, team, sides, marks);
}

}  // namespace relplasma
