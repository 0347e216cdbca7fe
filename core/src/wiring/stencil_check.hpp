// Checks that a Maxwell scheme is what its stencil says.
#pragma once

#include "parallel/domain.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma {

/// Tries the scheme on one cell of a random field. Throws InputError if its rates are others, since
/// the charge and the totals would then be silently wrong.
void check_stencil(const MaxwellScheme& scheme, const FaceStencil& stencil, const Domain& domain);

}  // namespace relplasma
