// relplasma check: everything that a run does before its first step, without writing a file.
#include "command_line.hpp"
#include "output/history.hpp"
#include "output/inputs.hpp"
#include "parallel/communicator.hpp"
#include "solver/solver.hpp"

namespace relplasma {

int check_command(const Arguments& arguments) {
  constexpr std::int64_t most_cells = 1 << 19;  // well under a second
  CaseRequest request;
  bool full = false;
  bool inputs = false;
  CommandLine line("check CONFIG [section.key=value ...] [options]",
                   "Checks a config and its initial state, and prints it with every default.");
  line.config(request);
  line.flag("full", full, "check the initial state even on a large mesh");
  line.flag("inputs", inputs,
            "also print the digests of the program, plugins and files to be read");
  if (!line.parse(arguments)) return 0;

  const Case run = load_case_on_all_ranks(request);
  world::together([&] { history_columns_of(run); });
  print_warnings(run.warnings);
  print_warnings(check_case(run));
  if (full || run.settings.mesh.cell_count() <= most_cells) {
    Solver solver(run, 1);
    print_warnings(solver.initialize());
    print_warnings(solver.take_warnings());
    // This tries the sources on the initial state.
    const auto& time = run.settings.time;
    if (!run.sources.empty() && time.end > time.start) solver.plan_step(time.end);
  } else {
    print_warnings({"the mesh is large, so its initial state is checked only with --full"});
  }
  print(run.resolved_ini);
  if (inputs && world::is_root()) print("\n" + inputs_ini(input_digests(run)));
  return 0;
}

}  // namespace relplasma
