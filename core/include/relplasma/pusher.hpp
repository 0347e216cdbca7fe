// The interface of a pusher: it moves test particles through one step of the fluids.
#pragma once

#include <array>
#include <span>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// Vectors have three Cartesian components, whatever the mesh's dimension.
struct Particle {
  Vec3 position;
  Vec3 u;                    ///< four-velocity
  double work_parallel = 0;  ///< the gain in Lorentz factor so far, by the part of E along B
  /// The pusher's own. It is all zero at the start, and after a side has reflected the particle.
  std::array<double, 5> memory{};

  // A pusher leaves these alone.
  double id = 0;
  double first_energy = 0;  ///< kinetic_energy() at the start

  /// The Lorentz factor less 1.
  [[nodiscard]] double kinetic_energy() const { return dot(u, u) / (1 + std::sqrt(1 + dot(u, u))); }
};

/// The fields during a step, linear between the cells' centres and between the step's two ends.
/// E . B is interpolated on its own, so E has a part along B only where the cells have one.
/// They are known within the distance that light goes in the step, and half a cell more.
class RELPLASMA_API ParticleFields {
 public:
  struct Point {
    Vec3 e;
    Vec3 b;
    Vec3 gradient;  ///< of the strength of B in the frame where E is along B, or zero
  };

  /// Several points at once, for vector code. The caller sets the first two members.
  struct alignas(64) Points {
    using Column = std::array<double, 8>;
    std::array<Column, 3> position;
    Column share;  ///< of the step that has passed, from 0 to 1
    std::array<Column, 3> e, b, gradient;
  };

  virtual ~ParticleFields() = default;
  virtual void sample(int count, Points& points) const = 0;

  [[nodiscard]] Point at(const Vec3& position, double share) const {
    Points points{.position = {{{position.x}, {position.y}, {position.z}}}, .share = {share}};
    sample(1, points);
    const auto first = [](const auto& v) { return Vec3{v[0][0], v[1][0], v[2][0]}; };
    return {first(points.e), first(points.b), first(points.gradient)};
  }
};

struct PushTask {
  std::span<Particle> particles;
  double charge_to_mass = 0;
  double time = 0;  ///< at the start of the step
  double dt = 0;
  const ParticleFields& fields;
};

class RELPLASMA_API Pusher : public Plugin {
 public:
  static constexpr const char* kind = "pusher";

  /// Takes each particle to the end of the step. Its result must not depend on the others. The
  /// program then wraps, reflects or removes those that have crossed a side.
  virtual void push(const PushTask& task) const = 0;
};

}  // namespace relplasma
