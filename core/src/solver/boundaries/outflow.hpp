// A side whose ghost cells copy the last cell of the mesh.
#pragma once

#include "solver/boundaries/side.hpp"

namespace relplasma {

class Outflow : public Side {
 public:
  explicit Outflow(const SidePlace& place) : Side(place) {
    traits_ = {.open = true, .copies = true};
  }

  void prepare() override;
  [[nodiscard]] std::string check_start(const ConstView& primitives) const override;
  void fill(const View& primitives, int layer, double time) override;

 private:
  /// On a curved mesh, for each cell along the side: the initial E + v x B through it.
  std::vector<double> static_e_;
};

}  // namespace relplasma
