/* Paths through the machine's map and back, on seeded random machines and paths. */
#include "support/unit.h"

#include "base/random.h"
#include "geometry/camera/machine_map.h"

static Vec2 random_point(Random *random, double least, double most)
{
    double x = random_between(random, least, most);
    return vec2(x, random_between(random, least, most));
}

static MachineMap random_map(Random *random, double size_mm)
{
    MachineMap map = {.span_mm = {400, 300}};
    for (int i = 0; i < MAP_TERMS; i++)
        map.error_mm[i] = random_point(random, -size_mm, size_mm);
    return map;
}

/* Each step has a label of its own, by which its pieces are found again. */
static Toolpath random_path(Random *random)
{
    Toolpath path = {.start = {150, 150, 0}, .working = true};
    for (path.edge = 1; path.edge <= 8; path.edge++) {
        Vec2 from = vec3_xy(toolpath_end(&path));
        double radius_mm = pow(10, random_between(random, -2, 2));
        Vec2 centre = vec2_step(from, vec2_heading(random_between(random, 0, 7)), radius_mm);
        int kind = random_below(random, 4);
        double turn_rad = kind == 1 ? 0 : random_between(random, 0.01, 6.2);
        Vec2 to =
            kind == 1 ? from : vec2_add(centre, vec2_rotate(vec2_sub(from, centre), turn_rad));
        if (kind == 0)
            toolpath_line(&path, random_point(random, -60, 460), 25);
        else
            toolpath_arc(&path, to, centre, random_below(random, 2), 25);
        toolpath_action(&path, TOOL_INK_ON);
    }
    return path;
}

static double distance_to_step(const Step *step, Vec3 from, Vec2 point)
{
    if (step_is_arc(step))
        return fabs(vec2_distance(point, step->centre) -
                    vec2_distance(vec3_xy(from), step->centre));
    return vec2_distance(point, segment_nearest(vec3_xy(from), vec3_xy(step->to), point));
}

static void assert_follows(const MachineMap *map, const Toolpath *commanded,
                           const Toolpath *planned)
{
    double lengths_mm[9] = {0};
    size_t actions = 0;
    for (size_t i = 0; i < commanded->steps.count; i++) {
        const Step *piece = &commanded->steps.items[i];
        Vec3 from = toolpath_before(commanded, i);
        actions += piece->kind == STEP_ACTION;
        if (!step_moves(piece))
            continue;
        assert_true(piece->working && piece->feed_mm_s == 25);
        size_t source = 2 * (size_t)(piece->edge - 1);
        Vec2 last = machine_map_reach(map, vec3_xy(from));
        for (int k = 1; k <= 40; k++) {
            Vec2 reached = machine_map_reach(map, vec3_xy(step_point(piece, from, k / 40.0)));
            assert_near(distance_to_step(&planned->steps.items[source],
                                         toolpath_before(planned, source), reached),
                        0, 1.2 * MAP_TOLERANCE_MM);
            lengths_mm[piece->edge] += vec2_distance(last, reached);
            last = reached;
        }
    }
    assert_int_equal(actions, 8);
    for (size_t edge = 1; edge <= 8; edge++) {
        size_t source = 2 * (edge - 1);
        double wanted_mm =
            step_length_mm(&planned->steps.items[source], toolpath_before(planned, source));
        assert_near(lengths_mm[edge], wanted_mm, 0.002 + 0.001 * wanted_mm);
    }
}

TEST(a_commanded_path_takes_the_tip_along_the_planned_one)
{
    Random random = {1};
    for (int i = 0; i < 150; i++) {
        MachineMap map = random_map(&random, i % 2 ? 0.3 : 2);
        Toolpath planned = random_path(&random);
        Toolpath commanded = machine_map_command_path(&map, &planned);
        assert_follows(&map, &commanded, &planned);
        Toolpath reached = machine_map_reach_path(&map, &commanded);
        assert_near(vec3_length(vec3_sub(toolpath_end(&reached), toolpath_end(&planned))), 0, 1e-8);
        toolpath_free(&planned);
        toolpath_free(&commanded);
        toolpath_free(&reached);
    }
}

TEST(the_terms_mean_what_the_stored_format_says)
{
    MachineMap map = {{400, 300}, {{1, 0}, {2, 0}, {0, 3}, {0, 4}, {5, 0}, {0, 6}}};
    Vec2 reached = machine_map_reach(&map, vec2(300, 0)); /* u = 0.5, v = -1 */
    assert_near(reached.x, 300 + 1 + 1 - 2.5, 1e-12);
    assert_near(reached.y, -3 + 1 + 6, 1e-12);
    assert_near(machine_map_reach(&map, vec2(3000, 150)).y, 150 + 4 * 1.5 * 1.5, 1e-12);
    assert_near(machine_map_reach(&(MachineMap){0}, vec2(7, 9)).y, 9, 0);
}

TEST(a_split_move_keeps_its_slope_and_a_plunge_stays_upright)
{
    MachineMap map = {.span_mm = {400, 300}, .error_mm[MAP_UU] = {0, 0.5}};
    Toolpath planned = {.has_z = true};
    toolpath_line_3d(&planned, vec3(400, 0, -4), 10);
    toolpath_line_3d(&planned, vec3(400, 0, -6), 10);
    Toolpath commanded = machine_map_command_path(&map, &planned);
    size_t last = commanded.steps.count - 1;
    assert_true(last > 8 && commanded.has_z);
    for (size_t i = 0; i < last; i++)
        assert_near(commanded.steps.items[i].to.z, -commanded.steps.items[i].to.x / 100, 1e-9);
    Vec3 plunge = vec3_sub(toolpath_end(&commanded), toolpath_before(&commanded, last));
    assert_true(plunge.x == 0 && plunge.y == 0 && plunge.z == -2);
    toolpath_free(&planned);
    toolpath_free(&commanded);
}

TEST(a_flat_arc_that_the_bow_turns_over_does_not_become_a_loop)
{
    MachineMap map = {.span_mm = {400, 300}, .error_mm[MAP_UU] = {0, 1}};
    Toolpath planned = {.start = {150, 100, 0}};
    toolpath_arc(&planned, vec2(250, 100), vec2(200, 1e5), false, 25);
    Toolpath commanded = machine_map_command_path(&map, &planned);
    assert_near(toolpath_bounds(&commanded).min.y, 100 - 1.0 / 16, 0.001);
    assert_near(toolpath_bounds(&commanded).max.y, 100, 0.02);
    toolpath_free(&planned);
    toolpath_free(&commanded);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_commanded_path_takes_the_tip_along_the_planned_one),
        cmocka_unit_test(the_terms_mean_what_the_stored_format_says),
        cmocka_unit_test(a_split_move_keeps_its_slope_and_a_plunge_stays_upright),
        cmocka_unit_test(a_flat_arc_that_the_bow_turns_over_does_not_become_a_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
