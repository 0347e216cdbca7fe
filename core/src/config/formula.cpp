#include "config/formula.hpp"

#include <algorithm>
#include <cmath>

#include "config/evaluator.hpp"
#include "config/rewrite.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {
namespace {

bool is_coordinate(const std::string& name) { return name == "x" || name == "y" || name == "z"; }

std::string normalize(const std::string& expression) {
  std::string result = text::lower(text::trim(expression));
  std::replace_if(result.begin(), result.end(), text::is_space, ' ');
  return text::replace_all(text::replace_all(result, "**", "^"), "\u2212", "-");
}

// Copies the number at `at`, with Fortran's exponent letter d as e.
std::string scan_number(const std::string& source, std::size_t& at) {
  const std::size_t start = at;
  while (text::is_digit(source[at]) || source[at] == '.') ++at;
  std::string number = source.substr(start, at - start);
  if (source[at] != 'e' && source[at] != 'd') return number;
  std::size_t end = at + (source[at + 1] == '+' || source[at + 1] == '-' ? 2 : 1);
  if (!text::is_digit(source[end])) return number;
  while (text::is_digit(source[end])) ++end;
  number += 'e' + source.substr(at + 1, end - at - 1);
  at = end;
  return number;
}

// A formula as written, with the formulas that it names written out.
struct Expansion {
  std::string text;
  std::map<std::string, double> constants;
  std::set<std::string> variables;
  // The axes that it calls by a letter that is not their name, and those that it calls by name.
  std::set<int> lettered{};
  std::set<int> named{};

  [[nodiscard]] bool mixed() const { return !lettered.empty() && !named.empty(); }
};

void warn_once(Config& config, const std::string& warning) {
  if (std::ranges::count(config.warnings, warning) == 0) config.warnings.push_back(warning);
}

bool is_plain_number(const std::string& word) {
  std::size_t at = word.starts_with('-') ? 1 : 0;
  if (!text::is_digit(word[at])) return false;
  scan_number(word, at);
  return at == word.size() && std::ranges::count(word, '.') < 2;
}

Formula finish(Config& config, const Entry& entry, const std::string& source,
               const Expansion& expansion, const std::vector<std::string>& variables) {
  Formula formula{expansion.text, expansion.constants, expansion.variables};
  std::optional<double> value;
  if (is_plain_number(expansion.text)) {
    value = text::parse_number(expansion.text);
    if (!value) entry.fail(text::quote(source) + " is beyond a double's range");
  } else {
    try {
      // First as it is written, so that a message speaks of the user's text.
      formula.function = compile(expansion.text, formula.constants, variables);
      const Rewritten meant = rewrite(expansion.text, false);
      if (meant.expression != expansion.text) {
        formula.function = compile(meant.expression, formula.constants, variables);
      }
      formula.expression = rewrite(expansion.text, true).expression;
      if (meant.mixed_chain) {
        warn_once(config, entry.message("a < b == c is read as a < b && b == c; brackets make "
                                        "plain what is meant"));
      }
    } catch (const InputError& error) {
      entry.fail(text::quote(source) + " " + error.what());
    }
    if (!formula.variables.empty()) return formula;
    value = formula({}, std::vector<double>(variables.size()));
    if (!std::isfinite(*value)) entry.fail(text::quote(source) + " is not a finite number");
  }
  formula.function = [number = *value](const Vec3&, std::span<const double>) { return number; };
  return formula;
}

class Expander {
 public:
  Expander(Config& config, std::vector<std::string> variables)
      : config_(config), variables_(std::move(variables)) {}

  Expansion expand(const Entry& entry, const std::string& written) {
    const std::string source = normalize(written);
    if (source.empty()) entry.fail("a value is missing");
    if (std::find(open_.begin(), open_.end(), &entry) != open_.end()) {
      entry.fail("it is defined by itself");
    }
    if (open_.size() == 64) entry.fail("names refer to names more than 64 deep");
    open_.push_back(&entry);
    Expansion result{.constants = {{"pi", pi}}};
    std::string& expression = result.text;
    for (std::size_t at = 0; at < source.size();) {
      if (text::is_digit(source[at]) || source[at] == '.') {
        expression += scan_number(source, at);
        if (text::is_name_character(source[at])) {
          entry.fail(text::quote(written) + " is no number or formula: " +
                     text::quote(source.substr(at)) + " follows a number");
        }
      } else if (text::is_name_character(source[at])) {
        const std::size_t start = at;
        while (text::is_name_character(source[at])) ++at;
        const std::string name = source.substr(start, at - start);
        const auto next = source.find_first_not_of(' ', at);
        if (next != std::string::npos && source[next] == '(' &&
            (is_builtin_function(name) || is_added_function(name))) {
          expression += name;
          at = next;  // muparser wants the bracket right after a function's name
        } else {
          if (next != std::string::npos && source[next] == '(' && definition(name) == nullptr &&
              !is_reserved(name) && !is_declared(name)) {
            entry.fail("unknown function " + text::quote(name) + " in " + text::quote(written));
          }
          const std::string meaning = meaning_of(entry, name);
          append_name(entry, meaning, result);
          note_spelling(name, meaning, result);
        }
      } else {
        expression += scan_operator(entry, source, at);
      }
      if (expression.size() > max_formula_length) {
        entry.fail("longer than the limit of " + std::to_string(max_formula_length) +
                   " characters");
      }
    }
    open_.pop_back();
    warn_of_mixture(entry, result);
    return result;
  }

