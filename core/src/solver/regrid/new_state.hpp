// Makes the remapped quantities into a state that obeys the constraints of the new mesh.
#pragma once

#include "solver/body/body.hpp"
#include "solver/regrid/projection.hpp"
#include "solver/regrid/transfer.hpp"
#include "solver/stepping/stepper.hpp"

namespace relplasma::regridding {

class NewState {
 public:
  /// The stepper has its clock, and its variables after E. `fixed_charge` may have no data.
  NewState(const Parts& parts, const Transfer& transfer, Stepper& stepper, const Body& body,
           const ConstView& fixed_charge);

  /// Gives the stepper its fluids and fields, and returns warnings. `exact_gauss_law` is for a
  /// scheme that keeps that law on the vertices.
  std::vector<std::string> build(bool exact_gauss_law);

 private:
  /// A cell's width in skin depths, squared. Above 1 the plasma follows the field within a step.
  [[nodiscard]] double stiffness(const Index& cell, const State& state) const;
  /// Returns the primitives, with ghost cells.
  ConstView store();
  /// The charge and the current that the fluids of a cell lack.
  [[nodiscard]] Carried lack(const ConstView& primitives, const Index& cell, std::size_t n) const;
  [[nodiscard]] Values needless_charge() const;

  void make_ideal();
  void clean_b();
  void renew_absorbed_field();
  Projection::Result without_divergence(int field, const Values& ease);
  void fit_e_to_charge();
  void fit_fluids_to_field();
  void clean_e();
  /// E follows, so that it stays ideal.
  void change_b(std::size_t n, const Vec3& change);
  void change_e(const Projection::Result& result);
  void warn_of_shortfall(const Values& shares, const char* what);

  Parts parts_;
  const Physics& physics_;
  const Transfer& transfer_;
  Stepper& stepper_;
  const Body& body_;
  ConstView fixed_charge_;
  std::vector<State> states_;
  Values stiffness_;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma::regridding
