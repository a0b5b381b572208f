/* A digitized shoe as a file. */
#pragma once

#include "base/text.h"
#include "geometry/shoe/gauge.h"

/* The header x,y,z,nx,ny,nz, then a row for each point. */
void gauge_write_csv(const SurfacePoints *points, Text *file);

/* In 3D, on the layers POINTS, NORMALS, LOWER, UPPER and, unless `path` is null, PATH. */
bool gauge_write_dxf(const Gauge *gauge, const SurfacePoints *points, const SurfacePoints *path,
                     bool path_closed, Bytes *file, Error *error);
