// The keys that list fields, such as output.fields.
#pragma once

#include "config/output_settings.hpp"
#include "config/section.hpp"

namespace relplasma {

class FieldLists {
 public:
  /// `plugins` are the names of all quantity plugins, for a message about an unknown field.
  FieldLists(Config& config, const std::vector<QuantityColumn>& quantities,
             const std::vector<std::string>& plugins);

  /// Declares the section's `fields`. The result has a fixed order, however the config lists them.
  std::vector<OutputField> read_fields(Section& section, bool single_precision,
                                       const std::string& help);
  /// Likewise, its `integrals`.
  std::vector<OutputField> read_integrals(Section& section);

  /// Warns of a formula that no list has asked for.
  void finish() const;

 private:
  [[nodiscard]] bool selects(const std::string& word, const OutputField& field) const;
  /// The word `default` stands for the `usual` ones.
  std::vector<OutputField> read(const Entry& entry, const std::vector<OutputField>& usual);

  Config& config_;
  const std::vector<QuantityColumn>& quantities_;
  const std::vector<std::string>& plugins_;
  std::vector<OutputField> all_;
  std::vector<bool> listed_;  ///< by quantity
};

}  // namespace relplasma
