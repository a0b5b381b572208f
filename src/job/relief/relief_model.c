/* A relief from an STL model, seen from above. */
#include <strings.h>

#include "base/file.h"
#include "job/relief/facets.h"
#include "job/relief/relief_sources.h"

/* Finer than the planner's own nodes for any usual cutter. */
static const double FINEST_PITCH_MM = 0.05;
/* An STL file has no unit. Outside these sizes it was not drawn in millimetres. */
static const double SMALLEST_USUAL_MM = 10, LARGEST_MM = 5000, SMALLEST_MM = 1;

enum { FEWEST_NODES_ALONG = 256, FEWEST_NODES_ACROSS = 8 };

bool relief_is_model(const JobRequest *request)
{
    return stl_recognised(request->photo) ||
           (request->name && !strcasecmp(path_extension(request->name), "stl"));
}

static bool heights_of(const Facets *facets, const Settings *settings, Relief *relief,
                       Text *summary, Error *error)
{
    Vec3 least, most;
    facets_bounds(facets, &least, &most);
    Vec3 size = vec3_sub(most, least);
    double longer = fmax(size.x, size.y);
    bool own_size = isnan(settings->relief.width_mm);
    double unit_mm = own_size ? 1 : settings->relief.width_mm / size.x;
    double nodes = fmin(settings->relief.detail_px,
                        fmax(FEWEST_NODES_ALONG, longer * unit_mm / FINEST_PITCH_MM));
    if (!(fmin(size.x, size.y) / longer * nodes >= FEWEST_NODES_ACROSS))
        return FAIL(error, "Turn the model so that the side to carve faces up, along Z.",
                    "seen from above, the model is too narrow");
    if (longer * unit_mm < SMALLEST_MM || fmax(longer, size.z) * unit_mm > LARGEST_MM)
        return FAIL(error, "Give its width, as in --set relief.width_mm=100.",
                    "the model would be %.3g x %.3g x %.3g mm", size.x * unit_mm, size.y * unit_mm,
                    size.z * unit_mm);
    if (own_size && longer < SMALLEST_USUAL_MM)
        text_add(summary, "Warning: the model is very small. If it is not drawn in millimetres, "
                          "set relief.width_mm.\n");
    int columns = (int)lround(size.x / longer * nodes);
    double pitch = size.x / columns;
    Grid *grid = &relief->map.grid;
    *grid = grid_create(columns, (int)lround(size.y / pitch), 0);
    relief->map.pitch_mm = pitch * unit_mm;
    relief->picture_width = grid->width;
    relief->picture_height = grid->height;
    relief->reduction = 1;
    if (!facets_raise(facets, vec3_add(least, vec3(pitch / 2, pitch / 2, 0)), pitch, grid, error))
        return false;
    grid_add(grid, -grid_min(grid)); /* a plate under the whole model is not carved */
    grid_scale(grid, (float)unit_mm);
    text_printf(summary, "Model of %zu triangles, seen from above\n", facets->count);
    return grid_max(grid) > 0 ||
           FAIL(error, "Turn the model so that the side to carve faces up, along Z.",
                "seen from above, the model is flat");
}

bool relief_from_model(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    Facets facets;
    bool ok = stl_read(request->photo, &facets, error) &&
              heights_of(&facets, request->settings, relief, summary, error);
    ARRAY_FREE(&facets);
    return ok;
}
