#include "config/plasma_variables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/spellings.hpp"
#include "relplasma/tracers.hpp"

namespace relplasma {
namespace {

// The one list of the variables: calls `take(stem, suffix, value)` with a number or a vector.
template <class Take>
void for_each_plasma_variable(const Physics& physics, double time, const State& state,
                              const Take& take) {
  const auto& [ion, electron, b, e] = state;
  const double ions = physics.ion.charge_to_mass * ion.rho;
  const double electrons = physics.electron.charge_to_mass * electron.rho;
  take("t", "", time);
  take("rho", "", ion.rho + electron.rho);
  take("p", "", ion.p + electron.p);
  take("v", "", state.bulk_velocity());
  take("charge", "", ions * ion.lorentz() + electrons * electron.lorentz());
  for (const auto& [stem, vector] :
       {std::pair{"b", b}, {"e", e}, {"j", ions * ion.u + electrons * electron.u}}) {
    take(stem, "", vector);
    take(stem, "", std::sqrt(dot(vector, vector)));
  }
  for (const auto& [suffix, fluid] : {std::pair{"_ion", ion}, {"_electron", electron}}) {
    take("rho", suffix, fluid.rho);
    take("p", suffix, fluid.p);
    take("temperature", suffix, fluid.p / fluid.rho);
    take("lorentz", suffix, fluid.lorentz());
    take("v", suffix, fluid.velocity());
    take("u", suffix, fluid.u);
  }
}

template <class Value>
constexpr bool is_vector_value = std::is_same_v<Value, Vec3>;

}  // namespace

std::vector<std::string> plasma_variables(const Config& config) {
  std::vector<std::string> names;
  for_each_plasma_variable({}, 0, {}, [&](const std::string& stem, const char* suffix, auto value) {
    if (!is_vector_value<decltype(value)>) return names.push_back(stem + suffix);
    for (const char axis : {'x', 'y', 'z'}) names.push_back(stem + axis + suffix);
  });
  for (const std::string& tracer : config.tracers) names.push_back("tracer_" + tracer);
  return names;
}

void set_plasma_variables(const Settings& settings, double time, const State& state,
                          const ConstView& tracers, std::vector<double>& values) {
  values.clear();
  for_each_plasma_variable(settings.physics, time, state,
                           [&](const char*, const char*, auto value) {
                             if constexpr (is_vector_value<decltype(value)>) {
                               values.insert(values.end(), {value.x, value.y, value.z});
                             } else {
                               values.push_back(value);
                             }
                           });
  for (int n = 0; n < std::ssize(settings.tracers); ++n)
    values.push_back(tracers(tracer_slot(n), Index{}));
}

CheckedFormula read_plasma_formula(Config& config, const Entry& entry,
                                   const std::vector<std::string>& further) {
  std::vector<std::string> names = plasma_variables(config);
  const std::size_t spelt = names.size() - config.tracers.size();
  names.insert(names.end(), further.begin(), further.end());
  std::vector<std::size_t> meanings;  // of the geometry's spellings, which follow
  for (std::size_t n = 0; n < spelt; ++n) {
    const std::string own = own_spelling(config, names[n]);
    if (std::ranges::count(names, own) > 0) continue;
    names.push_back(own);
    meanings.push_back(n);
  }
  config.formula_variables.insert(names.begin(), names.end());
  CheckedFormula checked = read_formula(config, entry, names);
  for (const std::string& name : checked.formula.variables) {
    if (config.find("constants." + name) == nullptr) continue;
    config.warnings.push_back(
        entry.message(fmt::format("{0} is the plasma's value here, not constants.{0}", name)));
  }
  if (meanings.empty()) return checked;
  checked.formula.function = [function = checked.formula.function, meanings](
                                 const Vec3& position, std::span<const double> values) {
    thread_local std::vector<double> all;
    all.assign(values.begin(), values.end());
    for (const std::size_t n : meanings) all.push_back(values[n]);
    return function(position, all);
  };
  return checked;
}

}  // namespace relplasma
