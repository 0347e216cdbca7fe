#include "config/spellings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "config/text.hpp"

namespace relplasma {
namespace {

// A key, cut around its letter of an axis.
struct AxisKey {
  std::string before;
  int axis = 0;
  std::string after;

  [[nodiscard]] std::string with(const std::string& name) const { return before + name + after; }
};

// The letter ends a word of one or two letters: x_lower, map_x, bx, vx_ion.
std::optional<AxisKey> axis_key(const std::string& name) {
  std::size_t end = 0;
  for (const std::string& word : text::split(name, '_')) {
    end += word.size() + 1;
    if (word.empty() || word.size() > 2 || word.back() < 'x') continue;
    return AxisKey{name.substr(0, end - 2), word.back() - 'x', name.substr(end - 1)};
  }
  return std::nullopt;
}

std::string all_three(const Config& config, const AxisKey& key = {}) {
  return fmt::format("{}, {} and {}", key.with(coordinate_name(config, 0)),
                     key.with(coordinate_name(config, 1)), key.with(coordinate_name(config, 2)));
}

// Whether `word` looks like `key`, but like no one component: br, or vphi_ion, in Cartesian space.
// `near` is the nearest of all the `known` keys.
bool leaves_axis_open(const Config& config, const std::string& word, const AxisKey& key,
                      const std::string& near, const std::vector<std::string>& known) {
  const std::size_t least = text::edit_distance(word, near);
  int components = 0, nearest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string lettered = key.with({"xyz"[axis]});
    if (std::ranges::count(known, lettered) == 0) continue;
    ++components;
    const std::string own = key.with(coordinate_name(config, axis));
    if (std::min(text::edit_distance(word, lettered), text::edit_distance(word, own)) == least)
      ++nearest;
  }
  const bool framed =
      key.with("").size() > 2 && word.starts_with(key.before) && word.ends_with(key.after);
  return components == 3 &&
         ((framed && least > 1) || (!near.empty() && nearest > 1 && word.starts_with(key.before)));
}

bool mentions(const Entry& entry, const std::string& name) {
  if (entry.name == "fields" || entry.name == "directory") return false;  // these are no formulas
  if (entry.name == "integrals" || entry.section == "quantities") return false;  // nor constants
  return std::ranges::count(text::names_in(entry.value), name) != 0;
}

// Release 0.3 took a key such as problem.br for a constant, and refused it unless a value used it.
// So they all stay constants in a config that it would have run.
bool may_be_constants(const Config& config, const std::vector<Entry>& keys) {
  return std::ranges::all_of(keys, [&](const Entry& key) {
    const auto uses = [&](const Entry& other) { return mentions(other, key.name); };
    return key.section == "problem" &&
           (std::ranges::any_of(config.overridden, uses) ||
            std::ranges::any_of(config.entries, [&](const auto& at) { return uses(at.second); }));
  });
}

// Whoever writes br and bz in a cylinder hardly means that bz runs around the axis.
void warn_of_mixed_keys(Config& config, const std::string& section,
                        const std::vector<std::string>& declared) {
  std::map<Layer, std::string> own_keys;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section == section && !entry.written.empty())
      own_keys.emplace(entry.layer, entry.written);
  }
  for (const std::string& name : declared) {
    const Entry* entry = config.find(fmt::format("{}.{}", section, name));
    const std::string own = own_spelling(config, name);
    if (entry == nullptr || own == name || !entry->written.empty() ||
        entry->layer == Layer::problem || !own_keys.contains(entry->layer)) {
      continue;
    }
    config.warnings.push_back(entry->message(fmt::format(
        "beside {} this is easily misread: here {} is {}; write one of {}", own_keys[entry->layer],
        name, own, all_three(config, axis_key(name).value_or(AxisKey{})))));
  }
}

}  // namespace

std::string coordinate_name(const Config& config, int axis) {
  const std::string& name = config.coordinate_names[axis];
  return name.empty() ? std::string{"xyz"[axis]} : name;
}

std::string axis_label(const Config& config, int axis) {
  const std::string letter{"xyz"[axis]};
  const std::string own = coordinate_name(config, axis);
  return own == letter ? letter : fmt::format("{} ({})", letter, own);
}

std::string own_spelling(const Config& config, const std::string& name) {
  const auto key = axis_key(name);
  return key ? key->with(coordinate_name(config, key->axis)) : name;
}

std::string declared_spelling(const Config& config, const std::string& name,
                              const std::vector<std::string>& declared) {
  if (std::ranges::count(declared, name) != 0) return {};
  const auto found = std::ranges::find_if(
      declared, [&](const std::string& key) { return own_spelling(config, key) == name; });
  return found != declared.end() ? *found : "";
}

bool may_have_own_spellings(const Config& config, const std::string& section) {
  for (int axis = 0; axis < 3; ++axis) {
    const std::string own = coordinate_name(config, axis);
    if (own == std::string{"xyz"[axis]}) continue;
    for (const auto& [key, entry] : config.entries) {
      if (entry.section == section && (entry.name + "_").find(own + "_") != std::string::npos)
        return true;
    }
  }
  return false;
}

void respell_keys(Config& config, const std::string& section,
                  const std::vector<std::string>& declared) {
  std::vector<Entry> keys;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section == section && !declared_spelling(config, entry.name, declared).empty())
      keys.push_back(entry);
  }
  if (may_be_constants(config, keys)) return;
  for (const Entry& given : keys) {
    Entry entry = given;
    entry.name = declared_spelling(config, given.name, declared);
    entry.written = given.name;
    if (const Entry* twin = config.find(entry.key())) {
      if (mentions(*twin, given.name)) continue;  // as in bx = br
      if (twin->layer == given.layer) {
        given.fail(fmt::format("given twice: it is another spelling of {}, which is at {}",
                               twin->key(), twin->origin));
      }
    }
    config.entries.erase(given.key());
    config.add(entry);
  }
  for (const std::string& name : declared) {
    const std::string own = own_spelling(config, name);
    if (section == "problem" && declared_spelling(config, own, declared) == name)
      config.problem_spellings[own] = name;
  }
  warn_of_mixed_keys(config, section, declared);
}

std::string suggest_spelling(const Config& config, const std::string& word,
                             const std::vector<std::string>& declared) {
  if (const std::string meant = declared_spelling(config, word, declared); !meant.empty())
    return "; did you mean " + text::quote(meant) + "?";
  std::vector<std::string> names(declared.size());
  std::ranges::transform(declared, names.begin(),
                         [&](const std::string& name) { return own_spelling(config, name); });
  std::vector<std::string> both = names;
  both.insert(both.end(), declared.begin(), declared.end());
  const std::string near = text::nearest(word, both);
  for (const std::string& name : declared) {
    const auto key = axis_key(name);
    if (key && leaves_axis_open(config, word, *key, near, both))
      return "; in this geometry the choices are " + all_three(config, *key);
  }
  return text::suggest(word, near.empty() ? names : std::vector{near});
}

std::string mixed_coordinates(const Config& config, int axis, const std::string& own) {
  return fmt::format(
      "{0} stands beside {1}, but {0} is not Cartesian here: it means {2}; write this in {3} alone",
      "xyz"[axis], own, coordinate_name(config, axis), all_three(config));
}

}  // namespace relplasma
