// Where a run takes a start file otherwise than its writer may have meant it.
#pragma once

#include <string>
#include <vector>

#include "start_file.hpp"

namespace start_file {

inline std::vector<std::string> caveats(const Contents& contents) {
  using openpmd::Component;
  using openpmd::number_text;
  std::vector<std::string> found;
  // One warning of a kind is enough.
  const auto first_with = [&](const auto& fault, int among = component_count) -> const Component* {
    for (int n = 0; n < among; ++n) {
      const auto& component = contents.components[n];
      if (component && fault(*component)) return &*component;
    }
    return nullptr;
  };
  const auto unit = [&](const std::string& whose, const std::string& attribute, double value) {
    found.push_back(whose + " has a " + attribute + " of " + number_text(value) +
                    ", but all numbers are taken as they are stored, in units with c = 1");
  };
  if (contents.first_axis != 0) {
    found.push_back(std::string("the file's ") +
                    (contents.first_axis == 1 ? "y, z and x" : "z, x and y") +
                    " become the run's x, y and z, for axes and for components alike");
  }
  if (const auto* part = first_with([](const Component& c) { return c.unit != 1; })) {
    unit(part->name, "unitSI", part->unit);
  }
  if (const auto* part = first_with([](const Component& c) { return c.grid_unit != 1; })) {
    unit(part->name, "gridUnitSI", part->grid_unit);
  }
  if (contents.time_unit != 1) unit("the iteration", "timeUnitSI", contents.time_unit);
  if (contents.time_offset != 0) {
    found.push_back(contents.density_name + " has a timeOffset of " +
                    number_text(contents.time_offset) + ", so the file's time is taken as " +
                    number_text(contents.time));
  }
  if (const auto* part =
          first_with([&](const Component& c) { return c.time_offset != contents.time_offset; })) {
    found.push_back(part->name + " has a timeOffset of " + number_text(part->time_offset) +
                    ", but all records are taken to hold at the time of " + contents.density_name);
  }
  if (const auto* part = first_with([](const Component& c) { return c.single; }, slot::b);
      part != nullptr && !contents.one_fluid) {
    found.push_back(part->name +
                    " is in single precision, so the net charge and current start with an error "
                    "of about 1e-7 of one species' own");
  }
  if (contents.has_unused_e)
    found.emplace_back("the file has one fluid, so its E is not read: E is -v x B");
  return found;
}

}  // namespace start_file
