/* Any bytes as an STL model. One that is read must give heights within its own bounds. */
#include <stdint.h>

#include "job/relief/facets.h"

enum { SIDE = 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Facets facets;
    if (stl_read(&(Bytes){(char *)data, size, size}, &facets, NULL)) {
        Vec3 least, most;
        facets_bounds(&facets, &least, &most);
        Vec3 extent = vec3_sub(most, least);
        Grid heights = grid_create(SIDE, SIDE, 0);
        if (extent.x > 0 && facets_raise(&facets, least, extent.x / SIDE, &heights, NULL) &&
            !(grid_max(&heights) <= (float)(extent.z * 1.001)))
            abort();
        grid_free(&heights);
    }
    ARRAY_FREE(&facets);
    return 0;
}
