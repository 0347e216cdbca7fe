// The test particles of a run: their start, and their step after each step of the fluids.
#pragma once

#include <memory>

#include "solver/particles/enclosure.hpp"
#include "solver/particles/field_nodes.hpp"
#include "solver/particles/population.hpp"
#include "solver/stepping/stepper.hpp"

namespace relplasma {

/// Does nothing in a run without them. Every rank must make the same calls.
class Particles {
 public:
  /// Does not communicate.
  Particles(const Plan& plan, TileTeam& team, const Sides& sides, const BodyRegion& body,
            Stepper& stepper);

  /// Returns warnings. Throws InputError if particles.path names a file that they can't start from.
  static std::vector<std::string> check(const Plan& plan);

  /// The earlier of `target` and the time at which they are to start.
  [[nodiscard]] double next_stop(double target) const;
  /// Starts them if that is due, and notes the fields, unless it has those of this step.
  void prepare();
  /// After the fluids' step from `time`.
  void follow(double time);

  /// The particles may lie anywhere in the mesh.
  void restore(Population population);
  [[nodiscard]] const Population& population() const { return population_; }
  /// The fields now, at one of this rank's particles.
  [[nodiscard]] ParticleFields::Point field_at(const Particle& particle) const;

  [[nodiscard]] std::size_t bytes() const;

 private:
  void start();
  void push_batch(int batch, double time);
  /// Gives the particles to the ranks that hold their cells.
  void place(std::vector<Particle> particles);
  void escape(Particle particle);
  void sort_by_cell();

  const Plan& plan_;
  const ParticleSettings& settings_;
  TileTeam& team_;
  const Sides& sides_;
  Stepper& stepper_;
  Enclosure enclosure_;
  std::unique_ptr<FieldNodes> fields_;
  std::int64_t noted_step_ = -1;  ///< whose fields are the nodes' last
  Population population_;
  std::vector<Particle> spare_;  ///< for sorting
  /// By batch, the particles that have left the block in this step.
  std::vector<std::vector<std::pair<std::size_t, Enclosure::Fate>>> leaving_;
};

}  // namespace relplasma
