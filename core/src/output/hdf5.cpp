#include "output/hdf5.hpp"

#include <algorithm>

#include "relplasma/error.hpp"

namespace relplasma::hdf5 {
namespace {

herr_t keep_innermost(unsigned depth, const H5E_error2_t* error, void* reason) {
  if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(reason) = error->desc;
  return 0;
}

Handle string_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, std::max<std::size_t>(length, 1)));
  check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

Handle scalar_space() { return Handle(H5Screate(H5S_SCALAR)); }
Handle list_space(hsize_t length) { return Handle(H5Screate_simple(1, &length, nullptr)); }

// Without time stamps, equal results give equal files.
Handle creation(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

void attach(hid_t object, const char* name, hid_t type, hid_t space, const void* data) {
  const Handle attribute(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, data));
}

template <class Number>
Number read_number(hid_t object, const char* name, hid_t type) {
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    throw SystemError(std::string("the attribute ") + name + " is not one number");
  }
  Number value = 0;
  check(H5Aread(attribute, type, &value));
  return value;
}

Handle create_of_type(hid_t parent, const std::string& name, std::span<const hsize_t> shape,
                      hid_t type, std::span<const hsize_t> chunk) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle properties = creation(H5P_DATASET_CREATE);
  check(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  if (!chunk.empty()) {
    check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
    check(H5Pset_shuffle(properties));
    check(H5Pset_deflate(properties, deflate_level));
  }
  return Handle(
      H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

}  // namespace

hid_t check(hid_t result) {
  if (result >= 0) return result;
  std::string reason = "unknown error";
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &reason);
  std::replace(reason.begin(), reason.end(), '\n', ' ');
  throw SystemError("HDF5: " + reason);
}

Handle file_access() {
  // HDF5's handler at exit can crash on a file that failed to open or close.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // The format of HDF5 1.8 is the oldest with checksums on its own structures.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  // A reader's lock must not stop a run, which has the folder's lock.
  check(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

Handle open_file(const std::string& path, unsigned flags) {
  const Handle access = file_access();
  return Handle(H5Fopen(path.c_str(), flags, access));
}

Handle create_group(hid_t parent, const std::string& name) {
  return Handle(
      H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, creation(H5P_GROUP_CREATE), H5P_DEFAULT));
}

Handle create_dataset(hid_t parent, const std::string& name, std::span<const hsize_t> shape,
                      bool single, std::span<const hsize_t> chunk) {
  return create_of_type(parent, name, shape, single ? H5T_IEEE_F32LE : H5T_IEEE_F64LE, chunk);
}

Handle create_integers(hid_t parent, const std::string& name, std::span<const hsize_t> shape,
                       bool narrow) {
  return create_of_type(parent, name, shape, narrow ? H5T_STD_I32LE : H5T_STD_I64LE, {});
}

Handle create_naturals(hid_t parent, const std::string& name, std::span<const hsize_t> shape) {
  return create_of_type(parent, name, shape, H5T_STD_U64LE, {});
}

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void set_attribute(hid_t object, const char* name, const std::string& value) {
  attach(object, name, string_type(value.size()), scalar_space(), value.c_str());
}

void set_attribute(hid_t object, const char* name, std::span<const char> letters) {
  attach(object, name, string_type(1), list_space(letters.size()), letters.data());
}

void set_attribute(hid_t object, const char* name, double value) {
  attach(object, name, H5T_NATIVE_DOUBLE, scalar_space(), &value);
}

void set_attribute(hid_t object, const char* name, std::span<const double> values) {
  attach(object, name, H5T_NATIVE_DOUBLE, list_space(values.size()), values.data());
}

void set_attribute(hid_t object, const char* name, std::uint32_t value) {
  attach(object, name, H5T_NATIVE_UINT32, scalar_space(), &value);
}

void set_attribute(hid_t object, const char* name, std::span<const std::uint64_t> values) {
  attach(object, name, H5T_NATIVE_UINT64, list_space(values.size()), values.data());
}

std::uint32_t integer_attribute(hid_t object, const char* name) {
  return read_number<std::uint32_t>(object, name, H5T_NATIVE_UINT32);
}

double real_attribute(hid_t object, const char* name) {
  return read_number<double>(object, name, H5T_NATIVE_DOUBLE);
}

std::vector<std::string> members(hid_t group) {
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  check(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  return names;
}

void write_text(hid_t parent, const char* name, const std::string& text) {
  const Handle type = string_type(text.size());
  const Handle dataset(H5Dcreate2(parent, name, type, scalar_space(), H5P_DEFAULT,
                                  creation(H5P_DATASET_CREATE), H5P_DEFAULT));
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.c_str()));
}

std::string read_text(hid_t parent, const char* name) {
  const Handle dataset(H5Dopen2(parent, name, H5P_DEFAULT));
  if (!shape_of(dataset).empty()) throw SystemError(std::string(name) + " is not one string");
  std::string text(H5Tget_size(Handle(H5Dget_type(dataset))), '\0');
  check(H5Dread(dataset, string_type(text.size()), H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return text;
}

}  // namespace relplasma::hdf5
