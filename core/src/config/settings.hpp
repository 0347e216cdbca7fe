// The checked values of the core's own config sections.
#pragma once

#include <cstdint>
#include <filesystem>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// The current in Ampere's law: the cell's own, or the one that the mass fluxes carry.
enum class Current { cell, flux };

struct Settings {
  Mesh mesh;
  Boundaries boundaries{};
  Physics physics;
  Current current = Current::cell;

  struct Time {
    double start = 0;
    double end = 1;
    double cfl = 0;               ///< the integrator's default where the config has none
    std::int64_t max_steps = -1;  ///< negative: no limit
    double wall_limit = 0;        ///< seconds; 0: no limit
  } time;

  struct Robustness {
    bool repair = true;    ///< the first-order flux on troubled cells
    int max_retries = 12;  ///< how often one step may be halved
  } robustness;

  struct Output {
    std::filesystem::path directory;
    double interval = 0;
    std::int64_t history_every = 20;
    double checkpoint_interval = 0;          ///< simulated time; 0: no limit
    double checkpoint_wall_interval = 3600;  ///< seconds; 0: no limit
  } output;
};

}  // namespace relplasma
