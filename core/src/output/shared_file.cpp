#include "output/shared_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <optional>

#include "output/compression.hpp"
#include "output/on_root.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

using hdf5::check;
using hdf5::Handle;

enum class Direction { read, write };

// Room for what HDF5 adds to a file when it places the arrays.
constexpr std::int64_t spare_bytes = 8192;

// The bytes of the file without its arrays. HDF5 builds them in our own buffer, since
// H5Fget_file_image() spoils the superblock's checksum in HDF5 1.10.
std::string build_skeleton(const std::function<void(hid_t)>& describe) {
  std::string image;
  H5FD_file_image_callbacks_t memory{
      .image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t, void* owner) -> void* {
        static_cast<std::string*>(owner)->resize(size);
        return static_cast<std::string*>(owner)->data();
      },
      .image_free = [](void*, H5FD_file_image_op_t, void*) { return 0; },
      .udata_copy = [](void* owner) { return owner; },
      .udata_free = [](void*) { return 0; },
      .udata = &image};
  const Handle access = hdf5::file_access();
  check(H5Pset_fapl_core(access, 1 << 12, false));
  check(H5Pset_file_image_callbacks(access, &memory));
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  // HDF5 first tries to open a file of this name, and a folder can't be opened for writing.
  Handle file(H5Fcreate("/", H5F_ACC_TRUNC, creation, access));
  describe(file);
  file.close();
  return image;
}

Handle open_together(const Path& path, Direction direction) {
  const Handle access = hdf5::file_access();
  check(H5Pset_sieve_buf_size(access, 0));  // it would read what is about to be written
#if RELPLASMA_MPI
  if (world::size() > 1) {
    check(H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL));
    check(H5Pset_all_coll_metadata_ops(access, true));
  }
#endif
  return Handle(
      H5Fopen(path.c_str(), direction == Direction::write ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access));
}

// An empty slab takes part in the collective call with no data.
void move_slab(hid_t dataset, const Share& share, const Slab& slab, hid_t type, void* buffer,
               Direction direction) {
  std::array<hsize_t, 3> start{};
  std::array<hsize_t, 3> count{};
  for (int axis = 0; axis < 3; ++axis) {
    start[axis] = share.first[axis] + slab.first[axis];
    count[axis] = std::max(slab.count[axis], 1);
  }
  const Handle in_file(H5Dget_space(dataset));
  const Handle in_memory(H5Screate_simple(share.dimension, count.data(), nullptr));
  check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  if (slab.size() == 0) {
    check(H5Sselect_none(in_file));
    check(H5Sselect_none(in_memory));
  }
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
#if RELPLASMA_MPI
  if (world::size() > 1) check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
#endif
  check(direction == Direction::write
            ? H5Dwrite(dataset, type, in_memory, in_file, transfer, buffer)
            : H5Dread(dataset, type, in_memory, in_file, transfer, buffer));
}

// If HDF5 had to convert the numbers, it would not write collectively.
void write_slab(hid_t dataset, const Share& share, const Slab& slab, const Array& array,
                std::vector<double>& values) {
  const auto write_as = [&](auto number, hid_t type) {
    std::vector<decltype(number)> converted(values.begin(), values.end());
    move_slab(dataset, share, slab, type, converted.data(), Direction::write);
  };
  if (array.natural) {
    write_as(std::uint64_t{}, H5T_NATIVE_UINT64);
  } else if (array.whole && array.single) {
    write_as(std::int32_t{}, H5T_NATIVE_INT32);
  } else if (array.whole) {
    write_as(std::int64_t{}, H5T_NATIVE_INT64);
  } else if (array.single) {
    write_as(float{}, H5T_NATIVE_FLOAT);
  } else {
    move_slab(dataset, share, slab, H5T_NATIVE_DOUBLE, values.data(), Direction::write);
  }
}

// The ranks agree on the outcome of each collective call before they make the next.
void move_arrays(const Path& path, const Share& share, const std::vector<Array>& arrays,
                 Direction direction) {
  std::vector<Slab> slabs = cut_into_slabs(share.count);
  auto rounds = static_cast<double>(slabs.size());
  world::max({&rounds, 1});
  slabs.resize(static_cast<std::size_t>(rounds));

  std::vector<double> buffer;
  world::together([&] {
    buffer.resize(std::max<std::size_t>(slabs.front().size(), 1));
    // MPI-IO may hang on a file that only some ranks can open.
    if (!world::is_root() && access(path.c_str(), direction == Direction::write ? W_OK : R_OK)) {
      throw SystemError(fmt::format("rank {} can't open it: {}; all ranks must share the folder",
                                    world::rank(), std::strerror(errno)));
    }
  });
  Handle file;
  world::together([&] { file = open_together(path, direction); });
  for (const Array& array : arrays) {
    Handle dataset;
    world::together([&] { dataset = Handle(H5Dopen2(file, array.path.c_str(), H5P_DEFAULT)); });
    for (const Slab& slab : slabs) {
      world::together([&] {
        if (direction == Direction::write) {
          array.transfer(slab, buffer.data());
          write_slab(dataset, share, slab, array, buffer);
        } else {
          move_slab(dataset, share, slab, H5T_NATIVE_DOUBLE, buffer.data(), direction);
          array.transfer(slab, buffer.data());
        }
      });
    }
    world::together([&] { dataset.close(); });
  }
  if (direction == Direction::write && world::size() > 1) {
    // Syncs what the other machines have cached.
    world::together([&] { check(H5Fflush(file, H5F_SCOPE_LOCAL)); });
  }
  world::together([&] { file.close(); });
}

