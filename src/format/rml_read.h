/* Reads Roland RML-1, ours or another program's, so that it can be checked before it is sent. */
#pragma once

#include "base/text.h"
#include "geometry/toolpath.h"

typedef struct {
    Text commands; /* as they are sent: capitals, no blanks, each ending in a semicolon */
    Toolpath path; /* from X0 Y0; moves with the pen down are working */
} RmlProgram;

/* Refuses, by its line, a command that is malformed or whose motion cannot be foreseen. Free the
 * program either way. */
bool rml_read(const char *text, double unit_mm, RmlProgram *program, Error *error);
void rml_program_free(RmlProgram *program);
