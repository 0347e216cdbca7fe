// All sides of the box, and with the halo all ghost cells.
#pragma once

#include <vector>

#include "solver/boundaries/side.hpp"

namespace relplasma {

/// Every rank must make the same calls to the functions that are not const.
class Sides {
 public:
  /// Does not communicate.
  Sides(const Plan& plan, TileTeam& team, const MetricArrays& metrics, Halo& halo);

  /// Once, before any ghost cell is filled.
  void prepare();
  /// Throws InputError for a start that a side can't serve, and returns the sides' warnings.
  std::vector<std::string> check_start(const ConstView& primitives);

  /// All ghost cells of the whole state's primitives. The team holds a plugin's exception.
  void fill(const View& primitives, double time);
  /// Those of one variable that is a fixed density.
  void fill_scalar(const View& array);

  /// These call the function of that name of each side.
  void close(const Tile& tile, const kernels::FluidFluxes& fluxes) const;
  void continue_charge(const kernels::ChargeFluxTask& task) const;
  void limit(const Tile& tile, const kernels::FluidFluxes& fluxes) const;
  void return_field_energy(const TileField& field, const View& rate) const;

  [[nodiscard]] auto begin() const { return sides_.begin(); }
  [[nodiscard]] auto end() const { return sides_.end(); }

  /// A patch's cells, with what the kernels need to know of the sides.
  [[nodiscard]] CurvedCells shape(const Patch& patch) const;

 private:
  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  Halo& halo_;
  std::vector<std::unique_ptr<Side>> sides_;
  std::array<std::array<Side*, 2>, 3> by_place_{};
  std::array<std::array<bool, 2>, 3> closed_{};
  std::array<bool, 3> conducts_{};  ///< whether a side that an axis crosses does
};

}  // namespace relplasma