std::int64_t plain_bytes(const Share& share, const std::vector<Array>& arrays) {
  std::int64_t bytes = 0;
  for (const Array& array : arrays) bytes += array.single ? sizeof(float) : sizeof(double);
  return bytes * share.whole[0] * share.whole[1] * share.whole[2];
}

std::int64_t plain_bytes(const std::vector<ArrayGroup>& groups) {
  std::int64_t bytes = 0;
  for (const auto& [share, arrays] : groups) bytes += plain_bytes(share, arrays);
  return bytes;
}

void write_groups(const Path& path, const std::vector<ArrayGroup>& groups) {
  for (const auto& [share, arrays] : groups) move_arrays(path, share, arrays, Direction::write);
}

// Neither HDF5 nor MPI-IO recovers well from a full disk. So the root rank writes the skeleton and
// claims the space with plain system calls, and the libraries only fill that space.
class Draft {
 public:
  Draft(const Path& target, std::int64_t array_bytes, const std::function<void(hid_t)>& describe) {
    on_root([&] {
      const std::string skeleton = build_skeleton(describe);
      const OpenFile file(partial_.emplace(target).path(), O_WRONLY | O_CREAT | O_TRUNC);
      file.reserve(std::ssize(skeleton) + array_bytes + spare_bytes);
      file.write_at(0, skeleton);
      name_ = partial_->path();
    });
    world::broadcast(name_);
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  void commit() const {
    on_root([&] { partial_->commit(); });
  }

 private:
  std::optional<PartialFile> partial_;  // on the root rank
  std::string name_;
};

void writing(const Path& path, const std::function<void()>& work) {
  try {
    work();
  } catch (const SystemError& error) {
    throw SystemError(fmt::format("can't write {}: {}", path.string(), error.what()));
  }
}

}  // namespace

std::vector<hsize_t> shape_in_file(const Share& share) {
  return {share.whole.begin(), share.whole.begin() + share.dimension};
}

Handle create_dataset(hid_t file, const Array& array, const Share& share) {
  const std::vector<hsize_t> shape = shape_in_file(share);
  if (array.natural) return hdf5::create_naturals(file, array.path, shape);
  return array.whole ? hdf5::create_integers(file, array.path, shape, array.single)
                     : hdf5::create_dataset(file, array.path, shape, array.single);
}

void write_shared_file(const Path& path, const Share& share, const std::vector<Array>& arrays,
                       const std::function<void(hid_t)>& describe,
                       const std::vector<ArrayGroup>& others) {
  const Draft draft(path, plain_bytes(share, arrays) + plain_bytes(others), describe);
  writing(path, [&] {
    move_arrays(draft.name(), share, arrays, Direction::write);
    write_groups(draft.name(), others);
  });
  draft.commit();
}

void write_shared_file(const Path& path, const std::vector<ArrayGroup>& groups) {
  const Draft draft(path, plain_bytes(groups), [&](hid_t file) {
    for (const auto& [share, arrays] : groups) {
      for (const Array& array : arrays) create_dataset(file, array, share);
    }
  });
  writing(path, [&] { write_groups(draft.name(), groups); });
  draft.commit();
}

// Chunks don't follow the ranks' blocks, so the arrays pass through a plain file. The result then
// has the same bytes however the mesh is split.
void write_compressed_file(const Path& path, const Share& share, const std::vector<Array>& arrays,
                           const std::function<void(hid_t, std::span<const hsize_t>)>& describe,
                           const std::vector<ArrayGroup>& others) {
  const std::int64_t bytes = plain_bytes(share, arrays);
  const Chunks chunks(shape_in_file(share));
  const Draft packed(path, chunks.most_bytes(bytes, std::ssize(arrays)) + plain_bytes(others),
                     [&](hid_t file) { describe(file, chunks.shape()); });
  const Draft plain(path.string() + ".plain", bytes, [&](hid_t file) { describe(file, {}); });
  writing(path, [&] {
    move_arrays(plain.name(), share, arrays, Direction::write);
    write_groups(packed.name(), others);
    std::vector<std::string> datasets;
    datasets.reserve(arrays.size());
    for (const Array& array : arrays) datasets.push_back(array.path);
    compress_datasets(plain.name(), packed.name(), datasets, chunks);
  });
  packed.commit();
}

void read_shared_file(const Path& path, const Share& share, const std::vector<Array>& arrays) {
  // The root rank alone meets a damaged file first: HDF5 can't fail cleanly in a collective call.
  on_root([&] {
    const Handle file = hdf5::open_file(path);
    for (const Array& array : arrays) {
      if (hdf5::shape_of(Handle(H5Dopen2(file, array.path.c_str(), H5P_DEFAULT))) !=
          shape_in_file(share)) {
        throw SystemError(Path(array.path).filename().string() + " does not have the right shape");
      }
    }
  });
  move_arrays(path, share, arrays, Direction::read);
}

}  // namespace relplasma
