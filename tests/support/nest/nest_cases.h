/* Parts and sheets for the free-form search, and a check of its layouts that shares nothing with
 * it. */
#pragma once

#include "base/random.h"
#include "plan/nest/free_nest.h"

/* Start from a zeroed one. It must not move once it has a sheet. */
typedef struct {
    FreeNestRequest request;
    Patches sheet;
} NestCase;

Patch nest_rectangle(double x, double y, double width_mm, double height_mm);
/* A ring of lobes round the origin, whose radius strays by up to `roughness` of itself. */
Patch nest_blob(Random *random, double radius_mm, double roughness, int corners);
/* Takes over the hole's ring. */
void nest_punch(Patch *patch, Patch hole);

/* These two take over the patch. `angles` are spread evenly round the circle, or 0 for any. */
void nest_case_add_sheet(NestCase *nest, Patch piece);
int nest_case_add_part(NestCase *nest, Patch patch, size_t most, int angles);
void nest_case_free(NestCase *nest);

Patch nest_placed(const FreeNestRequest *request, const NestPlace *place);
size_t nest_count(const NestResult *result, int shape);
/* The first rule that the layout breaks, or null. */
const char *nest_fault(const FreeNestRequest *request, const NestResult *result);
