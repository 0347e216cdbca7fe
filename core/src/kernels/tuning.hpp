// The scheme's constants that were found by trial. Each names a test that fails without it.
#pragma once

#include <numbers>

namespace relplasma::tuning {

// The charge flux.

/// The diffusion of the Gauss error, in cells. At 1/4 the held flux is unstable at CFL 1.
/// See test_states_that_the_long_scan_has_found.
inline constexpr double gauss_diffusion = 0.2;
/// Fluids are left alone in cells whose width in skin depths, to the fourth, is under this.
/// See test_radial_fields_pass_an_open_boundary.
inline constexpr double least_coupling = 1e-6;

// Cells that get the first-order flux from the start of a step.

/// See test_a_shock_into_cold_gas_overshoots_little.
inline constexpr double strong_pressure_ratio = 100;
/// exp(2 acosh(1.5)), for a relative Lorentz factor of 1.5.
/// See test_the_papers_scheme_is_right_or_names_the_cure.
inline constexpr double strong_doppler_ratio = 6.854101966249685;
/// The greatest CFL number of a marked cell. At 1 its new state would depend on its neighbours
/// alone, and a checkerboard would last for ever.
/// See test_a_point_explosion_leaves_no_checkerboard.
inline constexpr double repair_cfl = 0.8;
/// B^2 over the fluids' energy, from which on a marked cell that fails may forget its earlier
/// stages, and so spare the step a retry. See test_a_star_spins_up_without_a_retry.
inline constexpr double dominant_field = 100;
/// In a step below this share of the mesh's, one fluid alone may do so. Otherwise the electrons of
/// a hydrogen wind could keep a run crawling. At full steps it made the errors of shock tubes up to
/// ten times greater than retries do. See the hydrogen star in validate_bodies.py.
inline constexpr double short_step = 0.15;
/// After a retry the step grows back slowly, as the next would most likely fail too.
/// See the shock tubes with unequal masses in test_stress.py.
inline constexpr double step_regrowth = 1.05;

// Faces that get the costly flux in every stage.

/// Of a density or a pressure; without it contacts and strong shocks overshoot.
/// See test_a_steep_contact_undershoots_little.
inline constexpr double steep_ratio = std::numbers::e;
/// Of the four-velocity; without it the edge of a fast stream overshoots its Lorentz factor.
/// See test_four_quadrants_do_not_overshoot.
inline constexpr double steep_jump = 0.5;
/// The independent implementation lacks that rule, and its five steps of this gas reach 0.501. The
/// value above stays so that released runs keep their numbers. See test_gas.py.
inline constexpr double steep_jump_of_other_gas = 0.55;
/// u^2 times the lapse's relative change across a face, in a fall with u > 1.
/// See test_a_cool_inflow_reaches_the_horizon_smoothly.
inline constexpr double steep_fall = 0.01;
/// See test_a_hot_sphere_stays_at_rest_at_the_greatest_step.
inline constexpr int rough_faces_at_axis = 3;

/// A fast plasma near resonance: one whose oscillation the step resolves or half resolves. Some
/// terms of the scheme would feed that oscillation, each in a window of its own.
struct Resonance {
  /// The window is shut at `from`, and open at `to`.
  struct Edge {
    double from;
    double to;
  };
  Edge speed;   ///< in the slower species' Lorentz factor Gamma
  Edge slower;  ///< in the phase omega dt / Gamma
  Edge faster;
};
/// The held flux lags behind the oscillation.
/// See test_states_that_the_long_scan_has_found.
inline constexpr Resonance held_flux{{1.5, 1.5}, {0.25, 0.25}, {1, 1}};
/// The force on the Gauss error drives it.
/// See test_a_fast_wind_stays_uniform.
inline constexpr Resonance gauss_force{{2, 3}, {0, 0}, {2, 1}};
/// So does the drift of that error.
/// See test_flows_that_the_long_scan_has_found.
inline constexpr Resonance gauss_drift{{3, 5}, {0.25, 0.5}, {2, 1.4}};
/// But not if friction takes this share of the current in a step.
/// See test_flows_that_the_long_scan_has_found.
inline constexpr double damped_resonance = 0.1;
/// Damping B alone beside an axis is no damping in the plasma's frame. It is open from u = 1/2 on.
/// See test_a_cool_stream_with_a_resolved_skin_depth_is_stable_along_an_axis.
inline constexpr Resonance axis_damping{{1, 1.118}, {0, 0}, {2, 1}};

/// A cell's heat is not shared if a source changes its mass or its adiabat by this share in a step.
/// See test_a_flood_of_pairs_is_not_taken_for_heat.
inline constexpr double flooding = 0.1;

// Boundaries.

/// The force on the Gauss error fades beside a wall in cells under this many ion skin depths wide.
/// See test_magnetised_hydrogen_flows_quietly_along_a_wall.
inline constexpr double wall_skin_depths = 3;
/// An E holds a charged plasma off a wall if its Debye length is under this many cells.
/// See test_a_wall_leaves_a_plasma_alone_that_an_electric_field_holds_up.
inline constexpr double screening_cells = 32;
/// The error in div B drifts with the plasma in this many cells beside an open side.
/// See test_a_constant_drag_does_not_turn_div_b_into_a_field.
inline constexpr int drift_depth = 8;
/// Light falls by this many e-folds on its way through an absorbing layer, and again on its return.
/// See test_a_layer_sends_little_back.
inline constexpr double layer_depth = 5;
/// The share of a smooth field that may drift through an axis while light crosses a cell.
/// See test_a_field_diffuses_in_its_bessel_mode.
inline constexpr double axis_drift = 1e-5;

}  // namespace relplasma::tuning
