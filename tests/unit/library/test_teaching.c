/* Teaching, renaming and retiring parts at a station that has a load in hand. */
#include "support/unit.h"

#include "support/workshop.h"

enum { PLATE, DISC };

static const Vec2 DISC_CENTRE = {250, 80};
static const double DISC_RADIUS_MM = 30;

static const SceneLabel *label_of(const Workshop *shop, int shape)
{
    const SceneLabel *labels = shop->view->scene.labels;
    assert_int_equal(shop->view->scene.label_count, 2);
    return &labels[(labels[0].x_mm > 200) != (shape == DISC)];
}

static void await_news(Workshop *shop, const char *words)
{
    AWAIT(shop, strstr(shop->view->notice.text.cause, words));
    workshop_settle(shop);
}

static void follow_change(Workshop *shop, const char *news)
{
    workshop_hand_photo(shop, workshop_photo(0));
    await_news(shop, news);
}

static const char *ask_to_teach(Workshop *shop, int shape, const char *name, int replacing)
{
    StationCommand command = {.kind = COMMAND_TEACH_PART,
                              .id = shop->view->scene.photo_id,
                              .patch = label_of(shop, shape)->patch,
                              .number = replacing};
    string_copy(command.name, sizeof command.name, name);
    return workshop_ask(shop, command);
}

static void teach(Workshop *shop, int shape, const char *name)
{
    assert_string_equal(ask_to_teach(shop, shape, name, 0), "");
    follow_change(shop, name);
}

static Vec2 on_disc(double angle)
{
    return vec2_step(DISC_CENTRE, vec2_heading(angle), DISC_RADIUS_MM);
}

/* One radian of it, which is 30 mm. */
static void mark_disc(Workshop *shop, double angle)
{
    Vec2 from = on_disc(angle), to = on_disc(angle + 1);
    DO(shop, COMMAND_LEAVE_OUT_STRETCH, .patch = label_of(shop, DISC)->patch, .x = from.x,
       .y = from.y, .to_x = to.x, .to_y = to.y);
    workshop_settle(shop);
}

TEST(the_first_part_founds_a_library_and_a_round_piece_keeps_the_marked_stretch)
{
    Workshop *shop = workshop_open("");
    const Snapshot *view = shop->view;
    workshop_plan(shop, 0);
    mark_disc(shop, 2);
    ask_to_teach(shop, DISC, "Coaster \xc3\xa9", 0);
    /* In the same photo, the edge's own noise would show which way round it lies. */
    const double nudge_mm = 2.1;
    workshop_hand_photo(shop, workshop_photo(nudge_mm));
    await_news(shop, "is saved");
    assert_contains(view->notice.text.cause, "1 patch on the table is not in the library");
    assert_string_equal(label_of(shop, DISC)->part, "Coaster \xc3\xa9");
    assert_int_equal(label_of(shop, PLATE)->verdict, SCENE_UNKNOWN_PART);
    assert_int_equal(view->work.plan_id, 0);

    assert_near(workshop_scene_mm(shop, SCENE_LEFT_OUT), 0, 0);
    assert_int_equal(view->scene.shape_count, 1);
    const SceneShape *bare = view->scene.shapes;
    ScenePoint one = view->scene.points[bare->first];
    ScenePoint other = view->scene.points[bare->first + bare->count - 1];
    Vec2 middle = vec2_mix(vec2(one.x, one.y), vec2(other.x, other.y), 0.5);
    middle.x -= nudge_mm;
    assert_near(vec2_distance(middle, vec2_mix(on_disc(2), on_disc(3), 0.5)), 0, 1);

    workshop_restart(shop);
    view = shop->view;
    DO(shop, COMMAND_LIST_PARTS);
    AWAIT(shop, view->library.listed);
    assert_int_equal(view->library.row_count, 1);
    assert_near(view->library.rows[0].bare_mm, 30, 0.5);
    assert_near(view->library.rows[0].width_mm, 60, 0.3);
    workshop_close(shop);
}

TEST(a_reject_that_was_left_out_is_taught_with_its_edges_dyed)
{
    Workshop *shop = workshop_open("");
    const Snapshot *view = shop->view;
    workshop_plan(shop, 0);
    double whole_mm = workshop_scene_mm(shop, SCENE_WORK);
    teach(shop, DISC, "coaster");
    DO(shop, COMMAND_LEAVE_OUT_REJECTS);
    workshop_settle(shop);
    assert_true(view->work.plan_id && label_of(shop, PLATE)->left_out);
    teach(shop, PLATE, "plate");
    assert_near(workshop_scene_mm(shop, SCENE_WORK), whole_mm, 1);

    DO(shop, COMMAND_RENAME_PART, .name = "plate", .text = "lid");
    follow_change(shop, "now named");
    assert_string_equal(label_of(shop, PLATE)->part, "lid");
    workshop_close(shop);
}

TEST(a_change_that_fails_keeps_the_marks_and_a_retired_part_leaves_none)
{
    Workshop *shop = workshop_open("");
    const Snapshot *view = shop->view;
    assert_contains(ASK(shop, COMMAND_TEACH_PART, .name = "early"), "no photo");
    workshop_plan(shop, 0);
    assert_contains(ASK(shop, COMMAND_TEACH_PART, .id = 99, .name = "stale"), "has changed");
    assert_contains(
        ASK(shop, COMMAND_TEACH_PART, .id = view->scene.photo_id, .patch = 2, .name = "third"),
        "has changed");
    assert_contains(ask_to_teach(shop, DISC, "a/b", 0), "cannot have /");
    teach(shop, DISC, "coaster");

    mark_disc(shop, 4);
    ask_to_teach(shop, DISC, "twin", 0);
    await_news(shop, "already has this shape");
    assert_near(workshop_scene_mm(shop, SCENE_LEFT_OUT), 30, 0.5);
    assert_string_equal(ask_to_teach(shop, DISC, "coaster", 1), "");
    follow_change(shop, "is saved");
    assert_int_equal(view->scene.shape_count, 1);

    DO(shop, COMMAND_RETIRE_PART, .name = "coaster");
    follow_change(shop, "is retired");
    assert_int_equal(label_of(shop, DISC)->verdict, SCENE_UNKNOWN_PART);
    assert_int_equal(view->scene.shape_count, 0);
    workshop_close(shop);
}

TEST(no_part_changes_between_two_coats)
{
    Workshop *shop = workshop_dry_first_coat("");
    assert_contains(ASK(shop, COMMAND_RETIRE_PART, .name = "coaster"), "a job is drying");
    assert_contains(ask_to_teach(shop, DISC, "coaster", 0), "no photo");
    DO(shop, COMMAND_LIST_PARTS);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_first_part_founds_a_library_and_a_round_piece_keeps_the_marked_stretch),
        cmocka_unit_test(a_reject_that_was_left_out_is_taught_with_its_edges_dyed),
        cmocka_unit_test(a_change_that_fails_keeps_the_marks_and_a_retired_part_leaves_none),
        cmocka_unit_test(no_part_changes_between_two_coats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
