/* The checkerboard finder, on simulated photos whose corners are known. */
#include "support/unit.h"

#include "base/random.h"
#include "sim/table.h"
#include "vision/board/board_coverage.h"

static Error error;

static SimTable small_board(Vec3 turn_deg, double distance_mm)
{
    SimTable table = sim_table_default(720);
    table.board = (Board){9, 6, 20};
    table.board_origin = vec2(-80, -50);
    table.board_thickness_mm = 0;
    Matrix3 turn = rotation_from_vector(vec3_scale(turn_deg, M_PI / 180));
    Lens lens = {600, 600, 352, 245, -0.3, 0.1, 0.001, 0, 0};
    table.camera.model = camera_model_placed(
        720, 480, lens, matrix3_apply(&turn, vec3(0, 0, distance_mm)), turn_deg);
    return table;
}

static bool find(const SimTable *table, const Image *photo, Points *corners)
{
    Tone tone = tone_from_gamma(0);
    return board_find(photo, &tone, &table->board, corners, &error);
}

/* Also proves the numbering. Frees the photo. */
static double corner_rms_px(const SimTable *table, Image photo)
{
    Points corners = {0};
    assert_succeeds(find(table, &photo, &corners), error);
    Points truth = board_corners_mm(&table->board);
    double sum = 0;
    for (size_t i = 0; i < truth.count; i++) {
        Vec2 place = vec2_add(truth.items[i], table->board_origin);
        sum += pow(
            vec2_distance(pixel_from_table(&table->camera.model, place, 0), corners.items[i]), 2);
    }
    double rms_px = sqrt(sum / (double)truth.count);
    ARRAY_FREE(&truth);
    ARRAY_FREE(&corners);
    image_free(&photo);
    return rms_px;
}

static void assert_found(const SimTable *table, double tolerance_px)
{
    assert_near(corner_rms_px(table, sim_table_board_photo(table, 0)), 0, tolerance_px);
}

TEST(any_turn_tilt_and_distance)
{
    Random random = {1};
    for (int i = 0; i < 40; i++) {
        Vec3 turn = {0};
        turn.x = random_between(&random, -45, 45);
        turn.y = random_between(&random, -35, 35);
        turn.z = random_between(&random, -180, 180);
        SimTable table = small_board(turn, random_between(&random, 380, 800));
        assert_found(&table, 0.05);
    }
}

TEST(steeply_tilted)
{
    SimTable table = small_board(vec3(50, 35, 20), 400);
    assert_found(&table, 0.05);
}

TEST(tiny_squares)
{
    SimTable table = small_board(vec3(10, 0, 20), 1600);
    assert_found(&table, 0.1);
}

TEST(dim_and_noisy)
{
    SimTable table = small_board(vec3(20, 10, 5), 400);
    table.camera.exposure = 0.008;
    assert_found(&table, 0.3);
}

TEST(blurred)
{
    SimTable table = small_board(vec3(20, 10, 5), 320);
    table.camera.blur_px = 5;
    assert_found(&table, 0.2);
}

TEST(large_and_soft)
{
    SimTable table = small_board(vec3(0, 0, 0), 320);
    Lens lens = {2000, 2000, 1000, 700, 0, 0, 0, 0, 0};
    table.camera.model = camera_model_placed(2000, 1400, lens, vec3(0, -80, 280), vec3(16, 0, 5));
    table.camera.blur_px = 14;
    table.camera.full_well = 500;
    assert_found(&table, 0.25);
}

TEST(a_picture_style_or_clipped_white_moves_no_corner)
{
    SimTable table = small_board(vec3(20, 10, 5), 400);
    table.camera.contrast = 0.6;
    table.camera.sharpen = 0.8;
    assert_found(&table, 0.05);
    table.camera.exposure = 3;
    assert_found(&table, 0.05);
}

TEST(light_that_falls_off_steeply)
{
    SimTable table = small_board(vec3(0, 0, 3), 300);
    Image photo = sim_table_board_photo(&table, 0);
    for (int i = 0; i < photo.width * photo.height; i++)
        photo.pixels[i] = (uint8_t)(photo.pixels[i] * exp(-0.003 * (i % photo.width)) + 0.5);
    assert_near(corner_rms_px(&table, photo), 0, 0.04);
}

TEST(across_the_edge_of_a_shadow)
{
    SimTable table = small_board(vec3(0, 0, 3), 400);
    Image photo = sim_table_board_photo(&table, 0);
    for (int i = 0; i < photo.width * photo.height; i++)
        photo.pixels[i] =
            (uint8_t)(photo.pixels[i] * (0.75 + 0.25 * tanh((i % photo.width - 352) / 10.0)));
    assert_near(corner_rms_px(&table, photo), 0, 0.1);
}

static void fill(const Image *photo, int left, int top, int side, int grey)
{
    for (int y = top; y < top + side; y++)
        memset(image_row(photo, y) + left, grey, (size_t)side);
}

