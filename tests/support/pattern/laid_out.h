/* One layout of drawn parts that a test builds by hand, on a sheet from X0 Y0 to X300 Y200. */
#pragma once

#include "plan/cut/drawn_verify.h"

typedef struct {
    Settings settings;
    DrawnLayout layout;
    Patches sheet;
    Toolpath path;
    Ints narrow;
    Error error;
} LaidOut;

extern LaidOut laid;

/* Starts afresh. */
void laid_begin(double kerf_mm, double margin_mm);
/* A kind that takes any angle, in a bundle of its own. It takes over the patch. */
int laid_kind(Patch shape);
/* The same from an SVG path in mm, whose y is taken for Y. */
int laid_kind_from(const char *path_data);
void laid_place(int kind, double x_mm, double y_mm, double turn_deg);
bool laid_verifies(void);
/* Plans laid.path, which must pass its verifier. */
void laid_cut(void);
