// relplasma new: a plugin project from the templates.
#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "command_line.hpp"
#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "plugins/installation.hpp"
#include "plugins/registry.hpp"
#include "wiring/boundaries.hpp"
#include "wiring/own_keys.hpp"
#include "wiring/sources.hpp"

namespace relplasma {
namespace {

namespace fs = std::filesystem;
using Replacements = std::map<std::string, std::string>;

void check_name(const std::string& name) {
  if (!text::is_name(text::replace_all(name, "-", "_")) || name[0] == '_' || name[0] == '-' ||
      name.size() > 48) {
    throw InputError(text::quote(name) +
                     " is no name for a plugin: start with a letter, and use up to 48 letters, "
                     "digits, underscores and hyphens");
  }
  for (const char* target :
       {"all", "clean", "depend", "edit_cache", "help", "install", "package", "package_source",
        "preinstall", "rebuild_cache", "test", "default_target", "makefile", "general", "debug",
        "optimized", "cmake_check_build_system", "cmake_force"}) {
    if (text::lower(name) == target) {
      throw InputError(text::quote(name) +
                       " has a meaning of its own in CMake; choose another name");
    }
  }
  const Registry registry({}, {});
  for (const auto& plugin : registry.plugins()) {
    if (plugin.name == text::lower(name) && plugin.reserved()) {
      throw InputError(text::quote(name) + " is a bundled " + plugin.kind +
                       " plugin; choose another name");
    }
  }
}

// With its suffix, it is never a C++ keyword or a name from the headers.
std::string class_name(const std::string& name) {
  std::string result;
  for (auto word : text::split(text::replace_all(name, "-", "_"), '_')) {
    if (!word.empty() && word[0] >= 'a') word[0] = static_cast<char>(word[0] - 'a' + 'A');
    result += word;
  }
  return result + "Plugin";
}

std::string cmake_escaped(const std::string& path) {
  std::string result;
  for (const char c : path) {
    if (c == '\\' || c == '"' || c == '$' || c == ';') result += '\\';
    result += c;
  }
  return result;
}

// In one pass, so that a user's name is never taken for a placeholder.
std::string fill_in(const std::string& pattern, const Replacements& replacements) {
  std::string result;
  for (std::size_t at = 0; at < pattern.size();) {
    const auto match = std::find_if(
        replacements.begin(), replacements.end(),
        [&](const auto& item) { return pattern.compare(at, item.first.size(), item.first) == 0; });
    if (match == replacements.end()) {
      result += pattern[at++];
    } else {
      result += match->second;
      at += match->first.size();
    }
  }
  return result;
}

void copy_templates(const fs::path& from, const fs::path& to, const Replacements& replacements) {
  for (const auto& item : fs::directory_iterator(from)) {
    std::ostringstream pattern;
    pattern << std::ifstream(item.path()).rdbuf();
    if (!pattern) throw SystemError("can't read the template " + text::quote(item.path().string()));
    const fs::path file = to / fill_in(item.path().filename().string(), replacements);
    std::ofstream stream(file);
    stream << fill_in(pattern.str(), replacements);
    stream.close();
    if (!stream) throw SystemError("can't write " + text::quote(file.string()));
  }
}

void create_project(const std::string& kind, const std::string& name) {
  std::error_code error;
  if (fs::exists(fs::symlink_status(name, error)) || !fs::create_directory(name)) {
    throw InputError(text::quote(name) + " exists already; choose another name, or move it away");
  }
  const Replacements replacements = {{"template_name", name},
                                     {"TemplatePlugin", class_name(name)},
                                     {"template_prefix", cmake_escaped(installation_prefix())}};
  try {
    const fs::path templates = shared_data_folder() / "templates";
    copy_templates(templates / "common", name, replacements);
    if (kind != Problem::kind && kind != Geometry::kind && !has_own_section(kind))
      copy_templates(templates / "scheme", name, replacements);
    copy_templates(templates / kind, name, replacements);
  } catch (...) {
    fs::remove_all(name, error);  // it holds nothing but our own files
    throw;
  }
}

}  // namespace

int new_command(const Arguments& arguments) {
  const std::vector<std::string> kinds(plugin_kinds.begin(), plugin_kinds.end());
  std::vector<std::string> words;
  CommandLine line("new KIND NAME", "Starts a plugin project in the new folder NAME.\nKIND: " +
                                        text::join(kinds, ", "));
  line.words(words, 2, 2);
  if (!line.parse(arguments)) return 0;
  const std::string kind = text::lower(words[0]);
  const std::string& name = words[1];
  if (std::count(kinds.begin(), kinds.end(), kind) == 0) {
    throw InputError("unknown kind of plugin " + text::quote(kind) + text::suggest(kind, kinds));
  }
  world::together([&] {
    if (!world::is_root()) return;
    check_name(name);
    if (kind == Source::kind) check_source_name(text::lower(name));
    if (kind == BoundaryCondition::kind) check_boundary_name(text::lower(name));
    if (kind == Quantity::kind && name.find('-') != std::string::npos)
      throw InputError("formulas would read the hyphen in a quantity's name as a minus; use _");
    if (kind == Quantity::kind || kind == Pusher::kind)
      check_own_section_name(kind, text::lower(name));
    create_project(kind, name);
  });
  print("Created the " + kind + " plugin " + name + "/" + name +
        ".cpp. To build, test and run it:\n\n  cd " + name +
        "\n  cmake -B build && cmake --build build && ctest --test-dir build\n  relplasma run " +
        name + ".ini\n");
  return 0;
}

}  // namespace relplasma
