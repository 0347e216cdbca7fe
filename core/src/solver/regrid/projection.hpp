// The change of least energy that gives a field another divergence, as the Maxwell scheme takes it:
// at the centres by its stencil, or else on the vertices.
#pragma once

#include <functional>

#include "solver/regrid/parts.hpp"

namespace relplasma::regridding {

/// The divergence is left free where it reads the ghost cells of an open side, or an absorbing
/// layer. The change has the images that the other sides give to the field.
class Projection {
 public:
  using VectorOfCell = std::function<Vec3(const Index& cell)>;
  struct Result {
    std::vector<Vec3> change;  ///< by Box::place()
    bool converged;
  };

  /// `field` is slot::b, slot::e, or Plan::absorbed for B less that part, whose divergence is set
  /// in the layers too. That of E is free in a body's skin. With `ease`, a change counts for that
  /// many times less in each cell.
  Projection(const Parts& parts, int field, const Values& ease = {});

  /// These take a field with its ghost cells, and a divergence at the centres.
  [[nodiscard]] Result set_divergence(const VectorOfCell& field, const Values& goal) const;
  [[nodiscard]] Result lower_divergence(const VectorOfCell& field, const Values& excess) const;

 private:
  /// An array of the cells and two layers of ghost cells, with room for any tap before and after.
  using Padded = std::vector<double>;
  /// Of the fluxes through the cells, along the axes of the mesh.
  using Fluxes = std::vector<Padded>;

  struct Tap {
    int component;
    std::ptrdiff_t offset;
    double weight;
  };
  struct Ghost {
    std::size_t place, image;
    Vec3 signs;
  };

  [[nodiscard]] std::size_t place(const Index& cell) const { return room_ + box_.place(cell); }
  [[nodiscard]] Padded zeros() const { return Padded(box_.size() + 2 * room_); }
  void find_taps();
  void find_ghosts(int field);
  void find_weights(int field, const Values& factors);

  /// Calls `work(begin, end)` for stretches of the places, and sums the results in their order.
  [[nodiscard]] double sum_over(const std::function<double(std::size_t, std::size_t)>& work) const;
  [[nodiscard]] Padded at_places(const Values& density) const;
  void take_divergence(const Fluxes& fluxes, Padded& out, std::size_t begin, std::size_t end) const;
  /// Applies the transpose of the divergence, and returns the energy of that flux.
  double set_gradient(const Padded& potential, Fluxes& out) const;
  [[nodiscard]] Result solve(const VectorOfCell& field, Padded excess) const;

  Parts parts_;
  int dimension_;
  Box box_;
  std::size_t room_;
  std::vector<Tap> taps_;
  std::vector<Ghost> ghosts_;
  Fluxes ease_;     ///< a flux squared over its energy; 0 in ghost cells
  Padded weights_;  ///< of each divergence, which precondition it; 0 where it is free
};

}  // namespace relplasma::regridding
