#include "config/separation.hpp"

#include <algorithm>

#include "config/text.hpp"

namespace relplasma {
namespace {

using Terms = std::vector<SeparatedTerm>;
using Result = std::optional<Terms>;

// Each term costs three arrays of the mesh, and muparser takes 20,000 characters.
constexpr std::size_t most_terms = 16;
constexpr std::size_t longest_factor = 19000;

std::string joined(const std::string& left, char sign, const std::string& right) {
  if (sign != '+' && right == "1") return left;
  if (sign == '*' && left == "1") return right;
  return "(" + left + ")" + sign + "(" + right + ")";
}

Result gathered(const Terms& terms) {
  Terms all;
  for (const SeparatedTerm& term : terms) {
    const auto like = std::ranges::find(all, term.of_time, &SeparatedTerm::of_time);
    if (like == all.end()) {
      all.push_back(term);
    } else {
      like->of_place = joined(like->of_place, '+', term.of_place);
    }
  }
  const bool too_long = std::ranges::any_of(all, [](const SeparatedTerm& term) {
    return std::max(term.of_time.size(), term.of_place.size()) > longest_factor;
  });
  return too_long || all.size() > most_terms ? Result{} : all;
}

Result sum_of(Result left, const Result& right) {
  if (!left || !right) return {};
  left->insert(left->end(), right->begin(), right->end());
  return gathered(*left);
}

Result product(const Result& left, char sign, const Result& right) {
  if (!left || !right || (sign == '/' && right->size() > 1)) return {};
  Terms terms;
  for (const SeparatedTerm& a : *left) {
    for (const SeparatedTerm& b : *right)
      terms.push_back({joined(a.of_time, sign, b.of_time), joined(a.of_place, sign, b.of_place)});
  }
  return gathered(terms);
}

Result negative(const Result& terms) { return product(Terms{{"1", "-1"}}, '*', terms); }

/// The places of those `symbols` that stand outside all brackets, and are no number's own sign.
std::vector<std::size_t> operators(const std::string& text, std::string_view symbols) {
  std::vector<std::size_t> places;
  int depth = 0;
  bool after_value = false, in_number = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool sign = c == '+' || c == '-';
    if (in_number && sign && text[at - 1] == 'e') continue;
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth == 0 && symbols.find(c) != std::string_view::npos && (after_value || !sign))
      places.push_back(at);
    const bool word = text::is_name_character(c) || c == '.';
    in_number = word && (after_value ? in_number : text::is_digit(c) || c == '.');
    after_value = word || c == ')';
  }
  return places;
}

class Separator {
 public:
  explicit Separator(const std::set<std::string>& others) : others_(others) {}

  [[nodiscard]] Result of(const std::string& text) const {
    if (!uses(text, {"t"})) return Terms{{"1", text}};
    if (!uses(text, others_)) return Terms{{text, "1"}};
    if (const auto marks = operators(text, "?:"); !marks.empty()) return choice(text, marks);
    if (!operators(text, "<>=!&|").empty()) return {};
    for (const char* symbols : {"+-", "*/"}) {
      const auto places = operators(text, symbols);
      if (places.empty()) continue;
      const char sign = text[places.back()];
      const Result left = of(text.substr(0, places.back()));
      const Result right = left ? of(text.substr(places.back() + 1)) : Result{};
      if (sign == '*' || sign == '/') return product(left, sign, right);
      return sum_of(left, sign == '-' ? negative(right) : right);
    }
    if (text[0] == '-') return negative(of(text.substr(1)));
    if (text[0] == '+') return of(text.substr(1));
    if (!operators(text, "^").empty()) return {};
    const std::size_t bracket = text.find('(');
    const std::string function = text.substr(0, bracket);
    const Result argument = function.empty() || function == "sin" || function == "cos"
                                ? of(text.substr(bracket + 1, text.size() - bracket - 2))
                                : Result{};
    return function.empty() || !argument ? argument : wave(function, *argument);
  }

 private:
  static bool uses(const std::string& text, const std::set<std::string>& names) {
    for (std::size_t at = 0; at < text.size(); ++at) {
      const std::size_t start = at;
      while (text::is_name_character(text[at])) ++at;
      if (names.contains(text.substr(start, at - start))) return true;
    }
    return false;
  }

  // The choice stays a choice, as a branch need not be finite where it is not taken.
  [[nodiscard]] Result choice(const std::string& text,
                              const std::vector<std::size_t>& marks) const {
    int open = 0;
    const std::size_t colon = *std::ranges::find_if(
        marks, [&](std::size_t at) { return (open += text[at] == '?' ? 1 : -1) == 0; });
    const std::string condition = text.substr(0, marks[0]);
    const bool by_time = uses(condition, {"t"});
    if (by_time && uses(condition, others_)) return {};
    const auto branch = [&](const std::string& value, const char* before, const char* after) {
      Result terms = of(value);
      if (!terms) return terms;
      for (SeparatedTerm& term : *terms) {
        std::string& factor = by_time ? term.of_time : term.of_place;
        factor = std::string("(").append(condition).append(before).append(factor).append(after);
      }
      return terms;
    };
    return sum_of(branch(text.substr(marks[0] + 1, colon - marks[0] - 1), ")?(", "):0"),
                  branch(text.substr(colon + 1), ")?0:(", ")"));
  }

  // By the addition theorems, for a phase that is one of time plus one of place.
  [[nodiscard]] Result wave(const std::string& function, const Terms& phase) const {
    std::string time = "0", place = "0";
    for (const SeparatedTerm& term : phase) {
      const bool timed = term.of_time != "1";
      if (timed && uses(term.of_place, others_)) return {};
      std::string& part = timed ? time : place;
      part = joined(part, '+', joined(term.of_time, '*', term.of_place));
    }
    return gathered({{"cos(" + time + ")", function + "(" + place + ")"},
                     {"sin(" + time + ")", (function == "sin" ? "cos(" : "-sin(") + place + ")"}});
  }

  const std::set<std::string>& others_;
};

}  // namespace

std::optional<std::vector<SeparatedTerm>> separate_time(const std::string& expression,
                                                        const std::set<std::string>& others) {
  return Separator(others).of(text::replace_all(expression, " ", ""));
}

}  // namespace relplasma
