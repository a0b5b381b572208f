#include "job/library/patch_labels.h"

#include <stdio.h>

/* The middle of a frame is not on it, and may belong to the patch that lies inside. */
static Vec2 label_place(const Patch *patch, double height_mm)
{
    const Points *outer = &patch->outer;
    Vec2 at = ring_centroid(outer);
    for (size_t k = 0; k < outer->count && !patch_contains(patch, at); k += 1 + outer->count / 16) {
        Vec2 from = outer->items[k], to = outer->items[(k + 1) % outer->count];
        at =
            vec2_step(vec2_mix(from, to, 0.5), vec2_left(vec2_unit(vec2_sub(to, from))), height_mm);
    }
    return at;
}

void draw_patch_labels(Drawing *drawing, const Table *table, bool named)
{
    drawing_layer(drawing, (DrawingStyle){"numbers", 0x000000, 0, false});
    for (size_t i = 0; i < table->work.count; i++) {
        const Patch *patch = &table->work.items[i];
        const char *part = named && i < table->pieces.count ? table->pieces.items[i].part : "";
        double height_mm = clamp(sqrt(fabs(ring_area(&patch->outer))) / 4, 2, *part ? 4 : 8);
        char words[PIECE_NAME_SIZE + 24];
        snprintf(words, sizeof words, "%zu%s%s", i + 1, *part ? " " : "", part);
        drawing_add_label(drawing, label_place(patch, height_mm), height_mm, words);
    }
}
