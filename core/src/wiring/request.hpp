// What a request says before any plugin is loaded.
#pragma once

#include <filesystem>
#include <string>

#include "wiring/case.hpp"

namespace relplasma {

/// The config's entries, then the overrides.
Document read_document(const CaseRequest& request);

std::string default_directory(const std::filesystem::path& config, const std::string& problem);

/// The case's folder, unless its problem or its preset names another.
std::filesystem::path named_directory(const CaseRequest& request);

}  // namespace relplasma