 private:
  void note_spelling(const std::string& name, const std::string& meaning, Expansion& result) const {
    if (!is_coordinate(meaning)) return;
    const int axis = meaning[0] - 'x';
    if (coordinate_name(config_, axis) == meaning) return;  // it goes with either spelling
    (name == meaning ? result.lettered : result.named).insert(axis);
  }

  void warn_of_mixture(const Entry& entry, Expansion& result) {
    if (!result.mixed()) return;
    for (const int axis : result.lettered) {
      const std::string own = coordinate_name(config_, *result.named.begin());
      if (!entry.bundled) warn_once(config_, entry.message(mixed_coordinates(config_, axis, own)));
    }
    result.lettered.clear();  // the formulas that use this one are not to blame
  }

  static std::string scan_operator(const Entry& entry, const std::string& source, std::size_t& at) {
    for (const std::string_view symbol : {"<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/",
                                          "^", "<", ">", "?", ":", "(", ")", ",", " "}) {
      if (source.compare(at, symbol.size(), symbol) != 0) continue;
      at += symbol.size();
      return std::string(symbol);
    }
    entry.fail(text::quote(source) + " is no number or formula: it can't go on with " +
               text::quote(source.substr(at)) + (source[at] == '=' ? "; compare with ==" : ""));
  }

  Entry* definition(const std::string& name) {
    Entry* entry = config_.find("constants." + name);
    return entry == nullptr && name != "name" ? config_.find("problem." + name) : entry;
  }

  // Release 0.1 had no such variables, so in its sections a constant of that name keeps its place.
  static bool constants_win(const Entry& entry) {
    return entry.section == "problem" || entry.section == "constants" || entry.section == "physics";
  }

  [[nodiscard]] bool is_declared(const std::string& name) const {
    return std::ranges::count(variables_, name) != 0;
  }

  bool is_variable(const Entry& entry, const std::string& name) {
    if (!is_declared(name)) return is_coordinate(name);
    if (entry.key() == "physics.electron_heating") return true;  // problems have such keys too
    const Entry* rival = definition(name);
    if (rival != nullptr && entry.section == "physics") {
      warn_once(config_, entry.message(name + " is " + rival->key() + " here, not the variable"));
    }
    return rival == nullptr || !constants_win(entry);
  }

  // The geometry's name for a coordinate gives way to a constant.
  std::string meaning_of(const Entry& entry, const std::string& name) {
    const auto& names = config_.coordinate_names;
    const auto axis = std::ranges::find(names, name) - names.begin();
    if (axis == 3 || is_reserved(name) || is_declared(name)) return name;
    const Entry* rival = definition(name);
    if (rival == nullptr) return {"xyz"[axis]};
    if (entry.section == "problem" || entry.section == "constants")
      warn_once(config_, entry.message(name + " is " + rival->key() + " here, not the coordinate"));
    return name;
  }

  void append_name(const Entry& entry, const std::string& name, Expansion& result) {
    const bool variable = is_variable(entry, name);
    if (variable) result.variables.insert(name);
    if (variable || name == "pi" || is_builtin_function(name)) {
      result.text += name;
      return;
    }
    if (name == "nan" || name == "inf" || name == "infinity") {
      entry.fail(text::quote(entry.value) + " is not a finite number");
    }
    auto known = known_.find(name);
    if (known == known_.end()) known = known_.emplace(name, define(entry, name)).first;
    const Expansion& part = known->second;
    result.text += part.text;
    result.constants.insert(part.constants.begin(), part.constants.end());
    result.variables.insert(part.variables.begin(), part.variables.end());
    result.lettered.insert(part.lettered.begin(), part.lettered.end());
    result.named.insert(part.named.begin(), part.named.end());
  }

