/* The simulated camera is the truth for many tests, so it is held against plain geometry. */
#include "support/unit.h"

#include "base/random.h"
#include "sim/samples.h"
#include "sim/table.h"

static double hidden_px(const CameraModel *model, Patch patch, Slab slab)
{
    SimCanvas canvas = sim_canvas_create(model, 1);
    sim_canvas_paint(&canvas, model, &(Patches){&patch, 1, 1}, slab);
    double sum = 0;
    for (int i = 0; i < canvas.width * canvas.height; i++)
        sum += 1 - canvas.light[i];
    sim_canvas_free(&canvas);
    patch_free(&patch);
    return sum;
}

static Patch rectangle_at(double width_mm, double height_mm, Vec2 centre, double turn_deg)
{
    return (Patch){.outer =
                       sample_placed(sample_rectangle(width_mm, height_mm, 0), centre, turn_deg)};
}

TEST(coverage_is_the_exact_area)
{
    CameraModel model = camera_model_from_scale(200, 150, 0.5);
    Random random = {1};
    for (unsigned i = 0; i < 50; i++) {
        Vec2 centre = {random_between(&random, 40, 60), 37.3};
        Patch patch = {.outer = sample_placed(sample_free_form(50, 40, i), centre, 7.0 * i)};
        ARRAY_PUSH(&patch.holes, sample_placed(sample_disc(10), centre, 0));
        double area_mm2 = ring_area(&patch.outer) - ring_area(&patch.holes.items[0]);
        if (i % 2)
            points_reverse(&patch.outer);
        assert_near(hidden_px(&model, patch, (Slab){0}), 4 * area_mm2, 0.01);
    }
}

TEST(shapes_are_cut_at_the_rim)
{
    CameraModel model = camera_model_from_scale(100, 100, 1);
    assert_near(hidden_px(&model, rectangle_at(20, 20, vec2(0, 0), 45), (Slab){0}), 100, 0.3);
    assert_near(hidden_px(&model, rectangle_at(900, 900, vec2(50, 50), 9), (Slab){0}), 1e4, 0.01);
    assert_near(hidden_px(&model, rectangle_at(9, 9, vec2(-50, 500), 0), (Slab){0}), 0, 0);
}

/* Seen from 100 mm above its corner, the near walls hide nothing and the top face grows by 100/80.
 * Further out, the shadow is the hull of both faces. */
TEST(a_slab_shows_its_far_top_and_near_bottom)
{
    Lens lens = {.fx = 100, .fy = 100, .cx = 20, .cy = 180};
    CameraModel model = camera_model_placed(200, 200, lens, vec3(0, 0, 100), vec3(0, 0, 0));
    Slab slab = {.thickness_mm = 20};
    assert_near(hidden_px(&model, rectangle_at(40, 40, vec2(20, 20), 0), slab), 50 * 50, 0.01);
    assert_near(hidden_px(&model, rectangle_at(40, 40, vec2(60, 20), 0), slab),
                50 * 50 + 10 * (40 + 50) / 2.0, 0.01);
}

TEST(only_the_walls_that_face_the_lens_are_lit)
{
    Lens lens = {.fx = 100, .fy = 100, .cx = 20, .cy = 180};
    CameraModel model = camera_model_placed(200, 200, lens, vec3(0, 0, 100), vec3(0, 0, 0));
    Slab slab = {.thickness_mm = 20, .wall_glow = 0.25};
    assert_near(hidden_px(&model, rectangle_at(40, 40, vec2(20, 20), 0), slab), 50 * 50, 0.01);
    assert_near(hidden_px(&model, rectangle_at(40, 40, vec2(60, 20), 0), slab),
                50 * 50 + 0.75 * 10 * (40 + 50) / 2.0, 0.01);
}

static double light_at(const SimTable *table, const SimCanvas *canvas, Vec2 point, double z_mm)
{
    Vec2 pixel = pixel_from_table(&table->camera.model, point, z_mm);
    return canvas->light[lround(pixel.y) * canvas->width + lround(pixel.x)];
}

TEST(a_scene_shows_stains_magnets_litter_and_room_light)
{
    SimTable table = sim_table_default(400);
    sim_table_make_workshop(&table);
    table.mesh_pitch_mm = 0;
    Vec2 magnet = {100, 100}, screw = {150, 100}, smear = {200, 100}, open = {250, 100};
    Patch litter = rectangle_at(8, 8, screw, 0), stain = rectangle_at(8, 8, smear, 0);
    SimScene scene = {.magnets = &(Points){&magnet, 1, 1},
                      .litter = &(Patches){&litter, 1, 1},
                      .stains = &(Patches){&stain, 1, 1},
                      .stain_transmission = 0.6,
                      .room_light = 0.1};
    SimCanvas empty = sim_table_canvas(&table, NULL), canvas = sim_scene_canvas(&table, &scene);
    assert_near(light_at(&table, &canvas, magnet, table.support_mm), 0.1, 0.01);
    assert_near(light_at(&table, &canvas, screw, 0), 0.1, 0.01);
    assert_near(light_at(&table, &canvas, smear, 0), 0.6 * light_at(&table, &empty, smear, 0) + 0.1,
                0.01);
    assert_near(light_at(&table, &canvas, open, 0), light_at(&table, &empty, open, 0) + 0.1, 1e-4);
    sim_canvas_free(&empty);
    sim_canvas_free(&canvas);
    patch_free(&litter);
    patch_free(&stain);
}

TEST(grey_has_the_srgb_value_and_shot_noise)
{
    SimCamera camera = sim_camera(camera_model_from_scale(200, 200, 1));
    camera.vignette = 0;
    camera.full_well = 1000;
    SimCanvas canvas = sim_canvas_create(&camera.model, 0.5);
    Image photo = sim_canvas_develop(&canvas, &camera);
    double mean = 0;
    double variance = 0;
    for (int i = 0; i < 40000; i++) {
        double light = light_from_value(photo.pixels[i] / 255.0, 0);
        mean += light / 40000;
        variance += (light - 0.5) * (light - 0.5) / 40000;
    }
    assert_near(mean, 0.5, 0.001);
    assert_near(sqrt(variance), sqrt(500 + 64) / 1000, 0.001);
    image_free(&photo);
    sim_canvas_free(&canvas);
}

TEST(every_sample_load_leaves_room_for_the_tip)
{
    for (unsigned load = 0; load < 30; load++) {
        Patches leather = sample_leather(load);
        Box bounds = patches_bounds(&leather);
        Box table = {{8, 8}, {392, 292}};
        assert_true(box_contains(table, bounds.min) && box_contains(table, bounds.max));
        for (size_t i = 0; i < leather.count; i++) {
            for (size_t k = 0; k < i; k++) {
                const Points *ring = &leather.items[i].outer;
                for (size_t n = 0; n < ring->count; n += 1 + ring->count / 50)
                    assert_true(ring_distance(&leather.items[k].outer, ring->items[n]) > 7);
            }
        }
        patches_free(&leather);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coverage_is_the_exact_area),
        cmocka_unit_test(shapes_are_cut_at_the_rim),
        cmocka_unit_test(a_slab_shows_its_far_top_and_near_bottom),
        cmocka_unit_test(only_the_walls_that_face_the_lens_are_lit),
        cmocka_unit_test(a_scene_shows_stains_magnets_litter_and_room_light),
        cmocka_unit_test(grey_has_the_srgb_value_and_shot_noise),
        cmocka_unit_test(every_sample_load_leaves_room_for_the_tip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
