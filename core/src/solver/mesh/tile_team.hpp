// The threads of a rank, working through its tiles, each with its own scratch space.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <exception>
#include <vector>

#include "kernels/combine.hpp"
#include "kernels/faces.hpp"
#include "solver/mesh/cover.hpp"
#include "solver/plan/plan.hpp"

namespace relplasma {

enum class Kernel {
  fluid_flux,
  maxwell,
  combine,
  source,
  implicit,
  recovery,
  repair,
  halo,
  history,
  charge_flux,
  totals,
  tracers,
  body,
  particles
};
inline constexpr std::array kernel_names{
    "fluid_flux", "maxwell", "combine",     "source", "implicit", "recovery", "repair",
    "halo",       "history", "charge_flux", "totals", "tracers",  "body",     "particles"};

/// A tile, and where it lies in this rank's arrays.
struct Patch {
  Tile tile;
  Index offset;
  Index next_offset;  ///< of the tile that the thread will most likely take next
  int number;

  /// A box of its cells.
  [[nodiscard]] Patch part(const Index& begin, const Index& end) const {
    return {{tile.mesh, tile.in_mesh(begin), minus(end, begin)},
            plus(offset, begin),
            next_offset,
            number};
  }
};

/// One thread's arrays.
struct alignas(64) Workspace {
  // The size of a tile with its ghost cells.
  Field tile_storage;
  kernels::FluidFluxes flux;         ///< of the stage
  kernels::FluidFluxes costly_flux;  ///< the plugin's, under scheme.flux_once
  kernels::FaceFluxes debt_flux;
  View field_rates;   ///< indexed by slot
  View field_totals;  ///< on a curved mesh, the field's part of the rates of the totals
  View scratch;       ///< holds nothing from one call to the next
  View excess;        ///< the flux current beyond the cell's
  View drift;         ///< the rates by the drift of the Gauss error, indexed by slot
  View plasma;        ///< as in MaxwellTask
  View resistivity;
  View troubled;  ///< the cells to be marked; all zero between tiles

  // The size of TileTeam::rows() rows. All but the last two are indexed by slot.
  Field row_storage;
  View transport;     ///< the rates of the fluids and of the totals
  View held;          ///< the part of those that scheme.flux_once holds fixed
  View outside;       ///< the rates by all source plugins, where those are needed apart
  View one_source;    ///< what one of them gives
  View input_source;  ///< S of the stage before
  View forcing;
  View start;     ///< the state before the stage's solve
  View solved;    ///< tau S, by that solve
  View solution;  ///< the primitives, where a solve ends the step
  View repaired;  ///< the primitives that forces see; then 1 in marked cells
  View opened;    ///< the four totals of the step's first state
  View failed;    ///< the cells without a solution; all zero between rows

  Cover near_marks;  ///< the cells that new marks touch
  std::vector<kernels::Sum> sums;
  std::vector<const double*> upcoming;

  bool profiling = false;
  std::array<double, kernel_names.size()> seconds{};
};

/// Adds the time until its end to a kernel's account, if the workspace is being profiled.
class Timed {
 public:
  Timed(Workspace& space, Kernel kernel)
      : account_(space.profiling ? &space.seconds[static_cast<int>(kernel)] : nullptr),
        start_(space.profiling ? Clock::now() : Clock::time_point{}) {}
  ~Timed() {
    if (account_ != nullptr)
      *account_ += std::chrono::duration<double>(Clock::now() - start_).count();
  }
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  using Clock = std::chrono::steady_clock;
  double* account_;
  Clock::time_point start_;
};

class TileTeam {
 public:
  TileTeam(const Plan& plan, int threads);

  /// The tiles don't depend on the number of threads, so neither do sums taken in their order.
  [[nodiscard]] const std::vector<Patch>& patches() const { return patches_; }
  [[nodiscard]] std::vector<Workspace>& workspaces() { return spaces_; }

  /// How many rows of a tile go from their rates to their solve together, and so stay in cache.
  [[nodiscard]] int rows() const { return rows_; }

  /// Calls `work(n, workspace)` for each n below `count`. An exception is held for rethrow().
  template <class Work>
  void for_each(int count, const Work& work) {
    run(count, &work, [](const void* self, int n, Workspace& space) {
      (*static_cast<const Work*>(self))(n, space);
    });
  }

  template <class Work>
  void for_each_patch(const Work& work) {
    for_each(static_cast<int>(patches_.size()),
             [&](int n, Workspace& space) { work(patches_[n], space); });
  }

  [[nodiscard]] bool holds_error() const { return error_ != nullptr; }
  /// If any rank holds an exception, all throw it. Every rank must call it.
  void rethrow();

 private:
  // Not a std::function, which could allocate at every sweep.
  void run(int count, const void* work, void (*call)(const void*, int, Workspace&));

  struct alignas(64) Cursor {
    std::atomic<int> next;
  };

  std::vector<Cursor> cursors_;
  std::vector<Patch> patches_;
  std::vector<Workspace> spaces_;
  std::exception_ptr error_;
  int error_item_ = 0;
  int rows_ = 1;
};

/// Calls `visit(cell)` on the team's threads. The team holds an exception.
template <class Visit>
void for_each_in_box(TileTeam& team, const Box& box, const Visit& visit) {
  const int last = box.end[2] - box.begin[2] > 1 ? 2 : box.end[1] - box.begin[1] > 1 ? 1 : 0;
  team.for_each(box.end[last] - box.begin[last], [&](int n, Workspace&) {
    Box layer = box;
    layer.end[last] = (layer.begin[last] += n) + 1;
    for_each_index(layer.begin, layer.end, visit);
  });
}

}  // namespace relplasma
