#include "format/drawing/layout_write.h"

#include <jansson.h>

#include "format/drawing/drawing.h"
#include "format/drawing/shapes_json.h"

static const double CURVE_MM = 0.004;

uint32_t layout_colour(size_t kind)
{
    static const uint32_t colours[LAYOUT_COLOURS] = {0xC02020, 0x2050C0, 0x108040,
                                                     0xB06000, 0x8030A0, 0x008090};
    return colours[kind % LAYOUT_COLOURS];
}

void layout_add_json_name(const char *name, Text *json)
{
    json_t *string = json_string(name);
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    text_add(json, quoted ? quoted : "\"?\"");
    free(quoted);
    json_decref(string);
}

void layout_write_json(const Layout *layout, Text *json)
{
    text_add(json, "{\"version\": 1, \"parts\": [");
    for (size_t i = 0; i < layout->parts.count; i++) {
        Points ring = layout_ring(layout, i, CURVE_MM);
        text_add(json, i ? ",\n{\"name\": " : "\n{\"name\": ");
        layout_add_json_name(layout->kinds.items[layout->parts.items[i].kind].name, json);
        text_add(json, ", \"outer\": ");
        shapes_json_add_ring(&ring, json);
        text_add_char(json, '}');
        ARRAY_FREE(&ring);
    }
    text_add(json, "\n]}\n");
}

static void draw_part(Drawing *drawing, const Layout *layout, size_t part)
{
    double radius = layout_footprint(layout, part, 0).radius;
    if (radius > 0) {
        drawing_add_circle(drawing, layout_centre(layout, part), radius);
        return;
    }
    Points ring = layout_ring(layout, part, CURVE_MM);
    drawing_add_line(drawing, &ring, true);
    ARRAY_FREE(&ring);
}

bool layout_write_drawing(const Layout *layout, const Patches *sheet, const char *title,
                          const char *format, Bytes *file, Error *error)
{
    Drawing drawing = {.title = title};
    drawing_layer(&drawing, (DrawingStyle){.name = "sheet", .rgb = 0x909090});
    drawing_add_patches(&drawing, sheet);
    for (size_t k = 0; k < layout->kinds.count; k++) {
        drawing_layer(&drawing,
                      (DrawingStyle){.name = layout->kinds.items[k].name, .rgb = layout_colour(k)});
        for (size_t i = 0; i < layout->parts.count; i++)
            if (layout->parts.items[i].kind == k)
                draw_part(&drawing, layout, i);
    }
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}
