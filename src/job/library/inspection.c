#include "job/library/inspection.h"

#include <stdio.h>

#include "base/parallel.h"
#include "base/text.h"

/* Leather that was nudged, or lifted and put back, keeps its choice if its middle stays this near
 * and its area this alike. */
#define NUDGE_MM 10.0
#define SAME_AREA_SHARE 0.05

typedef struct {
    const Patches *work;
    PieceLimits limits;
    Polylines *earlier_bare; /* for each patch */
    Inspection *inspection;
} InspectionWork;

const char *piece_verdict_name(PieceVerdict verdict)
{
    return verdict == PIECE_GOOD ? "good" : verdict == PIECE_BAD ? "bad" : "unknown";
}

/* The patch of `now` that `patch` has become, or now->count. */
static size_t successor(const Patch *patch, const Patches *now, const Vec2 *centres, Vec2 *moved_mm)
{
    Vec2 centre = ring_centroid(&patch->outer);
    double area_mm2 = ring_area(&patch->outer), nearest_mm = NUDGE_MM;
    size_t found = now->count;
    for (size_t i = 0; i < now->count; i++) {
        if (vec2_distance(centres[i], centre) >= nearest_mm ||
            fabs(ring_area(&now->items[i].outer) - area_mm2) > SAME_AREA_SHARE * area_mm2)
            continue;
        found = i;
        *moved_mm = vec2_sub(centres[i], centre);
        nearest_mm = vec2_length(*moved_mm);
    }
    return found;
}

static void hand_down_bare(const Table *earlier, const Patches *now, Polylines *bare_of_patch)
{
    EdgeIndex edges = edge_index_of_patches(&earlier->work);
    Vec2 *centres = NEW(Vec2, now->count + 1);
    for (size_t i = 0; i < now->count; i++)
        centres[i] = ring_centroid(&now->items[i].outer);
    for (size_t i = 0; i < earlier->bare.count; i++) {
        const Points *line = &earlier->bare.items[i];
        const EdgeSegment *edge =
            line->count ? edge_index_nearest(&edges, line->items[0], INFINITY).segment : NULL;
        Vec2 moved_mm = {0, 0};
        size_t heir = edge ? successor(&earlier->work.items[edge->owner], now, centres, &moved_mm)
                           : now->count;
        if (heir == now->count)
            continue;
        Points copy = points_copy(line);
        for (size_t k = 0; k < copy.count; k++)
            copy.items[k] = vec2_add(copy.items[k], moved_mm);
        ARRAY_PUSH(&bare_of_patch[heir], copy);
    }
    free(centres);
    edge_index_free(&edges);
}

static void recognise_one(void *context, size_t index)
{
    const InspectionWork *work = context;
    work->inspection->found.items[index] =
        recognise(&work->inspection->library->known, &work->work->items[index],
                  &work->earlier_bare[index], &work->limits);
}

static void describe_size(Vec2 oversize_mm, double tolerance_mm, Text *words)
{
    /* Both are named unless one is too small to matter. */
    bool length = fabs(oversize_mm.x) >= fmin(tolerance_mm, fabs(oversize_mm.y));
    bool width = fabs(oversize_mm.y) >= fmin(tolerance_mm, fabs(oversize_mm.x));
    text_add(words, "it is ");
    if (length)
        text_printf(words, "%.1f mm too %s%s", fabs(oversize_mm.x),
                    oversize_mm.x > 0 ? "long" : "short", width ? " and " : "");
    if (width)
        text_printf(words, "%.1f mm too %s", fabs(oversize_mm.y),
                    oversize_mm.y > 0 ? "wide" : "narrow");
}

