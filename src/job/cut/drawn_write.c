/* A layout of drawn parts as a file. */
#include <string.h>

#include "format/drawing/drawing.h"
#include "format/drawing/layout_write.h"
#include "format/drawing/shapes_json.h"
#include "job/cut/cut_detail.h"

static void write_json(const DrawnLayout *layout, Text *json)
{
    text_add(json, "{\"version\": 1, \"parts\": [");
    for (size_t i = 0; i < layout->nested.places.count; i++) {
        Patch part = drawn_layout_patch(layout, i);
        double turn_deg = layout->nested.places.items[i].turn_rad * 180 / M_PI;
        text_add(json, i ? ",\n{\"name\": " : "\n{\"name\": ");
        layout_add_json_name(drawn_kind_of(layout, i)->name, json);
        text_add(json, ", \"turn_deg\": ");
        text_add_number(json, turn_deg - 360 * floor(turn_deg / 360 + 1e-9), 4);
        text_add(json, ", ");
        shapes_json_add_patch(&part, json);
        text_add_char(json, '}');
        patch_free(&part);
    }
    text_add(json, "\n]}\n");
}

static void draw_kind(const DrawnLayout *layout, size_t kind, Drawing *drawing)
{
    double radius_mm = layout->kinds.items[kind].disc_radius_mm;
    for (size_t i = 0; i < layout->nested.places.count; i++) {
        const NestPlace *place = &layout->nested.places.items[i];
        if ((size_t)place->shape != kind)
            continue;
        Patch part = drawn_layout_patch(layout, i);
        Patches one = {&part, 1, 1};
        if (radius_mm > 0)
            drawing_add_circle(drawing, place->shift_mm, radius_mm);
        else
            drawing_add_patches(drawing, &one);
        patch_free(&part);
    }
}

/* A picture is only looked at, so its parts are filled: holes and waste then stand out. Each layer
 * takes a pass over the picture, so the kinds of one colour share one. */
static void fill_parts(const DrawnLayout *layout, Drawing *drawing)
{
    for (size_t colour = 0; colour < LAYOUT_COLOURS; colour++) {
        uint32_t pale = (layout_colour(colour) >> 1 & 0x7F7F7F) + 0x808080;
        drawing_layer(drawing, (DrawingStyle){.rgb = pale, .filled = true});
        for (size_t k = colour; k < layout->kinds.count; k += LAYOUT_COLOURS)
            draw_kind(layout, k, drawing);
    }
    drawing_layer(drawing, (DrawingStyle){.rgb = 0x202020});
    for (size_t k = 0; k < layout->kinds.count; k++)
        draw_kind(layout, k, drawing);
}

bool cut_write_drawn(const CutDetail *detail, const char *title, const char *format, Bytes *file,
                     Error *error)
{
    const DrawnLayout *layout = &detail->drawn;
    if (!strcmp(format, "json")) {
        write_json(layout, file);
        return true;
    }
    bool is_picture = !strcmp(format, "png");
    Drawing drawing = {.title = title};
    drawing_layer(&drawing, (DrawingStyle){.name = "sheet",
                                           .rgb = is_picture ? 0xD8D8D8 : 0x909090,
                                           .filled = is_picture});
    drawing_add_patches(&drawing, &detail->sound);
    if (is_picture)
        fill_parts(layout, &drawing);
    for (size_t k = 0; !is_picture && k < layout->kinds.count; k++) {
        drawing_layer(&drawing,
                      (DrawingStyle){.name = layout->kinds.items[k].name, .rgb = layout_colour(k)});
        draw_kind(layout, k, &drawing);
    }
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}
