#include "job/cut/part_shapes.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "job/cut/cut_parts.h"

static const double CURVE_MM = 0.004;

static bool simple_shape(const Settings *settings, int section, Parts *shapes, Error *error)
{
    if (settings->part[section].only[0])
        return FAIL_USAGE(error, "Give it a drawing, or remove only.",
                          "[part.%s] picks a part by name, but has no drawing",
                          settings->part[section].name);
    Layout *one = NEW(Layout, 1);
    bool ok = cut_part_kind(settings, section, &one->kinds.items[0], error);
    ARRAY_PUSH(&one->parts, (Placement){0});
    if (ok)
        ARRAY_PUSH(shapes, (Part){.shape.outer = layout_ring(one, 0, CURVE_MM)});
    layout_free(one);
    free(one);
    return ok;
}

static bool open_drawing(const char *path, const char *unit, OpenDrawing *drawing,
                         OrderWarnings *warnings, Error *error)
{
    if (drawing->path && !strcmp(drawing->path, path))
        return true;
    parts_free(&drawing->parts);
    drawing->path = path;
    if (!pattern_read_parts(&(PatternSource){path, unit, NULL}, &drawing->parts, &drawing->notes,
                            error))
        return false;
    if (drawing->notes.guess[0]) {
        text_add_printable(&warnings->unit_guesses, drawing->notes.guess);
        text_add_char(&warnings->unit_guesses, '\n');
    }
    if (drawing->notes.left_out[0]) {
        Text *said = drawing->notes.only_notes ? &warnings->details : &warnings->others;
        text_add(said, drawing->notes.only_notes ? "  " : "");
        text_add_printable(said, path_name(path));
        text_printf(said, " has lines that are not cut: %s.\n", drawing->notes.left_out);
    }
    return true;
}

/* A person who has named the part has seen it in the list, so a doubt then only warns. */
static bool accept_doubt(const Part *part, const char *section, const char *path, bool named,
                         OrderWarnings *warnings, Error *error)
{
    Text doubt = {0};
    pattern_describe_doubt(part, &doubt);
    bool ok = !doubt.size || named;
    if (doubt.size && named)
        text_printf(&warnings->others, "%s. It is cut as one part.\n", doubt.data);
    if (!ok) {
        char remedy[sizeof error->remedy];
        snprintf(remedy, sizeof remedy,
                 "%s To cut the parts just as \"panto parts\" shows them, set part.%s.only = *",
                 part->doubt == PART_MAY_BE_FRAME
                     ? "Move the frame to a layer named notes."
                     : "Draw each part as a closed line of its own, or move a fold to a layer "
                       "named notes.",
                 section);
        ok = FAIL(error, remedy, "%s: %s", path_name(path), doubt.data);
    }
    text_free(&doubt);
    return ok;
}

static bool is_picked(const Parts *all, const Part *part, const char *only)
{
    if (parts_find(all, only))
        return !strcmp(part->name, only);
    return !*only || fnmatch(only, part->name, FNM_NOESCAPE | FNM_CASEFOLD) == 0;
}

static bool drawn_shapes(const Settings *settings, int section, OpenDrawing *drawing, Parts *shapes,
                         OrderWarnings *warnings, Error *error)
{
    const PartSection *asked = &settings->part[section];
    if (cut_part_sizes(asked))
        return FAIL_USAGE(error,
                          "Remove the sizes, or the drawing. A drawing is cut as it is drawn.",
                          "[part.%s] has both a drawing and a size", asked->name);
    if (!open_drawing(asked->drawing, settings->library.unit, drawing, warnings, error))
        return false;
    for (size_t i = 0; i < drawing->parts.count; i++) {
        const Part *part = &drawing->parts.items[i];
        if (!is_picked(&drawing->parts, part, asked->only))
            continue;
        if (!accept_doubt(part, asked->name, asked->drawing, asked->only[0], warnings, error))
            return false;
        ARRAY_PUSH(shapes, part_copy(part));
        part_move(&ARRAY_LAST(shapes), vec2_scale(ring_centroid(&part->shape.outer), -1));
    }
    return shapes->count ||
           FAIL_USAGE(error, "List the names with \"panto parts\".",
                      "part.%s.only: %s has no part named \"%s\"; its first is \"%s\"", asked->name,
                      path_name(asked->drawing), asked->only, drawing->parts.items[0].name);
}

bool section_shapes(const Settings *settings, int section, OpenDrawing *drawing, Parts *shapes,
                    OrderWarnings *warnings, Error *error)
{
    const PartSection *asked = &settings->part[section];
    bool ok = asked->drawing[0] ? drawn_shapes(settings, section, drawing, shapes, warnings, error)
                                : simple_shape(settings, section, shapes, error);
    if (ok && shapes->count == 1)
        string_copy_printable(shapes->items[0].name, PART_NAME_SIZE, asked->name);
    return ok;
}