TEST(among_clutter_and_another_checkered_thing)
{
    SimTable table = small_board(vec3(10, 10, 10), 520);
    Image photo = sim_table_board_photo(&table, 0);
    Random random = {3};
    for (int y = 0; y < 480; y += 12) {
        for (int x = 0; x < 180; x += 12) {
            fill(&photo, x, y, 12, (x + y) % 24 ? 250 : 0);
            fill(&photo, 708 - x, y, 12, random_below(&random, 256));
        }
    }
    assert_near(corner_rms_px(&table, photo), 0, 0.05);
}

static void assert_not_found(const SimTable *table, Image photo, const char *cause)
{
    Points corners = {0};
    assert_false(find(table, &photo, &corners));
    assert_contains(error.cause, cause);
    image_free(&photo);
}

TEST(a_failure_says_what_was_seen)
{
    SimTable table = small_board(vec3(0, 0, 0), 400);
    SimTable expected = table;
    expected.board = (Board){10, 7, 20};
    assert_not_found(&expected, sim_table_board_photo(&table, 0), "shows 9x6 corners, not 10x7");
    expected.board = (Board){8, 6, 20};
    assert_not_found(&expected, sim_table_board_photo(&table, 0), "shows 9x6 corners, not 8x6");
    for (int side = 12; side <= 24; side += 4) {
        Image photo = sim_table_board_photo(&table, 0);
        fill(&photo, 355 - side / 2, 232 - side / 2, side, 150);
        assert_not_found(&table, photo, "hidden");
    }
    table.board_origin.x += 230;
    assert_not_found(&table, sim_table_board_photo(&table, 0), "corners");
}

TEST(a_blot_on_a_corner_is_refused_unless_harmless)
{
    SimTable table = small_board(vec3(0, 0, 0), 400);
    Vec2 truth = pixel_from_table(&table.camera.model, vec2(0, 10), 0);
    Random random = {5};
    for (int i = 0; i < 40; i++) {
        Image photo = sim_table_board_photo(&table, 0);
        int side = 4 + random_below(&random, 20);
        int left = (int)truth.x - random_below(&random, side);
        int top = (int)truth.y - random_below(&random, side);
        fill(&photo, left, top, side, random_below(&random, 256));
        Points corners = {0};
        if (find(&table, &photo, &corners))
            assert_near(vec2_distance(corners.items[3 * 9 + 4], truth), 0, 0.5);
        ARRAY_FREE(&corners);
        image_free(&photo);
    }
}

TEST(noise_and_slivers_hold_no_board)
{
    SimTable table = small_board(vec3(0, 0, 0), 400);
    static const int SIZES[][2] = {{1, 1}, {3, 500}, {500, 2}, {11, 11}, {400, 300}};
    Random random = {4};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Image photo;
        assert_succeeds(image_create(&photo, SIZES[i][0], SIZES[i][1], &error), error);
        for (int k = 0; k < photo.width * photo.height; k++)
            photo.pixels[k] = (uint8_t)random_bits(&random);
        assert_not_found(&table, photo, "no checkerboard");
    }
}

TEST(a_board_with_equal_sides_is_numbered_from_the_lower_left)
{
    for (int turn_deg = -30; turn_deg <= 30; turn_deg += 20) {
        SimTable table = small_board(vec3(5, 5, turn_deg), 450);
        table.board.columns = 6;
        assert_found(&table, 0.05);
    }
}

TEST(coverage_counts_views_and_their_tilt)
{
    BoardPhotos photos = {0};
    SimTable table = {0};
    for (int tilt_deg = 0; tilt_deg <= 30; tilt_deg += 30) {
        table = small_board(vec3(tilt_deg * 0.6, tilt_deg * 0.8, 0), 600);
        Image image = sim_table_board_photo(&table, 0);
        BoardPhoto photo = {.width_px = 720, .height_px = 480};
        assert_succeeds(find(&table, &image, &photo.corners), error);
        assert_near(board_tilt_deg(&table.board, &photo.corners), tilt_deg, 5);
        ARRAY_PUSH(&photos, photo);
        image_free(&image);
    }
    BoardCoverage coverage = board_coverage(&table.board, &photos);
    assert_int_equal(coverage.tilted, 1);
    assert_int_equal(coverage.views[3][4], 2);
    assert_int_equal(coverage.views[0][0], 0);
    assert_near(coverage.share, 6.0 / 54, 1e-9);
    board_photos_free(&photos);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_turn_tilt_and_distance),
        cmocka_unit_test(steeply_tilted),
        cmocka_unit_test(tiny_squares),
        cmocka_unit_test(dim_and_noisy),
        cmocka_unit_test(blurred),
        cmocka_unit_test(a_blot_on_a_corner_is_refused_unless_harmless),
        cmocka_unit_test(across_the_edge_of_a_shadow),
        cmocka_unit_test(large_and_soft),
        cmocka_unit_test(a_picture_style_or_clipped_white_moves_no_corner),
        cmocka_unit_test(light_that_falls_off_steeply),
        cmocka_unit_test(among_clutter_and_another_checkered_thing),
        cmocka_unit_test(a_failure_says_what_was_seen),
        cmocka_unit_test(noise_and_slivers_hold_no_board),
        cmocka_unit_test(a_board_with_equal_sides_is_numbered_from_the_lower_left),
        cmocka_unit_test(coverage_counts_views_and_their_tilt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
