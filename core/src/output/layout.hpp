// The names in a run's folder.
#pragma once

#include "output/files.hpp"

namespace relplasma::layout {

inline const Series snapshots{"snapshots", "snapshot"};
inline const Series checkpoints{"checkpoints", "checkpoint"};
inline constexpr const char* config = "config.ini";
/// Takes the place of config.ini in a folder where the user has a file of that name.
inline constexpr const char* config_aside = "config.resolved.ini";
inline constexpr const char* history = "history.csv";
inline constexpr const char* tracks = "tracks.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* provenance = "provenance.ini";
inline constexpr const char* log = "run.log";
inline constexpr const char* slices = "slices";
inline constexpr const char* probes = "probes";
inline constexpr const char* plots = "plots";
inline constexpr const char* lock = ".lock";

inline Series slice(const std::string& name) { return {Path(slices) / name, "slice"}; }
inline Path probe(const std::string& name) { return Path(probes) / (name + ".csv"); }

/// A series' index for ParaView, and the mesh that goes with it.
inline Path xdmf(const Series& series) { return series.folder.string() + ".xdmf"; }
inline Path xdmf_mesh(const Series& series) { return series.folder.string() + ".xdmf.h5"; }

}  // namespace relplasma::layout
