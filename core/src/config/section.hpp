// One section of a config, read through the declarations of its parameters.
#pragma once

#include <cstdint>
#include <optional>

#include "config/config.hpp"
#include "config/formula.hpp"
#include "relplasma/parameters.hpp"

namespace relplasma {

/// Plugins see this as Parameters. The core declares its own keys through it too, with a few more
/// types.
class Section final : public Parameters {
 public:
  Section(Config& config, std::string name) : config_(config), name_(std::move(name)) {}

  double real(const std::string& name, double fallback, const std::string& help,
              Range range = {}) override;
  int integer(const std::string& name, int fallback, const std::string& help,
              Range range = {}) override;
  bool flag(const std::string& name, bool fallback, const std::string& help) override;
  Vec3 vector(const std::string& name, Vec3 fallback, const std::string& help) override;
  std::string choice(const std::string& name, const std::vector<std::string>& options,
                     const std::string& help) override;
  std::string text(const std::string& name, const std::string& fallback,
                   const std::string& help) override;
  Formula formula(const std::string& name, const std::string& fallback,
                  const std::string& help) override;
  Formula formula_in(const std::vector<std::string>& variables, const std::string& name,
                     const std::string& fallback, const std::string& help) override;
  bool is_constant(const std::string& name) override;
  std::string geometry() override;
  std::vector<std::string> tracer_names() override { return config_.tracers; }
  std::vector<std::pair<Formula, Formula>> separate_time(
      const Formula& formula, const std::vector<std::string>& variables) override;

  /// For a type of the caller's own: declares the key and returns its entry, or null. The caller
  /// then gives its canonical value to resolve().
  const Entry* declare(const std::string& name, const std::string& type,
                       const std::string& fallback, const std::string& help);
  void resolve(const std::string& name, const std::string& value);
  void resolve(const std::string& name, const CheckedFormula& value);

  /// Replaces the default that the last declaration shows, where it depends on other values.
  void describe_default(const std::string& words) { config_.declarations.back().fallback = words; }

  [[nodiscard]] const std::vector<std::string>& declared() const { return declared_; }

  /// Refuses the user's keys that nothing has declared or used, and the problem's too unless
  /// `drop_defaults`.
  void finish(bool drop_defaults = false) const;

  /// Blames the key's line if the config has one.
  [[noreturn]] void fail(const std::string& name, const std::string& cause) const;

 private:
  Config& config_;
  std::string name_;
  std::vector<std::string> declared_;
  std::set<std::string> added_;  // those that is_constant() was asked about
};

/// These blame `entry` for a value that is not allowed.
void check_range(const Entry& entry, double value, const Range& range);
std::int64_t whole_number(const Entry& entry, double value, const Range& range);
std::size_t read_choice(const Entry& entry, const std::vector<std::string>& options);
std::string read_text(const Entry& entry);
/// For text in which another language's comment would silently become part of the value.
void warn_of_foreign_comment(Config& config, const Entry& entry);

}  // namespace relplasma
