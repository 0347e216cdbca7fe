// A problem that compiles with release 0.1. Later releases took the names of its global types, and
// added members to the types that it binds.
#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/problem.hpp"

using namespace relplasma;

struct Grid {
  int cells = 8;
};
struct FaceStencil {
  double weight = 3;
};

class Old : public Problem {
 public:
  explicit Old(Parameters& parameters) {
    const auto [expression, constants] = parameters.formula("shape", "x + 2", "any formula");
    letters_ = static_cast<double>(expression.size());
  }
  Defaults defaults() const override {
    return {{"mesh.cells", std::to_string(Grid{}.cells)}, {"time.end", "7"}};
  }
  void prepare(const Setup& setup) override {
    const auto& [mesh, boundaries, physics, start, end, cleans, warn] = setup;
    end_ = end;
  }
  State initial_state(const Vec3&) const override {
    return {.ion = {.rho = letters_, .p = end_}, .electron = {.rho = FaceStencil{}.weight, .p = 1}};
  }

 private:
  double letters_ = 0, end_ = 0;
};

RELPLASMA_PLUGIN(Old, "first", "A problem with names of its own");
