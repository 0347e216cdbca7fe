// The subcommands. Each takes the words after its name and returns the exit status.
#pragma once

#include <string>
#include <vector>

namespace relplasma {

using Arguments = std::vector<std::string>;

int run_command(const Arguments& arguments);
int regrid_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int list_command(const Arguments& arguments);
int describe_command(const Arguments& arguments);
int new_command(const Arguments& arguments);
int converge_command(const Arguments& arguments);
int bench_command(const Arguments& arguments);
int plot_command(const Arguments& arguments);
int paper_command(const Arguments& arguments);

}  // namespace relplasma
