#include "config/mesh_map.hpp"

#include <algorithm>
#include <cmath>

#include "config/formula.hpp"
#include "config/text.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {
namespace {

MeshMap logarithmic(const Entry& entry, const MapRequest& box) {
  const double origin = box.origin;
  if (!(box.lower > origin)) {
    entry.fail("log needs a mesh that starts above " + text::number(origin) +
               (origin != 0 ? ", the horizon" : "") + ", and this one starts at " +
               text::number(box.lower));
  }
  return [folds = std::log((box.upper - origin) / (box.lower - origin))](double s) {
    return std::expm1(folds * s);
  };
}

// Cells at `place` are `factor` times narrower than the widest.
MeshMap finer(const MapRequest& box, double factor, double place) {
  const double share = (place - box.lower) / (box.upper - box.lower);
  if (box.ends[0] == Fold::wrap) {
    const auto bend = [depth = (factor - 1) / (factor + 1)](double s) {
      return s - depth * std::sin(2 * pi * s) / (2 * pi);
    };
    const double middle = invert(bend, share, 0, 1);
    return [=](double s) { return bend(s - middle); };
  }
  if ((folds_back(box.ends[0]) && share > 0) || (folds_back(box.ends[1]) && share < 1)) {
    // The widths go as 1 + a (cos(pi s) - c)^2, which is level at both ends.
    const auto around = [factor](double middle) {
      const double c = std::cos(pi * middle);
      return [c, a = (factor - 1) / std::pow(1 + std::abs(c), 2)](double s) {
        return s +
               a * (s * (0.5 + c * c) + std::sin(pi * s) * (std::cos(pi * s) - 4 * c) / (2 * pi));
      };
    };
    return around(invert([&](double s) { return around(s)(s) / around(s)(1); }, share, 0, 1));
  }
  const double core =
      std::max(box.upper - place, place - box.lower) / std::sqrt(factor * factor - 1);
  return [from = std::asinh((box.lower - place) / core),
          to = std::asinh((box.upper - place) / core)](double s) {
    return std::sinh(from * (1 - s) + to * s);
  };
}

MeshMap read_finer(Config& config, const Entry& entry, const MapRequest& box, std::string& value) {
  const std::string rest = value.substr(5);
  const std::size_t at = rest.find(" at ");
  if (at == std::string::npos) entry.fail(text::quote(value) + " is not like 'finer 20 at 0'");
  const double factor = read_number(config, entry, rest.substr(0, at));
  const double place = read_number(config, entry, rest.substr(at + 4));
  if (!(factor > 1)) entry.fail("the factor " + text::number(factor) + " must be above 1");
  if (place < box.lower || place > box.upper) {
    entry.fail(text::number(place) + " is outside the mesh, " + text::number(box.lower) + " to " +
               text::number(box.upper));
  }
  value = "finer " + text::number(factor) + " at " + text::number(place);
  return finer(box, factor, place);
}

MeshMap read_formula_map(Config& config, const Entry& entry, std::string& value) {
  const CheckedFormula checked = read_formula(config, entry, {"s"});
  if (checked.formula.variables != std::set<std::string>{"s"})
    entry.fail("a map is uniform, log, like 'finer 20 at 0', or a formula in s alone");
  value = checked.text;
  config.formula_constants.insert(checked.formula.constants.begin(),
                                  checked.formula.constants.end());
  config.formula_variables.insert("s");
  return [formula = checked.formula](double s) { return formula({}, {s}); };
}

struct Bend {
  double size = 0;  ///< the third difference over the first
  double place = 0;
};

Bend sharpest_bend(const MeshMap& map, double from, double step, int count) {
  Bend worst;
  std::array<double, 4> m{0, map(from), map(from + step), map(from + 2 * step)};
  for (int n = 3; n <= count; ++n) {
    m = {m[1], m[2], m[3], map(from + n * step)};
    const double size = 3 * std::abs(m[3] - 3 * m[2] + 3 * m[1] - m[0]) / (m[3] - m[0]);
    if (size > worst.size) worst = {size, from + (n - 1.5) * step};
  }
  return worst;
}

void check_map(const Entry& entry, const MeshMap& map, const std::array<Fold, 2>& ends) {
  constexpr int samples = 4096;
  for (int n = 0; n < samples; ++n) {
    const double low = map(1.0 * n / samples);
    const double high = map((n + 1.0) / samples);
    if (std::isfinite(high - low) && high > low) continue;
    entry.fail(std::string(std::isfinite(high - low) ? "the map does not increase"
                                                     : "the map is not finite") +
               " near s = " + text::number(std::round(1000.0 * n / samples) / 1000));
  }
  // Seen more closely, a smooth bend fades and a kink stays.
  const Bend coarse = sharpest_bend(map, 0, 1.0 / samples, samples);
  constexpr double close = 1.0 / (64 * samples);
  if (const Bend fine = sharpest_bend(map, coarse.place - 128 * close, close, 256);
      fine.size > 1e-4 && fine.size > 0.1 * coarse.size) {
    entry.fail("the map has a kink at s = " + text::number(std::round(1000 * fine.place) / 1000) +
               ", which would disturb even a uniform field; give a smooth one");
  }
  for (const int end : {0, 1}) {
    const double before = map(end) - map(end - 0.01), after = map(end + 0.01) - map(end);
    if (ends[end] != Fold::turn || std::abs(after - before) <= 1e-6 * before) continue;
    entry.fail("the widths have a kink on the axis at s = " + std::to_string(end) +
               ", which would disturb even a uniform field; the map must be odd about it, as "
               "sinh(2*s) is at 0. 'finer 20 at 0' fits any axis");
  }
  const double period = map(1) - map(0);
  for (const double s : {-0.05, -0.01, 0.01, 0.05}) {
    if (ends[0] != Fold::wrap || std::abs(map(1 + s) - map(s) - period) <= 1e-9 * period) continue;
    entry.fail(
        "the map does not fit a periodic axis, which needs s plus a function of period 1, as in "
        "s + 0.1*sin(2*pi*s); 'finer 20 at 0' fits any axis");
  }
}

}  // namespace

MeshMap read_map(Config& config, const Entry& entry, const MapRequest& box, std::string& value) {
  value = text::lower(text::trim(entry.value));
  if (value == "uniform") return {};
  const MeshMap map = value == "log"                ? logarithmic(entry, box)
                      : value.starts_with("finer ") ? read_finer(config, entry, box, value)
                                                    : read_formula_map(config, entry, value);
  check_map(entry, map, box.ends);
  return [=, start = map(0), span = map(1) - map(0)](double s) {
    return s == 1 ? box.upper : box.lower + (box.upper - box.lower) * ((map(s) - start) / span);
  };
}

}  // namespace relplasma
