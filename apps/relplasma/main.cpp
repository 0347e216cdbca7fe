// Chooses the subcommand, and turns errors into a message and an exit status.
#include <algorithm>
#include <array>
#include <iostream>
#include <new>
#include <optional>

#include "command_line.hpp"
#include "commands.hpp"
#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "parallel/launcher.hpp"

namespace relplasma {
namespace {

/// Who does a command under a launcher.
enum class Tasks {
  together,  ///< as ranks, if MPI joins them
  each,
  first  ///< under mpirun; in a farm, each
};

struct Command {
  const char* name;
  int (*run)(const Arguments&);
  const char* summary;
  Tasks tasks = Tasks::first;
};

const std::array commands = {
    Command{"run", run_command, "run a config", Tasks::together},
    Command{"check", check_command, "check a config and print it with every default",
            Tasks::together},
    Command{"regrid", regrid_command, "take a run's last state to another mesh"},
    Command{"plot", plot_command, "draw the results of a run", Tasks::each},
    Command{"list", list_command, "list the plugins and presets"},
    Command{"describe", describe_command, "show the parameters of a plugin or a section"},
    Command{"new", new_command, "start a plugin of your own"},
    Command{"converge", converge_command, "measure errors and orders against an exact solution",
            Tasks::together},
    Command{"paper", paper_command, "redo the paper's tables and figures", Tasks::each},
    Command{"bench", bench_command, "measure the speed on this machine", Tasks::together},
};

std::string usage() {
  std::string help =
      "usage: relplasma COMMAND [arguments]\n\nSolves relativistic two-fluid plasma flow.\n\n";
  for (const auto& command : commands) {
    std::string name = command.name;
    name.resize(10, ' ');
    help += "  " + name + command.summary + "\n";
  }
  return help +
         "\n'relplasma COMMAND --help' shows a command's options, 'relplasma --version' the "
         "version,\nand 'relplasma --cores' how many cores it may use.\nExit status: 0 done, 1 "
         "system failure, 2 bad input, 3 the solution failed, 4 "
         "stopped early.\n";
}

bool is_help(const std::string& word) { return word == "--help" || word == "-h" || word == "help"; }

int dispatch(Arguments arguments) {
  if (arguments.empty()) throw InputError("a command is missing\n" + text::trim(usage()));
  if (arguments[0] == "help" && arguments.size() > 1) arguments = {arguments[1], "--help"};
  const std::string name = arguments[0];
  if (is_help(name)) {
    print(usage());
    return 0;
  }
  if (name == "--version") {
    print("relplasma " RELPLASMA_VERSION "\n");
    return 0;
  }
  if (name == "--cores") {
    print(std::to_string(world::available_cores()) + "\n");
    return 0;
  }
  std::vector<std::string> names;
  for (const auto& command : commands) {
    if (name == command.name) return command.run({arguments.begin() + 1, arguments.end()});
    names.emplace_back(command.name);
  }
  throw InputError("unknown command " + text::quote(name) + text::suggest(name, names));
}

Tasks tasks_for(const Arguments& arguments) {
  if (arguments.empty()) return Tasks::each;
  for (const auto& command : commands) {
    if (arguments[0] == command.name) return command.tasks;
  }
  return is_help(arguments[0]) && arguments.size() == 1 ? Tasks::first : Tasks::each;
}

void print_error(const char* message) { std::cerr << "relplasma: error: " << message << '\n'; }

// The program's own errors are thrown on all ranks alike.
int report(const char* message, int status) {
  if (world::is_root()) print_error(message);
  return status;
}

// Any other may have struck this rank alone, while the others wait for it.
int report_alone(const char* message) {
  print_error(message);
  if (world::size() > 1) world::abort(1);
  return 1;
}

template <class Work>
int exit_status(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    return report(error.what(), 2);
  } catch (const SolutionError& error) {
    return report(error.what(), 3);
  } catch (const SystemError& error) {
    return report(error.what(), 1);
  } catch (const std::bad_alloc&) {
    return report_alone("out of memory");
  } catch (const std::exception& error) {
    return report_alone(error.what());
  } catch (...) {
    return report_alone("an exception that is no std::exception");
  }
}

}  // namespace
}  // namespace relplasma

int main(int argc, char** argv) {
  using namespace relplasma;
  const Arguments arguments(argv + 1, argv + argc);
  return exit_status([&] {
    // A task can start MPI only once, even from a script that runs several commands.
    std::optional<ParallelScope> ranks;
    const Tasks tasks = tasks_for(arguments);
    if (tasks == Tasks::together) ranks.emplace();
    if (const Launch launch = find_launch();
        tasks == Tasks::first && launch.by_mpirun && launch.task > 0)
      return 0;
    // Errors are reported while the ranks still exist.
    const int status = exit_status([&] { return dispatch(arguments); });
    if (status == 0 && !std::cout.flush()) throw SystemError("can't write to standard output");
    return status;
  });
}
