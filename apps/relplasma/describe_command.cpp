// relplasma list and describe: the plugins, and what they and the core declare.
#include <algorithm>

#include "command_line.hpp"
#include "config/core_parameters.hpp"
#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "plugins/registry.hpp"
#include "wiring/case.hpp"
#include "wiring/presets.hpp"

namespace relplasma {
namespace {

struct Description {
  std::string title;
  std::string summary;
  std::vector<Declaration> parameters;
  Defaults defaults;
};

// A folder may be missing on one rank's machine only.
Registry load_registry(const std::vector<std::filesystem::path>& folders) {
  std::unique_ptr<Registry> registry;
  world::together([&] {
    registry = std::make_unique<Registry>(std::vector<std::filesystem::path>{}, folders);
  });
  return *registry;
}

Description describe(const LoadedPlugin& plugin) {
  Config config;
  Section section(config, has_own_section(plugin.kind) ? plugin.name : plugin.kind);
  const auto instance = plugin.create(section);
  Description result{plugin.name + " (" + plugin.kind + ")", plugin.description,
                     config.declarations};
  if (plugin.kind == Problem::kind) {
    plugin.call([&] { result.defaults = static_cast<const Problem&>(*instance).defaults(); });
  }
  return result;
}

Description describe(const Preset& preset) {
  Description result{preset.name + " (preset)", preset.description()};
  for (const Entry& entry : preset.read()) result.defaults[entry.key()] = entry.value;
  return result;
}

Description describe_section(const std::string& name) {
  Description result{"[" + name + "]", "", core_declarations(default_preset())};
  std::erase_if(result.parameters, [&](const auto& p) { return !p.key.starts_with(name + "."); });
  if (name == "constants") {
    result.summary = "Each key is a name that any number or formula of the config may use.";
  }
  return result;
}

std::string padded(std::string word, std::size_t width) {
  word.resize(std::max(width, word.size() + 2), ' ');
  return word;
}

std::string as_text(const Description& item) {
  std::string out = item.title + (item.summary.empty() ? "" : ": ") + item.summary + "\n\n";
  for (const auto& p : item.parameters) {
    out += "  " + p.key + (p.fallback.empty() ? "" : " = ") + p.fallback + "  (" + p.type +
           ")\n      " + p.help + "\n";
  }
  if (item.parameters.empty()) out += "  It declares no parameters.\n";
  if (!item.defaults.empty()) out += "\nIts defaults for other sections:\n";
  for (const auto& [key, value] : item.defaults)
    out.append("  " + key + " = ").append(value + "\n");
  return out;
}

std::string table_row(const std::vector<std::string>& cells) {
  std::string row = "|";
  for (const auto& cell : cells) row += " " + text::replace_all(cell, "|", "\\|") + " |";
  return row + "\n";
}

std::string as_markdown(const Description& item) {
  std::string out = "\n### " + item.title + "\n";
  if (!item.summary.empty()) out += "\n" + item.summary + "\n";
  if (!item.parameters.empty())
    out += "\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n";
  for (const auto& p : item.parameters) {
    out += table_row({"`" + p.key + "`", p.type, p.fallback, p.help});
  }
  std::vector<std::string> defaults;
  for (const auto& [key, value] : item.defaults) {
    defaults.push_back(("`" + key + " = ").append(value + "`"));
  }
  return defaults.empty() ? out : out + "\nDefaults: " + text::join(defaults, ", ") + ".\n";
}

std::string reference(const Registry& registry) {
  std::string out =
      "# Parameters\n\n"
      "Every key of a config. A problem's defaults replace the core's. "
      "[Configs](config.md) has the syntax.\n\n"
      "This page is generated from the declarations:\n"
      "`build/bin/relplasma describe --reference > docs/parameters.md`\n\n## The core\n";
  for (const auto& name : section_names()) out += as_markdown(describe_section(name));
  out += "\n## Presets\n";
  for (const auto& preset : list_presets(registry.private_folders())) {
    out += as_markdown(describe(preset));
  }
  out += "\n## Plugins\n";
  for (const auto& plugin : registry.plugins()) out += as_markdown(describe(plugin));
  return out;
}

}  // namespace

int list_command(const Arguments& arguments) {
  std::vector<std::filesystem::path> folders;
  CommandLine line("list [options]", "Lists the plugins and presets that a config can name.");
  line.plugin_paths(folders);
  if (!line.parse(arguments)) return 0;

  const Registry registry = load_registry(folders);
  print_warnings(registry.warnings());
  std::string out;
  const auto add = [&](const std::string& kind, const std::string& name, const std::string& summary,
                       const std::filesystem::path& file, bool bundled) {
    out += padded(kind, 12) + padded(name, 21) + summary +
           (bundled ? "" : " [" + text::escape(file.string()) + "]") + "\n";
  };
  for (const auto& plugin : registry.plugins()) {
    add(plugin.kind, plugin.name, plugin.description, plugin.file, plugin.bundled());
  }
  for (const auto& preset : list_presets(registry.private_folders())) {
    add("preset", text::escape(preset.name), preset.description(), preset.file,
        !preset.on_plugin_path);
  }
  print(out);
  return 0;
}

int describe_command(const Arguments& arguments) {
  std::vector<std::filesystem::path> folders;
  std::vector<std::string> words;
  bool everything = false;
  CommandLine line(
      "describe NAME [options]",
      "Shows the parameters of a plugin, a preset, or a section such as mesh or time.");
  line.words(words, 0, 1);
  line.plugin_paths(folders);
  line.flag("reference", everything, "in place of NAME: show all parameters, as Markdown");
  if (!line.parse(arguments)) return 0;
  if (everything != words.empty()) throw InputError("describe takes one NAME, or --reference");

  const Registry registry = load_registry(folders);
  if (everything) {
    print_warnings(registry.warnings());
    print(reference(registry));
    return 0;
  }
  const std::string name = text::lower(words[0]);
  std::vector<std::string> pages;
  if (std::count(section_names().begin(), section_names().end(), name) != 0) {
    pages.push_back(as_text(describe_section(name)));
  }
  for (const auto& plugin : registry.plugins()) {
    if (plugin.name != name) continue;
    pages.push_back(as_text(describe(plugin)) + "\nVersion " + plugin.version + ", from " +
                    text::escape(plugin.file.string()) + "\n");
  }
  auto names = registry.names("");
  for (const auto& preset : list_presets(registry.private_folders())) {
    names.push_back(preset.name);
    if (preset.name != name) continue;
    pages.push_back(as_text(describe(preset)) + "\nFrom " + text::escape(preset.file.string()) +
                    "\n");
  }
  if (pages.empty()) {
    names.insert(names.end(), section_names().begin(), section_names().end());
    throw InputError("unknown plugin or section " + text::quote(name) + text::suggest(name, names) +
                     registry.search_report());
  }
  print_warnings(registry.warnings());
  print(text::join(pages, "\n"));
  return 0;
}

}  // namespace relplasma
