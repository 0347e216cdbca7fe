// The table of a run's variables: what each is called, and how it looks in a mirror.
#pragma once

#include <string>
#include <vector>

namespace relplasma {

struct Variable {
  enum class Kind { scalar, pseudoscalar, vector, axial_vector };

  std::string name;  ///< in a checkpoint
  Kind kind;
  int component = 0;
  bool electromagnetic = false;  ///< it changes sign with all charges
  bool stored = true;            ///< from step to step, and with ghost cells

  [[nodiscard]] bool is_vector() const {
    return kind == Kind::vector || kind == Kind::axial_vector;
  }

  /// These say whether its sign is reversed in the image beyond a side that `axis` crosses.
  [[nodiscard]] bool odd_in_mirror(int axis) const {
    const bool handed = kind == Kind::pseudoscalar || kind == Kind::axial_vector;
    return handed != (is_vector() && component == axis);
  }
  /// The image in a conductor has the opposite charges.
  [[nodiscard]] bool odd_in_conductor(int axis) const {
    return odd_in_mirror(axis) != electromagnetic;
  }
  /// Half a turn about an axis of symmetry, around which the third component runs.
  [[nodiscard]] bool odd_across_axis(int axis) const {
    return is_vector() && (component == axis || component == 2);
  }
};

using Variables = std::vector<Variable>;

}  // namespace relplasma
