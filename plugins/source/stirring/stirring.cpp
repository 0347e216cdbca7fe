// Drives turbulence with a random solenoidal acceleration. It is a function of the seed, the
// position and the time alone, so a checkpoint needs to hold nothing of it.
#include <memory>
#include <mutex>

#include "modes.hpp"
#include "relplasma/plain_source.hpp"

namespace {

using namespace stirring;

class Stirring : public Source {
 public:
  explicit Stirring(Parameters& parameters)
      : strength_(parameters.real("acceleration", 0.1,
                                  "Root mean square of the acceleration, over space and time",
                                  Range::at_least(0))),
        lowest_(parameters.real("k_min", 1,
                                "Lowest wave number, in waves per longest side of the box",
                                Range::at_least(0))),
        highest_(parameters.real("k_max", 2, "Highest wave number, likewise", Range::above(0))),
        duration_(parameters.real("correlation_time", 1, "Time over which the pattern is renewed",
                                  Range::above(0))),
        seed_(parameters.integer("seed", 1, "Chooses the random numbers")),
        in_plane_(
            parameters.flag("in_plane", false, "Leave out the acceleration along z; for 2-D")),
        acts_on_(declare_species(parameters)) {}

  void prepare(const Setup& setup) override {
    const Mesh& mesh = setup.mesh;
    physics_ = setup.physics;
    if (in_plane_ && mesh.dimension != 2) throw InputError("stirring.in_plane needs a 2-D mesh");
    if (std::max(std::abs(setup.start_time), std::abs(setup.end_time)) > 1e12 * duration_) {
      throw InputError("stirring.correlation_time is below 1e-12 of the run's time");
    }
    double longest = 0;
    for (int a = 0; a < mesh.dimension; ++a) longest = std::max(longest, mesh.length(a));
    double candidates = 1;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const double waves = std::floor(highest_ * mesh.length(axis) / longest * (1 + 1e-12));
      if (2 * waves >= mesh.cells[axis]) {
        throw InputError("stirring.k_max is too high: its waves need more than two cells each");
      }
      most_[axis] = static_cast<int>(waves);
      candidates *= 2 * waves + 1;
    }
    if (candidates > 1e5) {
      throw InputError("stirring.k_max is too high: the limit is 100,000 wave vectors up to it");
    }
    modes_ = modes_in_band(mesh, most_, longest, lowest_, highest_, in_plane_);
    if (modes_.empty()) {
      throw InputError("no wave that fits the box lies between stirring.k_min and stirring.k_max");
    }
  }

  void rates(const SourceTask& task) const override {
    visit(task.tile, task.primitives, task.time,
          [&](const Index& at, int s, const Fluid&, const FluidVector& given) {
            for (int n = 0; n < 5; ++n) task.rates(slot::fluid(s) + n, at) = given[n];
          });
  }

  [[nodiscard]] double fastest_rate(const Tile& tile, const ConstView& primitives,
                                    double time) const override {
    double fastest = 1 / duration_;
    visit(tile, primitives, time,
          [&](const Index&, int s, const Fluid& fluid, const FluidVector& given) {
            fastest = std::max(fastest, relative_rate(fluid, physics_.species(s).gamma, given));
          });
    return fastest;
  }

 private:
  using Amplitudes = std::shared_ptr<const std::vector<Amplitude>>;

  // All tiles of a stage ask for one time.
  Amplitudes amplitudes_at(double time) const {
    const std::lock_guard lock(mutex_);
    if (!latest_ || latest_time_ != time) {
      latest_ =
          std::make_shared<std::vector<Amplitude>>(amplitudes(modes_, seed_, time / duration_));
      latest_time_ = time;
    }
    return latest_;
  }

  // exp(i k x) at the tile's cells along an axis, for each number of waves from 0 on.
  [[nodiscard]] std::vector<std::complex<double>> phases(const Tile& tile, int axis) const {
    std::vector<std::complex<double>> table;
    for (int cell = tile.first[axis]; cell < tile.first[axis] + tile.cells[axis]; ++cell) {
      const Mesh& mesh = tile.mesh;
      const double along =
          mesh.grid == nullptr
              ? (cell + 0.5) / mesh.cells[axis]
              : (mesh.coordinate(axis, cell + 0.5) - mesh.lower[axis]) / mesh.length(axis);
      const auto one = std::polar(1.0, 2 * pi * along);
      table.emplace_back(1);
      for (int waves = 1; waves <= most_[axis]; ++waves) table.push_back(table.back() * one);
    }
    return table;
  }

  // The sums over y and z are done once for a row, which leaves a cell a few terms.
  template <class Use>
  void visit(const Tile& tile, const ConstView& primitives, double time, const Use& use) const {
    const Amplitudes now = amplitudes_at(time);
    const std::array tables{phases(tile, 0), phases(tile, 1), phases(tile, 2)};
    const auto phase = [&](int axis, const Index& at, int waves) {
      const auto value = tables[axis][at[axis] * (most_[axis] + 1) + std::abs(waves)];
      return waves < 0 ? std::conj(value) : value;
    };
    std::vector<Amplitude> row;
    for_each_cell(tile, [&](const Index& at) {
      if (at[0] == 0) {
        row.assign(most_[0] + 1, {});
        for (std::size_t m = 0; m < modes_.size(); ++m) {
          const Index& waves = modes_[m].waves;
          const auto across = strength_ * phase(1, at, waves[1]) * phase(2, at, waves[2]);
          for (int axis = 0; axis < 3; ++axis) row[waves[0]][axis] += across * (*now)[m][axis];
        }
      }
      Vec3 acceleration;
      for (int waves = 0; waves <= most_[0]; ++waves) {
        const auto along = phase(0, at, waves);
        for (int axis = 0; axis < 3; ++axis)
          acceleration[axis] += (row[waves][axis] * along).real();
      }
      for (const int s : {0, 1}) {
        if (!acts_on_[s]) continue;
        const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), at);
        use(at, s, fluid, accelerate(fluid, acceleration));
      }
    });
  }

  double strength_;
  double lowest_;
  double highest_;
  double duration_;
  int seed_;
  bool in_plane_;
  std::array<bool, 2> acts_on_;

  Physics physics_;
  Index most_{};
  std::vector<Mode> modes_;

  mutable std::mutex mutex_;
  mutable Amplitudes latest_;
  mutable double latest_time_ = 0;
};

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(Stirring, "stirring", "Random solenoidal driving in a band of wave numbers");
