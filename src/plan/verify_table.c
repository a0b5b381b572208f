/* The path is cut into tracks, on each of which the tool is either down or up. */
#include "plan/verify_table.h"

#include "base/parallel.h"
#include "plan/obstacles.h"

#define CHORD_MM 0.02
/* A line of no width can still cross an obstacle's edge. */
#define LEAST_REACH_MM 1e-6

typedef struct {
    Points line;
    bool down;
    bool hidden; /* the photo does not show the table under all of it */
    Vec2 hidden_at;
} ToolTrack;

typedef ARRAY(ToolTrack) ToolTracks;

static void begin_track(ToolTracks *tracks, Vec3 at, bool down)
{
    if (tracks->count > 0 && ARRAY_LAST(tracks).down == down)
        return;
    ARRAY_PUSH(tracks, (ToolTrack){.down = down});
    ARRAY_PUSH(&ARRAY_LAST(tracks).line, vec3_xy(at));
}

static ToolTracks tracks_of(const Toolpath *path)
{
    /* A lowered tour of many patches is still shared among the cores. */
    enum { MOST_POINTS = 2000 };
    ToolTracks tracks = {0};
    bool lowered = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        if (step->kind == STEP_ACTION &&
            (step->action == TOOL_TIP_UP || step->action == TOOL_TIP_DOWN)) {
            lowered = step->action == TOOL_TIP_DOWN;
            /* The last action puts the tip in its tank, which is no open table. */
            if (i + 1 < path->steps.count)
                begin_track(&tracks, from, lowered);
        }
        if (!step_moves(step))
            continue;
        begin_track(&tracks, from, lowered || step->working);
        if (ARRAY_LAST(&tracks).line.count > MOST_POINTS && !step->working) {
            ARRAY_PUSH(&tracks, (ToolTrack){.down = lowered});
            ARRAY_PUSH(&ARRAY_LAST(&tracks).line, vec3_xy(from));
        }
        step_flatten(step, from, CHORD_MM, &ARRAY_LAST(&tracks).line);
    }
    return tracks;
}

static bool check_obstacles(const ToolTracks *tracks, const Table *table, ToolRoom tool,
                            Error *error)
{
    ObstacleIndex all = obstacle_index(&table->obstacles, -INFINITY);
    ObstacleIndex tall = obstacle_index(&table->obstacles, tool.passes_over_mm);
    double reach_mm = fmax(tool.radius_mm + tool.margin_mm, LEAST_REACH_MM);
    const Obstacle *hit = NULL;
    for (size_t i = 0; !hit && i < tracks->count; i++)
        hit = obstacle_near_line(tracks->items[i].down ? &all : &tall, &tracks->items[i].line,
                                 reach_mm);
    obstacle_index_free(&all);
    obstacle_index_free(&tall);
    return !hit || obstacle_refuse(hit, "the tool", error);
}

typedef struct {
    const Sight *sight;
    double radius_mm;
    ToolTrack *tracks;
} Looking;

static void look_under(void *context, size_t index)
{
    const Looking *looking = context;
    ToolTrack *track = &looking->tracks[index];
    track->hidden =
        track->down && !looking->sight->shows_open(looking->sight, &track->line, looking->radius_mm,
                                                   &track->hidden_at);
}

static bool check_photo(const ToolTracks *tracks, const Sight *sight, ToolRoom tool, Error *error)
{
    /* Within the blur of the work's own edge, a photo can show neither work nor table. */
    double unseen_mm = fmax(sight->resolution_mm - tool.gap_mm, 0);
    Looking looking = {sight, fmax(tool.radius_mm - unseen_mm, 0), tracks->items};
    parallel_for(tracks->count, look_under, &looking);
    for (size_t i = 0; i < tracks->count; i++) {
        Vec2 at = tracks->items[i].hidden_at;
        if (tracks->items[i].hidden)
            return FAIL_AT(error, at.x, at.y,
                           "Look at that place. Take away or wipe off what is there, press the "
                           "leather flat, and photograph again.",
                           "the photo does not show open table at X%.1f Y%.1f, where the tip would "
                           "be down",
                           at.x, at.y);
    }
    return true;
}

bool verify_table(const Toolpath *path, const Table *table, ToolRoom tool, Error *error)
{
    bool looks = table->sight && !isnan(tool.gap_mm);
    if (!looks && table->obstacles.count == 0)
        return true;
    ToolTracks tracks = tracks_of(path);
    bool clear = check_obstacles(&tracks, table, tool, error) &&
                 (!looks || check_photo(&tracks, table->sight, tool, error));
    for (size_t i = 0; i < tracks.count; i++)
        ARRAY_FREE(&tracks.items[i].line);
    ARRAY_FREE(&tracks);
    return clear;
}
