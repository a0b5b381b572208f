#include "station/library/lesson.h"

#include "station/cycle/leave_out.h"

static bool lies_on(const Table *table, const Points *line, int patch)
{
    return line->count > 0 && leave_out_place(&table->work, line->items[0]).patch == patch;
}

static bool gather_bare(const Cycle *cycle, int patch, Polylines *bare, Error *error)
{
    const Table *table = &cycle->table;
    Omissions marks = {0};
    for (size_t i = 0; i < cycle->omissions.count; i++) {
        const Omission *omission = &cycle->omissions.items[i];
        if (omission->kind != OMIT_PATCH &&
            leave_out_place(&table->work, omission->at).patch == patch)
            ARRAY_PUSH(&marks, *omission);
    }
    bool found = omission_lines(&table->work, &marks, bare, error);
    ARRAY_FREE(&marks);
    for (size_t i = 0; i < table->bare.count; i++)
        if (lies_on(table, &table->bare.items[i], patch))
            ARRAY_PUSH(bare, points_copy(&table->bare.items[i]));
    return found;
}

bool lesson_take(const Cycle *cycle, const StationCommand *command, Lesson *lesson, Error *error)
{
    if (!cycle_state_is(cycle->state, CYCLE_IS_EDITABLE) || !load_replans(cycle->load))
        return FAIL(error, "Photograph a good piece for a dyeing job first.",
                    "there is no photo to teach a part from");
    if (command->id != cycle->load->photo_id || command->patch < 0 ||
        (size_t)command->patch >= cycle->table.work.count)
        return FAIL(error, "Choose the patch again.", "the photo has changed");
    *lesson = (Lesson){.photo_id = command->id,
                       .patch = command->patch,
                       .shape = patch_copy(&cycle->table.work.items[command->patch])};
    return gather_bare(cycle, command->patch, &lesson->bare, error);
}

void lesson_hand_over(const Lesson *lesson, Cycle *cycle)
{
    Table *table = &cycle->load->table;
    if (lesson->photo_id != cycle->load->photo_id)
        return;
    leave_out_restore(&table->work, lesson->patch, &cycle->omissions);
    for (size_t i = 0; i < lesson->bare.count; i++)
        ARRAY_PUSH(&table->bare, points_copy(&lesson->bare.items[i]));
}

void lesson_free(Lesson *lesson)
{
    patch_free(&lesson->shape);
    polylines_free(&lesson->bare);
    *lesson = (Lesson){0};
}
