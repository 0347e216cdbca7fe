#include "config/document.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "config/text.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

using namespace std::string_view_literals;

// That of an XML declaration, unless it is UTF-8.
std::string declared_encoding(std::string_view bytes) {
  const std::string head = text::lower(bytes.substr(0, bytes.find('>')));
  const auto open = head.find_first_of("\"'", head.find("encoding"));
  if (open == std::string::npos) return {};
  const std::string name = head.substr(open + 1, head.find(head[open], open + 1) - open - 1);
  return name != "utf-8" && text::is_name(text::replace_all(name, "-", "_")) ? name : "";
}

// By the byte-order mark, or else by the zeros around a first character that is ASCII.
std::string detect_encoding(std::string_view bytes) {
  const auto zero = [&](std::size_t at) { return at < bytes.size() && bytes[at] == 0; };
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (zero(2) && zero(3)) return "UTF-32LE";
  if (bytes.starts_with("\xfe\xff") || zero(0)) return "UTF-16BE";
  if (bytes.starts_with("\xff\xfe") || zero(1)) return "UTF-16LE";
  // Editors often save as UTF-8 and leave the declaration as it was.
  return bytes.starts_with("<?xml") && !text::is_utf8(bytes) ? declared_encoding(bytes) : "";
}

std::string to_utf8(std::string bytes, const std::string& file) {
  const std::string encoding = detect_encoding(bytes);
  if (encoding.empty()) return bytes;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(file + ": this system can't read " + encoding + "; save the file as UTF-8");
  }
  std::string result(4 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = result.data();
  std::size_t unread = bytes.size();
  std::size_t room = result.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) throw InputError(file + ": not a text file, or damaged " + encoding);
  result.resize(result.size() - room);
  return result;
}

// Athena's input files head their sections as <problem>, with key = value below.
void refuse_angle_headings(const std::string& content, const std::string& file) {
  int number = 0;
  for (const auto& raw_line : text::split(content, '\n')) {
    ++number;
    const std::string line = text::trim(raw_line.substr(0, raw_line.find_first_of(";#")));
    if (line.size() < 3 || line.front() != '<' || line.back() != '>') continue;
    const std::string name = line.substr(1, line.size() - 2);
    if (name.ends_with('/') || !text::is_name(text::replace_all(name, "/", "_"))) continue;
    throw InputError(
        fmt::format("{}:{}: sections are written [{}], not {}", file, number, name, line));
  }
}

}  // namespace

std::string Entry::message(const std::string& cause) const {
  const std::string shown = written.empty() ? key() : section + "." + written;
  return origin + ": " + text::escape(name.empty() ? "[" + section + "]" : shown) + ": " + cause;
}

void Entry::fail(const std::string& cause) const { throw InputError(message(cause)); }

std::string read_config_file(const std::filesystem::path& file) {
  const std::string failure = "can't read the config " + text::quote(file.string()) + ": ";
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) throw InputError(failure + "it is a folder");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(failure + std::strerror(errno));
  std::string bytes(max_config_bytes + 1, '\0');
  stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (stream.bad()) throw SystemError(failure + std::strerror(errno));
  bytes.resize(stream.gcount());
  if (bytes.size() > max_config_bytes) {
    throw InputError(failure + "it is too large: the limit on its size is 1 MiB");
  }
  return bytes;
}

Document parse_config(const std::string& bytes, const std::string& file) {
  std::string content = to_utf8(bytes, file);
  if (content.ends_with('\x1a')) content.pop_back();  // DOS's end of file
  if (content.find('\0') != std::string::npos) {
    throw InputError(file + ": not a text file: it holds a zero byte");
  }
  // Byte-order marks, also where files were joined; foreign line ends; no-break spaces.
  for (const auto& [from, to] : {std::pair{"\ufeff"sv, ""sv},
                                 {"\u200b", ""},
                                 {"\r\n", "\n"},
                                 {"\r", "\n"},
                                 {"\u00a0", " "}}) {
    content = text::replace_all(content, from, to);
  }
  const std::string lower = text::lower(content);
  if (lower.find("</") == std::string::npos && lower.find("<relplasma") == std::string::npos) {
    refuse_angle_headings(content, file);
  }
  Document document =
      text::trim(content).starts_with('<') ? parse_xml(content, file) : parse_ini(content, file);
  if (document.size() > max_config_keys) {
    throw InputError(file + ": over the limit of " + std::to_string(max_config_keys) + " keys");
  }
  for (auto entry = document.begin(); entry != document.end(); ++entry) {
    if (entry->name.empty()) continue;
    const auto first = std::find_if(document.begin(), entry, [&](const Entry& other) {
      return other.name == entry->name && other.section == entry->section;
    });
    if (first != entry) entry->fail("given twice, first at " + first->origin);
  }
  return document;
}

Entry make_entry(std::string_view key, std::string value, std::string origin, Layer layer) {
  const auto dot = key.find('.');
  if (dot == std::string_view::npos || text::trim(key.substr(dot + 1)).empty()) {
    throw InputError(origin + ": " + text::quote(key) + " needs a section, as in time.end");
  }
  return {.section = text::lower(text::trim(key.substr(0, dot))),
          .name = text::lower(text::trim(key.substr(dot + 1))),
          .value = std::move(value),
          .origin = std::move(origin),
          .layer = layer};
}

Entry parse_override(const std::string& word) {
  const auto equals = word.find('=');
  if (equals == std::string::npos) {
    throw InputError("command line: " + text::quote(word) +
                     " is not section.key=value; quote a value with spaces, as in "
                     "\"mesh.cells=200 200\"");
  }
  std::string value = word.substr(equals + 1);
  if (value.size() > 1 && (value[0] == '"' || value[0] == '\'') &&
      value.find(value[0], 1) == value.size() - 1) {
    value = value.substr(1, value.size() - 2);
  }
  return make_entry(word.substr(0, equals), value, "command line", Layer::command_line);
}

}  // namespace relplasma
