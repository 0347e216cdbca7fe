#include "config/rewrite.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "config/text.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

constexpr std::size_t longest = 19000;  // muparser takes 20,000 characters

using Words = std::vector<std::string>;

// In muparser's own functions; A, B and C stand for the arguments.
std::string portable_call(const std::string& name, const Words& arguments) {
  static const std::map<std::string, std::string> forms = {
      {"pow", "(A^B)"},
      {"floor", "(rint(A)-(rint(A)>A))"},
      {"ceil", "(rint(A)+(rint(A)<A))"},
      {"mod", "(A-B*(rint(A/B)-(rint(A/B)>A/B)))"},
      {"sech", "(1/cosh(A))"},
      {"clamp", "min(max(A,B),C)"},
      {"asinh", "(sign(A)*asinh(abs(A)))"}};
  if (name == "hypot") return "sqrt((" + text::join(arguments, ")^2+(") + ")^2)";
  const auto form = forms.find(name);
  if (form == forms.end()) return name + "(" + text::join(arguments, ",") + ")";
  std::string result;
  for (const char c : form->second) {
    result += c >= 'A' && c <= 'C' ? "(" + arguments.at(c - 'A') + ")" : std::string(1, c);
  }
  return result;
}

// Descends through the operators that bind less tightly than arithmetic, which it copies.
class Rewriter {
 public:
  Rewriter(const std::string& source, bool portable) : source_(source), portable_(portable) {}

  Rewritten all() {
    std::string expression = choice();
    return {std::move(expression), mixed_chain_};
  }

 private:
  std::string take(std::initializer_list<std::string_view> symbols) {
    for (const std::string_view symbol : symbols) {
      if (source_.compare(at_, symbol.size(), symbol) != 0) continue;
      at_ += symbol.size();
      return std::string(symbol);
    }
    return {};
  }

  std::string choice() {
    std::string result = logic();
    for (std::string symbol; !(symbol = take({"?", ":"})).empty();) result += symbol + logic();
    if (result.size() > longest) throw InputError("is too long once it is written out");
    return result;
  }

  std::string logic() {
    // muparser's optimiser would take 0.5 for false.
    const auto truth = [&](const std::string& value) {
      return portable_ ? "((" + value + ")!=0)" : value;
    };
    std::string result = chain();
    std::string symbol = take({"&&", "||"});
    if (!symbol.empty()) result = truth(result);
    for (; !symbol.empty(); symbol = take({"&&", "||"})) result += symbol + truth(chain());
    return result;
  }

  std::string chain() {
    std::string left = arithmetic();
    Words links;
    std::size_t equalities = 0;
    for (std::string symbol; !(symbol = take({"<=", ">=", "==", "!=", "<", ">"})).empty();) {
      std::string right = arithmetic();
      links.push_back(left.append(symbol).append(right));
      left = std::move(right);
      if (symbol == "==" || symbol == "!=") ++equalities;
    }
    if (links.size() < 2) return links.empty() ? left : links[0];
    mixed_chain_ = mixed_chain_ || (equalities != 0 && equalities != links.size());
    return "((" + text::join(links, ")&&(") + "))";
  }

  std::string arithmetic() {
    std::string result;
    while (at_ < source_.size() &&
           std::string_view("<>=!&|?:,)").find(source_[at_]) == std::string::npos) {
      const std::size_t start = at_;
      while (text::is_name_character(source_[at_])) ++at_;
      const std::string name = source_.substr(start, at_ - start);
      if (take({"("}).empty()) {
        result += name.empty() ? std::string(1, source_[at_++]) : name;
        continue;
      }
      Words arguments{choice()};
      while (take({",", ")"}) == ",") arguments.push_back(choice());
      result += portable_ ? portable_call(name, arguments)
                          : name + "(" + text::join(arguments, ",") + ")";
    }
    return result;
  }

  const std::string& source_;
  bool portable_;
  std::size_t at_ = 0;
  bool mixed_chain_ = false;
};

}  // namespace

Rewritten rewrite(const std::string& expression, bool portable) {
  return Rewriter(expression, portable).all();
}

}  // namespace relplasma
