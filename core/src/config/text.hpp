// Small operations on the text of configs and messages.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace relplasma::text {

std::string lower(std::string_view text);
std::string trim(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::string join(const std::vector<std::string>& words, std::string_view separator);
std::vector<std::string> split(std::string_view text, char separator);
/// In lower case, the items of a list with spaces or commas between them.
std::vector<std::string> words(std::string_view list);
/// In lower case, the runs of letters, digits and underscores.
std::vector<std::string> names_in(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_name_character(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
/// Letters, digits and underscores, with no digit in front.
bool is_name(std::string_view text);

bool is_utf8(std::string_view text);
/// Writes control characters, bytes that are not UTF-8 and the characters of `also` as \xHH.
std::string escape(std::string_view text, std::string_view also = "");
/// A user's text for a message: in quotes, printable, and cut short if it is long.
std::string quote(std::string_view text);

/// The shortest text that reads back as the same double.
std::string number(double value);
/// The number that is all of `text`, in any locale; nothing if a double can't hold it.
std::optional<double> parse_number(const std::string& text);

/// How many insertions, deletions, changes and swaps of neighbours turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b);
/// The candidate that `word` is probably a misspelling of, or an empty string.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);
/// The end of a message about an unknown word: the nearest candidate, or else all of them.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace relplasma::text
