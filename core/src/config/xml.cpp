// The XML format. property_tree's parser is used without its tree, which forgets line numbers.
#include <algorithm>
#include <boost/property_tree/detail/rapidxml.hpp>
#include <memory>

#include "config/document.hpp"
#include "config/text.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

namespace xml = boost::property_tree::detail::rapidxml;
using Node = xml::xml_node<char>;

bool is_text(const Node& node) { return node.type() != xml::node_element; }

class XmlReader {
 public:
  XmlReader(const std::string& content, std::string file)
      : buffer_(content), file_(std::move(file)) {
    for (std::size_t at = 0; at < content.size(); ++at) {
      if (content[at] == '\n') line_ends_.push_back(at);
    }
  }

  Document read() {
    // The parser recurses, so the depth is bounded before it starts.
    if (static_cast<std::size_t>(std::count(buffer_.begin(), buffer_.end(), '<')) > max_xml_tags) {
      throw InputError(file_ + ": over the limit of " + std::to_string(max_xml_tags) +
                       " XML tags, nested to a depth of 3");
    }
    const auto tree = std::make_unique<xml::xml_document<char>>();
    try {
      tree->parse<xml::parse_validate_closing_tags>(buffer_.data());
    } catch (const xml::parse_error& error) {
      fail(error.where<char>(),
           std::string("malformed XML: ") + error.what() + " (in a formula, write < as &lt;)");
    }
    const Node* root = tree->first_node();
    if (root == nullptr || text::lower(root->name()) != "relplasma") {
      fail(root != nullptr && !is_text(*root) ? root->name() : buffer_.data(),
           "the outermost element must be <relplasma>");
    }
    if (root->next_sibling() != nullptr) fail(root->name(), "something follows </relplasma>");
    for (auto* key = root->first_attribute(); key != nullptr; key = key->next_attribute()) {
      const std::string_view name = key->name();
      if (name.starts_with("xmlns") || name.starts_with("xsi:")) continue;
      document_.push_back(make_entry(name, key->value(), origin(key->name()), Layer::file));
    }
    for_each_element(*root, [&](const Node& section) { read_section(section); });
    return document_;
  }

 private:
  [[nodiscard]] std::string origin(const char* place) const {
    const auto offset = static_cast<std::size_t>(place - buffer_.data());
    const auto line = std::lower_bound(line_ends_.begin(), line_ends_.end(), offset);
    return file_ + ":" + std::to_string(line - line_ends_.begin() + 1);
  }

  [[noreturn]] void fail(const char* place, const std::string& cause) const {
    throw InputError(origin(place) + ": " + cause);
  }

  template <class Visit>
  void for_each_element(const Node& parent, const Visit& visit) {
    for (const Node* node = parent.first_node(); node != nullptr; node = node->next_sibling()) {
      if (!is_text(*node)) {
        visit(*node);
      } else if (const auto stray = text::trim(node->value()); !stray.empty()) {
        fail(parent.name(), "the text " + text::quote(stray) + " in " + text::quote(parent.name()) +
                                " belongs to no key");
      }
    }
  }

  Entry& add(const std::string& section, const char* name, const std::string& value) {
    if (document_.size() > max_config_keys || section.size() > 100)
      fail(name, "too many or too long keys");
    Entry& entry = document_.emplace_back(
        make_entry(section + "." + name, text::trim(value), origin(name), Layer::file));
    if (!text::is_utf8(value)) entry.fail("the value is not UTF-8; save the file as such");
    return entry;
  }

  void read_section(const Node& node) {
    const std::string section = text::lower(node.name());
    document_.push_back({.section = section, .origin = origin(node.name())});
    for (auto* key = node.first_attribute(); key != nullptr; key = key->next_attribute()) {
      add(section, key->name(), key->value());
    }
    for_each_element(node, [&](const Node& key) {
      std::string value;
      bool nested = key.first_attribute() != nullptr;
      for (const Node* part = key.first_node(); part != nullptr; part = part->next_sibling()) {
        nested = nested || !is_text(*part);
        value += part->value();
      }
      const Entry& entry = add(section, key.name(), value);
      if (nested) {
        entry.fail("nested too deep: a key holds only its value, so the limit on XML depth is 3");
      }
    });
  }

  std::string buffer_;  // the parser rewrites it in place, and names stay where they were
  std::string file_;
  std::vector<std::size_t> line_ends_;
  Document document_;
};

}  // namespace

Document parse_xml(const std::string& content, const std::string& file) {
  return XmlReader(content, file).read();
}

}  // namespace relplasma
