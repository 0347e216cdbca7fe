#include "config/field_lists.hpp"

#include <algorithm>

#include "config/spellings.hpp"
#include "config/text.hpp"
#include "relplasma/tracers.hpp"

namespace relplasma {
namespace {

using Kind = OutputField::Kind;

constexpr std::size_t default_field_count = 18;

// The default ones come first, with the tracers, and then J and the charge.
std::vector<OutputField> all_fields(const std::vector<std::string>& tracers) {
  std::vector<OutputField> fields;
  const auto add_vector = [&](const std::string& record, Kind kind, int first) {
    for (int axis = 0; axis < 3; ++axis) fields.push_back({record, axis, kind, first});
  };
  for (const int species : {0, 1}) {
    const std::string suffix = species == 0 ? "_ion" : "_electron";
    const int first = slot::fluid(species);
    fields.push_back({"rho" + suffix, -1, Kind::primitive, first});
    fields.push_back({"p" + suffix, -1, Kind::primitive, first + 4});
    fields.push_back({"lorentz" + suffix, -1, Kind::lorentz, first + 1});
    add_vector("v" + suffix, Kind::velocity, first + 1);
  }
  add_vector("B", Kind::primitive, slot::b);
  add_vector("E", Kind::primitive, slot::e);
  for (int n = 0; n < std::ssize(tracers); ++n)
    fields.push_back({"tracer_" + tracers[n], -1, Kind::primitive, tracer_slot(n)});
  add_vector("J", Kind::current, 0);
  fields.push_back({"charge", -1, Kind::charge});
  fields.push_back({"gauss_error", -1, Kind::gauss_error});
  return fields;
}

// As formulas and plots name it: bx, vx_ion.
std::string short_name(const OutputField& field) {
  if (field.kind == Kind::quantity) return QuantityColumn{field.record, field.axis}.variable();
  std::string name = text::lower(field.record);
  return field.axis < 0 ? name : name.insert(1, 1, "xyz"[field.axis]);
}

// The species' charges and currents may cancel to more digits than floats have.
std::vector<OutputField> usual_fields(const std::vector<std::string>& tracers,
                                      bool single_precision) {
  std::vector<OutputField> fields = all_fields(tracers);
  fields.resize(default_field_count + tracers.size() + (single_precision ? 4 : 0));
  return fields;
}

std::string short_names(const std::vector<OutputField>& fields) {
  std::vector<std::string> names(fields.size());
  std::ranges::transform(fields, names.begin(), short_name);
  return text::join(names, " ");
}

}  // namespace

std::vector<OutputField> default_fields() { return usual_fields({}, false); }

FieldLists::FieldLists(Config& config, const std::vector<QuantityColumn>& quantities,
                       const std::vector<std::string>& plugins)
    : config_(config),
      quantities_(quantities),
      plugins_(plugins),
      all_(all_fields(config.tracers)),
      listed_(quantities.size()) {
  for (int n = 0; n < std::ssize(quantities); ++n)
    all_.push_back({quantities[n].record, quantities[n].axis, Kind::quantity, n});
}

bool FieldLists::selects(const std::string& word, const OutputField& field) const {
  if (word == text::lower(field.record) || word == text::lower(field.name()) ||
      word == short_name(field)) {
    return true;
  }
  if (field.kind == Kind::quantity) {
    // A plugin's name, or ohm_electron, stands for all records that begin so.
    const auto owns = [&](const std::string& plugin) {
      return (word + "_").starts_with(plugin + "_");
    };
    return quantities_[field.slot].plugin >= 0 && field.record.starts_with(word + "_") &&
           std::ranges::any_of(plugins_, owns) && config_.find("quantities." + word) == nullptr;
  }
  return (field.axis >= 0 && word == own_spelling(config_, short_name(field))) ||
         (word == "current" && field.kind == Kind::current);
}

std::vector<OutputField> FieldLists::read(const Entry& entry,
                                          const std::vector<OutputField>& usual) {
  const std::vector<std::string> words = text::words(entry.value);
  if (words.empty()) entry.fail("a value is missing");
  const auto means = [&](const std::string& word, const OutputField& field) {
    return word == "default" ? std::ranges::count(usual, field) > 0 : selects(word, field);
  };
  for (const std::string& word : words) {
    if (std::ranges::any_of(all_, [&](const OutputField& field) { return means(word, field); }))
      continue;
    std::vector<std::string> names;
    if (!usual.empty()) names.emplace_back("default");
    for (const OutputField& field : all_) {
      if (field.axis <= 0) names.push_back(field.record);
      if (field.axis >= 0 && field.kind != Kind::quantity) names.push_back(short_name(field));
    }
    std::ranges::copy_if(plugins_, std::back_inserter(names), [&](const std::string& plugin) {
      return std::ranges::count(quantities_, plugin, &QuantityColumn::record) == 0;
    });
    entry.fail("unknown field " + text::quote(word) + suggest_spelling(config_, word, names));
  }
  std::vector<OutputField> fields;
  for (const OutputField& field : all_) {
    if (std::ranges::none_of(words, [&](const std::string& word) { return means(word, field); }))
      continue;
    fields.push_back(field);
    if (field.kind == Kind::quantity) listed_[field.slot] = true;
  }
  return fields;
}

std::vector<OutputField> FieldLists::read_fields(Section& section, bool single_precision,
                                                 const std::string& help) {
  const Entry* entry = section.declare("fields", "names of records or components", "default", help);
  const std::vector<OutputField> usual = usual_fields(config_.tracers, single_precision);
  std::vector<OutputField> fields = entry != nullptr ? read(*entry, usual) : usual;
  section.resolve("fields", fields == usual ? "default" : short_names(fields));
  return fields;
}

std::vector<OutputField> FieldLists::read_integrals(Section& section) {
  const Entry* entry =
      section.declare("integrals", "names as in fields, or none", "none",
                      "Fields and quantities whose integrals over the mesh go into history.csv");
  if (entry == nullptr || text::words(entry->value) == std::vector<std::string>{"none"}) return {};
  std::vector<OutputField> fields = read(*entry, {});
  if (std::ranges::count(fields, Kind::gauss_error, &OutputField::kind) > 0)
    entry->fail("the history has the norms of gauss_error already, as gauss_l1 and others");
  section.resolve("integrals", short_names(fields));
  return fields;
}

void FieldLists::finish() const {
  for (std::size_t n = 0; n < quantities_.size(); ++n) {
    const std::string& name = quantities_[n].record;
    const auto uses = [&](const QuantityColumn& other) { return other.formula.uses(name); };
    if (listed_[n] || quantities_[n].plugin >= 0 || std::ranges::any_of(quantities_, uses))
      continue;
    config_.warnings.push_back(config_.find("quantities." + name)
                                   ->message("it is not written; add it to output.fields, "
                                             "output.integrals, slices.fields or probes.fields"));
  }
}

}  // namespace relplasma
