#include "output/particle_lists.hpp"

#include <algorithm>
#include <numeric>

#include "output/checksum.hpp"

namespace relplasma {
namespace {

using hdf5::set_attribute;

constexpr int particle_numbers = sizeof(Particle) / sizeof(double);
constexpr const char* lists_group = "/particles";

// Of a checkpoint, which so holds each particle's own bytes, in the order of the struct.
double& number_of(Particle& particle, int n) { return reinterpret_cast<double*>(&particle)[n]; }

struct SortedList {
  std::shared_ptr<std::vector<Particle>> own;
  Share share;
};

SortedList sorted_by_id(const std::vector<Particle>& particles, std::int64_t count) {
  auto own = std::make_shared<std::vector<Particle>>(deliver(particles, [&](const Particle& one) {
    return static_cast<std::int64_t>(one.id) * world::size() / count;
  }));
  std::ranges::sort(*own, {}, &Particle::id);
  std::vector<double> sizes(world::size());
  sizes[world::rank()] = static_cast<double>(own->size());
  world::sum(sizes);
  const auto before = [&](int rank) {
    return static_cast<int>(std::accumulate(sizes.begin(), sizes.begin() + rank, 0.0));
  };
  return {own,
          {1,
           {before(world::size()), 1, 1},
           {before(world::rank()), 0, 0},
           {static_cast<int>(own->size()), 1, 1}}};
}

template <class Value>
Array list_of(std::string path, const SortedList& list, Value value) {
  return array_of(std::move(path),
                  [own = list.own, value](const Index& at) { return value((*own)[at[0]]); });
}

std::uint64_t list_checksum(std::vector<Particle>& particles, std::uint64_t first) {
  Checksum sum;
  std::uint64_t place = first * particle_numbers;
  for (Particle& particle : particles) {
    for (int n = 0; n < particle_numbers; ++n) sum.add(place++, number_of(particle, n));
  }
  return sum.of_all_ranks();
}

std::string number_path(const std::string& list, int n) {
  return std::string(lists_group) + "/" + list + "_" + std::to_string(n);
}

void describe_particle_record(hid_t record) {
  set_attribute(record, "timeOffset", 0.0);
  set_attribute(record, "unitDimension", std::array<double, 7>{});
}

hdf5::Handle constant_component(hid_t parent, const std::string& name, double value,
                                const Share& share) {
  hdf5::Handle component = hdf5::create_group(parent, name);
  set_attribute(component, "value", value);
  set_attribute(component, "shape", std::array{static_cast<std::uint64_t>(share.whole[0])});
  set_attribute(component, "unitSI", 1.0);
  return component;
}

}  // namespace

ParticleSpecies::ParticleSpecies(const Population& population, double charge_to_mass,
                                 std::string iteration)
    : charge_to_mass_(charge_to_mass), iteration_(std::move(iteration)) {
  if (population.count == 0) return;
  for (const auto* particles : {&population.inside, &population.escaped}) {
    const SortedList list = sorted_by_id(*particles, population.count);
    if (list.share.whole[0] == 0) continue;
    const bool escaped = particles == &population.escaped;
    const std::string path =
        iteration_ + "/particles/" + names_.emplace_back(escaped ? "escaped" : "test") + "/";
    std::vector<Array>& arrays = lists_.emplace_back(ArrayGroup{list.share, {}}).arrays;
    const auto add = [&](const std::string& name, auto value) {
      arrays.push_back(list_of(path + name, list, value));
    };
    add("id", std::mem_fn(&Particle::id));
    arrays.back().whole = arrays.back().natural = true;
    for (int k = 0; k < 3; ++k) {
      add(std::string("position/") + "xyz"[k], [k](const Particle& p) { return p.position[k]; });
      add(std::string("momentum/") + "xyz"[k], [k](const Particle& p) { return p.u[k]; });
    }
    add("work_parallel", std::mem_fn(&Particle::work_parallel));
    add("work_perpendicular", work_perpendicular);
    if (escaped) add("time", [](const Particle& p) { return p.memory[escape_time]; });
  }
}

void ParticleSpecies::describe(hid_t file) const {
  if (lists_.empty()) return;
  set_attribute(file, "particlesPath", std::string("particles/"));
  const hdf5::Handle all = hdf5::create_group(file, iteration_ + "/particles");
  for (std::size_t n = 0; n < lists_.size(); ++n) {
    const auto& [share, arrays] = lists_[n];
    const hdf5::Handle species = hdf5::create_group(all, names_[n]);
    for (const char* record : {"position", "momentum"})
      describe_particle_record(hdf5::create_group(species, record));
    const hdf5::Handle offset = hdf5::create_group(species, "positionOffset");
    describe_particle_record(offset);
    for (const char* axis : {"x", "y", "z"}) constant_component(offset, axis, 0, share);
    describe_particle_record(constant_component(species, "charge", charge_to_mass_, share));
    describe_particle_record(constant_component(species, "mass", 1, share));
    for (const Array& array : arrays) {
      const hdf5::Handle dataset = create_dataset(file, array, share);
      set_attribute(dataset, "unitSI", 1.0);
      if (array.path[array.path.size() - 2] != '/') describe_particle_record(dataset);
    }
  }
}

std::vector<ArrayGroup> checkpoint_lists(const Population& population, SavedLists& saved) {
  std::vector<ArrayGroup> lists;
  if (population.count == 0) return lists;
  for (const auto& [name, particles] :
       {std::pair{"inside", &population.inside}, {"escaped", &population.escaped}}) {
    const SortedList list = sorted_by_id(*particles, population.count);
    if (list.share.whole[0] == 0) continue;
    saved[name] = {list.share.whole[0], list_checksum(*list.own, list.share.first[0])};
    std::vector<Array>& arrays = lists.emplace_back(ArrayGroup{list.share, {}}).arrays;
    for (int n = 0; n < particle_numbers; ++n) {
      arrays.push_back(
          list_of(number_path(name, n), list, [n](Particle& p) { return number_of(p, n); }));
    }
  }
  return lists;
}

void describe_checkpoint_lists(hid_t file, const std::vector<ArrayGroup>& lists) {
  if (!lists.empty()) hdf5::create_group(file, lists_group);
  for (const auto& [share, arrays] : lists) {
    for (const Array& array : arrays) create_dataset(file, array, share);
  }
}

Population read_checkpoint_lists(const Path& path, const SavedLists& saved) {
  Population population;
  for (const auto& entry : saved) {
    const std::string& name = entry.first;
    const std::int64_t count = entry.second.count;
    const auto first = [&](int rank) { return static_cast<int>(count * rank / world::size()); };
    const int rank = world::rank();
    const Share share{1,
                      {first(world::size()), 1, 1},
                      {first(rank), 0, 0},
                      {first(rank + 1) - first(rank), 1, 1}};
    std::vector<Particle>& particles = name == "inside" ? population.inside : population.escaped;
    particles.resize(share.count[0]);
    std::vector<Array> arrays;
    arrays.reserve(particle_numbers);
    for (int n = 0; n < particle_numbers; ++n) {
      arrays.push_back(
          {number_path(name, n), [&particles, n](const Slab& slab, const double* from) {
             for_each_in_slab(slab, [&](int place, const Index& at) {
               number_of(particles[at[0]], n) = from[place];
             });
           }});
    }
    read_shared_file(path, share, arrays);
    if (list_checksum(particles, share.first[0]) != entry.second.checksum)
      throw SystemError("its particles have a wrong checksum");
    population.count += count;
  }
  return population;
}

}  // namespace relplasma
