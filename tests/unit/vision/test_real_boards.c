/* The faults of real boards and lenses: stray rows at the board's edge, a print out of square, and
 * a wide field. */
#include "support/unit.h"

#include "sim/samples.h"
#include "support/calibration_truth.h"
#include "vision/calibration/calibration.h"

enum { VIEWS = 8, WIDTH_PX = 720, HEIGHT_PX = 480 };
static const Board BOARD = {9, 6, 20};
static const Lens WIDE = {
    .fx = 330, .fy = 330, .cx = 356, .cy = 243, .k1 = -0.24, .k2 = 0.07, .k3 = -0.009};
static const Lens NARROW = {.fx = 1500, .fy = 1500, .cx = 356, .cy = 243, .k1 = -0.1};
static Error error;
static Calibration calibration;
static Settings settings;

/* The squares are `stretch` longer along Y. The paper ends `margin_mm` outside them, on dark
 * ground. */
static Image photograph(const CameraModel *model, double stretch, double margin_mm)
{
    Vec2 square = {BOARD.square_mm, BOARD.square_mm * (1 + stretch)};
    SimCanvas canvas = sim_canvas_create(model, 0.04);
    Points outline = sample_rectangle((BOARD.columns + 1) * square.x + 2 * margin_mm,
                                      (BOARD.rows + 1) * square.y + 2 * margin_mm, 0);
    sim_canvas_paint(&canvas, model, &(Patches){&(Patch){.outer = outline}, 1, 1},
                     (Slab){.glow = 0.7});
    ARRAY_FREE(&outline);
    Patches squares = {0};
    for (int row = 0; row <= BOARD.rows; row++) {
        for (int column = row % 2; column <= BOARD.columns; column += 2) {
            Vec2 middle = {(column - BOARD.columns / 2.0) * square.x,
                           (row - BOARD.rows / 2.0) * square.y};
            ARRAY_PUSH(&squares, (Patch){.outer = sample_placed(
                                             sample_rectangle(square.x, square.y, 0), middle, 0)});
        }
    }
    sim_canvas_paint(&canvas, model, &squares, (Slab){.glow = 0.035});
    patches_free(&squares);
    SimCamera camera = sim_camera(*model);
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}

/* `spin_deg` turns the board further in each view. */
static bool calibrate_from_views(Lens lens, double distance_mm, double stretch, double spin_deg)
{
    settings_defaults(&settings);
    assert_true(settings_set(&settings, "board.corners", "9x6", &error));
    settings.board.square_mm = BOARD.square_mm;
    BoardPhotos photos = {0};
    for (int i = 0; i < VIEWS; i++) {
        Vec2 way = vec2_scale(vec2_heading(2 * M_PI * i / (VIEWS - 1)), i > 0);
        Vec3 turn_deg = {25 * way.y, 25 * way.x, spin_deg * i};
        Matrix3 turn = rotation_from_vector(vec3_scale(turn_deg, M_PI / 180));
        Vec2 aside = vec2_scale(vec2(way.x, 0.4 * way.y), lens.k3 != 0 ? -50 : 10);
        CameraModel model = camera_model_placed(
            WIDTH_PX, HEIGHT_PX, lens, matrix3_apply(&turn, vec3(aside.x, aside.y, distance_mm)),
            turn_deg);
        Image image = photograph(&model, stretch, 10);
        ARRAY_PUSH(&photos, board_photo_named("view"));
        assert_succeeds(board_photo_measure(&ARRAY_LAST(&photos), &image, &settings, false),
                        ARRAY_LAST(&photos).problem);
        image_free(&image);
    }
    calibration_free(&calibration);
    bool done = calibrate(&settings, &photos, &calibration, &error);
    board_photos_free(&photos);
    return done;
}

TEST(a_thin_margin_on_dark_ground_adds_no_rows)
{
    Tone tone = tone_from_gamma(0);
    for (int i = 0; i < 4; i++) {
        CameraModel model =
            camera_model_placed(WIDTH_PX, HEIGHT_PX, NARROW, vec3(0, 0, 900), vec3(0, 0, 10 * i));
        Image photo = photograph(&model, 0, 1 + i);
        Points corners = {0};
        assert_succeeds(board_find(&photo, &tone, &BOARD, &corners, &error), error);
        assert_near(vec2_distance(corners.items[0], pixel_from_table(&model, vec2(-80, -50), 0)), 0,
                    0.05);
        ARRAY_FREE(&corners);
        assert_false(board_find(&photo, &tone, &(Board){8, 5, 20}, &corners, &error));
        assert_contains(error.cause, "shows 9x6 corners, not 8x5");
        image_free(&photo);
    }
}

TEST(a_board_out_of_square_is_refused_and_oblong_pixels_are_not)
{
    assert_false(calibrate_from_views(NARROW, 1000, 0.07, 0));
    assert_contains(error.cause, "not square: one side is 7.0% longer");
    assert_false(calibrate_from_views(NARROW, 1000, -0.02, 20));
    assert_contains(error.cause, "not square: one side is 2.0% longer");
    assert_succeeds(calibrate_from_views(NARROW, 1000, 0.004, 20), error);
    assert_contains(ARRAY_LAST(&calibration.warnings).cause, "% out of square");
    assert_near(calibration.board_stretch, 0.004, 0.0003);
    Lens oblong = NARROW;
    oblong.fy *= 0.96;
    assert_succeeds(calibrate_from_views(oblong, 1000, 0, 20), error);
    assert_near(calibration.model.lens.fy / calibration.model.lens.fx, 0.96, 0.001);
    assert_true(calibration.model.lens.k3 == 0);
    calibration_apply(&calibration, &settings);
    assert_int_equal(settings.calibration.version, 1);
}

TEST(a_wide_lens_gets_k3_and_keeps_it)
{
    assert_succeeds(calibrate_from_views(WIDE, 160, 0, 0), error);
    assert_int_equal(calibration.views, VIEWS);
    assert_near(calibration.model.lens.k3, WIDE.k3, 0.002);
    calibration_apply(&calibration, &settings);
    assert_int_equal(settings.calibration.version, 2);
    CameraModel stored;
    assert_succeeds(calibration_model(&settings, WIDTH_PX, HEIGHT_PX, &stored, &error), error);
    assert_true(stored.lens.k3 == calibration.model.lens.k3);
    Vec2 pixel = pixel_from_ideal(&WIDE, vec2(1, 0));
    assert_near(pixel.x, 356 + 330 * (1 - 0.24 + 0.07 - 0.009), 1e-9);
    assert_near(ideal_from_pixel(&WIDE, pixel).x, 1, 1e-10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thin_margin_on_dark_ground_adds_no_rows),
        cmocka_unit_test(a_board_out_of_square_is_refused_and_oblong_pixels_are_not),
        cmocka_unit_test(a_wide_lens_gets_k3_and_keeps_it),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    calibration_free(&calibration);
    return failures;
}