  [[noreturn]] void fail_unknown(const Entry& user, const std::string& name) const {
    std::vector<std::string> names = variables_;
    names.emplace_back("pi");
    for (const std::string& own : config_.coordinate_names) {
      if (own.size() > 1) names.push_back(own);
    }
    for (const auto& [key, other] : config_.entries) {
      if (other.section == "constants" || other.section == "problem")
        names.push_back(other.written.empty() ? other.name : other.written);
    }
    // A component that is not given is no misspelling of another.
    const std::string near =
        config_.problem_spellings.contains(name) ? "" : text::nearest(name, names);
    const std::string own = open_[0] == &user ? "" : ", which " + open_[0]->key() + " uses";
    user.fail("unknown name " + text::quote(name) + " in " + text::quote(user.value) + own +
              (near.empty() ? "; give a number, or define the name under [constants]"
                            : text::suggest(name, {near})));
  }

  // What stands for `name` in a formula.
  Expansion define(const Entry& user, const std::string& name) {
    Entry* entry = definition(name);
    if (entry == nullptr && config_.problem_spellings.contains(name))
      entry = config_.find("problem." + config_.problem_spellings[name]);
    if (entry == nullptr) fail_unknown(user, name);
    entry->used = true;
    Expansion part = expand(*entry, entry->value);
    const Formula formula = finish(config_, *entry, entry->value, part, variables_);
    // Where the name also stands for a variable, the constant is written out.
    if (part.variables.empty() && entry->section == "constants" &&
        (constants_win(*open_[0]) || !is_declared(name))) {
      return {name, {{name, formula({})}}};
    }
    part.text = "(" + part.text + ")";
    return part;
  }

  Config& config_;
  std::vector<std::string> variables_;
  std::vector<const Entry*> open_;
  std::map<std::string, Expansion> known_;
};

// Splits at the separators that are outside brackets.
std::vector<std::string> split_outside_brackets(const std::string& list, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : list) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c == separator && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string without_brackets(const std::string& list) {
  if (list.size() < 2) return list;
  std::string inside = list.substr(1, list.size() - 2);
  if (list.front() == '[' && list.back() == ']') return inside;
  if (list.front() != '(' || list.back() != ')') return list;
  int depth = 0;
  for (const char c : inside) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth < 0) return list;
  }
  return split_outside_brackets(inside, ',').size() > 1 ? inside : list;
}

}  // namespace

CheckedFormula read_formula(Config& config, const Entry& entry,
                            const std::vector<std::string>& variables) {
  const Expansion expansion = Expander(config, variables).expand(entry, entry.value);
  return {finish(config, entry, entry.value, expansion, variables), expansion.text};
}

double read_number(Config& config, const Entry& entry, const std::string& expression) {
  const Expansion expansion = Expander(config, {}).expand(entry, expression);
  if (!expansion.variables.empty()) {
    entry.fail(text::quote(expression) + " must be a number, without x, y or z");
  }
  // No negative zero, so that equal values have equal text.
  return finish(config, entry, expression, expansion, {})({}) + 0.0;
}

std::vector<double> read_numbers(Config& config, const Entry& entry, bool sizes) {
  std::string list = without_brackets(normalize(entry.value));
  if (sizes) {
    list = text::replace_all(list, "\u00d7", "x");
    if (list.find_first_not_of("0123456789x ") == std::string::npos &&
        list.find('x') != std::string::npos) {
      list = text::replace_all(list, "x", ", ");
    }
  }
  auto parts = split_outside_brackets(list, ',');
  if (parts.size() == 1) {
    parts = split_outside_brackets(list, ' ');
    std::erase(parts, "");
  }
  if (parts.empty()) entry.fail("a value is missing");
  if (parts.size() > 16) entry.fail("too many numbers");
  const bool commas = list.find(',') != std::string::npos;
  std::vector<double> numbers;
  for (const auto& part : parts) {
    if (commas && !numbers.empty() && part.size() > 1 && text::is_digit(part[0]) &&
        ((part[0] == '0' && text::is_digit(part[1])) || part.find(' ') != std::string::npos)) {
      entry.fail(text::quote(entry.value) +
                 " seems to have a comma inside a number; write a decimal point, and no separator "
                 "of thousands");
    }
    if (part.size() == 1 && part.find_first_of("+-*/^") == 0) {
      entry.fail(text::quote(entry.value) + " is a list: write each formula without spaces");
    }
    numbers.push_back(read_number(config, entry, part));
  }
  return numbers;
}

bool is_reserved(const std::string& name) {
  return is_coordinate(name) || is_builtin_function(name) || name == "pi" || name == "nan" ||
         name == "inf";
}

void check_constant_name(const Entry& entry) {
  const std::string& name = entry.name;
  if (!text::is_name(name) || name.size() > 64) {
    entry.fail("a name has up to 64 letters, digits and underscores, and no digit in front");
  }
  if (is_reserved(name)) {
    entry.fail("formulas have their own " + name + "; choose another name");
  }
}

}  // namespace relplasma
