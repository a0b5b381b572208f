/* See desk.h. */
#include "support/desk.h"

#include "sim/samples.h"
#include "support/unit.h"

#include <curses.h>
#include <locale.h>

static void record(void *context, const StationCommand *command)
{
    Desk *desk = context;
    ARRAY_PUSH(&desk->sent, *command);
}

static void start_curses(void)
{
    static FILE *nowhere;
    if (nowhere)
        return;
    nowhere = fopen("/dev/null", "r+");
    if (!nowhere || !setlocale(LC_CTYPE, "C.UTF-8") || !newterm("xterm-256color", nowhere, nowhere))
        abort();
}

Desk *desk_open(Glyphs glyphs)
{
    start_curses();
    style_start(glyphs != GLYPHS_ASCII, glyphs != GLYPHS_ASCII, glyphs);
    Desk *desk = NEW(Desk, 1);
    settings_defaults(&desk->settings);
    desk->snapshot.machine = (MachineView){.state = STATION_IDLE,
                                           .homed = true,
                                           .x_mm = -10,
                                           .y_mm = -10,
                                           .limits = {-20, -20, 420, 320},
                                           .tank_x_mm = -10,
                                           .tank_y_mm = -10,
                                           .tip_down = true,
                                           .in_tank = true,
                                           .over_tank = true,
                                           .feed_percent = 100};
    desk->snapshot.control = (ControlView){.you = 1, .screens = 1, .holder = 1};
    desk->snapshot.work.next = NEXT_PHOTOGRAPH;
    desk->snapshot.scene.table = (SceneBox){0, 0, 400, 300};
    desk->screen = screen_create(&desk->snapshot, &desk->settings, record, desk);
    return desk;
}

void desk_close(Desk *desk)
{
    screen_free(desk->screen);
    snapshot_free(&desk->snapshot);
    ARRAY_FREE(&desk->sent);
    text_free(&desk->shown);
    free(desk);
}

JobView *desk_add_job(Desk *desk, const char *name, JobState state)
{
    JobViews *jobs = &desk->snapshot.jobs;
    jobs->items = memory_resize(jobs->items, ++jobs->count, sizeof(JobView));
    JobView *job = &jobs->items[jobs->count - 1];
    *job = (JobView){.id = (int64_t)jobs->count,
                     .recipe = "default",
                     .kind = "dye",
                     .state = state,
                     .loads_wanted = 1,
                     .seconds_left = -1};
    string_copy(job->name, sizeof job->name, name);
    return job;
}

static void add_ring(Scene *scene, SceneLine line, const Points *ring)
{
    line.first = scene->point_count;
    line.count = ring->count + 1;
    scene->point_count += line.count;
    scene->points = memory_resize(scene->points, scene->point_count, sizeof(ScenePoint));
    for (size_t i = 0; i < line.count; i++) {
        Vec2 point = ring->items[i < ring->count ? i : 0];
        scene->points[line.first + i] = (ScenePoint){(float)point.x, (float)point.y, 0};
    }
    scene->lines = memory_resize(scene->lines, ++scene->line_count, sizeof line);
    scene->lines[scene->line_count - 1] = line;
}

void desk_plan(Desk *desk, const Patches *patches)
{
    Scene *scene = &desk->snapshot.scene;
    scene->job_id = desk_add_job(desk, "Wallets", JOB_READY)->id;
    scene->drawing = SCENE_AS_EDGES;
    scene->labels = NEW(SceneLabel, patches->count);
    scene->label_count = patches->count;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < patches->count; i++) {
            const Patch *patch = &patches->items[i];
            Vec2 centre = ring_centroid(&patch->outer);
            scene->labels[i] = (SceneLabel){.x_mm = centre.x, .y_mm = centre.y, .patch = (int)i};
            for (size_t ring = 0; ring <= patch->holes.count; ring++) {
                SceneLineKind outline = ring == 0 ? SCENE_OUTLINE : SCENE_HOLE;
                add_ring(scene, (SceneLine){pass ? SCENE_WORK : outline, (int)i, (int)ring, 0, 0},
                         patch_ring(patch, ring));
            }
        }
    }
    desk->snapshot.work = (WorkView){.next = NEXT_START,
                                     .job_id = scene->job_id,
                                     .job_state = JOB_READY,
                                     .plan_id = 7,
                                     .can_leave_out = true,
                                     .coat = 1,
                                     .coats = 1,
                                     .summary = "A summary"};
}

Desk *desk_open_planned(void)
{
    Desk *desk = desk_open(GLYPHS_BRAILLE);
    Patches patches = {0};
    Patch patch = {.outer = sample_placed(sample_rectangle(100, 60, 0), vec2(200, 150), 0)};
    ARRAY_PUSH(&patch.holes, sample_placed(sample_disc(20), vec2(180, 150), 0));
    patch_orient(&patch);
    ARRAY_PUSH(&patches, patch);
    desk_plan(desk, &patches);
    patches_free(&patches);
    return desk;
}

const StationCommand *desk_only_command(Desk *desk, CommandKind kind)
{
    require(desk->sent.count == 1, "%zu commands were sent", desk->sent.count);
    assert_int_equal(desk->sent.items[0].kind, kind);
    desk->sent.count = 0;
    return &desk->sent.items[0];
}

void desk_turn_to(Desk *desk, const View *view)
{
    int panel = 0;
    while (panel < PANELS && panels[panel] != view)
        panel++;
    desk->screen->focus = panel % PANELS;
    screen_show(desk->screen, panel < PANELS ? NULL : view);
}

void desk_wait(Desk *desk, double seconds)
{
    CursorPlace query;
    if (desk->screen->asking.open && !desk->screen->asking.drawn_whole)
        desk_show(desk, 80, 24);
    screen_output_sent(desk->screen, desk->now_s, &query);
    screen_tick(desk->screen, desk->now_s);
    desk->now_s += seconds;
    screen_tick(desk->screen, desk->now_s);
}

void desk_press(Desk *desk, int key)
{
    const double pause_s = 1.2;
    desk_wait(desk, pause_s);
    screen_press(desk->screen,
                 (Press){.key = key, .at_s = desk->now_s, .typed_after_s = desk->now_s});
    if (desk->screen->asking.open)
        desk_wait(desk, pause_s);
}

void desk_type(Desk *desk, const char *letters)
{
    while (*letters)
        desk_press(desk, (int)utf8_next(&letters));
}

const char *desk_show(Desk *desk, int columns, int rows)
{
    resize_term(rows, columns);
    erase();
    screen_draw(desk->screen, (Rect){0, 0, columns, rows});
    text_clear(&desk->shown);
    for (int row = 0; row < rows; row++) {
        wchar_t line[1024] = {0};
        mvinnwstr(row, 0, line, (int)COUNT_OF(line) - 1);
        for (const wchar_t *letter = line; *letter; letter++)
            text_add_utf8(&desk->shown, *letter);
        text_add_char(&desk->shown, '\n');
    }
    return text_string(&desk->shown);
}
