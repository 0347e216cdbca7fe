// One HDF5 file that all ranks write or read together. All ranks throw the same errors.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "output/files.hpp"
#include "output/hdf5.hpp"
#include "output/slabs.hpp"

namespace relplasma {

struct Array {
  std::string path;  ///< within the file
  /// Fills the buffer with a slab for writing, or empties it after reading.
  std::function<void(const Slab&, double* buffer)> transfer;
  bool single = false;   ///< the file holds floats
  bool whole = false;    ///< it holds integers instead, of 32 bits if `single`; only for writing
  bool natural = false;  ///< those integers have 64 bits and no sign
};

/// The array to write whose entry at an index of the share is `value(index)`.
template <class Value>
Array array_of(std::string path, Value value) {
  return {std::move(path), [value](const Slab& slab, double* buffer) {
            for_each_in_slab(slab, [&](int place, const Index& at) { buffer[place] = value(at); });
          }};
}

std::vector<hsize_t> shape_in_file(const Share& share);

/// Contiguous, with the array's type.
hdf5::Handle create_dataset(hid_t file, const Array& array, const Share& share);

/// Arrays of one shape.
struct ArrayGroup {
  Share share;
  std::vector<Array> arrays;
};

/// The file appears whole or not at all. `describe` runs on the root rank alone, and creates the
/// groups, the attributes and each array's dataset. `others` have shapes of their own.
void write_shared_file(const Path& path, const Share& share, const std::vector<Array>& arrays,
                       const std::function<void(hid_t file)>& describe,
                       const std::vector<ArrayGroup>& others = {});

/// The same, for a file that has only these arrays, at its top.
void write_shared_file(const Path& path, const std::vector<ArrayGroup>& groups);

/// With compressed arrays. `describe` is called twice, and gives the datasets the shape of a chunk
/// that it is given. `others` are not compressed.
void write_compressed_file(
    const Path& path, const Share& share, const std::vector<Array>& arrays,
    const std::function<void(hid_t file, std::span<const hsize_t> chunk)>& describe,
    const std::vector<ArrayGroup>& others = {});

/// Throws SystemError if a dataset is missing or lacks the share's shape.
void read_shared_file(const Path& path, const Share& share, const std::vector<Array>& arrays);

}  // namespace relplasma
