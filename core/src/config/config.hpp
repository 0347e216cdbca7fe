// A config while it is checked: its entries, and what the parameters' declarations made of them.
#pragma once

#include <array>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "config/document.hpp"

namespace relplasma {

/// One parameter, as `relplasma describe` and the reference show it.
struct Declaration {
  std::string key;
  std::string type;  ///< with its range or choices
  std::string fallback;
  std::string help;
};

struct ResolvedEntry {
  std::string key;    ///< "section.key"
  std::string value;  ///< canonical: equal values have equal text
};

struct Config {
  std::string name = "command line";     ///< for a fault that is on no line
  std::map<std::string, Entry> entries;  ///< by key; of each, the one from the latest layer
  Document overridden;                   ///< the others

  std::vector<Declaration> declarations;
  std::vector<ResolvedEntry> resolved;
  std::map<std::string, double> formula_constants;       ///< those that `resolved` still refers to
  std::set<std::string> formula_variables;               ///< all that any formula may use
  std::array<std::string, 3> coordinate_names;           ///< the geometry's own, for x, y and z
  std::map<std::string, std::string> problem_spellings;  ///< such as bx, by br
  std::vector<std::string> tracers;                      ///< their names
  std::vector<std::string> warnings;

  void add(const Entry& entry) {
    const auto [place, fresh] = entries.try_emplace(entry.key(), entry);
    if (fresh) return;
    overridden.push_back(entry);
    if (place->second.layer <= entry.layer) std::swap(place->second, overridden.back());
  }

  Entry* find(const std::string& key) {
    const auto place = entries.find(key);
    return place == entries.end() ? nullptr : &place->second;
  }
};

}  // namespace relplasma
