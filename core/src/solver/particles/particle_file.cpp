#include "solver/particles/particle_file.hpp"

#include <fmt/format.h>

#include <climits>
#include <filesystem>

#include "config/text.hpp"
#include "output/hdf5.hpp"

namespace relplasma {
namespace {

using hdf5::Handle;

Handle open_member(hid_t parent, const std::string& name) {
  if (std::ranges::count(hdf5::members(parent), name) == 0)
    throw InputError("it has no " + text::quote(name));
  return Handle(H5Oopen(parent, name.c_str(), H5P_DEFAULT));
}

Handle open_species(hid_t file) {
  const Handle data = open_member(file, "data");
  const std::vector<std::string> steps = hdf5::members(data);
  if (steps.size() != 1) throw InputError("it must hold exactly one iteration");
  return open_member(open_member(open_member(data, steps[0]), "particles"), "test");
}

// Ours are zero, and another program's must not be dropped in silence.
void require_no_offset(hid_t species) {
  if (std::ranges::count(hdf5::members(species), "positionOffset") == 0) return;
  const Handle offset = open_member(species, "positionOffset");
  for (const std::string& axis : hdf5::members(offset)) {
    const Handle part = open_member(offset, axis);
    if (H5Aexists(part, "value") <= 0 || hdf5::real_attribute(part, "value") != 0)
      throw InputError("its positionOffset is not zero; add that to the position");
  }
}

std::vector<Particle> read_share(hid_t species, int part, int parts) {
  const std::vector<hsize_t> shape =
      hdf5::shape_of(open_member(open_member(species, "position"), "x"));
  if (shape.size() != 1 || shape[0] == 0 || shape[0] > INT_MAX)
    throw InputError(fmt::format("position/x must be a list of 1 to {} numbers", INT_MAX));
  const hsize_t first = shape[0] * part / parts, count = shape[0] * (part + 1) / parts - first;
  std::vector<Particle> particles(count);
  std::vector<double> values(count);
  for (const auto& [record, member] :
       {std::pair{"position", &Particle::position}, {"momentum", &Particle::u}}) {
    for (int axis = 0; axis < 3; ++axis) {
      const Handle dataset = open_member(open_member(species, record), {"xyz"[axis]});
      if (hdf5::shape_of(dataset) != shape)
        throw InputError(fmt::format("{}/{} is not as long as position/x", record, "xyz"[axis]));
      if (count == 0) continue;
      const Handle in_file(H5Dget_space(dataset)), in_memory(H5Screate_simple(1, &count, nullptr));
      hdf5::check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
      hdf5::check(
          H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data()));
      for (hsize_t n = 0; n < count; ++n) (particles[n].*member)[axis] = values[n];
    }
  }
  for (hsize_t n = 0; n < count; ++n) particles[n].id = static_cast<double>(first + n);
  return particles;
}

void check_particle(const Particle& particle, const Mesh& mesh,
                    const std::array<bool, 3>& periodic) {
  if (!(dot(particle.position, particle.position) + dot(particle.u, particle.u) < 1e200))
    throw InputError(fmt::format("particle {} has a value that is not finite", particle.id));
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double place = particle.position[axis];
    if (periodic[axis] || (place >= mesh.lower[axis] && place <= mesh.upper[axis])) continue;
    throw InputError(fmt::format("particle {} has {} = {}, outside the mesh, {} to {}", particle.id,
                                 "xyz"[axis], place, mesh.lower[axis], mesh.upper[axis]));
  }
}

}  // namespace

std::vector<Particle> read_particle_file(const std::string& path, const Mesh& mesh,
                                         const std::array<bool, 3>& periodic, int part, int parts) {
  try {
    std::error_code absent;
    if (!std::filesystem::exists(path, absent)) throw InputError("there is no such file");
    const Handle file = hdf5::open_file(path);
    const Handle species = open_species(file);
    require_no_offset(species);
    std::vector<Particle> particles = read_share(species, part, parts);
    for (const Particle& particle : particles) check_particle(particle, mesh, periodic);
    return particles;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("particles.path: can't start particles from {}: {}",
                                 text::quote(path), error.what()));
  }
}

}  // namespace relplasma
