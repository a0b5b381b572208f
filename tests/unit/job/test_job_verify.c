/* No kind of job gets a program past job_plan() when its planner goes wrong. */
#include "support/unit.h"

#include "job/job.h"
#include "plan/verify.h"
#include "support/dye_cases.h"

static Settings settings;
static Error error;
static const JobKind *honest;
static void (*spoil)(JobPlan *plan);

static bool plan_badly(const JobRequest *request, JobPlan *plan, Error *failure)
{
    bool planned = honest->plan(request, plan, failure);
    if (planned && spoil)
        spoil(plan);
    return planned;
}

static bool gives_program(const char *name, JobRequest request, void (*fault)(JobPlan *plan))
{
    honest = job_kind_find(name);
    spoil = fault;
    JobKind kind = *honest;
    kind.plan = plan_badly;
    request.settings = &settings;
    request.name = "test";
    JobPlan plan = {0};
    Bytes program = {0};
    bool planned = job_plan(&kind, &request, &plan, &error);
    assert_int_equal(job_write(&kind, &request, &plan, "nc", &program, NULL), planned);
    assert_int_equal(program.size > 0, planned);
    text_free(&program);
    job_plan_free(&plan);
    return planned;
}

static void push_work_aside(JobPlan *plan)
{
    for (size_t i = 0; i < plan->path.steps.count; i++) {
        Step *step = &plan->path.steps.items[i];
        if (i == 0 || !step->edge)
            continue;
        step->to = vec3_add(step->to, vec3(0, 0, plan->path.has_z ? -0.3 : 0));
        if (step->kind == STEP_LINE && step->working && !step_is_arc(step + 1))
            step->to.x += 0.3;
    }
}

static void grow_leather(JobPlan *plan)
{
    Points *outer = &plan->table.work.items[0].outer;
    for (size_t i = 0; i < outer->count; i++)
        outer->items[i].x += 0.15;
}

static void forget_a_patch(JobPlan *plan)
{
    lay_patch(&plan->table.work, box_ring(300, 200, 304, 204));
}

static void forget_skipped_hole(JobPlan *plan)
{
    punch_last(&plan->table.work, box_ring(55, 90, 57, 92));
}

static void drop_an_obstacle(JobPlan *plan)
{
    Vec2 at = vec3_xy(plan->path.steps.items[plan->path.steps.count / 2].to);
    for (size_t i = 0; i < plan->path.steps.count; i++)
        if (plan->path.steps.items[i].working)
            at = vec3_xy(plan->path.steps.items[i].to);
    ARRAY_PUSH(&plan->table.obstacles,
               (Obstacle){OBSTACLE_MAGNET, box_ring(at.x - 1, at.y - 1, at.x + 1, at.y + 1), 0});
}

static void leave_the_limits(JobPlan *plan)
{
    plan->path.working = false;
    toolpath_rapid(&plan->path, vec2(5000, 0));
}

