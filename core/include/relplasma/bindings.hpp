// Keeps `auto [a, b] = value` working for a type that has gained members since its first release.
#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

namespace relplasma {

/// Specialise it with `static constexpr std::tuple pointers{&Type::a, &Type::b}`: the members that
/// the type was first released with. A structured binding then names just those.
template <class Type>
struct BoundMembers {};

template <class Type>
concept HasBoundMembers = requires {
  BoundMembers<Type>::pointers;
};

template <std::size_t index, class Value>
requires HasBoundMembers<std::remove_cvref_t<Value>>
constexpr auto&& get(Value&& value) {
  return std::forward<Value>(value).*
         std::get<index>(BoundMembers<std::remove_cvref_t<Value>>::pointers);
}

}  // namespace relplasma

// A binding has one length, so a source that binds the later members too must define this.
#ifndef RELPLASMA_BIND_ALL_MEMBERS
template <relplasma::HasBoundMembers Type>
struct std::tuple_size<Type> : std::tuple_size<decltype(relplasma::BoundMembers<Type>::pointers)> {
};

template <std::size_t index, relplasma::HasBoundMembers Type>
struct std::tuple_element<index, Type> {
  using type = std::remove_reference_t<decltype(relplasma::get<index>(std::declval<Type&>()))>;
};
#endif
