#include "job/library/inspection_write.h"

#include <jansson.h>
#include <string.h>

#include "format/drawing/drawing.h"
#include "geometry/region.h"
#include "job/library/patch_labels.h"

#define WORST_RING_MM 5.0

static const char *flaw_name(const Recognition *found)
{
    static const char *const names[] = {[FLAW_NICK] = "nick",
                                        [FLAW_EXCESS] = "excess",
                                        [FLAW_MISSING_HOLE] = "missing_hole",
                                        [FLAW_EXTRA_HOLE] = "extra_hole",
                                        [FLAW_SIZE] = "size"};
    if (found->verdict == PIECE_UNKNOWN)
        return found->alike[0] ? "two_parts" : "no_part";
    return names[found->deviation.kind];
}

/* Of the leather: holes are taken out. */
static Vec2 centroid_of(const Patch *patch)
{
    Vec2 moment = {0, 0};
    for (size_t i = 0; i <= patch->holes.count; i++)
        moment =
            vec2_step(moment, ring_centroid(patch_ring(patch, i)), ring_area(patch_ring(patch, i)));
    return vec2_scale(moment, 1 / patch_area(patch));
}

static json_t *json_mm(double length_mm)
{
    return json_real(round(length_mm * 1000) / 1000);
}

static json_t *json_place(Vec2 place)
{
    return json_pack("[oo]", json_mm(place.x), json_mm(place.y));
}

static void write_json(const Inspection *inspection, const Table *table, Text *text)
{
    text_add(text, "{\"version\": 1, \"patches\": [");
    for (size_t i = 0; i < table->pieces.count; i++) {
        const Piece *piece = &table->pieces.items[i];
        const Recognition *found = &inspection->found.items[i];
        bool named = found->part != NULL;
        json_t *row =
            json_pack("{s:s?, s:s, s:o, s:o?, s:o?, s:o?, s:s?, s:s}", "part",
                      named ? piece->part : NULL, "verdict", piece_verdict_name(piece->verdict),
                      "centre", json_place(centroid_of(&table->work.items[i])), "mirrored",
                      named ? json_boolean(overlay_face_down(&found->overlay)) : NULL, "worst_mm",
                      named ? json_mm(piece->worst_mm) : NULL, "worst_at",
                      named ? json_place(piece->worst_at) : NULL, "flaw", flaw_name(found),
                      "finding", piece->finding);
        char *line = json_dumps(row, JSON_REAL_PRECISION(10));
        text_printf(text, "%s\n%s", i ? "," : "", line ? line : "null");
        free(line);
        json_decref(row);
    }
    text_add(text, "\n]}\n");
}

static void write_csv(const Inspection *inspection, const Table *table, Text *text)
{
    text_add(text, "patch,part,verdict,x,y,mirrored,worst_mm,worst_x,worst_y,flaw,finding\n");
    for (size_t i = 0; i < table->pieces.count; i++) {
        const Piece *piece = &table->pieces.items[i];
        const Recognition *found = &inspection->found.items[i];
        Vec2 centre = centroid_of(&table->work.items[i]);
        text_printf(text, "%zu,", i + 1);
        text_add_csv_field(text, piece->part);
        text_printf(text, ",%s,%.3f,%.3f,", piece_verdict_name(piece->verdict), centre.x, centre.y);
        if (found->part)
            text_printf(text, "%s,%.3f,%.3f,%.3f,",
                        overlay_face_down(&found->overlay) ? "yes" : "no", piece->worst_mm,
                        piece->worst_at.x, piece->worst_at.y);
        else
            text_add(text, ",,,,");
        text_printf(text, "%s,", flaw_name(found) ? flaw_name(found) : "");
        text_add_csv_field(text, piece->finding);
        text_add_char(text, '\n');
    }
}

static void draw_flaws(const Inspection *inspection, Drawing *drawing)
{
    drawing_layer(drawing, (DrawingStyle){"flaws", 0xA00000, 0.3, false});
    for (size_t i = 0; i < inspection->found.count; i++) {
        const Recognition *found = &inspection->found.items[i];
        if (found->verdict != PIECE_BAD)
            continue;
        Patch expected = recognition_drawing(found);
        Patches one = patches_of_one(&expected);
        drawing_add_patches(drawing, &one);
        patch_free(&expected);
        const Deviation *worst = &found->deviation;
        drawing_add_circle(drawing, worst->worst_at,
                           WORST_RING_MM + (worst->hole_astray ? worst->worst_mm / 2 : 0));
    }
}

static bool write_picture(const Inspection *inspection, const Table *table, const char *title,
                          const char *format, Bytes *file, Error *error)
{
    static const uint32_t colours[] = {
        [PIECE_UNKNOWN] = 0xC8C8C8, [PIECE_GOOD] = 0xA8DCA8, [PIECE_BAD] = 0xF8B0A0};
    Drawing drawing = {.title = title};
    for (PieceVerdict verdict = 0; verdict < COUNT_OF(colours); verdict++) {
        drawing_layer(&drawing,
                      (DrawingStyle){piece_verdict_name(verdict), colours[verdict], 0, true});
        for (size_t i = 0; i < table->pieces.count; i++) {
            Patches one = patches_of_one(&table->work.items[i]);
            if (table->pieces.items[i].verdict == verdict)
                drawing_add_patches(&drawing, &one);
        }
    }
    drawing_layer(&drawing, (DrawingStyle){"bare", 0x303030, 0.8, false});
    for (size_t i = 0; i < table->bare.count; i++)
        drawing_add_line(&drawing, &table->bare.items[i], false);
    draw_flaws(inspection, &drawing);
    draw_patch_labels(&drawing, table, strcmp(format, "png") != 0);
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}

bool inspection_write(const Inspection *inspection, const Table *table, const char *title,
                      const char *format, Bytes *file, Error *error)
{
    text_clear(file);
    if (!strcmp(format, "json"))
        write_json(inspection, table, file);
    else if (!strcmp(format, "csv"))
        write_csv(inspection, table, file);
    else
        return write_picture(inspection, table, title, format, file, error);
    return true;
}
