/* The preview of a load. */
#include "plan/dye/omission.h"
#include "station/cycle/leave_out.h"
#include "station/cycle/load.h"
#include "station/protocol/scene_build.h"

static void draw_leather(const Load *load, SceneBuilder *builder)
{
    scene_add_table(builder, &load->table);
    for (size_t i = 0; i < load->omissions.count; i++) {
        const Omission *omission = &load->omissions.items[i];
        EdgePlace place = leave_out_place(&load->table.work, omission->at);
        if (omission->kind == OMIT_PATCH && place.patch >= 0)
            builder->labels.items[place.patch].left_out = true;
    }
    Polylines bare = {0};
    omission_lines(&load->table.work, &load->omissions, &bare, NULL);
    scene_add_lines(builder, &bare, SCENE_LEFT_OUT);
    polylines_free(&bare);
    scene_add_lines(builder, &load->skipped, SCENE_SKIPPED);
    scene_add_lines(builder, &load->done, SCENE_DONE);
}

/* The scars are lines too, which every screen draws. */
static void draw_marks(const SheetLoad *sheet, SceneBuilder *builder)
{
    Scene *scene = &builder->scene;
    Polylines rings = {0};
    scene->scar_count = sheet->marks.scars.count;
    scene->scars = NEW(SceneScar, scene->scar_count + 1);
    for (size_t i = 0; i < scene->scar_count; i++) {
        const Scar *scar = &sheet->marks.scars.items[i];
        Points ring = scar_ring(scar);
        ARRAY_PUSH(&ring, ring.items[0]);
        ARRAY_PUSH(&rings, ring);
        scene->scars[i] =
            (SceneScar){scar->from.x, scar->from.y, scar->to.x, scar->to.y, scar->width_mm};
    }
    scene_add_lines(builder, &rings, SCENE_LEFT_OUT);
    polylines_free(&rings);
    scene->has_grain = sheet_load_grain(sheet).known;
    scene->grain_deg = grain_deg(sheet_load_grain(sheet));
}

static void mark(Scene *scene, Vec2 place)
{
    scene->has_mark = isfinite(place.x + place.y);
    scene->mark_x_mm = place.x;
    scene->mark_y_mm = place.y;
}

void load_draw(Load *load)
{
    SceneBuilder builder = {.scene.job_id = load->job_id};
    static const SceneDrawing drawings[] = {[DRAWN_AS_EDGES] = SCENE_AS_EDGES,
                                            [DRAWN_AS_LINES] = SCENE_AS_LINES,
                                            [DRAWN_AS_SURFACE] = SCENE_AS_SURFACE};
    builder.scene.drawing = load->kind ? drawings[load->kind->drawing] : SCENE_AS_LINES;
    if (builder.scene.drawing == SCENE_AS_EDGES && load->preview.pixels)
        builder.scene.photo_id = load->photo_id;
    if (load->planned)
        scene_add_summary(&builder, text_string(&load->summary));
    scene_add_picture(&builder, &load->preview, load->preview_area);
    if (load->seen)
        draw_leather(load, &builder);
    if (load->seen && load_nests(load))
        draw_marks(&load->sheet, &builder);
    if (load->planned)
        scene_add_program(&builder, &load->program, &load->points_before);
    if (!load->planned && load->refusal.has_place)
        mark(&builder.scene, vec2(load->refusal.x_mm, load->refusal.y_mm));
    else if (load->moved)
        mark(&builder.scene, load->moved_at);
    scene_free(&load->scene);
    load->scene = scene_finish(&builder, load->preview.pixels ? load->preview_area
                                                              : scene_table_of(&load->settings));
}
