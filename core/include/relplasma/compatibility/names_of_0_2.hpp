// Keeps the names that release 0.3 added out of an older plugin's way. It must come before every
// other header of relplasma. The types keep their layout, which is all that the program relies on.
#pragma once

#define BoundMembers relplasma_BoundMembers
#define Geometry relplasma_Geometry
#define Grid relplasma_Grid
#define HasBoundMembers relplasma_HasBoundMembers
#define Metric relplasma_Metric
#include "relplasma/plugin.hpp"
#undef BoundMembers
#undef Geometry
#undef Grid
#undef HasBoundMembers
#undef Metric
