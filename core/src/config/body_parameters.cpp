#include "config/body_parameters.hpp"

#include <algorithm>

#include "config/section.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

const std::vector<std::string> velocity_keys{"vx", "vy", "vz"};

std::array<Formula, 3> read_velocity(Section& section) {
  std::array<Formula, 3> velocity;
  for (int axis = 0; axis < 3; ++axis) {
    velocity[axis] = section.formula_in({"t"}, velocity_keys[axis], "0",
                                        "Three-velocity of its matter, in the local frame");
  }
  return velocity;
}

Settings::Body from_formulas(const Formula& inside, const std::array<Formula, 3>& v) {
  return {[inside](const Vec3& position) { return inside(position) != 0; },
          [v](const Vec3& at, double time) {
            return Vec3{v[0](at, {time}), v[1](at, {time}), v[2](at, {time})};
          },
          std::ranges::any_of(v, [](const Formula& part) { return part.uses("t"); })};
}

Settings::Body from_problem(const Problem::ConductingBody* body) {
  return {[body](const Vec3& position) { return body->contains(position); },
          [body](const Vec3& at, double time) { return body->matter_velocity(at, time); }, true};
}

// Where no formula gives the body, a velocity would be ignored.
void leave_out_velocity(Config& config, const Entry* inside, bool problem_has_body) {
  for (const std::string& key : velocity_keys) {
    const Entry* entry = config.find("body." + key);
    if (entry == nullptr || entry->layer == Layer::problem) continue;
    if (inside == nullptr || inside->layer <= entry->layer) {
      entry->fail(problem_has_body
                      ? "the problem's own body has its own velocity; to replace that body, give "
                        "body.inside too"
                      : "there is no body; give body.inside");
    }
    config.warnings.push_back(entry->message("left out: body.inside is no formula"));
  }
}

}  // namespace

Settings::Body read_body(Config& config, const Problem::ConductingBody* of_problem) {
  respell_keys(config, "body", velocity_keys);
  Section section(config, "body");
  const Entry* entry = config.find("body.inside");
  const std::string word = entry != nullptr        ? text::lower(text::trim(entry->value))
                           : of_problem != nullptr ? "problem"
                                                   : "none";
  const char* help = "A perfect conductor fills the cells at whose centres this is true";
  if (word != "none" && word != "problem") {
    if (of_problem != nullptr)
      config.warnings.push_back(entry->message("this replaces the problem's own body"));
    const Formula inside = section.formula("inside", "", help);
    const std::array<Formula, 3> velocity = read_velocity(section);
    section.finish();
    return from_formulas(inside, velocity);
  }

  section.declare("inside", "formula in x, y, z; problem; or none", "the problem's body, or none",
                  help);
  const std::size_t resolved = config.resolved.size();
  read_velocity(section);
  config.resolved.resize(resolved);
  section.finish();
  leave_out_velocity(config, entry, of_problem != nullptr && word == "problem");
  if (of_problem != nullptr) section.resolve("inside", word);
  if (word == "none") return {};
  if (of_problem == nullptr)
    section.fail("inside", "this problem has no body of its own; give a formula, or none");
  return from_problem(of_problem);
}

}  // namespace relplasma
