// A problem that compiles with release 0.2. Release 0.3 took the names of its global types, and
// changed the lengths of its bindings.
#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/plain_flux.hpp"
#include "relplasma/plain_source.hpp"
#include "relplasma/problem.hpp"
#include "relplasma/random.hpp"
#include "relplasma/time_integrator.hpp"

using namespace relplasma;

struct Grid {
  int cells = 8;
};
enum class Geometry { slab, column };
using Metric = double;

class Old : public Problem {
 public:
  explicit Old(Parameters& parameters) {
    const auto [expression, constants, variables, function] =
        parameters.formula("shape", "x + 2", "any formula");
    shape_ = function;
  }
  Defaults defaults() const override {
    return {{"mesh.cells", std::to_string(Grid{}.cells)}, {"time.end", "7"}};
  }
  void prepare(const Setup& setup) override {
    const auto& [mesh, boundaries, physics, start, end, cleans, warn, varies, sources, stencil] =
        setup;
    const auto [dimension, cells, lower, upper] = mesh;
    if (&stencil != &setup.has_face_stencil) throw InputError("another member is bound");
    end_ = end;
    geometry_ = dimension == 1 ? Geometry::slab : Geometry::column;
  }
  State initial_state(const Vec3& at) const override {
    const Metric weight = geometry_ == Geometry::slab ? 3 : 4;
    return {.ion = {.rho = shape_(at, {}), .p = end_}, .electron = {.rho = weight, .p = 1}};
  }

 private:
  Formula::Function shape_;
  double end_ = 0;
  Geometry geometry_{};
};

RELPLASMA_PLUGIN(Old, "second", "A problem with names of its own");
