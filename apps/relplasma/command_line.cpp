#include "command_line.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <charconv>
#include <iostream>
#include <set>
#include <sstream>

#include "config/document.hpp"
#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "parallel/simd_target.hpp"
#include "tasks.hpp"

namespace relplasma {
namespace {

namespace po = boost::program_options;

std::string long_name(const std::string& names) { return names.substr(0, names.find(',')); }

// A first word such as problem.name=... starts a config that has no file.
bool is_override(const std::string& word) {
  const std::string key = word.substr(0, word.find('='));
  std::error_code ignored;
  return key != word && key.find('.') != std::string::npos && key.find('/') == std::string::npos &&
         !std::filesystem::exists(word, ignored);
}

}  // namespace

CommandLine::CommandLine(std::string usage, std::string summary)
    : usage_("usage: relplasma " + std::move(usage)), summary_(std::move(summary)) {}

void CommandLine::flag(const std::string& names, bool& target, const std::string& help) {
  options_.push_back({names, "", help, [&target](const std::string&) { target = true; }, true});
}

void CommandLine::value(const std::string& names, const std::string& placeholder,
                        std::string& target, const std::string& help) {
  options_.push_back({names, placeholder, help, [&target](const auto& word) { target = word; }});
}

void CommandLine::value(const std::string& names, const std::string& placeholder, int& target,
                        const std::string& help) {
  const auto take = [&target, names](const std::string& word) {
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, target);
    if (error != std::errc() || stop != end || target < 1) {
      throw InputError("--" + long_name(names) + ": " + text::quote(word) +
                       " is not a whole number of at least 1");
    }
  };
  options_.push_back({names, placeholder, help, take});
}

void CommandLine::values(const std::string& names, const std::string& placeholder,
                         std::vector<std::string>& target, const std::string& help) {
  options_.push_back(
      {names, placeholder, help, [&target](const auto& word) { target.push_back(word); }, true});
}

void CommandLine::words(std::vector<std::string>& target, std::size_t least, std::size_t most) {
  take_words_ = [&target](const Arguments& words) { target = words; };
  least_words_ = least;
  most_words_ = most;
}

void CommandLine::config(CaseRequest& request) {
  least_words_ = 1;
  most_words_ = max_config_keys;
  take_words_ = [&request](const Arguments& words) {
    std::set<std::string> keys;
    for (const auto& word : words) {
      if (&word == words.data() && !is_override(word)) {
        if (word.empty()) throw InputError("the name of the config is empty");
        request.config = word;
        continue;
      }
      const Entry entry = parse_override(word);
      if (!keys.insert(entry.key()).second) entry.fail("given twice");
      request.overrides.push_back(word);
    }
  };
  plugin_paths(request.plugin_paths);
}

void CommandLine::plugin_paths(std::vector<std::filesystem::path>& target) {
  options_.push_back({"plugin-path", "DIR", "also look for plugins in DIR; may be repeated",
                      [&target](const std::string& word) { target.emplace_back(word); }, true});
}

void CommandLine::threads(int& target) {
  value("threads", "N", target, "threads on each rank (default: its share of the cores)");
  options_.back().take = [take = options_.back().take, &target](const std::string& word) {
    take(word);
    if (target > 4096) throw InputError("--threads: " + word + " is above the limit of 4096");
  };
}

void CommandLine::simd() {
  options_.push_back(
      {"simd", "TARGET", "instruction set: auto (default), " + text::join(simd_targets(), ", "),
       // The ranks may be on different processors.
       [](const std::string& word) { world::together([&] { select_simd_target(word); }); }});
}

bool CommandLine::parse(const Arguments& arguments) const {
  po::options_description description("options", 100);
  std::vector<std::string> known;
  for (const auto& option : options_) {
    known.push_back("--" + long_name(option.names));
    if (option.placeholder.empty()) {
      description.add_options()(option.names.c_str(), option.help.c_str());
    } else {
      description.add_options()(option.names.c_str(),
                                po::value<std::string>()->value_name(option.placeholder),
                                option.help.c_str());
    }
  }
  description.add_options()("help,h", "show this help");

  std::vector<po::option> found;
  try {
    // An abbreviation would stop working when a new option shares its start.
    const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    found = po::command_line_parser(arguments).options(description).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string name = error.get_option_name();
    throw InputError("unknown option " + text::quote(name) + text::suggest(name, known));
  } catch (const po::error& error) {
    throw InputError(text::escape(error.what()) + "\n" + usage_);
  }

  Arguments words;
  for (const auto& item : found) {
    if (item.string_key == "help") {
      std::ostringstream help;
      help << usage_ << "\n\n" << summary_ << "\n\n" << description;
      print(help.str());
      return false;
    }
    if (item.string_key.empty()) words.push_back(item.value.at(0));
  }
  if (words.size() < least_words_) throw InputError("an argument is missing\n" + usage_);
  if (words.size() > most_words_) {
    throw InputError("unexpected argument " + text::quote(words[most_words_]) + "\n" + usage_);
  }
  for (const auto& option : options_) {
    const std::string name = long_name(option.names);
    int count = 0;
    for (const auto& item : found) {
      if (item.string_key != name) continue;
      if (++count > 1 && !option.repeats) throw InputError("--" + name + " is given twice");
      const std::string word = item.value.empty() ? "" : item.value[0];
      if (word.empty() && !option.placeholder.empty()) throw InputError("--" + name + " is empty");
      option.take(word);
    }
  }
  if (take_words_) take_words_(words);
  return true;
}

Case load_case_on_all_ranks(const CaseRequest& request) {
  Case run;
  world::together([&] { run = load_case(request); });
  if (!is_farm(run)) return run;
  run = {};  // HDF5 closes a plugin's files as MPI ends
  world::separate();
  return load_case(request);
}

void print(const std::string& text) {
  if (world::is_root()) std::cout << text << std::flush;
}

void print_warnings(const std::vector<std::string>& warnings) {
  if (!world::is_root()) return;
  for (const auto& warning : warnings) std::cerr << "relplasma: warning: " << warning << '\n';
}

}  // namespace relplasma
