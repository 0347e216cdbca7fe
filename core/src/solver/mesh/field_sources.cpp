#include "solver/mesh/field_sources.hpp"

namespace relplasma {
namespace {

Vec3 times(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }

Vec3 sections(const Vec3& width) {
  return {width.y * width.z, width.z * width.x, width.x * width.y};
}

}  // namespace

Forms forms_along(int axis, const CellFrame& frame, const Vec3& b, const Vec3& e,
                  const Vec3& background) {
  const Vec3 magnetic = times(sections(frame.width), b), electric = times(sections(frame.width), e);
  const Vec3 length = frame.metric.lapse * frame.width;
  const Vec3 drag{0, 0, frame.metric.drag};
  const Vec3 line_h = times(length, b - background) + cross(drag, electric);
  const Vec3 line_e = times(length, e) - cross(drag, magnetic);
  return {electric[axis], line_h.x, line_h.y, line_h.z, line_e.x, line_e.y, line_e.z};
}

Forms centred_change(const Plan& plan, const FormsRow& row) {
  // A scheme without a stencil has Gauss's law on the vertices. No local charge meets it exactly,
  // and this one does to fourth order.
  constexpr FaceStencil for_vertices{.mean = {5.0 / 8, -1.0 / 8}};
  Forms change{};
  for (std::size_t v = 0; v < change.size(); ++v) {
    const FaceStencil by = plan.stencil.value_or(v == 0 ? for_vertices : FaceStencil{});
    change[v] = by.slope(0) * (row[3][v] - row[1][v]) + by.slope(1) * (row[4][v] - row[0][v]);
  }
  return change;
}

Carried needed_sources(const Plan& plan, const CellFrame& frame, const Vec3& velocity,
                       const std::function<Forms(int axis)>& change) {
  double flux = 0;
  Vec3 around_h, around_e;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    const Forms d = change(axis);
    Vec3 along;
    along[axis] = 1;
    flux += d[0];
    around_h = around_h + cross(along, {d[1], d[2], d[3]});
    around_e = around_e + cross(along, {d[4], d[5], d[6]});
  }
  around_h.z -= frame.metric.drag * flux;
  const double volume = frame.width.x * frame.width.y * frame.width.z;
  const Vec3 per_section = 1 / volume * frame.width;
  const Vec3 e_rate = cross(velocity, times(per_section, around_e));
  const double kappa = plan.physics().kappa;
  return {flux / (kappa * volume),
          1 / (kappa * frame.metric.lapse) * (times(per_section, around_h) - e_rate)};
}

}  // namespace relplasma
