#include "output/compression.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "output/on_root.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

using hdf5::check;
using hdf5::Handle;

// In doubles, half of the cache that HDF5 gives a reader.
constexpr hsize_t most_values = 1 << 16;

hsize_t product(const std::vector<hsize_t>& shape) {
  return std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies());
}

// A chunk at an edge is filled up with zeros.
std::string packed_chunk(hid_t dataset, const Chunks& chunks, std::int64_t chunk) {
  const Handle type(H5Dget_type(dataset));
  const std::size_t width = H5Tget_size(type);
  const std::size_t values = product(chunks.shape());
  const std::vector<hsize_t> extent = chunks.extent(chunk);
  const auto select = [&](hid_t space, const std::vector<hsize_t>& start) {
    check(
        H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
  };
  const Handle in_file(H5Dget_space(dataset));
  const Handle in_memory(
      H5Screate_simple(static_cast<int>(extent.size()), chunks.shape().data(), nullptr));
  select(in_file, chunks.start(chunk));
  select(in_memory, chunks.start(0));
  std::vector<Bytef> plain(values * width);
  check(H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, plain.data()));

  std::vector<Bytef> shuffled(plain.size());
  for (std::size_t byte = 0; byte < width; ++byte) {
    for (std::size_t n = 0; n < values; ++n) shuffled[byte * values + n] = plain[n * width + byte];
  }
  uLongf size = compressBound(shuffled.size());
  std::string packed(size, '\0');
  if (const int status = compress2(reinterpret_cast<Bytef*>(packed.data()), &size, shuffled.data(),
                                   shuffled.size(), hdf5::deflate_level);
      status != Z_OK) {
    throw SystemError(std::string("zlib: ") + zError(status));
  }
  packed.resize(size);
  return packed;
}

}  // namespace

Chunks::Chunks(std::vector<hsize_t> whole) : whole_(std::move(whole)), shape_(whole_) {
  while (product(shape_) > most_values) {
    hsize_t& longest = *std::max_element(shape_.begin(), shape_.end());
    longest = (longest + 1) / 2;
  }
}

hsize_t Chunks::along(std::size_t axis) const { return (whole_[axis] - 1) / shape_[axis] + 1; }

std::int64_t Chunks::count() const {
  hsize_t total = 1;
  for (std::size_t axis = 0; axis < whole_.size(); ++axis) total *= along(axis);
  return static_cast<std::int64_t>(total);
}

std::vector<hsize_t> Chunks::start(std::int64_t chunk) const {
  std::vector<hsize_t> first(whole_.size());
  auto rest = static_cast<hsize_t>(chunk);
  for (std::size_t axis = whole_.size(); axis-- > 0; rest /= along(axis)) {
    first[axis] = rest % along(axis) * shape_[axis];
  }
  return first;
}

std::vector<hsize_t> Chunks::extent(std::int64_t chunk) const {
  std::vector<hsize_t> sizes = start(chunk);
  for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
    sizes[axis] = std::min(shape_[axis], whole_[axis] - sizes[axis]);
  }
  return sizes;
}

std::int64_t Chunks::most_bytes(std::int64_t bytes, std::int64_t arrays) const {
  constexpr std::int64_t index_root = 8192;
  constexpr std::int64_t index_entry = 256;
  constexpr double worst_deflate = 1.002;
  const double padding = static_cast<double>(product(shape_) * count()) / product(whole_);
  return std::llround(worst_deflate * padding * bytes) +
         arrays * (index_root + index_entry * count());
}

void compress_datasets(const std::string& from, const std::string& to,
                       const std::vector<std::string>& datasets, const Chunks& chunks) {
  Handle source;
  Handle target;
  world::together([&] { source = hdf5::open_file(from); });
  on_root([&] { target = hdf5::open_file(to, H5F_ACC_RDWR); });
  const auto open = [](hid_t file, const std::string& name) {
    return Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  };
  const std::int64_t each = chunks.count();
  const std::int64_t total = each * std::ssize(datasets);
  for (std::int64_t first = 0; first < total; first += world::size()) {
    std::vector<std::string> packed(std::min<std::int64_t>(world::size(), total - first));
    world::together([&] {
      const std::int64_t own = first + world::rank();
      if (own >= total) return;
      packed[world::rank()] = packed_chunk(open(source, datasets[own / each]), chunks, own % each);
    });
    for (int rank = 1; rank < std::ssize(packed); ++rank) {
      world::broadcast(packed[rank], rank);
      if (!world::is_root()) std::string().swap(packed[rank]);
    }
    on_root([&] {
      for (std::int64_t n = first; const std::string& bytes : packed) {
        check(H5Dwrite_chunk(open(target, datasets[n / each]), H5P_DEFAULT, 0,
                             chunks.start(n % each).data(), bytes.size(), bytes.data()));
        ++n;
      }
    });
  }
  on_root([&] { target.close(); });
}

}  // namespace relplasma
