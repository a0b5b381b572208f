#include "format/drawing/layout_write.h"

#include <jansson.h>

#include "format/drawing/drawing.h"
#include "format/drawing/shapes_json.h"

static const double CURVE_MM = 0.004;

void layout_write_json(const Layout *layout, Text *json)
{
    char *names[MAX_PART_KINDS] = {0};
    for (size_t k = 0; k < layout->kinds.count; k++) {
        json_t *name = json_string(layout->kinds.items[k].name);
        names[k] = json_dumps(name, JSON_ENCODE_ANY);
        json_decref(name);
    }
    text_add(json, "{\"version\": 1, \"parts\": [");
    for (size_t i = 0; i < layout->parts.count; i++) {
        const char *name = names[layout->parts.items[i].kind];
        Points ring = layout_ring(layout, i, CURVE_MM);
        text_printf(json, "%s\n{\"name\": %s, \"outer\": ", i ? "," : "", name ? name : "\"?\"");
        shapes_json_add_ring(&ring, json);
        text_add_char(json, '}');
        ARRAY_FREE(&ring);
    }
    text_add(json, "\n]}\n");
    for (size_t k = 0; k < layout->kinds.count; k++)
        free(names[k]);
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
    static const uint32_t colours[] = {0xC02020, 0x2050C0, 0x108040, 0xB06000, 0x8030A0, 0x008090};
    Drawing drawing = {.title = title};
    drawing_layer(&drawing, (DrawingStyle){.name = "sheet", .rgb = 0x909090});
    drawing_add_patches(&drawing, sheet);
    for (size_t k = 0; k < layout->kinds.count; k++) {
        drawing_layer(&drawing, (DrawingStyle){.name = layout->kinds.items[k].name,
                                               .rgb = colours[k % COUNT_OF(colours)]});
        for (size_t i = 0; i < layout->parts.count; i++)
            if (layout->parts.items[i].kind == k)
                draw_part(&drawing, layout, i);
    }
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}
