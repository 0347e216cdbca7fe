// The INI format. Boost's reader would keep inline comments and forget line numbers.
#include <charconv>

#include "config/document.hpp"
#include "config/text.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

constexpr const char* comment_marks = ";#";
constexpr std::size_t longest_heading = 100;
constexpr auto nowhere = std::string::npos;

bool is_blank_or_comment(std::string_view rest) {
  const std::string content = text::trim(rest);
  return content.empty() || content[0] == ';' || content[0] == '#';
}

void require_utf8(const Entry& entry, std::string_view value) {
  if (!text::is_utf8(value))
    entry.fail(text::quote(value) + " is not UTF-8; save the file as such");
}

std::string unescape(const Entry& entry) {
  const std::string& value = entry.value;
  std::string result;
  for (std::size_t at = 0; at < value.size(); ++at) {
    if (value[at] != '\\') {
      result += value[at];
      continue;
    }
    unsigned char byte = 0;
    if (at + 4 > value.size() || value[at + 1] != 'x' ||
        std::from_chars(&value[at + 2], &value[at + 4], byte, 16).ptr != &value[at + 4] ||
        byte == 0) {
      entry.fail("inside $'...' a backslash must start \\xHH");
    }
    result += static_cast<char>(byte);
    at += 3;
  }
  return result;
}

// Returns false if `raw` starts with no quote.
bool read_quoted(const std::string& raw, Entry& entry) {
  using Quotes = std::pair<std::string_view, std::string_view>;
  for (const auto& [open, close] :
       {Quotes{"\"", "\""}, {"'", "'"}, {"$'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}}) {
    if (!raw.starts_with(open)) continue;
    const auto end = raw.find(close, open.size());
    if (end == nowhere) entry.fail("the quote is not closed");
    if (const auto rest = raw.substr(end + close.size()); !is_blank_or_comment(rest)) {
      entry.fail(text::quote(rest) + " follows the closing quote");
    }
    entry.value = raw.substr(open.size(), end - open.size());
    require_utf8(entry, entry.value);
    if (open == "$'") entry.value = unescape(entry);
    return true;
  }
  return false;
}

// 200;200 is more likely a list than a number with a comment.
bool continues_list(const std::string& raw, std::size_t mark) {
  const std::string rest =
      raw.substr(mark + 1, raw.find_first_of(comment_marks, mark + 1) - mark - 1);
  return raw[mark] == ';' && mark > 0 && text::is_digit(raw[mark - 1]) &&
         rest.find_first_of("0123456789") != nowhere &&
         rest.find_first_not_of("0123456789.+- \t") == nowhere;
}

void read_value(const std::string& raw, Entry& entry) {
  if (read_quoted(raw, entry)) return;
  entry.bare = true;
  const auto first = raw.find_first_of(comment_marks);
  auto comment = first;
  while (comment != nowhere && comment > 0 && comment + 1 < raw.size() &&
         !text::is_space(raw[comment - 1]) && !text::is_space(raw[comment + 1])) {
    comment = raw.find_first_of(comment_marks, comment + 1);
  }
  if (first != nowhere && continues_list(raw, first)) {
    entry.fail("; starts a comment: separate numbers by spaces, or put a space before the ;");
  }
  entry.value = text::trim(raw.substr(0, first));
  if (first != comment) entry.attached = text::trim(raw.substr(first, comment - first));
  require_utf8(entry, entry.value);
}

}  // namespace

Document parse_ini(const std::string& content, const std::string& file) {
  Document document;
  std::string section;
  int number = 0;
  for (const auto& raw_line : text::split(content, '\n')) {
    ++number;
    if (is_blank_or_comment(raw_line)) continue;
    if (document.size() > max_config_keys) break;  // parse_config() refuses it
    const std::string line = text::trim(raw_line);
    const std::string origin = file + ":" + std::to_string(number);
    if (line[0] == '[') {
      const auto end = line.find(']');
      if (end > longest_heading || !is_blank_or_comment(line.substr(end + 1))) {
        throw InputError(origin + ": expected [section], not " + text::quote(line));
      }
      section = text::lower(text::trim(line.substr(1, end - 1)));
      document.push_back({.section = section, .origin = origin});
      continue;
    }
    const auto equals = line.find_first_of("=;#");
    if (equals == nowhere || equals == 0 || line[equals] != '=') {
      throw InputError(origin + ": expected key = value, not " + text::quote(line));
    }
    const std::string key = (section.empty() ? "" : section + ".") + line.substr(0, equals);
    document.push_back(make_entry(text::trim(key), "", origin, Layer::file));
    read_value(text::trim(line.substr(equals + 1)), document.back());
  }
  return document;
}

std::string ini_value(const std::string& value) {
  // parse_config() rewrites some characters beyond ASCII, so those that it may are escaped too.
  const bool fragile = value.find("\u00a0") != nowhere || value.find("\u200b") != nowhere ||
                       value.find("\ufeff") != nowhere;
  if (fragile || text::escape(value, "\"") != value) {
    std::string result = "$'";
    for (const char c : value) result += text::escape({&c, 1}, "'\\");
    return result + "'";
  }
  const bool plain = !value.empty() && value == text::trim(value) &&
                     value.find_first_of(";#'!%") == nowhere && value.find(" /") == nowhere &&
                     value.find(" --") == nowhere && (value[0] & 0x80) == 0;
  return plain ? value : '"' + value + '"';
}

}  // namespace relplasma