TEST(a_wrong_dyeing_plan_is_refused)
{
    settings_defaults(&settings);
    Table table = {0};
    lay_patch(&table.work, box_ring(50, 50, 100, 100));
    JobRequest request = {.table = &table};
    assert_succeeds(gives_program("dye", request, NULL), error);
    const struct {
        void (*fault)(JobPlan *plan);
        const char *words;
    } cases[] = {{grow_leather, "too close"},
                 {forget_a_patch, "neither dyed nor reported"},
                 {forget_skipped_hole, "neither dyed nor reported"},
                 {drop_an_obstacle, "spare magnet"},
                 {leave_the_limits, "travel limits"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(gives_program("dye", request, cases[i].fault));
        assert_contains(error.cause, cases[i].words);
    }
    table_free(&table);
}

static bool never_open(const Sight *sight, const Points *track, double radius_mm, Vec2 *hidden_at)
{
    (void)sight;
    assert_near(radius_mm, 1.9, 1e-9);
    *hidden_at = track->items[0];
    return false;
}

TEST(a_tip_is_not_lowered_where_the_photo_hides_the_table)
{
    settings_defaults(&settings);
    Sight sight = {.shows_open = never_open, .resolution_mm = 0.3};
    Table table = {.sight = &sight};
    lay_patch(&table.work, box_ring(50, 50, 100, 100));
    assert_false(gives_program("dye", (JobRequest){.table = &table}, NULL));
    assert_contains(error.cause, "does not show open table");
    assert_true(error.has_place &&
                ring_distance(&table.work.items[0].outer, vec2(error.x_mm, error.y_mm)) < 5);
    patches_free(&table.work);
}

TEST(a_wrong_plan_of_any_other_kind_is_refused)
{
    const char *kinds[][2] = {
        {"trace", "[camera]\nmm_per_pixel = 0.12\n"},
        {"cut", "[camera]\nmm_per_pixel = 0.12\n[part.a]\nshape = square\nside_mm = 20\n"},
        {"relief", "[relief]\nwidth_mm = 12\ndepth_mm = 2\n"}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const JobKind *kind = job_kind_find(kinds[i][0]);
        settings_defaults(&settings);
        settings.station.simulated_photo_px = 1200;
        assert_succeeds(settings_read_text(&settings, kinds[i][1], "test", NULL, &error), error);
        Bytes photo = {0};
        assert_succeeds(kind->sample(&settings, 1, &photo, &error), error);
        JobRequest request = {.photo = &photo};
        assert_succeeds(gives_program(kind->name, request, NULL), error);
        assert_false(gives_program(kind->name, request, push_work_aside));
        assert_contains(error.remedy, "fault in panto");
        assert_false(gives_program(kind->name, request, drop_an_obstacle));
        assert_contains(error.cause, "spare magnet");
        text_free(&photo);
    }
}

static void stay_down(JobPlan *plan)
{
    for (size_t i = 4; i < plan->path.steps.count; i++)
        if (plan->path.steps.items[i].action == TOOL_TIP_UP)
            plan->path.steps.items[i].action = TOOL_TIP_DOWN;
}

TEST(marks_are_not_dragged)
{
    settings_defaults(&settings);
    assert_succeeds(gives_program("marks", (JobRequest){0}, NULL), error);
    assert_false(gives_program("marks", (JobRequest){0}, stay_down));
    assert_contains(error.cause, "drags");
}

TEST(a_corrected_program_must_follow_its_plan)
{
    Toolpath planned = {0}, split = {0};
    toolpath_line(&planned, vec2(10, 0), 5);
    toolpath_action(&planned, TOOL_TIP_DOWN);
    toolpath_arc(&planned, vec2(20, 0), vec2(15, 0), true, 5);
    toolpath_line(&split, vec2(4, 0.001), 5);
    toolpath_line(&split, vec2(10, 0), 5);
    toolpath_action(&split, TOOL_TIP_DOWN);
    toolpath_arc(&split, vec2(15, 5), vec2(15, 0), true, 5);
    toolpath_arc(&split, vec2(20, 0), vec2(15, 0), true, 5);
    assert_succeeds(verify_follows(&split, &planned, &error), error);
    for (size_t i = 0; i < split.steps.count; i++) {
        Step *step = &split.steps.items[i], kept = *step;
        step->to.y += 0.02;
        step->action = TOOL_TIP_UP;
        require(!verify_follows(&split, &planned, &error), "step %zu passed", i);
        *step = kept;
    }
    split.steps.count--;
    assert_false(verify_follows(&split, &planned, &error));
    toolpath_free(&planned);
    toolpath_free(&split);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_dyeing_plan_is_refused),
        cmocka_unit_test(a_tip_is_not_lowered_where_the_photo_hides_the_table),
        cmocka_unit_test(a_wrong_plan_of_any_other_kind_is_refused),
        cmocka_unit_test(marks_are_not_dragged),
        cmocka_unit_test(a_corrected_program_must_follow_its_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
