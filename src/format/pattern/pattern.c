#include "format/pattern/pattern.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "format/dxf/dxf_read.h"
#include "format/pattern/assemble.h"
#include "format/svg/svg_read.h"

/* What a piece's name and a number need of a part's name, whatever the file is called. */
enum { NUMBER_SIZE = 8, LEAST_PIECE_SIZE = 40 };

static bool is_svg(const char *path)
{
    return !strcasecmp(path_extension(path), "svg");
}

bool pattern_is_drawing(const char *path)
{
    return is_svg(path) || !strcasecmp(path_extension(path), "dxf");
}

/* "flap.inch.dxf" holds the part "flap", drawn in inches. */
static SketchUnit split_name(const char *path, char stem[PATH_MAX])
{
    string_copy_printable(stem, PATH_MAX, path_name(path));
    char *dot = strrchr(stem, '.');
    if (dot)
        *dot = '\0';
    dot = strrchr(stem, '.');
    SketchUnit unit = sketch_unit_named(dot ? dot + 1 : NULL);
    if (dot && unit.mm > 0)
        *dot = '\0';
    if (!*stem)
        string_copy(stem, PATH_MAX, "part");
    return unit;
}

static bool read_sketch(const PatternSource *source, Sketch *sketch, Error *error)
{
    char stem[PATH_MAX];
    *sketch = (Sketch){.forced = split_name(source->path, stem),
                       .fallback = sketch_unit_named(source->unit)};
    Bytes file = {0};
    if (!pattern_is_drawing(source->path))
        SKETCH_FAIL(sketch, "Save the drawing as DXF or SVG.",
                    "its name does not end in .dxf or .svg");
    else if (!source->bytes && !file_read(source->path, SKETCH_MOST_BYTES, &file, error))
        return false;
    else if (source->bytes && source->bytes->size > SKETCH_MOST_BYTES)
        SKETCH_FAIL(sketch, SKETCH_SIMPLIFY, "it has more than %d bytes", SKETCH_MOST_BYTES);
    else if (source->bytes)
        text_add_bytes(&file, text_string(source->bytes), source->bytes->size);
    if (!sketch->failed)
        (is_svg(source->path) ? svg_read : dxf_read)(&file, sketch);
    text_free(&file);
    if (sketch->failed && error) {
        *error = sketch->fault;
        error_prefix(error, "%s", path_name(source->path));
    }
    return !sketch->failed;
}

static bool fail_empty(const Sketch *sketch, const char *wanted, Error *error)
{
    if (sketch->unread_count)
        return FAIL(error, "Turn it into lines and curves, and save the drawing again.",
                    "it shows no %s, and panto does not read its %s", wanted, sketch->unread_kind);
    return FAIL(error, "Check that the edges are lines or curves, on a layer that is shown.",
                "it shows no %s", wanted);
}

static void note_unit(const PatternSource *source, const Sketch *sketch, const char *what, Box box,
                      PatternNotes *notes)
{
    snprintf(notes->unit, sizeof notes->unit, "%s, %s", sketch->unit.name,
             sketch->unit_guessed ? "a guess" : sketch->unit_reason);
    if (sketch->unit_guessed)
        snprintf(notes->guess, sizeof notes->guess,
                 "%.80s does not state its unit, so panto took %s (%s). %s is then %.1f x %.1f mm. "
                 "If that is wrong, set library.unit, or put the unit in the file's name, as in "
                 "flap.inch.%s.",
                 path_name(source->path), sketch->unit.name, sketch->unit_reason, what,
                 box.max.x - box.min.x, box.max.y - box.min.y,
                 is_svg(source->path) ? "svg" : "dxf");
}

static void add_count(Text *text, size_t count, const char *thing, const char *rest)
{
    text_printf(text, "%s%zu %s%s %s", text->size ? "; " : "", count, thing, count == 1 ? "" : "s",
                rest);
}

static void note_left_out(const Sketch *sketch, const LeftOut *out, PatternNotes *notes)
{
    Text text = {0};
    if (out->inner) {
        add_count(&text, out->inner, "line", "inside a part");
        text_printf(&text, " (see X%.1f Y%.1f)", out->first_inner.x, out->first_inner.y);
    }
    if (out->across)
        text_printf(&text,
                    ", of which %zu from edge to edge: taken for folds, not for cuts between parts",
                    out->across);
    if (out->outer) {
        add_count(&text, out->outer, "open line", "outside the parts");
        text_printf(&text, " (see X%.1f Y%.1f)", out->first_outer.x, out->first_outer.y);
    }
    if (out->notes)
        add_count(&text, out->notes, "line", "for stitches, folds or notes");
    if (out->unused_mirrors)
        add_count(&text, out->unused_mirrors, "mirror line", "not on a piece's edge or middle");
    if (sketch->unread_count) {
        add_count(&text, sketch->unread_count, "object", "that panto does not read, such as ");
        text_add(&text, sketch->unread_kind);
    }
    notes->only_notes = !out->inner && !out->outer && !out->unused_mirrors && !sketch->unread_count;
    string_copy(notes->left_out, sizeof notes->left_out, text_string(&text));
    text_free(&text);
}