static void describe_flaw(const Recognition *found, double tolerance_mm, Text *words)
{
    const Deviation *deviation = &found->deviation;
    double worst_mm = deviation->worst_mm;
    if (deviation->kind == FLAW_SIZE) {
        describe_size(found->oversize_mm, tolerance_mm, words);
        return;
    }
    if (deviation->kind == FLAW_MISSING_HOLE)
        text_printf(words, "a hole of %.1f mm is missing", worst_mm);
    else if (deviation->kind == FLAW_EXTRA_HOLE)
        text_printf(words, "it has an extra hole of %.1f mm", worst_mm);
    else if (deviation->kind == FLAW_NICK)
        text_printf(words, "%.1f mm of leather is missing from the edge", worst_mm);
    else
        text_printf(words, "something sticks out %.1f mm past the edge", worst_mm);
    text_printf(words, " at X%.0f Y%.0f", deviation->worst_at.x, deviation->worst_at.y);
}

static Piece piece_of(const Recognition *found, const Patch *patch, double tolerance_mm)
{
    Piece piece = {.verdict = found->verdict, .worst_at = ring_centroid(&patch->outer)};
    Text words = {0};
    if (found->part) {
        string_copy(piece.part, sizeof piece.part, found->part->name);
        piece.worst_mm = found->deviation.worst_mm;
        piece.worst_at = found->deviation.worst_at;
    }
    if (found->verdict == PIECE_BAD)
        describe_flaw(found, tolerance_mm, &words);
    else if (found->verdict == PIECE_GOOD && found->alike[0])
        text_printf(&words, "\"%s\" has the same shape", found->alike[0]->name);
    else if (found->alike[0])
        text_printf(&words, "it fits \"%s\" and \"%s\" equally well", found->alike[0]->name,
                    found->alike[1]->name);
    else if (found->verdict == PIECE_UNKNOWN)
        text_add(&words, "no part has this shape; it may be two pieces that overlap");
    string_copy(piece.finding, sizeof piece.finding, text_string(&words));
    text_free(&words);
    return piece;
}

/* A crumb on a piece or a fault in the library can spoil one photo. The choice of bare edges must
 * outlast that, so a piece that is not good keeps the earlier ones. */
static void fill_table(const InspectionWork *work, Table *table)
{
    table->pieces.count = 0;
    polylines_free(&table->bare);
    for (size_t i = 0; i < table->work.count; i++) {
        const Polylines *bare = &work->earlier_bare[i];
        if (i < work->inspection->found.count) {
            const Recognition *found = &work->inspection->found.items[i];
            ARRAY_PUSH(&table->pieces,
                       piece_of(found, &table->work.items[i], work->limits.tolerance_mm));
            bare = found->verdict == PIECE_GOOD ? &found->bare : bare;
        }
        for (size_t k = 0; k < bare->count; k++)
            ARRAY_PUSH(&table->bare, points_copy(&bare->items[k]));
    }
}

bool inspection_make(const Settings *settings, const Table *earlier, Table *table,
                     Inspection *inspection, Error *error)
{
    *inspection = (Inspection){.library = library_open(settings, error)};
    bool sound = inspection->library && library_is_sound(inspection->library, error);
    size_t count = table->work.count;
    InspectionWork work = {&table->work, library_limits(settings), NEW(Polylines, count + 1),
                           inspection};
    if (earlier && earlier->bare.count > 0)
        hand_down_bare(earlier, &table->work, work.earlier_bare);
    if (sound) {
        ARRAY_RESERVE(&inspection->found, count);
        inspection->found.count = count;
        parallel_for(count, recognise_one, &work);
    }
    fill_table(&work, table);
    for (size_t i = 0; i < count; i++)
        polylines_free(&work.earlier_bare[i]);
    free(work.earlier_bare);
    return sound;
}

void inspection_free(Inspection *inspection)
{
    for (size_t i = 0; i < inspection->found.count; i++)
        recognition_free(&inspection->found.items[i]);
    ARRAY_FREE(&inspection->found);
    library_close(inspection->library);
    inspection->library = NULL;
}

bool inspect_table(const Settings *settings, const Table *earlier, Table *table, Error *error)
{
    if (!library_is_set(settings))
        return true;
    Inspection inspection;
    bool made = inspection_make(settings, earlier, table, &inspection, error);
    inspection_free(&inspection);
    return made;
}
