// The checked values of [output], [slices] and [probes].
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "relplasma/mesh.hpp"
#include "relplasma/parameters.hpp"

namespace relplasma {

/// One array of the output: a scalar record, or a component of a vector record.
struct OutputField {
  enum class Kind { primitive, lorentz, velocity, current, charge, gauss_error, body, quantity };

  std::string record;
  int axis = -1;  ///< of a component
  Kind kind = Kind::primitive;
  int slot = 0;  ///< of the record's first primitive variable; or a quantity's column

  /// "rho_ion" or "B/x".
  [[nodiscard]] std::string name() const { return axis < 0 ? record : record + "/" + "xyz"[axis]; }
  bool operator==(const OutputField&) const = default;
};

/// A user's own value in each cell: a scalar or a component of a plugin's, or a formula.
struct QuantityColumn {
  std::string record;
  int axis = -1;
  int plugin = -1;    ///< its place in the case
  Formula formula{};  ///< in the plasma's variables, and then in the columns before this one

  /// As formulas name it: "e_comoving_x".
  [[nodiscard]] std::string variable() const {
    return axis < 0 ? record : record + "_" + "xyz"[axis];
  }
};

/// When samples fall due. They never change the steps.
struct Cadence {
  std::int64_t every = 1;
  double interval = 0;  ///< above 0, it takes the place of `every`
};

/// By axis, the index of the one layer of cells that is kept; all of them where there is none.
using Cuts = std::array<std::optional<int>, 3>;

struct SliceSettings {
  std::string name;
  Cuts cuts;
};

struct ProbeSettings {
  std::string name;
  Index cell{0, 0, 0};
};

template <class Place>
struct Samples {
  Cadence cadence;
  std::vector<OutputField> fields;
  std::vector<Place> places;
};

struct OutputSettings {
  std::filesystem::path directory;
  double interval = 0;
  std::int64_t history_every = 20;
  double checkpoint_interval = 0;          ///< simulated time; 0: no limit
  double checkpoint_wall_interval = 3600;  ///< seconds; 0: no limit

  std::vector<QuantityColumn> quantities;  ///< the plugins' come first
  std::vector<OutputField> integrals;
  std::vector<OutputField> fields;
  bool single_precision = false;
  bool compressed = false;
  Samples<SliceSettings> slices;
  Samples<ProbeSettings> probes;
};

/// The default of a snapshot in double precision.
std::vector<OutputField> default_fields();

/// Makes snapshots and slices say which cells a conducting body fills.
void add_body_record(OutputSettings& output);

/// Whether a key, as "section.name", gives the place of a slice or a probe.
bool places_a_sample(const std::string& key);

}  // namespace relplasma
