#include "job/sample_load.h"

#include "base/random.h"
#include "geometry/region.h"
#include "job/library/inspection.h"
#include "sim/samples.h"

enum { MIXED_EVERY_LOADS = 4, MOST_PIECES = 4, TRIES_A_PIECE = 200 };

/* Between two pieces, and to the table's edge: room for the tip, with some to spare. */
static const double ROOM_MM = 12;
static const double NICK_DIAMETER_MM = 5, REFLECTION_DIAMETER_MM = 6;

/* The numbers of the patches that are parts of the library. */
static Ints known_patches(const Settings *settings, const Patches *leather)
{
    Ints known = {0};
    Table table = table_copy(&(Table){.work = *leather});
    inspect_table(settings, NULL, &table, NULL);
    for (size_t i = 0; i < table.pieces.count; i++)
        if (table.pieces.items[i].verdict != PIECE_UNKNOWN)
            ARRAY_PUSH(&known, (int)i);
    table_free(&table);
    return known;
}

static bool has_room(const SimTable *table, const Patches *laid, const Patch *piece)
{
    Box inside = box_grown((Box){{0, 0}, {table->width_mm, table->height_mm}}, -ROOM_MM);
    Box box = points_bounds(&piece->outer);
    if (!box_contains(inside, box.min) || !box_contains(inside, box.max))
        return false;
    box = box_grown(box, ROOM_MM);
    for (size_t i = 0; i < laid->count; i++) {
        Box other = points_bounds(&laid->items[i].outer);
        if (box.min.x < other.max.x && other.min.x < box.max.x && box.min.y < other.max.y &&
            other.min.y < box.max.y)
            return false;
    }
    return true;
}

static void move_ring(Points ring, Vec2 from, Vec2 to, double turn_deg)
{
    sample_placed(sample_placed(ring, vec2_scale(from, -1), 0), to, turn_deg);
}

/* False when no free place was found. */
static bool lay_anywhere(const SimTable *table, const Patch *shape, Random *random, Patches *laid)
{
    Vec2 from = ring_centroid(&shape->outer);
    for (int try = 0; try < TRIES_A_PIECE; try++) {
        Vec2 to = {random_between(random, 0, table->width_mm), 0};
        to.y = random_between(random, 0, table->height_mm);
        double turn_deg = random_between(random, 0, 360);
        Patch piece = patch_copy(shape);
        for (size_t ring = 0; ring <= piece.holes.count; ring++)
            move_ring(*patch_ring(&piece, ring), from, to, turn_deg);
        if (has_room(table, laid, &piece)) {
            ARRAY_PUSH(laid, piece);
            return true;
        }
        patch_free(&piece);
    }
    return false;
}

static void lay_known(const SimTable *table, const Ints *known, Random *random, Patches *leather)
{
    Patches laid = {0};
    size_t first = (size_t)random_below(random, (int)known->count);
    for (size_t i = first; i < first + MOST_PIECES; i++)
        lay_anywhere(table, &leather->items[known->items[i % known->count]], random, &laid);
    patches_free(leather);
    *leather = laid;
}

static void lay_magnet(const SimTable *table, Random *random, Patches *leather, Points *magnets)
{
    Patch magnet = {.outer = sample_disc(table->magnet_diameter_mm)};
    if (lay_anywhere(table, &magnet, random, leather)) {
        ARRAY_PUSH(magnets, ring_centroid(&ARRAY_LAST(leather).outer));
        patch_free(&leather->items[--leather->count]);
    }
    patch_free(&magnet);
}

static void nick(Patch *patch)
{
    Vec2 at = vec2_mix(patch->outer.items[0], ARRAY_LAST(&patch->outer), 0.5);
    Patch bite = {.outer = sample_placed(sample_disc(NICK_DIAMETER_MM), at, 0)};
    Patches whole = patches_of_one(patch), bitten = patches_of_one(&bite), left = {0};
    if (region_combine(&whole, REGION_DIFFERENCE, &bitten, &left, NULL) && left.count == 1) {
        patch_free(patch);
        *patch = patch_copy(&left.items[0]);
    }
    patches_free(&left);
    patch_free(&bite);
}

static void add_reflection(const Patches *leather, Patches *reflections)
{
    for (size_t i = 0; i < leather->count && reflections->count == 0; i++)
        if (leather->items[i].holes.count == 0)
            ARRAY_PUSH(reflections,
                       (Patch){.outer = sample_placed(sample_disc(REFLECTION_DIAMETER_MM),
                                                      ring_centroid(&leather->items[i].outer), 0)});
}

Image sample_load_photo(const SimTable *table, const Settings *settings, unsigned load)
{
    Random random = {load};
    Patches leather = sample_leather(load);
    Points magnets = {0};
    Ints known = known_patches(settings, &leather);
    Patches reflections = {0};
    if (known.count > 0 && load > 1) {
        if (load % MIXED_EVERY_LOADS == 1) {
            nick(&leather.items[known.items[0]]);
            add_reflection(&leather, &reflections);
        } else {
            lay_known(table, &known, &random, &leather);
        }
        if (table->magnet_diameter_mm > 0)
            lay_magnet(table, &random, &leather, &magnets);
    }
    Image photo = sim_scene_photo(
        table, &(SimScene){.leather = &leather, .magnets = &magnets, .reflections = &reflections});
    patches_free(&leather);
    patches_free(&reflections);
    ARRAY_FREE(&magnets);
    ARRAY_FREE(&known);
    return photo;
}
