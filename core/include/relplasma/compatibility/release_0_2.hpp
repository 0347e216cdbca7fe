// The headers as a plugin of release 0.2 knew them. It must come before the others.
#pragma once

// Structured bindings get that release's lengths here, in place of those of bindings.hpp.
#ifndef RELPLASMA_BIND_ALL_MEMBERS
#define RELPLASMA_BIND_ALL_MEMBERS
#endif
#include "relplasma/compatibility/names_of_0_2.hpp"

namespace relplasma {
namespace release_0_2 {

constexpr auto members(const Mesh* /*type*/) {
  return std::tuple{&Mesh::dimension, &Mesh::cells, &Mesh::lower, &Mesh::upper};
}
constexpr auto members(const Formula* /*type*/) {
  return std::tuple{&Formula::expression, &Formula::constants, &Formula::variables,
                    &Formula::function};
}
constexpr auto members(const Setup* /*type*/) {
  return std::tuple_cat(
      relplasma_BoundMembers<Setup>::pointers,
      std::tuple{&Setup::resistivity_varies, &Setup::has_sources, &Setup::has_face_stencil});
}
constexpr auto members(const PluginEntry* /*type*/) {
  return std::tuple_cat(relplasma_BoundMembers<PluginEntry>::pointers,
                        std::tuple{&PluginEntry::set_simd_targets});
}

template <class Type>
concept Listed = relplasma_HasBoundMembers<Type> && requires(const Type* type) {
  release_0_2::members(type);
};

template <Listed Type>
constexpr auto pointers = members(static_cast<const Type*>(nullptr));

}  // namespace release_0_2

// It asks more of the type than the one in bindings.hpp does, and so is preferred.
template <std::size_t index, class Value>
requires release_0_2::Listed<std::remove_cvref_t<Value>>
constexpr auto&& get(Value&& value) {
  return std::forward<Value>(value).*
         std::get<index>(release_0_2::pointers<std::remove_cvref_t<Value>>);
}

}  // namespace relplasma

template <relplasma::release_0_2::Listed Type>
struct std::tuple_size<Type> : std::tuple_size<decltype(relplasma::release_0_2::pointers<Type>)> {};

template <std::size_t index, relplasma::release_0_2::Listed Type>
struct std::tuple_element<index, Type> {
  using type = std::remove_reference_t<decltype(relplasma::get<index>(std::declval<Type&>()))>;
};
