#include <algorithm>
#include <set>

#include "command_line.hpp"
#include "config/document.hpp"
#include "config/text.hpp"
#include "continuation.hpp"
#include "run/folder.hpp"
#include "run/provenance.hpp"
#include "run/regrid.hpp"
#include "run_options.hpp"

namespace relplasma {
namespace {

// As a restart would load it. Leaves in `request` the choices that the run made.
Case load_old_run(const std::string& folder, CaseRequest& request) {
  request.config = RunFolder(folder, {}).resolved_config();
  std::error_code absent;
  if (folder.empty() || !std::filesystem::is_regular_file(request.config, absent)) {
    throw InputError(text::quote(folder) + " is not the folder of a run: it has no " +
                     request.config.filename().string());
  }
  request.config_bytes = read_config_file(request.config);
  request.overrides = {folder_override(folder)};
  Case run = load_continued_case(request);
  const std::vector<std::string> moved = moved_inputs(run, folder, true);
  if (moved.empty()) return run;
  request.overrides.insert(request.overrides.end(), moved.begin(), moved.end());
  return load_case(request);
}

// With another dimension, many keys may fail first, and mending them would be in vain.
Case load_new_run(const Case& old, const CaseRequest& request) {
  try {
    return load_case(request);
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (int dimension = 1; dimension <= 3; ++dimension) {
      if (dimension != old.settings.mesh.dimension &&
          message.find(std::to_string(dimension) + "-D") != std::string::npos) {
        throw InputError(message + "\n  regrid can't change the dimension");
      }
    }
    throw;
  }
}

}  // namespace

int regrid_command(const Arguments& arguments) {
  RegridOptions options{.threads = default_threads()};
  CaseRequest request;
  std::vector<std::string> words;
  std::string folder;
  CommandLine line("regrid OLD -o NEW [section.key=value ...] [options]",
                   "Takes the last checkpoint of the run in OLD to another mesh, which mesh.cells "
                   "and the maps give.\n'relplasma run NEW/config.ini -o NEW --restart' continues "
                   "it. It uses one rank.");
  line.words(words, 1, max_config_keys);
  line.value("output,o", "DIR", folder, "the new folder");
  line.flag("overwrite", options.overwrite, "replace the results that the new folder has");
  line.plugin_paths(request.plugin_paths);
  line.threads(options.threads);
  line.flag("quiet,q", options.quiet, "print only warnings and errors");
  if (!line.parse(arguments)) return 0;
  if (folder.empty()) throw InputError("the new folder is missing: name it with -o");

  std::set<std::string> keys;
  for (std::size_t n = 1; n < words.size(); ++n) {
    const Entry entry = parse_override(words[n]);
    if (!keys.insert(entry.key()).second) entry.fail("given twice");
    if (entry.key() == "output.directory") entry.fail("-o names the new folder");
    if (entry.key() == regridded_key) entry.fail("regrid sets this itself");
  }
  const Case old = load_old_run(words.front(), request);
  request.overrides.front() = folder_override(folder);
  request.overrides.insert(request.overrides.end(), words.begin() + 1, words.end());
  if (std::ranges::count(old.resolved, regridded_key, &ResolvedEntry::key) > 0)
    request.overrides.push_back(std::string(regridded_key) + "=true");
  regrid_case(old, load_new_run(old, request), options);
  return 0;
}

}  // namespace relplasma
