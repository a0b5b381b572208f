#include "format/drawing/part_write.h"

#include <stdio.h>
#include <string.h>

#include "format/drawing/drawing_writers.h"
#include "format/drawing/shapes_json.h"
#include "geometry/region.h"

enum { LEATHER_RGB = 0xE8D5B5, BARE_RGB = 0xE00000, GRAIN_RGB = 0x008000, MAGNET_RGB = 0x0000C0 };

static const double GRAIN_LINE_SHARE = 0.5; /* of the part's shorter side */
static const double LABEL_MM = 3, RULER_MM = 100;
/* Templates stand in rows that fit an A4 page, unless a part is wider. */
static const double PAGE_WIDTH_MM = 180;

static void add_bare(Drawing *drawing, const Parts *parts, double width_mm)
{
    drawing_layer(drawing, (DrawingStyle){"bare", BARE_RGB, width_mm, false});
    for (size_t i = 0; i < parts->count; i++)
        for (size_t k = 0; k < parts->items[i].bare.count; k++)
            drawing_add_line(drawing, &parts->items[i].bare.items[k], false);
}

static void add_segment(Drawing *drawing, Vec2 from, Vec2 to)
{
    drawing_add_line(drawing, &(Points){(Vec2[]){from, to}, 2, 2}, false);
}

static void add_grain(Drawing *drawing, const Parts *parts)
{
    drawing_layer(drawing, (DrawingStyle){.name = "grain", .rgb = GRAIN_RGB});
    for (size_t i = 0; i < parts->count; i++) {
        const Part *part = &parts->items[i];
        Vec2 middle = ring_centroid(&part->shape.outer), size_mm = part_size_mm(part);
        double half_mm = GRAIN_LINE_SHARE * fmin(size_mm.x, size_mm.y) / 2;
        if (part_has_grain(part))
            add_segment(drawing, vec2_step(middle, part->grain, -half_mm),
                        vec2_step(middle, part->grain, half_mm));
    }
}

static void add_shapes(Drawing *drawing, const Parts *parts, DrawingStyle style)
{
    drawing_layer(drawing, style);
    for (size_t i = 0; i < parts->count; i++) {
        Patches one = patches_of_one(&parts->items[i].shape);
        drawing_add_patches(drawing, &one);
    }
}

void part_write_dxf(const Part *part, Text *dxf)
{
    Part borrowed = *part;
    Parts one = {&borrowed, 1, 1};
    Drawing drawing = {0};
    add_shapes(&drawing, &one, (DrawingStyle){.name = "cut"});
    add_bare(&drawing, &one, 0);
    add_grain(&drawing, &one);
    text_clear(dxf);
    drawing_write_dxf(&drawing, dxf);
    drawing_free(&drawing);
}

static void add_json_lines(Text *json, const char *key, const Polylines *lines)
{
    text_printf(json, ",\n \"%s\": [", key);
    for (size_t i = 0; i < lines->count; i++) {
        text_add(json, i ? ",\n  " : "");
        shapes_json_add_ring(&lines->items[i], json);
    }
    text_add_char(json, ']');
}

void parts_write_json(const Parts *parts, Text *json)
{
    text_add(json, "{\"version\": 1, \"parts\": [");
    for (size_t i = 0; i < parts->count; i++) {
        const Part *part = &parts->items[i];
        text_add(json, i ? ",\n{\"name\": \"" : "\n{\"name\": \"");
        for (const char *letter = part->name; *letter; letter++)
            text_printf(json, strchr("\"\\", *letter) ? "\\%c" : "%c", *letter);
        text_add(json, "\",\n \"outer\": ");
        shapes_json_add_ring(&part->shape.outer, json);
        add_json_lines(json, "holes", &part->shape.holes);
        add_json_lines(json, "bare", &part->bare);
        text_add(json, ",\n \"grain\": ");
        if (part_has_grain(part))
            text_printf(json, "[%.6f, %.6f]}", part->grain.x, part->grain.y);
        else
            text_add(json, "null}");
    }
    text_add(json, "\n]}\n");
}

/* Copies of the parts in rows, each with room for a label under it. */
typedef struct {
    Parts parts;
    Points moves, labels;
    double label_mm, bottom_mm;
} Spread;

/* A PNG has only digits to write with. */
static bool shows_names(const char *format)
{
    return strcmp(format, "png") != 0;
}

