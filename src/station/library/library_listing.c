#include "station/library/library_listing.h"

#include "base/text.h"
#include "geometry/simplify.h"
#include "job/library/library.h"

/* Of a part's longer side: less than a dot of a large terminal. */
static const double DRAWN_TOLERANCE_SHARE = 0.002;
/* 12 MB on the socket. Parts beyond that are listed, but not drawn. */
enum { MOST_POINTS = 1000000 };

typedef ARRAY(PartPoint) PartPoints;
typedef ARRAY(PartRow) PartRows;

static void add_line(PartPoints *points, const Points *line, PartTrace trace, Box box)
{
    double side_mm = fmax(box.max.x - box.min.x, box.max.y - box.min.y);
    Points simple = {0};
    if (trace == TRACE_BARE)
        simplify_line(line, DRAWN_TOLERANCE_SHARE * side_mm, &simple);
    else
        simplify_ring(line, DRAWN_TOLERANCE_SHARE * side_mm, &simple);
    for (size_t i = 0; simple.count > 0 && i < simple.count + (trace == TRACE_EDGE); i++) {
        Vec2 at = vec2_scale(vec2_sub(simple.items[i % simple.count], box.min), 1 / side_mm);
        ARRAY_PUSH(points, (PartPoint){(uint16_t)lround(UINT16_MAX * fmin(fmax(at.x, 0), 1)),
                                       (uint16_t)lround(UINT16_MAX * fmin(fmax(at.y, 0), 1)),
                                       (uint16_t)(i ? trace : TRACE_MOVE)});
    }
    ARRAY_FREE(&simple);
}

static PartRow row_of_part(const LibraryEntry *entry, PartPoints *points)
{
    const Part *part = entry->part;
    Box box = points_bounds(&part->shape.outer);
    PartRow row = {.parts_in_file = (int)entry->parts_in_file,
                   .width_mm = box.max.x - box.min.x,
                   .height_mm = box.max.y - box.min.y,
                   .bare_mm = part_bare_mm(part),
                   .holes = (int)part->shape.holes.count,
                   .first = points->count};
    string_copy(row.name, sizeof row.name, part->name);
    string_copy(row.file, sizeof row.file, entry->file);
    string_copy(row.trouble, sizeof row.trouble, entry->unit_guess ? entry->unit_guess : "");
    if (points->count >= MOST_POINTS)
        return row;
    for (size_t ring = 0; ring <= part->shape.holes.count; ring++)
        add_line(points, patch_ring(&part->shape, ring), TRACE_EDGE, box);
    for (size_t i = 0; i < part->bare.count; i++)
        add_line(points, &part->bare.items[i], TRACE_BARE, box);
    row.count = points->count - row.first;
    return row;
}

static void put_in_words(const Error *error, char *words, size_t size)
{
    Text text = {0};
    text_printf(&text, "%s. %s", error->cause, error->remedy);
    string_copy(words, size, text.data);
    text_free(&text);
}

LibraryList library_listing(const Settings *settings)
{
    LibraryList list = {.listed = true};
    Error error = {0};
    string_copy(list.folder, sizeof list.folder, settings->library.folder);
    if (!library_is_set(settings))
        return list;
    const Library *library = library_open(settings, &error);
    if (!library) {
        put_in_words(&error, list.fault, sizeof list.fault);
        return list;
    }
    PartRows rows = {0};
    PartPoints points = {0};
    for (size_t i = 0; i < library->faults.count; i++) {
        PartRow row = {0};
        string_copy(row.file, sizeof row.file, library->faults.items[i].file);
        put_in_words(&library->faults.items[i].error, row.trouble, sizeof row.trouble);
        ARRAY_PUSH(&rows, row);
    }
    for (size_t i = 0; i < library->entries.count; i++)
        ARRAY_PUSH(&rows, row_of_part(&library->entries.items[i], &points));
    library_close(library);
    list.rows = rows.items;
    list.row_count = rows.count;
    list.points = points.items;
    list.point_count = points.count;
    return list;
}
