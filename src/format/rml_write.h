/* A toolpath as Roland RML-1. A flat path becomes PU and PD moves, with arcs as short lines and
 * the pen following TOOL_TIP_UP and TOOL_TIP_DOWN; a path with Z becomes Z moves. */
#pragma once

#include "base/text.h"
#include "geometry/toolpath.h"

typedef struct {
    double unit_mm;            /* 0.01 on most models, 0.025 on some */
    double down_z_mm, up_z_mm; /* the pen's two heights */
    double plunge_mm_s;        /* of lowering the pen */
    double rapid_mm_s;         /* of rapid moves in a path with Z */
} RmlOptions;

void rml_write(const Toolpath *path, const RmlOptions *options, Text *program);
