/* The cheapest corner goes first. A hollow corner is bridged, and an edge between two outward
 * corners gives way to its neighbours, drawn on until they meet. Both add a triangle outside. */
#include "geometry/convex/enclose.h"

#include "base/least_first.h"
#include "geometry/region.h"

/* A long thin triangle has little area but is in the way, so its height counts too. */
static const double HEIGHT_WEIGHT = 0.5;
/* Where a narrow slit makes the result cross itself, each further try adds a third as much. */
enum { TRIES = 8 };

typedef struct {
    Vec2 at;
    int next, previous;
    int age; /* counts its changes, so that an older offer is known */
} Corner;

typedef struct {
    double cost_mm2;
    int corner, age;
    bool bridged;
    Vec2 meeting;
} Offer;

typedef ARRAY(Offer) Offers;

static void offer(const Corner *corners, int index, double most_mm2, Offers *offers)
{
    const Corner *corner = &corners[index], *next = &corners[corner->next];
    Vec2 in = vec2_sub(corner->at, corners[corner->previous].at);
    Vec2 edge = vec2_sub(next->at, corner->at), out = vec2_sub(corners[next->next].at, next->at);
    double turn = vec2_cross(in, edge);
    Offer made = {-turn / 2, index, corner->age, turn <= 0, corner->at};
    if (!made.bridged) {
        if (vec2_cross(edge, out) <= 0 || vec2_cross(in, out) <= 0)
            return;
        double share = vec2_cross(edge, out) / vec2_cross(in, out);
        double height = share * turn / vec2_length(edge);
        made.meeting = vec2_step(corner->at, in, share);
        made.cost_mm2 = share * turn / 2 + HEIGHT_WEIGHT * height * height;
    }
    if (made.cost_mm2 <= most_mm2)
        LEAST_FIRST_PUSH(offers, cost_mm2, made);
}

/* Returns a corner beside the change. */
static int take(Corner *corners, const Offer *taken)
{
    Corner *gone = &corners[taken->corner];
    if (!taken->bridged)
        corners[gone->next].at = taken->meeting;
    corners[gone->previous].next = gone->next;
    corners[gone->next].previous = gone->previous;
    gone->age++;
    return gone->next;
}

static Points enclose_ring(const Points *ring, double corner_mm2)
{
    int count = (int)ring->count, left = count, kept = 0;
    Corner *corners = NEW(Corner, ring->count);
    for (int i = 0; i < count; i++)
        corners[i] = (Corner){ring->items[i], (i + 1) % count, (i + count - 1) % count, 0};
    Offers offers = {0};
    for (int i = 0; i < count; i++)
        offer(corners, i, corner_mm2, &offers);
    while (offers.count && left > 4) {
        Offer cheapest;
        LEAST_FIRST_POP(&offers, cost_mm2, &cheapest);
        if (cheapest.age != corners[cheapest.corner].age)
            continue;
        kept = take(corners, &cheapest);
        left--;
        for (int i = 0, near = corners[kept].next; i < 4; i++, near = corners[near].previous) {
            corners[near].age++;
            offer(corners, near, corner_mm2, &offers);
        }
    }
    Points result = {0};
    for (int i = 0; i < left; i++, kept = corners[kept].next)
        ARRAY_PUSH(&result, corners[kept].at);
    ARRAY_FREE(&offers);
    free(corners);
    return result;
}

static bool is_sound(const Patch *patch)
{
    for (size_t i = 0; i <= patch->holes.count; i++)
        if ((ring_area(patch_ring(patch, i)) > 0) != (i == 0))
            return false;
    Patches one = patches_of_one(patch);
    return region_check(&one, NULL);
}

Patch enclose_patch(const Patch *patch, double corner_mm2)
{
    for (int try = 0; try < TRIES; try++) {
        double most_mm2 = corner_mm2 / pow(3, try);
        Patch result = {.outer = enclose_ring(&patch->outer, most_mm2)};
        for (size_t i = 0; i < patch->holes.count; i++)
            ARRAY_PUSH(&result.holes, enclose_ring(&patch->holes.items[i], most_mm2));
        if (is_sound(&result))
            return result;
        patch_free(&result);
    }
    return patch_copy(patch);
}
