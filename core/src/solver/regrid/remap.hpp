// Takes quantities from one mesh to another, along one axis after the other.
#pragma once

#include <deque>

#include "solver/regrid/line_remap.hpp"
#include "solver/regrid/parts.hpp"

namespace relplasma::regridding {

struct Remapped {
  Variable variable{.name = {}, .kind = Variable::Kind::scalar};  ///< for its images
  Limits limits{};
  /// The positive density for each unit of which it is given; null for the volume.
  const Remapped* carrier = nullptr;
  /// Its values this many cells from a body, or nearer, are replaced by those from farther out.
  int hidden = -1;
  Values values{};
};

class Remap {
 public:
  Remap(const Parts& from, const Parts& to);

  /// Gives it zeros on the old mesh. A carrier must come before what it carries.
  Remapped& add(Remapped quantity);
  /// Replaces all values with those on the new mesh.
  void run();

 private:
  void fill_body(int margin);
  [[nodiscard]] LineRemap line_along(int axis) const;
  [[nodiscard]] Oddness oddness(const Remapped& quantity, int axis) const;
  void sweep(int axis, const LineRemap& line);

  Parts from_, to_;
  Box box_;                          ///< of the values as they are
  std::deque<Remapped> quantities_;  ///< the first is the volume
};

}  // namespace relplasma::regridding
