#include "kernels/particles/interpolation.hpp"

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/particles/interpolation.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FieldNode;
using kernels::NodeLattice;
using Column = ParticleFields::Points::Column;

/// A vector holds part of one node here, not one number of several particles.
using NodeTag = hn::CappedTag<double, 4>;
constexpr int node_lanes = static_cast<int>(hn::MaxLanes(NodeTag{}));
using NodeSum = std::array<hn::Vec<NodeTag>, sizeof(FieldNode) / sizeof(double) / node_lanes>;

/// Adds the corners of a cell of nodes, from the first along the axes below `axes`.
template <int axes>
HWY_INLINE void add_corners(const FieldNode* node, double weight, const Vec3& share,
                            const NodeLattice& lattice, NodeSum& sum) {
  if constexpr (axes == 0) {
    const auto* numbers = reinterpret_cast<const double*>(node);
    for (std::size_t n = 0; n < sum.size(); ++n) {
      sum[n] = hn::MulAdd(hn::Set(NodeTag{}, weight), hn::Load(NodeTag{}, numbers + n * node_lanes),
                          sum[n]);
    }
  } else {
    const double upper = weight * share[axes - 1];
    add_corners<axes - 1>(node, weight - upper, share, lattice, sum);
    add_corners<axes - 1>(node + lattice.strides[axes - 1], upper, share, lattice, sum);
  }
}

template <int dimension>
HWY_INLINE FieldNode node_at(const NodeLattice& lattice, const ParticleFields::Points& points,
                             int n) {
  constexpr int reach = NodeLattice::reach;
  std::ptrdiff_t offset = 0;
  Vec3 share;
  for (int axis = 0; axis < dimension; ++axis) {
    const int first = lattice.first[axis];
    const double place = Ruler::within(lattice.centres[axis].place(points.position[axis][n]),
                                       first - reach, first + lattice.cells[axis] + reach - 1);
    const double below = std::floor(place);
    share[axis] = place - below;
    offset += (static_cast<int>(below) - first) * lattice.strides[axis];
  }
  NodeSum sum;
  sum.fill(hn::Zero(NodeTag{}));
  const double late = points.share[n];
  if (late != 1) add_corners<dimension>(lattice.levels[0] + offset, 1 - late, share, lattice, sum);
  if (late != 0) add_corners<dimension>(lattice.levels[1] + offset, late, share, lattice, sum);
  FieldNode node;
  for (std::size_t k = 0; k < sum.size(); ++k)
    hn::Store(sum[k], NodeTag{}, reinterpret_cast<double*>(&node) + k * node_lanes);
  return node;
}

/// Makes E from its rest. The product of that and B is not zero even where every cell's is. So E
/// gets the part along B that the interpolated product demands; near a null, no more than the
/// rest's size.
HWY_INLINE void complete_e(int first, const Column& e_dot_b, const std::array<Column, 3>& velocity,
                           ParticleFields::Points& points) {
  const auto load = [&](const Column& column) { return Real(hn::Load(Tag{}, &column[first])); };
  const Real3 e{load(points.e[0]), load(points.e[1]), load(points.e[2])};
  const Real3 b{load(points.b[0]), load(points.b[1]), load(points.b[2])};
  const Real b2 = dot(b, b);
  const Real most = sqrt(dot(e, e) * b2);
  const Real lack = (clamp(load(e_dot_b), -most, most) - dot(e, b)) / b2;
  const Real3 v{load(velocity[0]), load(velocity[1]), load(velocity[2])};
  const Real3 restored = e + select(b2 > 0.0, lack, 0.0) * b - cross(v, b);
  hn::Store(restored.x.raw, Tag{}, &points.e[0][first]);
  hn::Store(restored.y.raw, Tag{}, &points.e[1][first]);
  hn::Store(restored.z.raw, Tag{}, &points.e[2][first]);
}

HWY_FLATTEN void interpolate_fields(const NodeLattice& lattice, int count,
                                    ParticleFields::Points& points) {
  alignas(64) Column e_dot_b;
  alignas(64) std::array<Column, 3> velocity;
  with_constant<1>(lattice.dimension, [&](auto dimension) {
    // Whole vectors are filled.
    for (int n = 0; n < count || n % lanes != 0; ++n) {
      const FieldNode node = node_at<dimension()>(lattice, points, std::min(n, count - 1));
      e_dot_b[n] = node.e_dot_b;
      for (int k = 0; k < 3; ++k) {
        points.e[k][n] = node.e_rest[k];
        velocity[k][n] = node.velocity[k];
        points.b[k][n] = node.b[k];
        points.gradient[k][n] = node.gradient[k];
      }
    }
  });
  for (int first = 0; first < count; first += lanes) complete_e(first, e_dot_b, velocity, points);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(interpolate_fields);

}  // namespace relplasma
#endif
