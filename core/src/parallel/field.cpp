#include "parallel/field.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "parallel/memory.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

constexpr std::ptrdiff_t line = 8;  // doubles in a cache line, and in the widest vector

std::ptrdiff_t round_up(std::ptrdiff_t value, std::ptrdiff_t unit) {
  return (value + unit - 1) / unit * unit;
}

struct Layout {
  View strides;
  std::ptrdiff_t origin = 0;
  std::ptrdiff_t size = 0;
};

// The first cell of every row starts a cache line. An odd number of lines between rows, planes and
// variables spreads them over the sets of each cache.
Layout layout_of(const Field::Shape& shape) {
  const auto odd_lines = [](std::ptrdiff_t doubles) { return round_up(doubles, line) | line; };
  const auto ghosts = [&](int axis) { return axis < shape.dimension ? shape.ghosts : 0; };
  const auto extent = [&](int axis) {
    return std::ptrdiff_t{shape.cells[axis]} + 2 * ghosts(axis);
  };
  Layout layout;
  View& s = layout.strides;
  // The last vector of a row must not reach the next row's ghost cells, which another tile fills.
  s.stride_y = odd_lines(std::max(extent(0) + (shape.padded_ghosts ? row_padding : 0),
                                  round_up(shape.cells[0], line) + shape.ghosts));
  s.stride_z = odd_lines(s.stride_y * extent(1));
  s.stride_variable = odd_lines(s.stride_z * extent(2));
  constexpr std::ptrdiff_t cache_way = 8192;
  if (s.stride_variable > 8 * cache_way) {
    s.stride_variable = round_up(s.stride_variable, cache_way) + 229 * line;
  }
  const std::ptrdiff_t margin = round_up(shape.ghosts + 1, line) + line;
  layout.origin =
      margin + ghosts(1) * s.stride_y + ghosts(2) * s.stride_z + shape.leading * s.stride_variable;
  layout.size = s.stride_variable * (shape.leading + shape.variables) + 2 * margin;
  return layout;
}

}  // namespace

double Field::bytes_for(const Shape& shape) {
  const double cells = 1.0 * shape.cells[0] * shape.cells[1] * shape.cells[2];
  // Beyond this the exact size could overflow, and no machine has it.
  if (cells > 1e14) return cells * shape.variables * sizeof(double);
  return static_cast<double>(layout_of(shape).size) * sizeof(double);
}

Field::Field(const Shape& shape) {
  const Layout layout = layout_of(shape);
  const std::size_t bytes = layout.size * sizeof(double);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) {
    throw SystemError(fmt::format("can't allocate {:.1f} MB for the mesh: {}", bytes / 1e6,
                                  std::strerror(errno)));
  }
  prefer_huge_pages(memory, bytes);
  memory_ = {static_cast<double*>(memory), Unmap{bytes}};
  view_ = layout.strides;
  view_.data = memory_.get() + layout.origin;
}

void Field::clear() { std::memset(memory_.get(), 0, bytes()); }

void Field::Unmap::operator()(double* memory) const { munmap(memory, bytes); }

}  // namespace relplasma
