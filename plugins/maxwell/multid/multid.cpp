// A two-dimensional Riemann problem at each vertex gives the fields whose curl updates the cells.
// A curl has no divergence, so div B and div E on the vertices change by the current alone.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "multid.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/rusanov.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

constexpr int b = 0;
constexpr int e = 3;

/// Solves the problem in the plane across `normal` at the lower vertex of each cell in a box, and
/// leaves four times the normal B and E in the scratch variables of those components.
/// The paper prints the dissipation of B, and two of the traces, with the wrong sign.
template <Limiter limiter>
HWY_FLATTEN void solve_vertices(const MaxwellTask& task, int normal, const Index& begin,
                                const Index& end) {
  const ConstView fields = task.fields;
  const View vertices = task.scratch;
  const int east = (normal + 1) % 3;
  const int north = (normal + 2) % 3;
  const std::ptrdiff_t to_east = fields.stride(east);
  const std::ptrdiff_t to_north = fields.stride(north);
  for (const int field : {b, e}) {
    const int other = e - field;
    const Real sign = field == e ? 1.0 : -1.0;
    const bool plane = task.tile.mesh.dimension == 2;
    const Prefetcher prefetch(task.upcoming, fields, (plane ? 0 : 2 * normal) + field / e,
                              plane ? 2 : 6);
    for_each_vector(begin, end, [&](const Index& at) {
      prefetch(at);
      // From south-west to north-east, and from north-west to south-east.
      const auto rising = [&](int v) {
        return traces<limiter>(&fields(v, at), to_east + to_north);
      };
      const auto falling = [&](int v) {
        return traces<limiter>(&fields(v, at) - to_north, to_east - to_north);
      };
      const Real mean = rising(field + normal).sum + falling(field + normal).sum;
      const Real curl = (rising(other + north).jump + falling(other + north).jump) -
                        (rising(other + east).jump - falling(other + east).jump);
      cells_at(vertices, at).set(field + normal, mean + sign * curl);
    });
  }
}

/// Bz and Ez have no part in the divergences of a plane, and take the Rusanov flux. Twice that flux
/// goes to the scratch variables of the components along `axis`.
template <Limiter limiter>
HWY_FLATTEN void solve_faces(const MaxwellTask& task, int axis) {
  const ConstView fields = task.fields;
  const View faces = task.scratch;
  const int across = 1 - axis;
  const Real sign = axis == 0 ? 1.0 : -1.0;
  for_each_vector({0, 0, 0}, task.tile.faces(axis), [&](const Index& at) {
    const auto trace = [&](int v) { return traces<limiter>(&fields(v, at), fields.stride(axis)); };
    cells_at(faces, at).set(b + axis, sign * trace(e + across).sum - trace(b + 2).jump);
    cells_at(faces, at).set(e + axis, -sign * trace(b + across).sum - trace(e + 2).jump);
  });
}

HWY_FLATTEN void curl_2d(const MaxwellTask& task) {
  const ConstView scratch = task.scratch;
  const View rates = task.rates;
  const double x_scale = 1 / task.tile.mesh.spacing(0);
  const double y_scale = 1 / task.tile.mesh.spacing(1);
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const auto here = cells_at(scratch, at);
    const auto east = here.moved(0, 1);
    const auto north = here.moved(1, 1);
    for (const int field : {b, e}) {
      const int v = e - field + 2;
      const double sign = field == e ? 0.125 : -0.125;
      const Real rising = east.moved(1, 1)[v] - here[v];
      const Real falling = east[v] - north[v];
      cells_at(rates, at).set(
          field, Real3{sign * y_scale * (rising - falling), -sign * x_scale * (rising + falling),
                       0.5 * x_scale * (here[field] - east[field]) +
                           0.5 * y_scale * (here[field + 1] - north[field + 1])});
    }
  });
}

/// Averages the values on the edges along `axis` to the corners at their lower ends.
HWY_FLATTEN void average_to_corners(const MaxwellTask& task, int axis, const Index& corners) {
  const View scratch = task.scratch;
  for_each_vector({0, 0, 0}, corners, [&](const Index& at) {
    const auto above = cells_at(scratch, at);
    const auto below = above.moved(axis, -1);
    for (const int field : {b, e})
      above.set(6 + field + axis, below[field + axis] + above[field + axis]);
  });
}

HWY_FLATTEN void curl_3d(const MaxwellTask& task) {
  const ConstView corners = task.scratch.from(6);
  const View rates = task.rates;
  for (const int field : {b, e}) {
    // 4 from the vertex problem, 2 from the edges' average, 4 from the differences.
    const double sign = (field == e ? 1.0 : -1.0) / 32;
    const Mesh& mesh = task.tile.mesh;
    const Real3 scale{sign / mesh.spacing(0), sign / mesh.spacing(1), sign / mesh.spacing(2)};
    for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
      const auto gradient = [&](int v) {
        const auto diagonal = [&](int j, int k) {
          return cells_at(corners, {at[0] + 1, at[1] + j, at[2] + k})[v] -
                 cells_at(corners, {at[0], at[1] + 1 - j, at[2] + 1 - k})[v];
        };
        const Real up = diagonal(1, 1);
        const Real down = diagonal(0, 0);
        const Real north = diagonal(1, 0);
        const Real south = diagonal(0, 1);
        return Real3{scale.x * ((up + down) + (north + south)),
                     scale.y * ((up - down) + (north - south)),
                     scale.z * ((up - down) - (north - south))};
      };
      const Real3 of_x = gradient(e - field);
      const Real3 of_y = gradient(e - field + 1);
      const Real3 of_z = gradient(e - field + 2);
      cells_at(rates, at).set(field, Real3{of_z.y - of_y.z, of_x.z - of_z.x, of_y.x - of_x.y});
    });
  }
}

template <Limiter limiter>
void rates_with(const MaxwellTask& task) {
  const Index cells = task.tile.cells;
  if (task.tile.mesh.dimension == 1) {
    clear_rates(task, 6);
    add_light_waves<limiter>(task, 0, 1);
  } else if (task.tile.mesh.dimension == 2) {
    solve_vertices<limiter>(task, 2, {0, 0, 0}, {cells[0] + 1, cells[1] + 1, 1});
    solve_faces<limiter>(task, 0);
    solve_faces<limiter>(task, 1);
    curl_2d(task);
  } else {
    const Index corners{cells[0] + 1, cells[1] + 1, cells[2] + 1};
    for (int axis = 0; axis < 3; ++axis) {
      solve_vertices<limiter>(task, axis, neighbour({}, axis, -1), corners);
      average_to_corners(task, axis, corners);
    }
    curl_3d(task);
  }
}

void multid_rates(const MaxwellTask& task, Limiter limiter) {
  with_limiter(limiter, [&](auto constant) { rates_with<constant()>(task); });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(multid_rates);

class Multid : public MaxwellScheme {
 public:
  explicit Multid(Parameters& parameters) : limiter_(declare_limiter(parameters)) {}

  [[nodiscard]] int ghost_width() const override { return 2; }
  [[nodiscard]] int scratch_arrays() const override { return 12; }
  [[nodiscard]] bool keeps_divergence() const override { return true; }
  void field_rates(const MaxwellTask& task) const override {
    HWY_DYNAMIC_DISPATCH(multid_rates)(task, limiter_);
  }

 private:
  Limiter limiter_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::Multid, "multid",
                 "The paper's multidimensional Riemann solver, which keeps div B at rounding");
#endif
