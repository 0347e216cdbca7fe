#include "config/section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "config/evaluator.hpp"
#include "config/formula.hpp"
#include "config/separation.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

// Such as " > 0" or " in (1, 2]".
std::string describe(const Range& range) {
  const bool low = std::isfinite(range.lower);
  const bool high = std::isfinite(range.upper);
  if (low && high) {
    return std::string(" in ") + (range.lower_open ? "(" : "[") + text::number(range.lower) + ", " +
           text::number(range.upper) + (range.upper_open ? ")" : "]");
  }
  if (low) return (range.lower_open ? " > " : " >= ") + text::number(range.lower);
  if (high) return (range.upper_open ? " < " : " <= ") + text::number(range.upper);
  return "";
}

std::string vector_text(const Vec3& v) {
  return text::join({text::number(v.x), text::number(v.y), text::number(v.z)}, " ");
}

void require_finite(Formula& formula, const Entry& entry, const std::vector<std::string>& names) {
  formula.function = [function = formula.function, used = formula.variables, entry, names](
                         const Vec3& position, std::span<const double> values) {
    const double value = function(position, values);
    if (std::isfinite(value)) return value;
    std::vector<std::string> place;
    const auto add = [&](const std::string& name, double number) {
      if (used.contains(name)) place.push_back(name + " = " + text::number(number));
    };
    for (int axis = 0; axis < 3; ++axis) add({"xyz"[axis]}, position[axis]);
    for (std::size_t n = 0; n < names.size(); ++n) add(names[n], values[n]);
    entry.fail("not a finite number at " + text::join(place, ", "));
  };
}

}  // namespace

void check_range(const Entry& entry, double value, const Range& range) {
  if ((range.lower_open ? value > range.lower : value >= range.lower) &&
      (range.upper_open ? value < range.upper : value <= range.upper)) {
    return;
  }
  entry.fail(text::number(value) + " is out of range: it must be" + describe(range));
}

std::int64_t whole_number(const Entry& entry, double value, const Range& range) {
  if (value != std::floor(value)) entry.fail(text::number(value) + " is not a whole number");
  check_range(entry, value, range);
  check_range(entry, value, Range::closed(-1e15, 1e15));
  return static_cast<std::int64_t>(value);
}

std::size_t read_choice(const Entry& entry, const std::vector<std::string>& options) {
  const std::string word = text::lower(text::trim(entry.value));
  for (std::size_t index = 0; index < options.size(); ++index) {
    if (word == text::lower(options[index])) return index;
  }
  const std::string near = text::nearest(word, options);
  entry.fail(text::quote(entry.value) + " is not one of " + text::join(options, ", ") +
             (near.empty() ? "" : text::suggest(word, {near})));
}

std::string read_text(const Entry& entry) {
  if (!text::is_utf8(entry.attached)) entry.fail("the value is not UTF-8; save the file as such");
  return entry.value + entry.attached;
}

void warn_of_foreign_comment(Config& config, const Entry& entry) {
  if (!entry.bare) return;
  const std::string value = text::replace_all(entry.value, "\t", " ");
  for (const std::string mark : {"!", "//", "%", "/*", "--"}) {
    if (value.find(" " + mark) == std::string::npos) continue;
    config.warnings.push_back(entry.message(
        mark + " starts no comment, so the value is all of " + text::quote(entry.value) +
        "; start a comment with ; or #, or put the value in quotes"));
    return;
  }
}

const Entry* Section::declare(const std::string& name, const std::string& type,
                              const std::string& fallback, const std::string& help) {
  if (!text::is_name(name) || name != text::lower(name)) {
    throw std::logic_error("the parameter " + text::quote(name) +
                           " must be named in lower-case letters, digits and underscores");
  }
  if (std::find(declared_.begin(), declared_.end(), name) != declared_.end()) {
    throw std::logic_error("the parameter " + text::quote(name) + " is declared twice");
  }
  declared_.push_back(name);
  config_.declarations.push_back({name_ + "." + name, type, fallback, help});
  return config_.find(name_ + "." + name);
}

void Section::resolve(const std::string& name, const std::string& value) {
  config_.resolved.push_back({name_ + "." + name, value});
}

void Section::resolve(const std::string& name, const CheckedFormula& value) {
  config_.formula_constants.insert(value.formula.constants.begin(), value.formula.constants.end());
  resolve(name, value.text);
}

double Section::real(const std::string& name, double fallback, const std::string& help,
                     Range range) {
  const Entry* entry = declare(name, "number" + describe(range), text::number(fallback), help);
  const double value = entry != nullptr ? read_number(config_, *entry, entry->value) : fallback;
  // A default outside the range would give a resolved config that can't be run.
  const Entry unset{.section = name_, .name = name, .origin = "the default"};
  if (!std::isfinite(value)) unset.fail("not a finite number");
  check_range(entry != nullptr ? *entry : unset, value, range);
  resolve(name, text::number(value));
  return value;
}

int Section::integer(const std::string& name, int fallback, const std::string& help, Range range) {
  const Entry* entry = declare(name, "integer" + describe(range), std::to_string(fallback), help);
  const Entry unset{.section = name_, .name = name, .origin = "the default"};
  const Entry& source = entry != nullptr ? *entry : unset;
  const double number = entry != nullptr ? read_number(config_, *entry, entry->value) : fallback;
  const std::int64_t value = whole_number(source, number, range);
  check_range(source, number, Range::closed(INT_MIN, INT_MAX));
  resolve(name, std::to_string(value));
  return static_cast<int>(value);
}

