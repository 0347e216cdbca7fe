#include "openpmd.hpp"

#include <hdf5.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstring>

#include "relplasma/error.hpp"

namespace openpmd {
namespace {

using relplasma::InputError;

hid_t need(hid_t result, const std::string& fault) {
  if (result < 0) throw InputError(fault);
  return result;
}

hid_t open_file(const std::string& path) {
  // HDF5's handler at exit can crash on a file that failed to open.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  if (access(path.c_str(), R_OK) != 0) throw InputError(std::strerror(errno));
  const Handle properties(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(properties, false, true);
#endif
  return need(H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties),
              "it is damaged, or not an HDF5 file");
}

// Both are empty if there is no such attribute.
std::vector<double> numbers(hid_t object, const std::string& name) {
  if (H5Aexists(object, name.c_str()) <= 0) return {};
  const std::string fault = "the attribute " + name + " does not hold finite numbers";
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  std::vector<double> values(
      need(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))), fault));
  need(H5Aread(attribute, H5T_NATIVE_DOUBLE, values.data()), fault);
  for (const double value : values) {
    if (!std::isfinite(value) && name != "value") throw InputError(fault);
  }
  return values;
}

std::vector<std::string> texts(hid_t object, const std::string& name) {
  if (H5Aexists(object, name.c_str()) <= 0) return {};
  const std::string fault = "the attribute " + name + " does not hold text";
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) throw InputError(fault);
  std::vector<std::string> values(
      need(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))), fault));
  if (H5Tis_variable_str(type) > 0) {  // against the standard, but h5py's default
    std::vector<char*> pointers(values.size());
    need(H5Aread(attribute, type, pointers.data()), fault);
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (pointers[n] != nullptr) values[n] = pointers[n];
      H5free_memory(pointers[n]);
    }
    return values;
  }
  const std::size_t width = H5Tget_size(type);
  std::string all(width * values.size(), '\0');
  need(H5Aread(attribute, type, all.data()), fault);
  for (std::size_t n = 0; n < values.size(); ++n) {
    values[n].assign(&all[n * width], strnlen(&all[n * width], width));
    values[n].erase(values[n].find_last_not_of(' ') + 1);
  }
  return values;
}

template <class Value>
Value first_or(const std::vector<Value>& values, Value fallback) {
  return values.empty() ? fallback : values[0];
}

std::string iteration_name(hid_t file, int number) {
  const Handle data(need(H5Gopen2(file, "/data", H5P_DEFAULT), "it is not an openPMD file"));
  using Step = std::pair<std::int64_t, std::string>;
  std::vector<Step> steps;
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<Step>*>(list)->emplace_back(std::atoll(name), name);
    return herr_t{0};
  };
  need(H5Literate(data, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &steps), "it is damaged");
  std::erase_if(steps, [&](const Step& step) { return number >= 0 && step.first != number; });
  if (steps.empty()) {
    throw InputError("it has no iteration" + (number < 0 ? "" : " " + std::to_string(number)));
  }
  return std::max_element(steps.begin(), steps.end())->second;
}

void read_storage(hid_t part, Component& component, std::vector<double>& shape) {
  const std::string fault = "it is neither an array of numbers nor a constant";
  if (H5Iget_type(part) != H5I_DATASET) {
    const std::vector<double> value = numbers(part, "value");
    if (value.size() != 1) throw InputError(fault);
    component.constant = value[0];
    shape = numbers(part, "shape");
    return;
  }
  const Handle type(H5Dget_type(part));
  if (H5Tget_class(type) != H5T_FLOAT && H5Tget_class(type) != H5T_INTEGER) throw InputError(fault);
  component.single = H5Tget_class(type) == H5T_FLOAT && H5Tget_size(type) < sizeof(double);
  const Handle space(H5Dget_space(part));
  std::vector<hsize_t> sizes(need(H5Sget_simple_extent_ndims(space), fault));
  H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
  shape.assign(sizes.begin(), sizes.end());
}

