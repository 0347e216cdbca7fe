#include "config/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "config/text.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {
namespace {

bool is_coordinate(const std::string& name) { return name == "x" || name == "y" || name == "z"; }

bool is_function(const std::string& name) {
  static const mu::Parser parser;
  return parser.GetFunDef().contains(name);
}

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

struct Expansion {
  Formula formula;
  bool varies = false;  // with position
};

// At the origin, if it varies.
double evaluate(const Entry& entry, const std::string& source, const Formula& formula) {
  const std::string& expression = formula.expression;
  double value = 0;
  const char* end = expression.data() + expression.size();
  if (const auto plain = std::from_chars(expression.data(), end, value); plain.ptr == end) {
    if (plain.ec != std::errc()) entry.fail(text::quote(source) + " is beyond a double's range");
    return value;
  }
  try {
    mu::Parser parser;
    double coordinate = 0;
    for (const char* name : {"x", "y", "z"}) parser.DefineVar(name, &coordinate);
    for (const auto& [name, constant] : formula.constants) parser.DefineConst(name, constant);
    parser.SetExpr(expression);
    value = parser.Eval();
    if (parser.GetNumResults() == 1) return value;
  } catch (const mu::ParserError& error) {
    entry.fail(text::quote(source) +
               " is no number or formula: " + text::escape(error.GetMsg().substr(0, 200)));
  }
  entry.fail(text::quote(source) + " has a comma; write one number, with a decimal point");
}

class Expander {
 public:
  explicit Expander(Config& config) : config_(config) {}

  Expansion expand(const Entry& entry, const std::string& written) {
    const std::string source = normalize(written);
    if (source.empty()) entry.fail("a value is missing");
    if (std::find(open_.begin(), open_.end(), &entry) != open_.end()) {
      entry.fail("it is defined by itself");
    }
    if (open_.size() == 64) entry.fail("names refer to names more than 64 deep");
    open_.push_back(&entry);
    Expansion result{.formula = {.constants = {{"pi", pi}}}};
    std::string& expression = result.formula.expression;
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
        append_name(entry, name, result);
        // muparser wants the bracket right after a function's name.
        const auto next = source.find_first_not_of(' ', at);
        if (is_function(name) && next != std::string::npos && source[next] == '(') at = next;
      } else {
        expression += scan_operator(entry, source, at);
      }
      if (expression.size() > max_formula_length) {
        entry.fail("longer than the limit of " + std::to_string(max_formula_length) +
                   " characters");
      }
    }
    open_.pop_back();
    return result;
  }

 private:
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

  void append_name(const Entry& entry, const std::string& name, Expansion& result) {
    if (is_coordinate(name) || name == "pi" || is_function(name)) {
      result.varies = result.varies || is_coordinate(name);
      result.formula.expression += name;
      return;
    }
    if (name == "nan" || name == "inf" || name == "infinity") {
      entry.fail(text::quote(entry.value) + " is not a finite number");
    }
    auto known = known_.find(name);
    if (known == known_.end()) known = known_.emplace(name, define(entry, name)).first;
    const Expansion& part = known->second;
    result.formula.expression += part.formula.expression;
    result.formula.constants.insert(part.formula.constants.begin(), part.formula.constants.end());
    result.varies = result.varies || part.varies;
  }

  // What stands for `name` in a formula.
  Expansion define(const Entry& user, const std::string& name) {
    Entry* entry = config_.find("constants." + name);
    if (entry == nullptr && name != "name") entry = config_.find("problem." + name);
    if (entry == nullptr) {
      std::vector<std::string> names = {"pi"};
      for (const auto& [key, other] : config_.entries) {
        if (other.section == "constants" || other.section == "problem") names.push_back(other.name);
      }
      const std::string near = text::nearest(name, names);
      user.fail("unknown name " + text::quote(name) + " in " + text::quote(user.value) +
                (near.empty() ? "; give a number, or define the name under [constants]"
                              : text::suggest(name, {near})));
    }
    entry->used = true;
    Expansion part = expand(*entry, entry->value);
    const double value = evaluate(*entry, entry->value, part.formula);
    if (!part.varies && !std::isfinite(value)) entry->fail("not a finite number");
    if (!part.varies && entry->section == "constants") return {{name, {{name, value}}}};
    part.formula.expression = "(" + part.formula.expression + ")";
    return part;
  }

  Config& config_;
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

Formula read_formula(Config& config, const Entry& entry) {
  const Expansion expansion = Expander(config).expand(entry, entry.value);
  const double value = evaluate(entry, entry.value, expansion.formula);
  if (!expansion.varies && !std::isfinite(value)) {
    entry.fail(text::quote(entry.value) + " is not a finite number");
  }
  return expansion.formula;
}

double read_number(Config& config, const Entry& entry, const std::string& expression) {
  const Expansion expansion = Expander(config).expand(entry, expression);
  if (expansion.varies)
    entry.fail(text::quote(expression) + " must be a number, without x, y or z");
  const double value = evaluate(entry, expression, expansion.formula);
  if (!std::isfinite(value)) entry.fail(text::quote(expression) + " is not a finite number");
  return value + 0.0;  // no negative zero, so that equal values have equal text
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

void check_constant_name(const Entry& entry) {
  const std::string& name = entry.name;
  if (!text::is_name(name) || name.size() > 64) {
    entry.fail("a name has up to 64 letters, digits and underscores, and no digit in front");
  }
  if (is_coordinate(name) || is_function(name) || name == "pi" || name == "nan" || name == "inf") {
    entry.fail("formulas have their own " + name + "; choose another name");
  }
}

}  // namespace relplasma