bool Section::flag(const std::string& name, bool fallback, const std::string& help) {
  const Entry* entry = declare(name, "true or false", fallback ? "true" : "false", help);
  const bool value =
      entry == nullptr
          ? fallback
          : read_choice(*entry, {"true", "false", "yes", "no", "on", "off", "1", "0"}) % 2 == 0;
  resolve(name, value ? "true" : "false");
  return value;
}

Vec3 Section::vector(const std::string& name, Vec3 fallback, const std::string& help) {
  Vec3 value = fallback;
  if (const Entry* entry = declare(name, "three numbers", vector_text(fallback), help)) {
    const auto numbers = read_numbers(config_, *entry);
    if (numbers.size() != 3) entry->fail(text::quote(entry->value) + " is not three numbers");
    value = {numbers[0], numbers[1], numbers[2]};
  }
  resolve(name, vector_text(value));
  return value;
}

std::string Section::choice(const std::string& name, const std::vector<std::string>& options,
                            const std::string& help) {
  if (options.empty()) throw std::logic_error(text::quote(name) + " has no options");
  const Entry* entry = declare(name, text::join(options, ", "), options[0], help);
  const std::string& value = options[entry != nullptr ? read_choice(*entry, options) : 0];
  resolve(name, value);
  return value;
}

std::string Section::text(const std::string& name, const std::string& fallback,
                          const std::string& help) {
  const Entry* entry = declare(name, "text", fallback, help);
  std::string value = entry != nullptr ? read_text(*entry) : fallback;
  if (entry != nullptr) warn_of_foreign_comment(config_, *entry);
  resolve(name, value);
  return value;
}

Formula Section::formula(const std::string& name, const std::string& fallback,
                         const std::string& help) {
  return formula_in({}, name, fallback, help);
}

Formula Section::formula_in(const std::vector<std::string>& variables, const std::string& name,
                            const std::string& fallback, const std::string& help) {
  std::string type = "formula in x, y, z";
  for (const auto& variable : variables) {
    if (!text::is_name(variable) || variable != text::lower(variable) || is_reserved(variable)) {
      throw std::logic_error(text::quote(variable) + " can't name a variable of a formula");
    }
    config_.formula_variables.insert(variable);
    type += ", " + variable;
  }
  const Entry* entry = declare(name, type, fallback, help);
  if (entry == nullptr && fallback.empty()) return {};
  const Entry unset{.section = name_, .name = name, .value = fallback, .origin = "the default"};
  const Entry& source = entry != nullptr ? *entry : unset;
  CheckedFormula value = read_formula(config_, source, variables);
  resolve(name, value);
  // The solver checks a problem's states itself, and names the cell.
  if (name_ != "problem") require_finite(value.formula, source, variables);
  return value.formula;
}

bool Section::is_constant(const std::string& name) {
  added_.insert(name);
  const Entry* entry = config_.find(name_ + "." + name);
  return entry != nullptr && entry->used;
}

std::vector<std::pair<Formula, Formula>> Section::separate_time(
    const Formula& formula, const std::vector<std::string>& variables) {
  std::set<std::string> others = formula.variables;
  others.erase("t");
  const auto part = [&](const std::string& text, const std::set<std::string>& used) {
    return Formula{text, formula.constants, used, compile(text, formula.constants, variables)};
  };
  std::vector<std::pair<Formula, Formula>> products;
  if (const auto terms = relplasma::separate_time(formula.expression, others)) {
    for (const auto& [of_time, of_place] : *terms)
      products.emplace_back(part(of_time, {"t"}), part(of_place, others));
  }
  return products;
}

std::string Section::geometry() {
  const Entry* entry = config_.find("geometry.name");
  return entry != nullptr ? text::lower(text::trim(entry->value)) : "";
}

void Section::finish(bool drop_defaults) const {
  std::vector<std::string> unset = declared_;
  std::erase_if(unset, [&](const auto& name) { return config_.find(name_ + "." + name); });
  for (const auto& [key, entry] : config_.entries) {
    if (entry.section != name_ || (drop_defaults && entry.layer == Layer::problem) ||
        std::find(declared_.begin(), declared_.end(), entry.name) != declared_.end()) {
      continue;
    }
    if (!entry.used) entry.fail("unknown key" + suggest_spelling(config_, entry.name, declared_));
    const std::string component = declared_spelling(config_, entry.name, declared_);
    if (!component.empty()) {
      if (std::ranges::count(unset, component) == 0) continue;
      config_.warnings.push_back(entry.message(fmt::format(
          "taken for a constant, since a value uses it, so it does not set the component; add {} "
          "= {} for that, or else move it to [constants]",
          component, entry.name)));
      continue;
    }
    // A formula uses it as a constant, but that must not hide a misspelt key.
    const std::string near = text::nearest(entry.name, unset);
    if (near.size() <= 3 || text::edit_distance(entry.name, near) != 1) continue;
    std::string doubt = suggest_spelling(config_, entry.name, unset);
    doubt += doubt.ends_with('?') ? " " : ". ";
    doubt += "If it is a constant, move it to [constants]";
    if (!added_.contains(near)) entry.fail("unknown key" + doubt);
    config_.warnings.push_back(entry.message("taken for a constant" + doubt));
  }
}

void Section::fail(const std::string& name, const std::string& cause) const {
  if (const Entry* entry = config_.find(name_ + "." + name)) entry->fail(cause);
  Entry{.section = name_, .name = name, .origin = config_.name}.fail(cause);
}

}  // namespace relplasma
