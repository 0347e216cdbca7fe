// Which plugin a name stands for, where the user and the program both have one of that name.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "plugins/registry.hpp"

namespace relplasma {

class PluginChooser {
 public:
  /// Reads plugins.bundled and plugins.private, where the command line adds to the file.
  /// `earlier` is that of a CaseRequest.
  PluginChooser(Config& config, const Document& document, const Registry& registry,
                const std::map<std::string, std::string>& earlier);

  /// The plugin for a name that the entry `named` gives. Throws InputError with the cause alone.
  const LoadedPlugin& choose(const std::string& kind, const std::string& name, const Entry& named);

  /// Writes the choices into the resolved config.
  void resolve() const;

 private:
  /// `either` prefers the user's plugin.
  enum class Origin { bundled, user, either };
  struct Ruling {
    Origin origin;
    std::string cause;
    Layer layer = Layer::problem;
  };

  void read_list(const Entry& entry, Origin origin);
  [[nodiscard]] std::optional<Origin> earlier_origin(const std::string& kind,
                                                     const std::string& name) const;
  [[nodiscard]] Ruling rule(const std::string& kind, const std::string& name,
                            const Entry& named) const;
  const LoadedPlugin& obey(const Ruling& ruling, const std::string& kind, const std::string& name);

  Config& config_;
  const Registry& registry_;
  const std::map<std::string, std::string>& earlier_;
  std::map<std::string, Ruling> listed_;  // by "kind/name"
  std::vector<const LoadedPlugin*> chosen_;
};

}  // namespace relplasma
