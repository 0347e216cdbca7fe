// The headers as a plugin of release 0.1 knew them. It must come before the others.
#pragma once

#include "relplasma/compatibility/names_of_0_2.hpp"

#define FaceStencil relplasma_FaceStencil
#include "relplasma/maxwell_scheme.hpp"
#undef FaceStencil
