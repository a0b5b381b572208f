/* The cheapest corner goes first. A hollow corner is bridged, and an edge between two outward
 * corners gives way to its neighbours, drawn on until they meet. Both add a triangle outside. */
#include "geometry/convex/enclose.h"

#include "base/least_first.h"
#include "geometry/region.h"

/* A long thin triangle has little area but is in the way, so its height counts too. */
static const double HEIGHT_WEIGHT = 0.5;
/* Where a narrow slit makes the result cross itself, each further try adds a third as much. Once
 * few corners are left, it costs little to test each change for that instead. */
enum { TRIES = 8, FEW_CORNERS = 200 };
/* A pocket's mouth is at most this many times as wide as a square of its area. */
static const double POCKET_MOUTH = 1.3;
enum { POCKET_CORNERS = 64 };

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

static void offer(const Corner *corners, int index, const Enclosing *most, Offers *offers)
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
    if (made.cost_mm2 <= (made.bridged ? most->hollow_mm2 : most->outward_mm2))
        LEAST_FIRST_PUSH(offers, cost_mm2, made);
}

static bool segments_cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d)
{
    Vec2 first = vec2_sub(b, a), second = vec2_sub(d, c);
    return vec2_cross(first, vec2_sub(c, a)) * vec2_cross(first, vec2_sub(d, a)) < 0 &&
           vec2_cross(second, vec2_sub(a, c)) * vec2_cross(second, vec2_sub(b, c)) < 0;
}

/* Whether a line crosses the edges from the corner `first` round to the corner `last`. */
static bool crosses(const Corner *corners, int first, int last, Vec2 from, Vec2 to)
{
    for (int i = first; i != last; i = corners[i].next)
        if (segments_cross(from, to, corners[i].at, corners[corners[i].next].at))
            return true;
    return false;
}

static bool would_cross(const Corner *corners, const Offer *made)
{
    int previous = corners[made->corner].previous, next = corners[made->corner].next;
    if (made->bridged)
        return crosses(corners, next, previous, corners[previous].at, corners[next].at);
    int beyond = corners[next].next;
    return crosses(corners, beyond, previous, corners[made->corner].at, made->meeting) ||
           crosses(corners, beyond, previous, made->meeting, corners[next].at);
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

typedef struct {
    Corner *corners;
    int left, kept; /* how many there still are, and one of them */
} Chain;

static void drop_corners(Chain *chain, const Enclosing *most)
{
    Corner *corners = chain->corners;
    Offers offers = {0};
    for (int i = 0, at = chain->kept; i < chain->left; i++, at = corners[at].next)
        offer(corners, at, most, &offers);
    while (offers.count && chain->left > 4) {
        Offer cheapest;
        LEAST_FIRST_POP(&offers, cost_mm2, &cheapest);
        if (cheapest.age != corners[cheapest.corner].age ||
            (chain->left <= FEW_CORNERS && would_cross(corners, &cheapest)))
            continue;
        chain->kept = take(corners, &cheapest);
        chain->left--;
        for (int i = 0, near = corners[chain->kept].next; i < 4;
             i++, near = corners[near].previous) {
            corners[near].age++;
            offer(corners, near, most, &offers);
        }
    }
    ARRAY_FREE(&offers);
}

/* Closes the largest pocket whose mouth begins at the corner `kept`. */
static void close_pocket(Chain *chain, double pocket_mm2)
{
    Corner *corners = chain->corners;
    int lip = chain->kept, other_lip = corners[lip].next, inside = 0;
    Vec2 from = corners[lip].at;
    double area_mm2 = 0;
    for (int i = 1, at = other_lip; i < POCKET_CORNERS && chain->left - i >= 4; i++) {
        Vec2 before = vec2_sub(corners[at].at, from);
        at = corners[at].next;
        Vec2 mouth = vec2_sub(corners[at].at, from);
        area_mm2 += vec2_cross(mouth, before) / 2;
        if (area_mm2 <= pocket_mm2 &&
            vec2_dot(mouth, mouth) < POCKET_MOUTH * POCKET_MOUTH * area_mm2 &&
            !crosses(corners, corners[lip].next, lip, from, corners[at].at)) {
            other_lip = at;
            inside = i;
        }
    }
    corners[lip].next = other_lip;
    corners[other_lip].previous = lip;
    chain->left -= inside;
}

static Points enclose_ring(const Points *ring, const Enclosing *most)
{
    int count = (int)ring->count;
    Chain chain = {NEW(Corner, ring->count), count, 0};
    for (int i = 0; i < count; i++)
        chain.corners[i] = (Corner){ring->items[i], (i + 1) % count, (i + count - 1) % count, 0};
    drop_corners(&chain, most);
    if (most->pocket_mm2 > 0) {
        for (int i = chain.left; i > 0; i--, chain.kept = chain.corners[chain.kept].next)
            close_pocket(&chain, most->pocket_mm2);
        drop_corners(&chain, most);
    }
    Points result = {0};
    for (int i = 0, at = chain.kept; i < chain.left; i++, at = chain.corners[at].next)
        ARRAY_PUSH(&result, chain.corners[at].at);
    free(chain.corners);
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

Patch enclose_patch(const Patch *patch, Enclosing most)
{
    for (int try = 0; try < TRIES; try++) {
        Patch result = {.outer = enclose_ring(&patch->outer, &most)};
        for (size_t i = 0; i < patch->holes.count; i++)
            ARRAY_PUSH(&result.holes, enclose_ring(&patch->holes.items[i], &most));
        if (is_sound(&result))
            return result;
        patch_free(&result);
        most = (Enclosing){most.outward_mm2 / 3, most.hollow_mm2 / 3, most.pocket_mm2 / 3};
    }
    return patch_copy(patch);
}