static Spread spread_out(const Parts *parts, double row_mm, double label_mm, const char *format)
{
    const double letter_mm = shows_names(format) ? DRAWING_LETTER_WIDTH * label_mm : 0,
                 gap_mm = 3 * label_mm;
    Spread spread = {.label_mm = label_mm};
    Vec2 corner = {0, 0};
    for (size_t i = 0; i < parts->count; i++) {
        Part part = part_copy(&parts->items[i]);
        Box box = points_bounds(&part.shape.outer);
        Vec2 size = vec2_sub(box.max, box.min);
        double width_mm = fmax(size.x, letter_mm * (double)(strlen(part.name) + strlen("00 ")));
        if (corner.x > 0 && corner.x + width_mm > row_mm)
            corner = vec2(0, spread.bottom_mm - gap_mm / 2);
        Vec2 move = {corner.x + (width_mm - size.x) / 2 - box.min.x, corner.y - box.max.y};
        part_move(&part, move);
        ARRAY_PUSH(&spread.parts, part);
        ARRAY_PUSH(&spread.moves, move);
        ARRAY_PUSH(&spread.labels, vec2_add(corner, vec2(width_mm / 2, -size.y - gap_mm / 2)));
        spread.bottom_mm = fmin(spread.bottom_mm, corner.y - size.y - gap_mm);
        corner.x += width_mm + gap_mm;
    }
    return spread;
}

/* Adds the labels, writes, and frees both. */
static bool finish(Drawing *drawing, Spread *spread, const char *format, Bytes *file, Error *error)
{
    drawing_layer(drawing, (DrawingStyle){.name = "labels"});
    for (size_t i = 0; i < spread->parts.count; i++) {
        char words[PART_NAME_SIZE + 32];
        bool named = shows_names(format);
        snprintf(words, sizeof words, "%zu%s%s", i + 1, named ? " " : "",
                 named ? spread->parts.items[i].name : "");
        drawing_add_label(drawing, spread->labels.items[i], spread->label_mm, words);
    }
    bool ok = drawing_write(drawing, format, file, error);
    drawing_free(drawing);
    parts_free(&spread->parts);
    ARRAY_FREE(&spread->moves);
    ARRAY_FREE(&spread->labels);
    return ok;
}

bool parts_write_overview(const Parts *parts, const char *format, Bytes *file, Error *error)
{
    double boxes_mm2 = 0;
    for (size_t i = 0; i < parts->count; i++)
        boxes_mm2 += part_size_mm(&parts->items[i]).x * part_size_mm(&parts->items[i]).y;
    /* About the shape of a screen, with labels that can be read when all of it is shown. */
    double row_mm = 1.6 * sqrt(boxes_mm2), label_mm = row_mm / 120;
    Spread spread = spread_out(parts, row_mm, label_mm, format);
    Drawing drawing = {0};
    add_shapes(&drawing, &spread.parts, (DrawingStyle){"leather", LEATHER_RGB, 0, true});
    add_shapes(&drawing, &spread.parts, (DrawingStyle){"cut", 0, label_mm / 20, false});
    add_bare(&drawing, &spread.parts, label_mm / 4);
    add_grain(&drawing, &spread.parts);
    return finish(&drawing, &spread, format, file, error);
}

static void add_ruler(Drawing *drawing, double y_mm)
{
    drawing_layer(drawing, (DrawingStyle){.name = "notes", .width_mm = 0.2});
    add_segment(drawing, vec2(0, y_mm), vec2(RULER_MM, y_mm));
    for (int end = 0; end < 2; end++)
        add_segment(drawing, vec2(end * RULER_MM, y_mm), vec2(end * RULER_MM, y_mm - LABEL_MM));
    char words[64];
    snprintf(words, sizeof words, "%g mm when printed at full size", RULER_MM);
    drawing_add_label(drawing, vec2(RULER_MM / 2, y_mm - LABEL_MM), LABEL_MM, words);
}

bool parts_write_template(const Parts *parts, const Polylines *magnets, double diameter_mm,
                          const char *format, Bytes *file, Error *error)
{
    Spread spread = spread_out(parts, PAGE_WIDTH_MM, LABEL_MM, format);
    Drawing drawing = {0};
    add_shapes(&drawing, &spread.parts, (DrawingStyle){.name = "cut", .width_mm = 0.3});
    add_bare(&drawing, &spread.parts, 1);
    add_grain(&drawing, &spread.parts);
    drawing_layer(&drawing, (DrawingStyle){"magnet-guides", MAGNET_RGB, 0.3, false});
    for (size_t i = 0; i < parts->count; i++)
        for (size_t k = 0; k < magnets->items[i].count; k++)
            drawing_add_circle(&drawing,
                               vec2_add(magnets->items[i].items[k], spread.moves.items[i]),
                               diameter_mm / 2);
    add_ruler(&drawing, spread.bottom_mm - LABEL_MM);
    return finish(&drawing, &spread, format, file, error);
}
