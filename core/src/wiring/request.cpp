#include "wiring/request.hpp"

#include "config/core_parameters.hpp"
#include "config/text.hpp"

namespace relplasma {

Document read_document(const CaseRequest& request) {
  Document document;
  if (!request.config.empty()) {
    document = parse_config(
        request.config_bytes ? *request.config_bytes : read_config_file(request.config),
        text::escape(request.config.string()));
  }
  for (const auto& word : request.overrides) document.push_back(parse_override(word));
  return document;
}

std::string default_directory(const std::filesystem::path& config, const std::string& problem) {
  if (config.empty()) return problem;
  // Without an extension, the folder would have the name of the file itself.
  return config.stem().string() + (config.has_extension() ? "" : "_run");
}

std::filesystem::path named_directory(const CaseRequest& request) {
  Config config;
  for (const Entry& entry : read_document(request)) config.add(entry);
  if (const Entry* named = config.find("output.directory")) return expand_home(read_text(*named));
  const Entry* problem = config.find("problem.name");
  return default_directory(request.config,
                           problem != nullptr ? text::lower(text::trim(problem->value)) : "");
}

}  // namespace relplasma
