// `relplasma converge`: errors and orders on a series of meshes.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <optional>
#include <sstream>

#include "command_line.hpp"
#include "config/document.hpp"
#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "relplasma/one_fluid.hpp"
#include "solver/solver.hpp"

namespace relplasma {
namespace {

constexpr std::array variables = {"rho_ion",     "vx_ion",       "vy_ion",      "vz_ion",
                                  "p_ion",       "rho_electron", "vx_electron", "vy_electron",
                                  "vz_electron", "p_electron",   "bx",          "by",
                                  "bz",          "ex",           "ey",          "ez"};
using CellValues = std::array<double, variables.size()>;

CellValues values_of(const State& state) {
  const auto& [ion, electron, b, e] = state;
  const Vec3 v = ion.velocity();
  const Vec3 w = electron.velocity();
  return {ion.rho, v.x,        v.y, v.z, ion.p, electron.rho, w.x, w.y,
          w.z,     electron.p, b.x, b.y, b.z,   e.x,          e.y, e.z};
}

struct Level {
  int cells = 0;  ///< along x
  CellValues error{};
  double scale = 0;  ///< the largest value of any variable
};

std::vector<int> parse_cells(std::string list) {
  if (list.empty()) throw InputError("--cells is missing: give, for example, --cells 32,64,128");
  std::replace(list.begin(), list.end(), ',', ' ');
  std::vector<int> sizes;
  std::istringstream words(list);
  for (std::string word; words >> word;) {
    int size = 0;
    const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), size);
    if (error != std::errc() || *stop != '\0' || size < 1) {
      throw InputError("--cells: " + text::quote(word) + " is not a whole number of at least 1");
    }
    if (!sizes.empty() && size <= sizes.back()) throw InputError("--cells: the sizes must rise");
    sizes.push_back(size);
  }
  if (sizes.empty()) throw InputError("--cells holds no number");
  return sizes;
}

// All are loaded and checked first, so that a refusal of the finest costs no time.
std::vector<Case> load_series(CaseRequest request, const std::vector<int>& sizes) {
  const Mesh given = load_case_on_all_ranks(request).settings.mesh;
  std::erase_if(request.overrides,
                [](const std::string& word) { return parse_override(word).key() == "mesh.cells"; });
  request.overrides.emplace_back();
  std::vector<Case> series;
  for (const int size : sizes) {
    std::string& cells = request.overrides.back() = "mesh.cells=";
    for (int axis = 0; axis < given.dimension; ++axis) {
      const double share = static_cast<double>(given.cells[axis]) / given.cells[0];
      cells += std::to_string(std::max(1LL, std::llround(share * size))) + " ";
    }
    series.push_back(load_case_on_all_ranks(request));
    for (auto& warning : check_case(series.back())) series.back().warnings.push_back(warning);
  }
  if (series[0].settings.time.max_steps >= 0) {
    throw InputError("time.max_steps would stop each mesh at another time; use time.end");
  }
  return series;
}

void require_nested(const std::vector<Case>& series) {
  const std::string cause =
      "the problem has no exact solution here, so each mesh is set against the next finer one; ";
  if (world::size() > 1) throw InputError(cause + "that needs a start without mpirun");
  if (series.size() < 2) throw InputError(cause + "give --cells two sizes or more");
  const int ratio = series[1].settings.mesh.cells[0] / series[0].settings.mesh.cells[0];
  for (std::size_t i = 1; i < series.size(); ++i) {
    const Mesh& coarse = series[i - 1].settings.mesh;
    const Mesh& fine = series[i].settings.mesh;
    if (fine.cells[0] != std::int64_t{ratio} * coarse.cells[0] ||
        fine.cells[1] % coarse.cells[1] != 0 || fine.cells[2] % coarse.cells[2] != 0) {
      throw InputError(cause + "--cells must grow by one whole factor, as in 32,64,128");
    }
  }
}

std::unique_ptr<Solver> solve(const Case& run, int threads, bool warn) {
  auto solver = std::make_unique<Solver>(run, threads);
  const auto warnings = solver->initialize();
  if (warn) print_warnings(warnings);
  while (solver->clock().time < run.settings.time.end) {
    solver->plan_step(run.settings.time.end);
    solver->take_step(false);
  }
  solver->diagnose();
  for (const auto& warning : solver->take_warnings()) {
    print_warnings({"on " + std::to_string(run.settings.mesh.cells[0]) + " cells: " + warning});
  }
  return solver;
}

/// `reference` gives the values for a cell, by its index in the whole mesh.
template <class Reference>
Level measure(Solver& solver, const Reference& reference) {
  const Domain& domain = solver.domain();
  const ConstView primitives = solver.primitives();
  Level level{domain.mesh.cells[0]};
  double cells = 0;
  world::together([&] {
    for_each_index({0, 0, 0}, domain.cells, [&](const Index& cell) {
      if (solver.in_body(cell)) return;
      ++cells;
      const CellValues found = values_of(state_at(primitives, cell));
      const CellValues expected = reference(
          Index{domain.first[0] + cell[0], domain.first[1] + cell[1], domain.first[2] + cell[2]});
      for (std::size_t v = 0; v < found.size(); ++v) {
        level.error[v] += std::abs(found[v] - expected[v]);
        level.scale = std::max(level.scale, std::abs(found[v]));
      }
    });
  });
  world::sum(level.error);
  world::max({&level.scale, 1});
  world::sum({&cells, 1});
  for (double& error : level.error) error /= cells;
  return level;
}

