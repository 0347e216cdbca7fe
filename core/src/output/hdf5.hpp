// The few calls of HDF5's C library that the output needs, with exceptions and ownership.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace relplasma::hdf5 {

/// Returns `result`, or throws SystemError with HDF5's reason if it is negative.
hid_t check(hid_t result);

/// Owns any kind of identifier.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  /// For a file that was written: closing it can fail.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// The access properties of all our files. Call it before any other function of HDF5.
Handle file_access();

/// Opens a file on this rank alone; `flags` are those of H5Fopen().
Handle open_file(const std::string& path, unsigned flags = H5F_ACC_RDONLY);

inline constexpr int deflate_level = 1;

Handle create_group(hid_t parent, const std::string& name);
/// Doubles or floats, with no space on disk until they are written. With a `chunk` shape they are
/// shuffled and deflated, and otherwise contiguous.
Handle create_dataset(hid_t parent, const std::string& name, std::span<const hsize_t> shape,
                      bool single = false, std::span<const hsize_t> chunk = {});
/// Of 64 bits, or 32 if `narrow`; contiguous.
Handle create_integers(hid_t parent, const std::string& name, std::span<const hsize_t> shape,
                       bool narrow);
/// Unsigned, of 64 bits; contiguous.
Handle create_naturals(hid_t parent, const std::string& name, std::span<const hsize_t> shape);
std::vector<hsize_t> shape_of(hid_t dataset);

/// Strings have a fixed length, as openPMD demands.
void set_attribute(hid_t object, const char* name, const std::string& value);
void set_attribute(hid_t object, const char* name, std::span<const char> letters);
void set_attribute(hid_t object, const char* name, double value);
void set_attribute(hid_t object, const char* name, std::span<const double> values);
void set_attribute(hid_t object, const char* name, std::uint32_t value);
void set_attribute(hid_t object, const char* name, std::span<const std::uint64_t> values);
std::uint32_t integer_attribute(hid_t object, const char* name);
double real_attribute(hid_t object, const char* name);

/// The names in a group, sorted.
std::vector<std::string> members(hid_t group);

/// A dataset, since an attribute's size is limited.
void write_text(hid_t parent, const char* name, const std::string& text);
std::string read_text(hid_t parent, const char* name);

}  // namespace relplasma::hdf5
