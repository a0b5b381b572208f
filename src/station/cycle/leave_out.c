/* A screen names patches and rings by number. Omissions name them by a point on the edge, which
 * still finds them in the next photo. */
#include "station/cycle/leave_out.h"

static const double SHORTEST_STRETCH_MM = 0.1;

EdgePlace leave_out_place(const Patches *patches, Vec2 point)
{
    EdgePlace nearest = {-1, -1};
    double least = INFINITY;
    for (size_t patch = 0; patch < patches->count; patch++) {
        for (size_t ring = 0; ring <= patches->items[patch].holes.count; ring++) {
            double distance = ring_distance(patch_ring(&patches->items[patch], ring), point);
            if (distance < least)
                nearest = (EdgePlace){(int)patch, (int)ring};
            least = fmin(least, distance);
        }
    }
    return nearest;
}

static Vec2 nearest_on_ring(const Points *ring, Vec2 point)
{
    Vec2 best = ring->items[0];
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 near = segment_nearest(ring->items[i], ring->items[(i + 1) % ring->count], point);
        if (vec2_distance(near, point) < vec2_distance(best, point))
            best = near;
    }
    return best;
}

/* A negative kind, patch or ring matches any. True if one was removed. */
static bool put_back(const Patches *patches, int kind, EdgePlace wanted, Omissions *omissions)
{
    size_t kept = 0, count = omissions->count;
    for (size_t i = 0; i < count; i++) {
        EdgePlace place = leave_out_place(patches, omissions->items[i].at);
        if ((kind >= 0 && (int)omissions->items[i].kind != kind) ||
            (wanted.patch >= 0 && place.patch != wanted.patch) ||
            (wanted.ring >= 0 && place.ring != wanted.ring))
            omissions->items[kept++] = omissions->items[i];
    }
    omissions->count = kept;
    return kept < count;
}

void leave_out_restore(const Patches *patches, int patch, Omissions *omissions)
{
    put_back(patches, -1, (EdgePlace){patch, -1}, omissions);
}

static bool add_stretch(const Points *ring, const StationCommand *command, Omissions *omissions,
                        Error *error)
{
    Omission stretch = {OMIT_STRETCH, nearest_on_ring(ring, vec2(command->x, command->y)),
                        nearest_on_ring(ring, vec2(command->to_x, command->to_y))};
    if (!(vec2_distance(stretch.at, stretch.until) >= SHORTEST_STRETCH_MM))
        return FAIL(error, "Move along the edge before marking its end.",
                    "the stretch has no length");
    ARRAY_PUSH(omissions, stretch);
    return true;
}

bool leave_out_apply(const Patches *patches, const StationCommand *command, Omissions *omissions,
                     Error *error)
{
    if (command->kind == COMMAND_RESTORE) {
        leave_out_restore(patches, command->patch, omissions);
        return true;
    }
    bool whole = command->kind == COMMAND_LEAVE_OUT_PATCH;
    int ring_number = whole ? 0 : command->ring;
    if (command->patch < 0 || (size_t)command->patch >= patches->count || ring_number < 0 ||
        (size_t)ring_number > patches->items[command->patch].holes.count)
        return FAIL(error, "Choose it again in the preview.",
                    "there is no such edge in this photo");
    const Points *ring = patch_ring(&patches->items[command->patch], (size_t)ring_number);
    if (command->kind == COMMAND_LEAVE_OUT_STRETCH)
        return add_stretch(ring, command, omissions, error);
    OmissionKind kind = whole ? OMIT_PATCH : OMIT_RING;
    if (!put_back(patches, (int)kind, (EdgePlace){command->patch, whole ? -1 : ring_number},
                  omissions))
        ARRAY_PUSH(omissions, (Omission){kind, ring->items[0], ring->items[0]});
    return true;
}