Level against_exact(Solver& solver, const Case& run) {
  return measure(solver, [&](const Index& cell) {
    const auto exact = solver.exact_state(cell, run.settings.time.end);
    if (!exact) throw InputError("the problem gives its exact solution on part of the mesh only");
    return values_of(*exact);
  });
}

Level against_finer(Solver& coarse, Solver& fine) {
  Index ratio{};
  for (int a = 0; a < 3; ++a) ratio[a] = fine.domain().cells[a] / coarse.domain().cells[a];
  const ConstView primitives = fine.primitives();
  return measure(coarse, [&](const Index& cell) {
    const ConstView block =
        primitives.shifted({ratio[0] * cell[0], ratio[1] * cell[1], ratio[2] * cell[2]});
    CellValues mean{};
    for_each_index({0, 0, 0}, ratio, [&](const Index& part) {
      const CellValues values = values_of(state_at(block, part));
      for (std::size_t v = 0; v < mean.size(); ++v) {
        mean[v] += values[v] / (ratio[0] * ratio[1] * ratio[2]);
      }
    });
    return mean;
  });
}

// Errors at the level of rounding have no order.
std::optional<double> order(const std::vector<Level>& levels, std::size_t i, std::size_t v) {
  if (i == 0) return std::nullopt;
  const Level& coarse = levels[i - 1];
  const Level& fine = levels[i];
  if (std::min(coarse.error[v], fine.error[v]) <= 1e-13 * fine.scale) return std::nullopt;
  return std::log(coarse.error[v] / fine.error[v]) /
         std::log(static_cast<double>(fine.cells) / coarse.cells);
}

template <class Value>
std::string formatted(const char* format, Value value) {
  std::array<char, 64> buffer{};
  std::snprintf(buffer.data(), buffer.size(), format, value);
  return buffer.data();
}

std::string table(const std::vector<Level>& levels) {
  std::string text = formatted("%-12s", "cells");
  for (std::size_t i = 0; i < levels.size(); ++i) {
    text += formatted("%12d", levels[i].cells) + (i > 0 ? " order" : "");
  }
  for (std::size_t v = 0; v < variables.size(); ++v) {
    text += formatted("\n%-12s", variables[v]);
    for (std::size_t i = 0; i < levels.size(); ++i) {
      text += formatted("%12.4e", levels[i].error[v]);
      const auto slope = order(levels, i, v);
      if (i > 0) text += slope ? formatted(" %5.2f", *slope) : "     -";
    }
  }
  return text + "\n";
}

std::string csv(const std::vector<Level>& levels) {
  std::string text = "variable,cells,l1,order\n";
  for (std::size_t v = 0; v < variables.size(); ++v) {
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const auto slope = order(levels, i, v);
      text += variables[v] + formatted(",%d", levels[i].cells) +
              formatted(",%.10e,", levels[i].error[v]) + (slope ? formatted("%.6f", *slope) : "") +
              "\n";
    }
  }
  return text;
}

}  // namespace

int converge_command(const Arguments& arguments) {
  CaseRequest request;
  std::string cells;
  bool as_csv = false;
  int threads = world::available_cores();
  CommandLine line("converge CONFIG [section.key=value ...] --cells 32,64,128 [options]",
                   "Prints the L1 error and the order of each variable at time.end, against the "
                   "problem's exact\nsolution or else the next finer mesh. Writes no files.");
  line.config(request);
  line.value("cells", "N,N,...", cells, "cells along x; the other axes follow in proportion");
  line.flag("csv", as_csv, "print CSV: variable,cells,l1,order");
  line.threads(threads);
  line.simd();
  if (!line.parse(arguments)) return 0;

  const std::vector<Case> series = load_series(request, parse_cells(cells));
  const Settings& first = series[0].settings;
  bool exact = false;
  world::together([&] {
    const Problem& problem = *series[0].problem;
    const Problem::OneFluidStates* one_fluid = problem.one_fluid_states();
    const Vec3 position = first.mesh.center({});
    exact = problem.exact_solution(position, first.time.end) ||
            (one_fluid != nullptr && one_fluid->exact_plasma(position, first.time.end));
  });
  print_warnings(series[0].warnings);
  if (!exact) require_nested(series);

  std::vector<Level> levels;
  std::unique_ptr<Solver> coarser;
  for (const Case& run : series) {
    auto solver = solve(run, threads, &run == series.data());
    if (exact) {
      levels.push_back(against_exact(*solver, run));
    } else {
      if (coarser) levels.push_back(against_finer(*coarser, *solver));
      coarser = std::move(solver);
    }
  }
  print(as_csv ? csv(levels)
               : formatted("L1 errors at t = %g, against ", first.time.end) +
                     (exact ? "the exact solution\n" : "the next finer mesh\n") + table(levels));
  return 0;
}

}  // namespace relplasma
