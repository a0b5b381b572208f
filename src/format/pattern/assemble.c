#include "format/pattern/assemble.h"

#include "base/limits.h"

/* The lines of one piece, by their role. */
typedef struct {
    Polylines of[ROLE_NOTE + 1];
    const char *name;
    bool is_sheet;
    Chains rest; /* the lines that could be edges, and are not */
} PieceLines;

typedef enum { SHAPES_FOUND, SHAPES_OPEN, SHAPES_REFUSED } ShapesOutcome;

static ShapesOutcome find_shapes(PieceLines *piece, Patches *shapes, LeftOut *left_out,
                                 Error *error)
{
    Polylines rings = {0};
    chains_free(&piece->rest);
    LeftOut counted = *left_out;
    join_lines(&piece->of[ROLE_CUT], &rings, &piece->rest);
    ShapesOutcome outcome = !nest_rings(&rings, piece->is_sheet, shapes, &counted, error)
                                ? SHAPES_REFUSED
                            : !check_gaps(&piece->rest, shapes, &counted, error) ? SHAPES_OPEN
                                                                                 : SHAPES_FOUND;
    if (outcome == SHAPES_FOUND)
        *left_out = counted;
    else
        patches_free(shapes);
    return outcome;
}

static void add_copies(Polylines *to, const Polylines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        ARRAY_PUSH(to, points_copy(&lines->items[i]));
}

/* An edge that does not close by its ends alone may close where one line ends on another, or by
 * lines that were moved to the bare layer. Neither is tried first: both could let a centre line
 * swallow a hole. */
static bool close_shapes(PieceLines *piece, Patches *shapes, LeftOut *left_out, Error *error)
{
    Polylines *edges = &piece->of[ROLE_CUT];
    ShapesOutcome outcome = find_shapes(piece, shapes, left_out, error);
    if (outcome != SHAPES_OPEN)
        return outcome == SHAPES_FOUND;
    for (size_t i = 0; i < piece->of[ROLE_BARE].count; i++)
        if (!line_is_closed(&piece->of[ROLE_BARE].items[i]))
            ARRAY_PUSH(edges, points_copy(&piece->of[ROLE_BARE].items[i]));
    split_where_lines_end(edges);
    return find_shapes(piece, shapes, left_out, NULL) == SHAPES_FOUND;
}

static void unfold(PieceLines *piece, LeftOut *left_out)
{
    for (size_t i = 0; i < piece->of[ROLE_MIRROR].count; i++) {
        const Points *mirror = &piece->of[ROLE_MIRROR].items[i];
        Vec2 from = mirror->items[0], to = ARRAY_LAST(mirror);
        Fold fold = fold_of(&piece->of[ROLE_CUT], from, to);
        left_out->unused_mirrors += fold == FOLD_ELSEWHERE;
        if (fold == FOLD_AT_EDGE) {
            unfold_lines(&piece->of[ROLE_CUT], from, to);
            unfold_lines(&piece->of[ROLE_BARE], from, to);
            return;
        }
    }
}

static bool check_size(const Part *part, Error *error)
{
    Vec2 size_mm = part_size_mm(part);
    return fmax(size_mm.x, size_mm.y) <= SKETCH_MOST_SIDE_MM ||
           FAIL(error,
                "If the unit is wrong, put the right one in the file's name, as in flap.mm.dxf.",
                "a part is %.0f x %.0f mm, and the limit is %d mm", size_mm.x, size_mm.y,
                SKETCH_MOST_SIDE_MM);
}

static bool assemble_piece(PieceLines *piece, Parts *parts, LeftOut *left_out, Error *error)
{
    Patches shapes = {0};
    size_t first = parts->count;
    unfold(piece, left_out);
    bool ok = close_shapes(piece, &shapes, left_out, error);
    for (size_t i = 0; i < shapes.count; i++) {
        ARRAY_PUSH(parts, (Part){.shape = shapes.items[i]});
        string_copy(ARRAY_LAST(parts).name, PART_NAME_SIZE, piece->name);
        ok = ok && check_size(&ARRAY_LAST(parts), error);
    }
    if (ok && parts->count > LIMIT_PATCHES)
        ok = FAIL(error, SKETCH_SIMPLIFY, "it has more than %d parts", LIMIT_PATCHES);
    if (ok && shapes.count) {
        find_doubts(&piece->rest, piece->is_sheet, parts->items + first, shapes.count);
        attach_grain(&piece->of[ROLE_GRAIN], parts->items + first, shapes.count);
        ok = attach_bare(&piece->of[ROLE_BARE], parts->items + first, shapes.count, error);
    }
    if (!ok && *piece->name)
        error_prefix(error, "piece %s", piece->name);
    ARRAY_FREE(&shapes);
    return ok;
}

static bool assemble_run(const Sketch *sketch, size_t number, size_t *next, Parts *parts,
                         LeftOut *left_out, Error *error)
{
    PieceLines piece = {.name = number ? sketch->pieces.items[number - 1].name : "",
                        .is_sheet = sketch->is_sheet};
    for (; *next < sketch->lines.count; ++*next) {
        const SketchLine *line = &sketch->lines.items[*next];
        if (number && line->piece > number)
            break;
        if (line->piece == number)
            ARRAY_PUSH(&piece.of[line->role], points_copy(&line->points));
    }
    /* A drawing that is all dashed, or all on a layer for notes, can only mean those lines. */
    if (!piece.of[ROLE_CUT].count && !sketch->pieces.count)
        add_copies(&piece.of[ROLE_CUT], &piece.of[ROLE_NOTE]);
    else
        left_out->notes += piece.of[ROLE_NOTE].count;
    bool ok = assemble_piece(&piece, parts, left_out, error);
    for (size_t role = 0; role < COUNT_OF(piece.of); role++)
        polylines_free(&piece.of[role]);
    chains_free(&piece.rest);
    return ok;
}

bool assemble_parts(const Sketch *sketch, Parts *parts, LeftOut *left_out, Error *error)
{
    size_t next = 0;
    bool ok = assemble_run(sketch, 0, &next, parts, left_out, error);
    next = 0;
    for (size_t number = 1; ok && number <= sketch->pieces.count; number++)
        ok = assemble_run(sketch, number, &next, parts, left_out, error);
    return ok;
}
