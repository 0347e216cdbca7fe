// Reads mesh records from an openPMD file in HDF5, whatever wrote it. Faults are InputErrors.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "relplasma/mesh.hpp"

namespace openpmd {

/// Where relplasma describes a mesh that openPMD can't: one that is stretched or curved.
constexpr const char* mesh_group = "/relplasmaMesh";

/// A scalar record, or a component of a vector record. Its mesh has the file's axes in cyclic
/// order, from `first_axis` on.
struct Component {
  std::string name;                   ///< "rho_ion" or "B/x"
  std::string path;                   ///< within the file
  relplasma::Mesh mesh;               ///< whose cell centres are the points that have values
  relplasma::Index axis_of{0, 1, 2};  ///< of each of the dataset's indices
  int first_axis = 0;                 ///< 2 for the axes (z, x) or (z)
  std::optional<double> constant;
  /// Of a constant in Fortran order, had its writer listed the shape as HDF5 lists a dataset's.
  std::optional<relplasma::Mesh> other_reading;
  bool single = false;
  double unit = 1;
  double grid_unit = 1;
  double time_offset = 0;
};

/// By axis, the rising indices of the cells that are wanted.
using Selection = std::array<std::vector<int>, 3>;

/// The selected cells of a component, in the file's order.
struct Values {
  std::vector<double> data{0};
  std::array<std::size_t, 3> stride{};

  /// By the places in the Selection.
  double operator()(const relplasma::Index& at) const {
    return data[at[0] * stride[0] + at[1] * stride[1] + at[2] * stride[2]];
  }
};

/// Owns an identifier of HDF5.
class Handle {
 public:
  explicit Handle(std::int64_t id) : id_(id) {}
  ~Handle();
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator std::int64_t() const { return id_; }

 private:
  std::int64_t id_;
};

class Iteration {
 public:
  /// A negative `number` takes the file's last.
  Iteration(const std::string& path, int number);

  [[nodiscard]] double time() const;
  [[nodiscard]] double time_unit() const;
  /// An attribute of the file itself, or of a group in it; empty if there is none.
  [[nodiscard]] std::string text(const char* name, const char* group = "/") const;
  /// Of relplasma's format; 0 for another writer's file.
  [[nodiscard]] double snapshot_version() const;
  /// Whether the file has `mesh_group`. The meshes of its components then only count cells.
  [[nodiscard]] bool has_own_mesh() const;
  /// The names of all mesh records, in alphabetical order.
  [[nodiscard]] std::vector<std::string> records() const;
  [[nodiscard]] std::optional<Component> find(const std::string& name) const;
  /// A dataset that is no record, by its whole path. Its mesh has only its shape.
  [[nodiscard]] std::optional<Component> find_array(const std::string& path) const;
  [[nodiscard]] Values read(const Component& component, const Selection& cells) const;

 private:
  Handle file_;
  std::string base_;
  std::string meshes_;
};

/// The shortest text that reads back as the same double.
std::string number_text(double value);

}  // namespace openpmd
