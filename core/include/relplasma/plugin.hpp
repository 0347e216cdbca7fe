// What all plugins share, and the one symbol that a plugin's library exports.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>

#include "relplasma/error.hpp"
#include "relplasma/mesh.hpp"
#include "relplasma/parameters.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {

enum class Boundary {
  periodic,
  outflow,
  conducting,
  problem,
  absorbing,
  axis,
  star,
  radiating,
  mirror,
  plugin,  ///< such as diode; Setup::setting has its name
};

/// Indexed by axis, then 0 for the lower side and 1 for the upper.
using Boundaries = std::array<std::array<Boundary, 2>, 3>;

class Geometry;

/// The checked settings of the run that a plugin takes part in.
struct Setup {
  Mesh mesh;
  Boundaries boundaries{};
  Physics physics;
  double start_time = 0;
  double end_time = 0;
  bool cleans_gauss_law = false;  ///< the Maxwell scheme drives div E towards kappa rho_c
  std::function<void(const std::string&)> warn;  ///< valid during prepare() only
  /// A formula or the problem gives the resistivity, and physics.resistivity is 0.
  bool resistivity_varies = false;
  bool has_sources = false;  ///< sources.use lists a source
  /// The Maxwell scheme gives a face_stencil(), so divergences are taken at the cells' centres.
  bool has_face_stencil = false;
  const Geometry* geometry = nullptr;  ///< null in Cartesian space; it outlives the run
  Formula spin{};                      ///< boundary.spin, whose one variable is t
  /// A key's final value, as the run's config.ini has it, or nothing if the run lacks that key.
  /// Valid during prepare() only.
  std::function<std::string(const std::string& key)> setting{};

  /// Whether a wave with this wave vector passes the boundaries unchanged: each axis is periodic
  /// and holds whole wavelengths, or the problem sets its boundary values, or the wave is level
  /// along it and flows out.
  [[nodiscard]] bool carries_plane_wave(const Vec3& k) const {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const double waves = k[axis] * mesh.length(axis) / (2 * pi);
      for (const Boundary side : boundaries[axis]) {
        const bool passes =
            side == Boundary::problem || (side == Boundary::outflow && waves == 0) ||
            (side == Boundary::periodic && std::abs(waves - std::round(waves)) <= 1e-9);
        if (!passes) return false;
      }
    }
    return true;
  }
};

template <>
struct BoundMembers<Setup> {
  static constexpr std::tuple pointers{
      &Setup::mesh,     &Setup::boundaries,       &Setup::physics, &Setup::start_time,
      &Setup::end_time, &Setup::cleans_gauss_law, &Setup::warn};
};

/// A plugin's constructor takes `Parameters&`, or nothing if it has none. Its const functions are
/// called from several threads at once.
class RELPLASMA_API Plugin {
 public:
  virtual ~Plugin() = default;

  /// Called once, before any work. Throw InputError to refuse the set-up.
  virtual void prepare(const Setup& /*setup*/) {}
};

/// Plain C data, so that the loader can check `abi` before it makes any C++ call.
struct PluginEntry {
  const char* abi;   ///< stays the first member in every release
  const char* kind;  ///< as in Problem::kind
  const char* name;
  const char* description;
  const char* version;
  Plugin* (*create)(Parameters&);
  void (*set_simd_targets)(std::int64_t) = nullptr;
};

template <>
struct BoundMembers<PluginEntry> {
  static constexpr std::tuple pointers{&PluginEntry::abi,     &PluginEntry::kind,
                                       &PluginEntry::name,    &PluginEntry::description,
                                       &PluginEntry::version, &PluginEntry::create};
};

/// hwy::SetSupportedTargetsForTest of the Highway that the plugin is linked with, or null without
/// one. A static Highway gives each plugin its own choice of target, which the program must set.
/// Highway's DisableTargets() would let a second thread slip through at the first call.
extern "C" __attribute__((weak)) void relplasma_set_simd_targets(std::int64_t) __asm__(
    "_ZN3hwy26SetSupportedTargetsForTestEl");

template <class Type>
Plugin* create_plugin(Parameters& parameters) {
  if constexpr (std::is_constructible_v<Type, Parameters&>) {
    return new Type(parameters);
  } else {
    return new Type();
  }
}

}  // namespace relplasma

// The number rises with any change to the layout of a type in these headers.
#if defined(_LIBCPP_VERSION)
#define RELPLASMA_ABI "relplasma-4/libc++"
#elif defined(_GLIBCXX_DEBUG)
#define RELPLASMA_ABI "relplasma-4/libstdc++-debug"
#elif _GLIBCXX_USE_CXX11_ABI
#define RELPLASMA_ABI "relplasma-4/libstdc++"
#else
#define RELPLASMA_ABI "relplasma-4/libstdc++-cxx98"
#endif

// relplasma_add_plugin() sets this from the CMake project.
#ifndef RELPLASMA_PLUGIN_VERSION
#define RELPLASMA_PLUGIN_VERSION "unversioned"
#endif

/// Ends a plugin's source file, outside any namespace.
#define RELPLASMA_PLUGIN(Type, name, description)                               \
  extern "C" RELPLASMA_API const relplasma::PluginEntry relplasma_plugin {      \
    RELPLASMA_ABI, Type::kind, name, description, RELPLASMA_PLUGIN_VERSION,     \
        &relplasma::create_plugin<Type>, &relplasma::relplasma_set_simd_targets \
  }

/// Says that a flux, source or boundary holds for every gas: it passes `gamma` to this library's
/// functions or to thermodynamics::Gas, and to no formula of its own. It goes beside the above.
#define RELPLASMA_ANY_GAS extern "C" RELPLASMA_API const bool relplasma_any_gas = true
