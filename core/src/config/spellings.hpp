// The two spellings of a key that names an axis: with x, y or z, as it is declared and saved, and
// with the geometry's own name, as in br, vphi_ion or map_r.
#pragma once

#include <string>
#include <vector>

#include "config/config.hpp"

namespace relplasma {

/// The geometry's name for an axis, or else its letter.
std::string coordinate_name(const Config& config, int axis);

/// Both, for a message: "y (theta)".
std::string axis_label(const Config& config, int axis);

/// `name` as the geometry spells it; unchanged if it names no axis.
std::string own_spelling(const Config& config, const std::string& name);

/// The one of `declared` that `name` is the geometry's spelling of, or an empty string.
std::string declared_spelling(const Config& config, const std::string& name,
                              const std::vector<std::string>& declared);

/// Whether any key of the section may be in the geometry's spelling.
bool may_have_own_spellings(const Config& config, const std::string& section);

/// Files the section's keys under their `declared` spellings. Call it before the section is read.
void respell_keys(Config& config, const std::string& section,
                  const std::vector<std::string>& declared);

/// Like text::suggest(), but it never guesses a component.
std::string suggest_spelling(const Config& config, const std::string& word,
                             const std::vector<std::string>& declared);

/// The warning for a text that has the letter of `axis` beside the geometry's name `own`.
std::string mixed_coordinates(const Config& config, int axis, const std::string& own);

}  // namespace relplasma
