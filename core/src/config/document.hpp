// The keys and values of a config as written, each with the place that it came from.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace relplasma {

inline constexpr std::size_t max_config_bytes = 1 << 20;
inline constexpr std::size_t max_config_keys = 2000;
inline constexpr std::size_t max_xml_tags = 4000;

/// A later layer overrides an earlier one. A preset's keys are in the problem's layer.
enum class Layer { problem, file, command_line };

struct Entry {
  std::string section;  ///< in lower case, like `name`
  std::string name;     ///< empty for the mere heading of a section
  std::string value;
  /// What follows `value` from a ; or # with no space on either side. It is a comment after a
  /// number, and part of a path.
  std::string attached;
  std::string origin;  ///< "file:line", for messages
  Layer layer = Layer::file;
  bool used = false;
  bool bare = false;      ///< from an INI file, without quotes
  bool bundled = false;   ///< from a preset or a problem that comes with the program
  std::string written{};  ///< the user's spelling of `name`, if that has the geometry's own names

  [[nodiscard]] std::string key() const { return section + "." + name; }
  /// "origin: key: cause"
  [[nodiscard]] std::string message(const std::string& cause) const;
  /// Throws InputError with that message.
  [[noreturn]] void fail(const std::string& cause) const;
};

using Document = std::vector<Entry>;

/// The bytes of a config file. All functions here throw InputError.
std::string read_config_file(const std::filesystem::path& file);

/// Finds the encoding and the format, INI or XML, from the content. `file` is for messages.
Document parse_config(const std::string& bytes, const std::string& file);
Document parse_ini(const std::string& content, const std::string& file);
Document parse_xml(const std::string& content, const std::string& file);

/// `key` is "section.name".
Entry make_entry(std::string_view key, std::string value, std::string origin, Layer layer);
/// "section.name=value"
Entry parse_override(const std::string& word);

/// `value` as it must be written in an INI file to be read back unchanged.
std::string ini_value(const std::string& value);

}  // namespace relplasma
