/* See doubtful_places.h. */
#include "tui/preview/doubtful_places.h"

#include "base/error.h"
#include "tui/draw/scene_draw.h"
#include "tui/library/rejects_run.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
    int count, wanted;
    DoubtfulPlace *place;
} Listing;

PRINTF_LIKE(4) static void list(Listing *listing, Vec2 at, double size_mm, const char *format, ...)
{
    if (listing->count++ != listing->wanted)
        return;
    *listing->place = (DoubtfulPlace){.x_mm = at.x, .y_mm = at.y, .size_mm = size_mm};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(listing->place->words, sizeof listing->place->words, format, arguments);
    va_end(arguments);
}

/* An unknown patch has no worst place, so all of it is shown. */
static void list_rejects(Listing *listing, const Scene *scene, SceneVerdict verdict)
{
    for (size_t i = 0; i < scene->label_count; i++) {
        const SceneLabel *label = &scene->labels[i];
        if (label->verdict != verdict)
            continue;
        Vec2 at = vec2(label->worst_x_mm, label->worst_y_mm);
        double size_mm = 2 * label->worst_mm;
        if (verdict == SCENE_UNKNOWN_PART && listing->count == listing->wanted) {
            SceneBox box = scene_bounds(scene, label->patch);
            at = vec2((box.min_x_mm + box.max_x_mm) / 2, (box.min_y_mm + box.max_y_mm) / 2);
            size_mm = fmax(box.max_x_mm - box.min_x_mm, box.max_y_mm - box.min_y_mm);
        }
        Text words = {0};
        label_describe(label, &words);
        list(listing, at, size_mm, "%s.", words.data);
        text_free(&words);
    }
}

/* The mark of a refusal for a reject is that reject's own place. */
bool doubtful_places_begin_with_mark(const Scene *scene)
{
    for (size_t i = 0; i < scene->label_count; i++)
        if (label_is_reject(&scene->labels[i]) && !scene->labels[i].left_out)
            return false;
    return scene->has_mark;
}

static void list_doubts(Listing *listing, const Scene *scene)
{
    static const char *const words[] = {
        [SCENE_HIDDEN_EDGE] = "Something hides the edge here. The tip keeps further away.",
        [SCENE_FAINT_EDGE] = "The edge is faint here. Check that the outline follows it.",
        [SCENE_REFLECTION] = "This bright spot is taken for a reflection, and not for a hole."};
    for (size_t i = 0; i < scene->doubt_count; i++) {
        const SceneDoubt *doubt = &scene->doubts[i];
        list(listing, vec2(doubt->x_mm, doubt->y_mm), doubt->length_mm, "%s", words[doubt->kind]);
    }
}

static void list_obstacles(Listing *listing, const Scene *scene)
{
    for (size_t i = 0; i < scene->shape_count; i++) {
        const SceneShape *shape = &scene->shapes[i];
        if ((shape->kind != SCENE_LITTER && shape->kind != SCENE_MAGNET) || shape->count == 0)
            continue;
        Box box = scene_points_box(scene, shape->first, shape->count);
        list(listing, vec2_mix(box.min, box.max, 0.5), vec2_distance(box.min, box.max),
             "%s lies here. The tip keeps away from it.",
             shape->kind == SCENE_MAGNET ? "A spare magnet" : "Something that is not work");
    }
}

static void list_skipped_edges(Listing *listing, const Scene *scene)
{
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if (line->kind != SCENE_SKIPPED || line->count == 0)
            continue;
        Box box = scene_points_box(scene, line->first, line->count);
        list(listing, vec2_mix(box.min, box.max, 0.5), vec2_distance(box.min, box.max), "%s",
             scene->drawing == SCENE_AS_LINES
                 ? "This mark is not traced."
                 : "The tool does not fit here, so this edge is skipped.");
    }
}

int doubtful_places(const Scene *scene, int index, DoubtfulPlace *place)
{
    Listing listing = {.wanted = index, .place = place};
    if (doubtful_places_begin_with_mark(scene))
        list(&listing, vec2(scene->mark_x_mm, scene->mark_y_mm), 0,
             "This is the place that the message names.");
    list_rejects(&listing, scene, SCENE_BAD_PART);
    list_rejects(&listing, scene, SCENE_UNKNOWN_PART);
    list_doubts(&listing, scene);
    list_obstacles(&listing, scene);
    list_skipped_edges(&listing, scene);
    return listing.count;
}
