// Warns of a side that feeds on its own copy.
#pragma once

#include <optional>
#include <utility>

#include "solver/body/region.hpp"
#include "solver/boundaries/sides.hpp"

namespace relplasma {

/// Plasma that enters through a copying side brings the state that is there already. That is right
/// for a uniform stream. But where a force needs a slope at the edge, nothing holds the plasma up,
/// and what falls in is replaced without end.
class InflowWatch {
 public:
  InflowWatch(const Plan& plan, const MetricArrays& metrics, const Sides& sides,
              const BodyRegion& body);

  /// Every rank must call it.
  void check(const ConstView& primitives, double time);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  /// Sums over a side's faces.
  struct Edge {
    double inflow;  ///< of mass in unit time; negative if more leaves
    double mass;    ///< in a unit of depth
  };
  struct Record {
    const Side* side;
    std::optional<double> first_inflow{};
    Edge onset{};        ///< when the plasma began to enter
    double entered = 0;  ///< since then, beyond what the first inflow would bring
    double greatest_speed = 0;
    bool told = false;
  };

  [[nodiscard]] Edge measure(const Side& side, const ConstView& primitives) const;
  /// Whether the sources press on the plasma at a side, enough to change its pressure in the box.
  [[nodiscard]] bool is_pressed(const Side& side, const ConstView& primitives, double time) const;
  [[nodiscard]] double mass_in_box(const ConstView& primitives) const;

  const Plan& plan_;
  const MetricArrays& metrics_;
  const BodyRegion& body_;
  std::vector<Record> records_;
  std::optional<double> first_mass_;
  double time_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
