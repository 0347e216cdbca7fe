#include "command_line.hpp"
#include "continuation.hpp"
#include "parallel/communicator.hpp"
#include "run/provenance.hpp"
#include "run/run.hpp"
#include "run_options.hpp"

namespace relplasma {
namespace {

constexpr int stopped_status = 4;

}  // namespace

int run_command(const Arguments& arguments) {
  RunOptions options{.threads = default_threads()};
  std::vector<std::string> folders;
  bool restart = false;
  bool overwrite = false;
  CommandLine line("run CONFIG [section.key=value ...] [options]",
                   "Runs a config and writes the results to a folder.");
  line.config(options.request);
  line.values("output,o", "DIR", folders, "the folder for the results (default: output.directory)");
  line.flag("restart", restart, "continue from the folder's newest whole checkpoint");
  line.flag("overwrite", overwrite, "replace the results that the folder has");
  line.threads(options.threads);
  line.simd();
  line.flag("quiet,q", options.quiet, "print only warnings and errors");
  if (!line.parse(arguments)) return 0;

  if (restart && overwrite) {
    throw InputError("--restart continues the results and --overwrite removes them: give only one");
  }
  if (restart) options.start = RunOptions::Start::restart;
  if (overwrite) options.start = RunOptions::Start::overwrite;
  if (folders.size() > 1) throw InputError("-o is given twice");
  if (!folders.empty()) options.request.overrides.push_back(folder_override(folders.front()));

  const bool crowded = world::pinned_together();
  CaseRequest& request = options.request;
  world::together([&] {
    if (!request.config.empty()) request.config_bytes = read_config_file(request.config);
  });
  Case run = restart ? load_continued_case(request) : load_case_on_all_ranks(request);
  const Path home = restart ? run.settings.output.directory : options.request.config.parent_path();
  if (const auto moved = moved_inputs(run, home, restart); !moved.empty()) {
    std::vector<std::string>& overrides = options.request.overrides;
    overrides.insert(overrides.end(), moved.begin(), moved.end());
    run = load_case_on_all_ranks(options.request);
    for (const std::string& word : moved) run.warnings.push_back("a file has moved: " + word);
  }
  if (crowded) {
    run.warnings.emplace_back(
        "OpenMP pins the threads of several ranks to the same cores, and leaves others idle. Let "
        "the launcher give each rank its own cores, or unset OMP_PROC_BIND and OMP_PLACES");
  }
  return run_case(run, options) == RunStatus::stopped ? stopped_status : 0;
}

}  // namespace relplasma
