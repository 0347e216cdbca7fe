// The names in a run's folder.
#pragma once

#include "output/files.hpp"

namespace relplasma::layout {

inline constexpr Series snapshots{"snapshots", "snapshot"};
inline constexpr Series checkpoints{"checkpoints", "checkpoint"};
inline constexpr const char* config = "config.ini";
/// Takes the place of config.ini in a folder where the user has a file of that name.
inline constexpr const char* config_aside = "config.resolved.ini";
inline constexpr const char* history = "history.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* log = "run.log";
inline constexpr const char* xdmf = "snapshots.xdmf";
inline constexpr const char* xdmf_mesh = "snapshots.xdmf.h5";
inline constexpr const char* plots = "plots";
inline constexpr const char* lock = ".lock";

}  // namespace relplasma::layout
