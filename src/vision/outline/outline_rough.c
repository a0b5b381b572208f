#include "vision/outline/outline_rough.h"

#include "base/limits.h"
#include "vision/outline/outline_border.h"
#include "vision/outline/outline_holes.h"
#include "vision/outline/outline_mask.h"
#include "vision/outline/outline_stains.h"
#include "vision/outline/outline_things.h"
#include "vision/outline/photo_checks.h"

static bool check_size(const Patches *patches, Error *error)
{
    size_t points = 0;
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            points += patch_ring(&patches->items[i], ring)->count;
    return points <= LIMIT_VERTICES ||
           FAIL(error, "Clean the table, or put fewer patches on it.",
                "outlines of %zu points are past the limit of %d", points, LIMIT_VERTICES);
}

static bool follow_mask(const TablePattern *pattern, Image *mask, RoughOutlines *rough,
                        Table *table, Error *error)
{
    const TableView *view = pattern->view;
    Things things = {.obstacles = table->obstacles, .specks = outline_wipe_stains(pattern, mask)};
    if (!view->model.knows_height)
        outline_mask_fill_walls(view, mask);
    outline_mask_settle(view, mask);
    outline_clear_border(view, mask, &rough->overhangs, &rough->overhang_mm);
    bool ok = outline_sort_things(pattern, mask, &things, error) && check_size(&things.work, error);
    if (ok) {
        outline_check_holes(pattern, mask, &things.work, &table->doubts);
        rough->glares = !outline_check_bays(pattern, mask, &things.work, &rough->glare_mm);
    }
    rings_to_pixels(view, &things.work);
    rough->patches = things.work;
    rough->specks = things.specks;
    table->obstacles = things.obstacles;
    return ok;
}

bool outline_rough(const TableView *view, const Shake *shake, RoughOutlines *rough, Table *table,
                   Error *error)
{
    *rough = (RoughOutlines){0};
    TableMask mask;
    bool ok = outline_mask(view, photos_are_aligned(shake), &mask, error);
    if (ok) {
        TablePattern pattern = pattern_measure(view, &shake->netting, mask.netted);
        rough->netted = mask.netted;
        rough->bare = !pattern.shows;
        ok = follow_mask(&pattern, &mask.shares, rough, table, error);
    }
    image_free(&mask.shares);
    return ok;
}
