#include "job/library/rejects.h"

#include <string.h>

#include "geometry/edge_index.h"

enum { MOST_LISTED = 8 };

/* What is left out runs through the ring's own vertices. */
#define ON_LINE_MM 0.01

static bool is_left_out(const Patch *patch, const EdgeIndex *omitted)
{
    for (size_t number = 0; number <= patch->holes.count; number++) {
        const Points *ring = patch_ring(patch, number);
        for (size_t i = 0; i < ring->count; i++) {
            Vec2 middle = vec2_mix(ring->items[i], ring->items[(i + 1) % ring->count], 0.5);
            if (!edge_index_nearest(omitted, ring->items[i], ON_LINE_MM).segment ||
                !edge_index_nearest(omitted, middle, ON_LINE_MM).segment)
                return false;
        }
    }
    return true;
}

/* The numbers of the rejects that would still be dyed. */
static Ints standing_rejects(const Table *table, const Omissions *omissions)
{
    Ints standing = {0};
    Polylines lines = {0};
    EdgeIndex omitted = {0};
    if (table->pieces.count == 0)
        return standing;
    /* The planner refuses an omission that matches nothing. */
    omission_lines(&table->work, omissions, &lines, NULL);
    for (size_t i = 0; i < lines.count; i++)
        edge_index_add_line(&omitted, &lines.items[i], 0);
    edge_index_build(&omitted);
    for (size_t i = 0; i < table->pieces.count; i++)
        if (table->pieces.items[i].verdict != PIECE_GOOD &&
            !is_left_out(&table->work.items[i], &omitted))
            ARRAY_PUSH(&standing, (int)i);
    edge_index_free(&omitted);
    polylines_free(&lines);
    return standing;
}

size_t rejects_omit(const Table *table, Omissions *omissions)
{
    Ints standing = standing_rejects(table, omissions);
    size_t count = standing.count;
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(omissions,
                   (Omission){.kind = OMIT_PATCH,
                              .at = table->work.items[standing.items[i]].outer.items[0]});
    ARRAY_FREE(&standing);
    return count;
}

void piece_describe(const Piece *piece, size_t index, Text *text)
{
    if (piece->verdict == PIECE_UNKNOWN)
        text_printf(text, "patch %zu at X%.0f Y%.0f is unknown", index + 1, piece->worst_at.x,
                    piece->worst_at.y);
    else
        text_printf(text, "patch %zu is a %s %s", index + 1,
                    piece->verdict == PIECE_GOOD ? "good" : "bad", piece->part);
    if (piece->finding[0])
        text_printf(text, ": %s", piece->finding);
}

bool rejects_check(const Table *table, const Omissions *omissions, Error *error)
{
    Ints standing = standing_rejects(table, omissions);
    if (standing.count == 0)
        return true;
    const Piece *first = &table->pieces.items[standing.items[0]];
    size_t more = standing.count - 1;
    Text cause = {0};
    piece_describe(first, (size_t)standing.items[0], &cause);
    if (more > 0)
        text_printf(&cause, " (%zu more %s bad or unknown)", more,
                    more == 1 ? "patch is" : "patches are");
    error_set(error, BLAME_INPUT,
              more ? "Take them off the table, or leave them out and dye the rest."
                   : "Take it off the table, or leave it out and dye the rest.",
              "%s", cause.data);
    error_set_place(error, first->worst_at.x, first->worst_at.y);
    text_free(&cause);
    ARRAY_FREE(&standing);
    return false;
}

static size_t count_good(const Pieces *pieces, size_t until, const char *part)
{
    size_t count = 0;
    for (size_t i = 0; i < until; i++)
        count += pieces->items[i].verdict == PIECE_GOOD && !strcmp(pieces->items[i].part, part);
    return count;
}

static size_t count_rejects(const Pieces *pieces)
{
    size_t count = 0;
    for (size_t i = 0; i < pieces->count; i++)
        count += pieces->items[i].verdict != PIECE_GOOD;
    return count;
}

static void summarise_good(const Pieces *pieces, Text *text)
{
    size_t parts = 0;
    text_add(text, "Good pieces:");
    for (size_t i = 0; i < pieces->count; i++) {
        const char *part = pieces->items[i].part;
        if (pieces->items[i].verdict == PIECE_GOOD && count_good(pieces, i, part) == 0 &&
            ++parts <= MOST_LISTED)
            text_printf(text, "%s %zu x %s", parts > 1 ? "," : "",
                        count_good(pieces, pieces->count, part), part);
    }
    if (parts > MOST_LISTED)
        text_printf(text, ", and others");
    text_add(text, parts ? "\n" : " none\n");
}

void pieces_summarise(const Pieces *pieces, Text *text)
{
    size_t rejects = 0;
    if (pieces->count > 0)
        summarise_good(pieces, text);
    for (size_t i = 0; i < pieces->count; i++) {
        if (pieces->items[i].verdict == PIECE_GOOD || ++rejects > MOST_LISTED)
            continue;
        if (rejects == 1)
            text_printf(text, "NOT DYED: %zu bad or unknown\n", count_rejects(pieces));
        text_add(text, "  ");
        piece_describe(&pieces->items[i], i, text);
        text_add_char(text, '\n');
    }
    if (rejects > MOST_LISTED)
        text_printf(text, "  and %zu more\n", rejects - MOST_LISTED);
}