// lower + cells * spacing, with few digits if those give the same spacing.
double upper_end(double lower, int cells, double spacing) {
  const double upper = lower + cells * spacing;
  std::array<char, 32> text{};
  std::to_chars(text.data(), &text.back(), upper, std::chars_format::general, 14);
  const double round = std::strtod(text.data(), nullptr);
  return (round - lower) / cells == spacing ? round : upper;
}

bool in_fortran_order(hid_t record) {
  return first_or<std::string>(texts(record, "dataOrder"), "C") == "F";
}

std::string label_of(int axis) { return {"xyz"[axis % 3]}; }

// A cyclic shift is a rotation, so B keeps its sign.
int first_axis_of(const std::vector<std::string>& labels) {
  for (int first = 0; first < 3; ++first) {
    std::vector<std::string> shifted(labels.size());
    for (int axis = 0; axis < std::ssize(labels); ++axis) shifted[axis] = label_of(first + axis);
    if (std::is_permutation(labels.begin(), labels.end(), shifted.begin())) return first;
  }
  throw InputError("its axisLabels are not different ones of x, y and z");
}

// `shape` is in the order of HDF5's indices.
void read_geometry(hid_t record, hid_t part, const std::vector<double>& shape,
                   Component& component) {
  const std::size_t dimension = shape.size();
  if (dimension < 1 || dimension > 3) throw InputError("it does not have one to three axes");
  const bool reversed = in_fortran_order(record);
  const auto by_index = [&](auto values, const std::string& name) {
    if (values.size() != dimension) {
      throw InputError("the attribute " + name + " does not have a value for each of its " +
                       std::to_string(dimension) + " axes");
    }
    if (reversed) std::reverse(values.begin(), values.end());
    return values;
  };
  const auto labels = by_index(texts(record, "axisLabels"), "axisLabels");
  const auto spacing = by_index(numbers(record, "gridSpacing"), "gridSpacing");
  const auto offset = by_index(numbers(record, "gridGlobalOffset"), "gridGlobalOffset");
  const auto position = by_index(numbers(part, "position"), "position");
  component.first_axis = first_axis_of(labels);
  relplasma::Mesh& mesh = component.mesh;
  mesh.dimension = static_cast<int>(dimension);
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const std::string label = label_of(component.first_axis + axis);
    const std::size_t index = std::find(labels.begin(), labels.end(), label) - labels.begin();
    if (!(shape[index] >= 1 && shape[index] <= INT_MAX && spacing[index] > 0)) {
      throw InputError("along " + label + " it has no cells, too many, or no positive spacing");
    }
    component.axis_of[index] = axis;
    mesh.cells[axis] = static_cast<int>(shape[index]);
    mesh.lower[axis] = offset[index] + (position[index] - 0.5) * spacing[index];
    mesh.upper[axis] = upper_end(mesh.lower[axis], mesh.cells[axis], spacing[index]);
  }
}

struct Stretch {
  hsize_t first;
  hsize_t count;
};

std::vector<Stretch> stretches(const std::vector<int>& indices) {
  std::vector<Stretch> found;
  for (const hsize_t index : indices) {
    if (found.empty() || found.back().first + found.back().count != index)
      found.push_back({index, 0});
    ++found.back().count;
  }
  return found;
}

}  // namespace

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

Iteration::Iteration(const std::string& path, int number)
    : file_(open_file(path)),
      base_("/data/" + iteration_name(file_, number)),
      meshes_(base_ + "/" + first_or<std::string>(texts(file_, "meshesPath"), "meshes") + "/") {}

double Iteration::time() const {
  return first_or(numbers(Handle(H5Oopen(file_, base_.c_str(), H5P_DEFAULT)), "time"), 0.0);
}

double Iteration::time_unit() const {
  return first_or(numbers(Handle(H5Oopen(file_, base_.c_str(), H5P_DEFAULT)), "timeUnitSI"), 1.0);
}

std::string Iteration::text(const char* name, const char* group) const {
  return first_or<std::string>(texts(Handle(H5Oopen(file_, group, H5P_DEFAULT)), name), "");
}

