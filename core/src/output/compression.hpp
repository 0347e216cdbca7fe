// HDF5's shuffle and deflate filters, applied by all ranks in turn.
#pragma once

#include <string>
#include <vector>

#include "output/hdf5.hpp"

namespace relplasma {

/// How an array is cut into the pieces that are compressed.
class Chunks {
 public:
  explicit Chunks(std::vector<hsize_t> whole);

  [[nodiscard]] const std::vector<hsize_t>& shape() const { return shape_; }
  [[nodiscard]] std::int64_t count() const;
  [[nodiscard]] std::vector<hsize_t> start(std::int64_t chunk) const;
  /// Less than shape() at the array's upper edges.
  [[nodiscard]] std::vector<hsize_t> extent(std::int64_t chunk) const;

  /// The most that so many arrays, of `bytes` in all, can take with their indexes.
  [[nodiscard]] std::int64_t most_bytes(std::int64_t bytes, std::int64_t arrays) const;

 private:
  [[nodiscard]] hsize_t along(std::size_t axis) const;

  std::vector<hsize_t> whole_;
  std::vector<hsize_t> shape_;
};

/// Fills the chunked datasets of one file from the plain ones of another. Every rank must call it.
void compress_datasets(const std::string& from, const std::string& to,
                       const std::vector<std::string>& datasets, const Chunks& chunks);

}  // namespace relplasma