static void prefix_stem(Part *part, const char *stem)
{
    char start[PART_NAME_SIZE - NUMBER_SIZE];
    string_copy(start, sizeof start - (*part->name ? LEAST_PIECE_SIZE : 0), stem);
    Text name = {0};
    text_printf(&name, "%s%s%s", start, *part->name ? "-" : "", part->name);
    string_copy(part->name, sizeof start, name.data);
    text_free(&name);
}

/* Those that would share a name are numbered. */
static void name_parts(const char *path, Parts *parts)
{
    char stem[PATH_MAX];
    split_name(path, stem);
    if (parts->count == 1) {
        string_copy(parts->items[0].name, PART_NAME_SIZE, stem);
        return;
    }
    for (size_t i = 0; i < parts->count; i++)
        prefix_stem(&parts->items[i], stem);
    for (size_t i = 0; i < parts->count; i++) {
        Part shared = parts->items[i];
        Parts later = {parts->items + i + 1, parts->count - i - 1, 0};
        if (!parts_find(&later, shared.name))
            continue;
        for (size_t k = i, number = 0; k < parts->count; k++) {
            if (strcmp(parts->items[k].name, shared.name) != 0)
                continue;
            char name[PART_NAME_SIZE + 32];
            do
                snprintf(name, sizeof name, "%s-%zu", shared.name, ++number);
            while (number <= parts->count && parts_find(parts, name));
            string_copy(parts->items[k].name, PART_NAME_SIZE, name);
        }
    }
}

static const Part *largest_part(const Parts *parts)
{
    const Part *largest = parts->items;
    for (size_t i = 1; i < parts->count; i++)
        if (ring_area(&parts->items[i].shape.outer) > ring_area(&largest->shape.outer))
            largest = &parts->items[i];
    return largest;
}

/* `page` is null unless the drawing is of a sheet. */
static bool read_parts(const PatternSource *source, Parts *parts, Box *page, PatternNotes *notes,
                       Error *error)
{
    Sketch sketch;
    LeftOut left_out = {0};
    PatternNotes said = {0};
    *parts = (Parts){0};
    bool ok = read_sketch(source, &sketch, error);
    if (ok) {
        sketch.is_sheet = page != NULL;
        ok = assemble_parts(&sketch, parts, &left_out, error) &&
             (parts->count || fail_empty(&sketch, "closed edge", error));
        if (!ok)
            error_prefix(error, "%s", path_name(source->path));
    }
    if (ok) {
        name_parts(source->path, parts);
        const char *what = parts->count == 1 ? "The part" : "The largest part";
        note_unit(source, &sketch, page ? "The sheet" : what,
                  points_bounds(&largest_part(parts)->shape.outer), &said);
        note_left_out(&sketch, &left_out, &said);
    } else {
        parts_free(parts);
    }
    if (notes)
        *notes = said;
    if (page)
        *page = sketch.page;
    sketch_clear(&sketch);
    return ok;
}

bool pattern_read_parts(const PatternSource *source, Parts *parts, PatternNotes *notes,
                        Error *error)
{
    return read_parts(source, parts, NULL, notes, error);
}

bool pattern_read_sheet(const PatternSource *source, PatternSheet *sheet, PatternNotes *notes,
                        Error *error)
{
    Parts parts;
    *sheet = (PatternSheet){0};
    if (!read_parts(source, &parts, &sheet->page, notes, error))
        return false;
    for (size_t i = 0; i < parts.count; i++)
        ARRAY_PUSH(&sheet->shapes, patch_copy(&parts.items[i].shape));
    bool ok = check_sheet(&parts, &sheet->shapes, &sheet->grain, error);
    parts_free(&parts);
    if (!ok) {
        patches_free(&sheet->shapes);
        error_prefix(error, "%s", path_name(source->path));
    }
    return ok;
}

static void join_strokes(const Sketch *sketch, Strokes *strokes)
{
    Polylines lines = {0};
    Chains chains = {0};
    for (size_t i = 0; i < sketch->lines.count; i++)
        ARRAY_PUSH(&lines, sketch->lines.items[i].points);
    join_lines(&lines, NULL, &chains);
    for (size_t i = 0; i < chains.count; i++) {
        Stroke stroke = {chains.items[i].points, line_is_closed(&chains.items[i].points)};
        stroke.points.count -= stroke.closed;
        ARRAY_PUSH(strokes, stroke);
    }
    ARRAY_FREE(&lines);
    ARRAY_FREE(&chains);
}

bool pattern_read_strokes(const PatternSource *source, Strokes *strokes, PatternNotes *notes,
                          Error *error)
{
    Sketch sketch;
    PatternNotes said = {0};
    *strokes = (Strokes){0};
    bool ok = read_sketch(source, &sketch, error);
    if (ok)
        join_strokes(&sketch, strokes);
    if (ok && !strokes->count) {
        ok = fail_empty(&sketch, "line", error);
        error_prefix(error, "%s", path_name(source->path));
    }
    if (ok) {
        for (size_t i = 0; i < sketch.label_count; i++)
            sketch_count_unread(&sketch, "text or picture");
        note_unit(source, &sketch, "The drawing", sketch_bounds(&sketch), &said);
        note_left_out(&sketch, &(LeftOut){0}, &said);
    }
    if (notes)
        *notes = said;
    sketch_clear(&sketch);
    return ok;
}
