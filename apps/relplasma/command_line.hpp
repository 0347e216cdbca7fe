// The options of a subcommand, and its --help.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "commands.hpp"
#include "wiring/case.hpp"

namespace relplasma {

/// Bind each option to a variable that holds its default, then call parse():
///
///   CommandLine line("run CONFIG [section.key=value ...] [options]", "Runs a config.");
///   line.config(request);
///   line.flag("quiet,q", quiet, "print only warnings and errors");
///   if (!line.parse(arguments)) return 0;
class CommandLine {
 public:
  CommandLine(std::string usage, std::string summary);

  /// `names` is "long" or "long,l"; `placeholder` stands for the value in the help.
  void flag(const std::string& names, bool& target, const std::string& help);
  void value(const std::string& names, const std::string& placeholder, std::string& target,
             const std::string& help);
  /// A whole number of at least 1.
  void value(const std::string& names, const std::string& placeholder, int& target,
             const std::string& help);
  /// An option that may be repeated.
  void values(const std::string& names, const std::string& placeholder,
              std::vector<std::string>& target, const std::string& help);
  /// The words that are no options. Without this or config(), there may be none.
  void words(std::vector<std::string>& target, std::size_t least, std::size_t most);

  /// CONFIG, section.key=value ... and --plugin-path.
  void config(CaseRequest& request);
  void plugin_paths(std::vector<std::filesystem::path>& target);
  /// --threads, which leaves `target` alone unless it is given.
  void threads(int& target);
  /// --simd: parse() selects the target.
  void simd();

  /// Returns false if it has printed the help. Throws InputError for a bad word.
  [[nodiscard]] bool parse(const Arguments& arguments) const;

 private:
  struct Option {
    std::string names;
    std::string placeholder;  ///< empty for a flag
    std::string help;
    std::function<void(const std::string&)> take;
    bool repeats = false;
  };

  std::string usage_;
  std::string summary_;
  std::vector<Option> options_;
  std::function<void(const Arguments&)> take_words_;
  std::size_t least_words_ = 0;
  std::size_t most_words_ = 0;
};

/// load_case() on every rank; if it fails on one, all throw.
Case load_case_on_all_ranks(const CaseRequest& request);

/// Both print on the root rank only: to standard output, and as warnings to standard error.
void print(const std::string& text);
void print_warnings(const std::vector<std::string>& warnings);

}  // namespace relplasma
