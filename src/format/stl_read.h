/* STL models, binary or ASCII. The file's own normals are not used: many programs leave them 0. */
#pragma once

#include "base/array.h"
#include "base/text.h"

typedef struct {
    float corners[3][3]; /* X, Y and Z of each */
} Facet;

typedef ARRAY(Facet) Facets;

/* As many as a binary file of 400 MB holds. */
enum { STL_MOST_FACETS = 8 * 1000 * 1000 };

/* By its content. A binary STL has no mark, so one that is cut short is not recognised. */
bool stl_recognised(const Bytes *file);
/* Gives at least one facet, all finite. A file that is cut short is refused. Free `facets` either
 * way. */
bool stl_read(const Bytes *file, Facets *facets, Error *error);
