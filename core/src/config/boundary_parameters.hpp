// The section [boundary].
#pragma once

#include "config/section.hpp"
#include "config/settings.hpp"

namespace relplasma {

inline constexpr std::array<const char*, 3> axis_names = {"x", "y", "z"};

/// Of two entries that may be null, the one from the later layer; `first` within one layer.
inline const Entry* later(const Entry* first, const Entry* second) {
  return first == nullptr || (second != nullptr && second->layer > first->layer) ? second : first;
}

/// The kinds that are no plugins, in the order of Boundary.
const std::vector<std::string>& core_boundary_names();

/// The entry that gives a side its kind, or null.
const Entry* boundary_entry(Config& config, int axis, int side);

Folds folds_of(const Boundaries& boundaries);

/// The kinds decide how the maps go on beyond the box, and the rest needs the cells.
class BoundaryReader {
 public:
  BoundaryReader(Config& config, const std::vector<std::string>& plugins);

  void read_kinds(const Geometry* geometry, Settings& settings);
  void read_details(Settings& settings);

 private:
  void check_extent(const Geometry& geometry, const Mesh& box);
  [[nodiscard]] std::string name_of(const Geometry* geometry, const Mesh& mesh, int axis,
                                    int side) const;

  Config& config_;
  Section section_;
  std::vector<std::string> names_;
  std::array<std::array<const Entry*, 2>, 3> given_{};
  const Entry* width_;
  const Entry* spin_;
};

}  // namespace relplasma
