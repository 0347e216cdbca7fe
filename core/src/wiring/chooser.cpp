#include "wiring/chooser.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/section.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

constexpr const char* bundled_key = "plugins.bundled";
constexpr const char* private_key = "plugins.private";

std::vector<std::string> words_of(std::string list) {
  std::ranges::replace_if(
      list, [](char c) { return c == ',' || text::is_space(c); }, ' ');
  std::vector<std::string> words = text::split(text::lower(list), ' ');
  std::erase(words, "");
  return words;
}

bool lists(const std::string& list, const std::string& word) {
  return std::ranges::count(words_of(list), word) != 0;
}

std::string full_name(const std::string& kind, const std::string& name) {
  return kind + "/" + name;
}

}  // namespace

PluginChooser::PluginChooser(Config& config, const Document& document, const Registry& registry,
                             const std::map<std::string, std::string>& earlier)
    : config_(config), registry_(registry), earlier_(earlier) {
  for (const Entry& entry : document) {
    if (entry.key() == bundled_key) read_list(entry, Origin::bundled);
    if (entry.key() == private_key) read_list(entry, Origin::user);
  }
}

void PluginChooser::read_list(const Entry& entry, Origin origin) {
  for (const std::string& word : words_of(read_text(entry))) {
    const std::vector<std::string> parts = text::split(word, '/');
    if (parts.size() != 2 || std::ranges::count(plugin_kinds, parts[0]) == 0) {
      entry.fail(text::quote(word) + " is not a kind of plugin and a name, as in problem/ours");
    }
    const std::vector<std::string> names = registry_.names(parts[0]);
    if (std::ranges::count(names, parts[1]) == 0) {
      config_.warnings.push_back(entry.message("there is no plugin " + text::quote(word) +
                                               text::suggest(parts[1], names)));
    }
    const Ruling ruling{origin, entry.key(), entry.layer};
    Ruling& held = listed_.try_emplace(word, ruling).first->second;
    if (held.origin != origin && held.layer == ruling.layer) {
      entry.fail(word + " is in " + held.cause + " too");
    }
    if (held.layer < ruling.layer) held = ruling;
  }
}

std::optional<PluginChooser::Origin> PluginChooser::earlier_origin(const std::string& kind,
                                                                   const std::string& name) const {
  const auto listed_in = [&](const std::string& key, const std::string& word) {
    return earlier_.contains(key) && lists(earlier_.at(key), word);
  };
  if (listed_in(bundled_key, full_name(kind, name))) return Origin::bundled;
  if (listed_in(private_key, full_name(kind, name))) return Origin::user;
  if (!listed_in(kind == "source" ? "sources.use" : kind + ".name", name)) return std::nullopt;

  // Releases 0.1 and 0.2 saved only the folders of the user's plugins, and always preferred those.
  const LoadedPlugin* bundled = registry_.find_bundled(kind, name);
  if (bundled == nullptr || bundled->reserved()) return std::nullopt;
  if (!earlier_.contains("plugins.path")) return Origin::bundled;
  const bool had_it = earlier_.contains("scheme.preset") && lists(RELPLASMA_NAMES_OF_0_2, name);
  return had_it ? Origin::either : Origin::user;
}

PluginChooser::Ruling PluginChooser::rule(const std::string& kind, const std::string& name,
                                          const Entry& named) const {
  const std::optional<Origin> before = earlier_origin(kind, name);
  // A name on the command line is the user's own, whatever a saved config says of it.
  const auto listed = listed_.find(full_name(kind, name));
  if (listed != listed_.end() &&
      (listed->second.layer >= named.layer || listed->second.origin == Origin::user)) {
    if (before && before != Origin::either && before != listed->second.origin &&
        (kind == "problem" || kind == "maxwell" || kind == "geometry")) {
      throw InputError(fmt::format(
          "a restart can't make this change: {} lists {}, but the run has {}", listed->second.cause,
          listed->first, before == Origin::user ? "a private one" : "the bundled one"));
    }
    return listed->second;
  }
  if (before) return {*before, "the run that is continued"};
  return {named.bundled ? Origin::bundled : Origin::either, named.origin};
}

const LoadedPlugin& PluginChooser::obey(const Ruling& ruling, const std::string& kind,
                                        const std::string& name) {
  const std::string both = full_name(kind, name);
  const LoadedPlugin* bundled = registry_.find_bundled(kind, name);
  if (ruling.origin == Origin::bundled) {
    if (bundled == nullptr) {
      throw InputError(fmt::format("{} asks for a bundled {}, and there is none{}", ruling.cause,
                                   both, registry_.search_report()));
    }
    for (const LoadedPlugin& own : registry_.plugins()) {
      if (!own.replaces_bundled || own.kind != kind || own.name != name) continue;
      config_.warnings.push_back(fmt::format(
          "{} is not used: {} asks for the bundled {} plugin {}; {} = {} takes yours",
          text::escape(own.file.string()), ruling.cause, kind, name, private_key, both));
    }
    return *bundled;
  }
  const LoadedPlugin& plugin = registry_.find(kind, name);
  if (plugin.replaces_bundled) {
    config_.warnings.push_back(fmt::format("{} takes the place of the bundled {} plugin {}",
                                           text::escape(plugin.file.string()), kind, name));
  }
  if (!plugin.bundled()) return plugin;
  if (ruling.origin == Origin::user) {
    throw InputError(fmt::format("{} asks for a private {}, but only the bundled one is found{}",
                                 ruling.cause, both, registry_.search_report()));
  }
  if (!plugin.reserved() && registry_.has_unusable(name)) {
    throw InputError(fmt::format(
        "your library of this name can't be used; mend it, or take the bundled one with {} = {}{}",
        bundled_key, both, registry_.search_report()));
  }
  return plugin;
}

const LoadedPlugin& PluginChooser::choose(const std::string& kind, const std::string& name,
                                          const Entry& named) {
  return *chosen_.emplace_back(&obey(rule(kind, name, named), kind, name));
}

void PluginChooser::resolve() const {
  for (const bool bundled : {true, false}) {
    std::vector<std::string> names;
    for (const LoadedPlugin* plugin : chosen_) {
      if (plugin->bundled() != bundled || plugin->reserved()) continue;
      names.push_back(full_name(plugin->kind, plugin->name));
    }
    if (names.empty()) continue;
    config_.resolved.push_back({bundled ? bundled_key : private_key, text::join(names, " ")});
  }
}

}  // namespace relplasma
