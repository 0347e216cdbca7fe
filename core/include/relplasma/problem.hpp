// The interface of a problem: its defaults and its state at a point.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// Config values by "section.key", written as in a config file.
using Defaults = std::map<std::string, std::string>;

class RELPLASMA_API Problem : public Plugin {
 public:
  static constexpr const char* kind = "problem";

  /// What the config may leave out. Defaults for axes beyond the run's dimension are dropped, and
  /// one number for mesh.lower or mesh.upper serves every axis.
  [[nodiscard]] virtual Defaults defaults() const = 0;

  [[nodiscard]] virtual State initial_state(const Vec3& position) const = 0;

  /// Its discrete curl is added to the initial B, and has no discrete divergence.
  [[nodiscard]] virtual std::optional<Vec3> vector_potential(const Vec3& /*position*/) const {
    return std::nullopt;
  }

  /// What `relplasma converge` measures against.
  [[nodiscard]] virtual std::optional<State> exact_solution(const Vec3& /*position*/,
                                                            double /*time*/) const {
    return std::nullopt;
  }

  /// The state of a ghost cell beyond a boundary of kind `problem`; `inside` is the nearest cell
  /// of the mesh. By default the initial state, with the curl of the vector potential, is held.
  /// An absorbing layer relaxes to this state too; there `inside` is the layer's own cell.
  [[nodiscard]] virtual std::optional<State> boundary_state(const Vec3& /*position*/,
                                                            double /*time*/,
                                                            const State& /*inside*/) const {
    return std::nullopt;
  }

  [[nodiscard]] virtual bool has_forcing() const { return false; }

  /// Sets the forcing of the conserved variables, indexed by `slot`. `rates` starts as zeros.
  virtual void forcing(const Tile& /*tile*/, double /*time*/, const View& /*rates*/) const {}

  /// Whether resistivity() takes the place of physics.resistivity. Asked before prepare().
  [[nodiscard]] virtual bool has_resistivity() const { return false; }

  /// At least 0. `current` is the size of the current density in the cell.
  [[nodiscard]] virtual double resistivity(const Vec3& /*position*/, double /*time*/,
                                           double /*current*/) const {
    return 0;
  }

  /// For a state that comes from a file: called once after prepare(), with the cells that this
  /// process holds. It is then asked only about those and about `margin` cells around them, which
  /// continue on the far side of a periodic boundary. Throw InputError to refuse the data.
  virtual void load_block(const Tile& /*block*/, int /*margin*/) {}

  /// The names of the problem's own columns in history.csv.
  [[nodiscard]] virtual std::vector<std::string> history_columns() const { return {}; }

  /// Adds the tile's share to each column; the history holds the sum over all tiles.
  /// `primitives` has one layer of ghost cells, and state_at() reads it.
  virtual void add_history(const Tile& /*tile*/, const ConstView& /*primitives*/, double /*time*/,
                           std::span<double> /*columns*/) const {}

  /// For a column that is no sum, such as a ratio: add_history() gets this many further places,
  /// and finish_history() turns the sums over the whole mesh into the columns.
  [[nodiscard]] virtual int extra_sums() const { return 0; }
  virtual void finish_history(std::span<double> /*sums*/) const {}

  /// The problem's own tracers, without "tracer_". Asked before prepare().
  [[nodiscard]] virtual std::vector<std::string> tracer_names() const { return {}; }

  /// The value of one of those at the start. It is also that in the mass which a source adds, or
  /// which enters from a position just outside the mesh, unless [tracers] has a formula for it.
  [[nodiscard]] virtual double tracer_value(int /*tracer*/, const Vec3& /*position*/,
                                            double /*time*/) const {
    return 0;
  }

  /// If there are any, they take the place of initial_state(); see relplasma/one_fluid.hpp.
  class OneFluidStates;
  [[nodiscard]] virtual const OneFluidStates* one_fluid_states() const { return nullptr; }

  /// Whether a boundary of kind `problem` is a mirror at this point on it, as around a nozzle.
  [[nodiscard]] virtual bool boundary_reflects(const Vec3& /*position*/) const { return false; }

  /// A conductor in the mesh, and a vector potential that moves with it; see relplasma/body.hpp.
  /// The first is asked before prepare().
  class ConductingBody;
  class MovingPotential;
  [[nodiscard]] virtual const ConductingBody* conducting_body() const { return nullptr; }
  [[nodiscard]] virtual const MovingPotential* moving_potential() const { return nullptr; }
};

}  // namespace relplasma