double Iteration::snapshot_version() const {
  return first_or(numbers(file_, "relplasmaSnapshotVersion"), 0.0);
}

bool Iteration::has_own_mesh() const { return H5Lexists(file_, mesh_group, H5P_DEFAULT) > 0; }

std::vector<std::string> Iteration::records() const {
  const Handle meshes(H5Gopen2(file_, meshes_.c_str(), H5P_DEFAULT));
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  need(H5Literate(meshes, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names), "it is damaged");
  return names;
}

std::optional<Component> Iteration::find(const std::string& name) const {
  Component component{name, meshes_ + name};
  const Handle part(H5Oopen(file_, component.path.c_str(), H5P_DEFAULT));
  if (part < 0) return std::nullopt;
  const Handle record(
      H5Oopen(file_, (meshes_ + name.substr(0, name.find('/'))).c_str(), H5P_DEFAULT));
  try {
    std::vector<double> shape;
    read_storage(part, component, shape);
    const std::string geometry = has_own_mesh() ? "other" : "cartesian";
    if (first_or<std::string>(texts(record, "geometry"), "cartesian") != geometry) {
      throw InputError("its geometry is not " + geometry);
    }
    read_geometry(record, part, shape, component);
    if (component.constant && in_fortran_order(record)) {
      // The attribute follows axisLabels, whereas HDF5 reverses the shape of a dataset.
      component.other_reading = component.mesh;
      read_geometry(record, part, {shape.rbegin(), shape.rend()}, component);
    }
    for (const double unit : numbers(record, "gridUnitSI")) {
      if (unit != 1) component.grid_unit = unit;
    }
    component.time_offset = first_or(numbers(record, "timeOffset"), 0.0);
    component.unit = first_or(numbers(part, "unitSI"), 1.0);
  } catch (const InputError& error) {
    throw InputError(name + ": " + error.what());
  }
  return component;
}

std::optional<Component> Iteration::find_array(const std::string& path) const {
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  if (dataset < 0) return std::nullopt;
  Component component{path, path};
  std::vector<double> shape;
  read_storage(dataset, component, shape);
  const auto fits = [](double count) { return count >= 1 && count <= INT_MAX; };
  if (shape.empty() || shape.size() > 3 || !std::all_of(shape.begin(), shape.end(), fits)) {
    throw InputError(path + " does not have one to three axes with values");
  }
  component.mesh.dimension = static_cast<int>(shape.size());
  for (int axis = 0; axis < component.mesh.dimension; ++axis)
    component.mesh.cells[axis] = static_cast<int>(shape[axis]);
  return component;
}

Values Iteration::read(const Component& component, const Selection& cells) const {
  if (component.constant) return {{*component.constant}};
  const std::string fault = component.name + " is damaged, or needs a filter that HDF5 lacks";
  const Handle dataset(need(H5Dopen2(file_, component.path.c_str(), H5P_DEFAULT), fault));
  const Handle in_file(H5Dget_space(dataset));
  H5Sselect_none(in_file);
  const relplasma::Index& axis_of = component.axis_of;
  for (const Stretch& a : stretches(cells[axis_of[0]])) {
    for (const Stretch& b : stretches(cells[axis_of[1]])) {
      for (const Stretch& c : stretches(cells[axis_of[2]])) {
        const std::array first{a.first, b.first, c.first};
        const std::array count{a.count, b.count, c.count};
        need(H5Sselect_hyperslab(in_file, H5S_SELECT_OR, first.data(), nullptr, count.data(),
                                 nullptr),
             fault);
      }
    }
  }
  Values values;
  std::array<hsize_t, 3> shape{};
  std::size_t size = 1;
  for (int index = 2; index >= 0; --index) {
    values.stride[axis_of[index]] = size;
    size *= shape[index] = cells[axis_of[index]].size();
  }
  values.data.resize(size);
  const Handle in_memory(H5Screate_simple(component.mesh.dimension, shape.data(), nullptr));
  need(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data.data()),
       fault);
  return values;
}

std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), &text.back(), value).ptr};
}

}  // namespace openpmd
