// The state of the old mesh, as the quantities that are remapped.
#pragma once

#include <map>
#include <string>

#include "solver/mesh/two_fluids.hpp"
#include "solver/regrid/remap.hpp"

namespace relplasma::regridding {

/// What the field of a cell needs of the fluids, by Gauss's and Ampere's laws. `fixed_charge` may
/// have no data.
Carried needed_by_field(const Parts& parts, const ConstView& primitives,
                        const ConstView& fixed_charge, const Index& cell);

/// The fixed charge that the config declares.
double declared_charge(const Parts& parts, const Index& cell);

/// The functions take the place of a cell of the new mesh.
class Transfer {
 public:
  Transfer(const Parts& from, const Parts& to, const ConstView& conserved,
           const ConstView& primitives, const ConstView& fixed_charge);

  /// Its B lacks the background field.
  [[nodiscard]] State state(std::size_t n) const;
  /// A species' energy, and the range of its old pressures nearby.
  struct Energy {
    double density, least_pressure, greatest_pressure;
  };
  [[nodiscard]] Energy energy(int species, std::size_t n) const {
    const OneSpecies& own = species_[species];
    return {own.energy->values[n], own.least_pressure->values[n], own.greatest_pressure->values[n]};
  }
  /// E + v x B
  [[nodiscard]] Vec3 non_ideal_field(std::size_t n) const { return at(non_ideal_, n); }
  /// The old fluids' charge and current, and their excess over what the old field needed.
  [[nodiscard]] Carried carried(std::size_t n) const {
    return {charge_->values[n], at(current_, n)};
  }
  [[nodiscard]] Carried excess(std::size_t n) const {
    return {excess_charge_->values[n], at(excess_current_, n)};
  }
  /// The fixed charge beyond the declared one.
  [[nodiscard]] double adopted_charge(std::size_t n) const { return adopted_->values[n]; }
  /// One of the variables after E, or a tracer, by its name in a checkpoint. Null if there is none,
  /// and for the absorbed B, which is made anew.
  [[nodiscard]] const Values* other(const std::string& name) const;

 private:
  using Vector = std::array<Remapped*, 3>;
  struct OneSpecies {
    Remapped *mass, *pressure, *inertia, *energy, *least_pressure, *greatest_pressure;
    Vector u;
  };

  static Vec3 at(const Vector& vector, std::size_t n) {
    return {vector[0]->values[n], vector[1]->values[n], vector[2]->values[n]};
  }
  Vector add_vector(Remapped like, Variable::Kind kind = Variable::Kind::vector);
  void add_fluids(const Parts& from, const ConstView& primitives);
  void add_fields(const Parts& from, const ConstView& primitives, const ConstView& fixed_charge);
  void add_others(const Parts& from, const ConstView& conserved);

  Remap remap_;
  std::array<OneSpecies, 2> species_{};
  Vector b_{}, e_{}, non_ideal_{}, current_{}, excess_current_{};
  Remapped *charge_ = nullptr, *excess_charge_ = nullptr, *adopted_ = nullptr;
  std::map<std::string, const Remapped*> others_;
};

}  // namespace relplasma::regridding
