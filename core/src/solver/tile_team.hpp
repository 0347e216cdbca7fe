// The threads of a rank, working through its tiles, each with its own scratch space.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <exception>
#include <vector>

#include "kernels/combine.hpp"
#include "kernels/transport.hpp"
#include "solver/plan.hpp"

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
  totals
};
inline constexpr std::array kernel_names{"fluid_flux", "maxwell",     "combine", "source",
                                         "implicit",   "recovery",    "repair",  "halo",
                                         "history",    "charge_flux", "totals"};

/// A tile, and where it lies in this rank's arrays.
struct Patch {
  Tile tile;
  Index offset;
  Index next_offset;  ///< of the tile that the thread will most likely take next
  int number;
};

/// One thread's arrays, each the size of a tile with its ghost cells.
struct alignas(64) Workspace {
  Field storage;
  View start;     ///< the whole state before a stage's solve
  View rates;     ///< the whole state's explicit rates
  View solution;  ///< the whole state's primitives, where a solve ends the step
  /// By species. In a fused sweep both, and field_rates, share their memory.
  std::array<kernels::FaceFluxes, 2> flux;
  kernels::FaceFluxes field_flux;  ///< of the debt
  View field_totals;
  View field_rates;
  View totals;  ///< four variables
  View resistivity;
  View plugin;
  View excess;    ///< the flux current beyond the cell's
  View plasma;    ///< charge and stiffness
  View troubled;  ///< all zero between tiles
  std::vector<kernels::Sum> sums;
  std::vector<kernels::JointSum> joint_sums;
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
};

}  // namespace relplasma
