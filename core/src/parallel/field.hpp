// Storage for several variables on a block of cells with ghost layers.
#pragma once

#include <cstddef>
#include <memory>

#include "relplasma/tile.hpp"

namespace relplasma {

/// Starts as zeros. Pages take memory only once they are touched, on the node of the thread that
/// touches them.
class Field {
 public:
  struct Shape {
    int dimension = 1;
    Index cells{1, 1, 1};
    int ghosts = 0;
    int variables = 0;
    /// Whether a vector loop may overrun the ghost cells too, as in scratch space. Otherwise a
    /// write that overruns the last cell may land in its own row's ghost cells.
    bool padded_ghosts = false;
    int leading = 0;  ///< further variables, with negative numbers
  };

  Field() = default;
  explicit Field(const Shape& shape);

  static double bytes_for(const Shape& shape);

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] std::size_t bytes() const { return memory_.get_deleter().bytes; }
  void clear();

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(double* memory) const;
  };
  std::unique_ptr<double, Unmap> memory_{nullptr, Unmap{0}};
  View view_;
};

}  // namespace relplasma
