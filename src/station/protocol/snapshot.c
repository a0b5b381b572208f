/* Releasing a snapshot. */
#include "station/protocol/snapshot.h"

#include <jansson.h>
#include <stdlib.h>

bool job_state_is_final(JobState state)
{
    return state == JOB_DONE || state == JOB_FAILED || state == JOB_CANCELLED;
}

void scene_free(Scene *scene)
{
    free(scene->picture);
    free(scene->points);
    free(scene->lines);
    free(scene->labels);
    free(scene->shapes);
    free(scene->doubts);
    free(scene->summary);
    free(scene->scars);
    *scene = (Scene){0};
}

void snapshot_free(Snapshot *snapshot)
{
    free(snapshot->jobs.items);
    free(snapshot->history.items);
    free(snapshot->totals.items);
    free(snapshot->recipes.items);
    free(snapshot->recipe_values.items);
    free(snapshot->settings.items);
    free(snapshot->log.items);
    free(snapshot->console.items);
    json_decref(snapshot->procedure.state);
    scene_free(&snapshot->scene);
    scene_free(&snapshot->draft);
    free(snapshot->detail.picture);
    library_list_free(&snapshot->library);
    *snapshot = (Snapshot){0};
}
