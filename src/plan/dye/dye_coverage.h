/* Checks that a dyeing program forgets no edge. */
#pragma once

#include "plan/dye/dye.h"
#include "plan/dye/dye_site.h"

/* Every stretch of every edge is beside a working move, or is bare, already dyed, or among the
 * `skipped` edges that the operator is told of. */
bool dye_verify_coverage(const DyeSite *site, const Toolpath *path, const SkippedEdges *skipped,
                         Error *error);
