/* What else lies on the table: magnets, litter, films of ink, reflections and a dim rim. */
#include "support/unit.h"

#include "geometry/region.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/scratch.h"
#include "vision/outline/magnet.h"

static SimTable table;
static Settings *with_empty, *alone;
static Patches leather;
static Outlines found;
static Error error;

static int set_up_station(void **state)
{
    (void)state;
    table = small_table();
    sim_table_make_workshop(&table);
    with_empty = outline_settings(&table, &(Conditions){0});
    alone = outline_settings(&table, &(Conditions){.no_empty_photo = true});
    lay_patch(&leather, sample_placed(sample_rectangle(50, 50, 5), vec2(35, 40), 8));
    punch_last(&leather, sample_placed(sample_disc(7), vec2(24, 28), 0));
    punch_last(&leather, sample_placed(sample_disc(1.2), vec2(24, 54), 0));
    return 0;
}

static int tear_down_station(void **state)
{
    (void)state;
    outlines_free(&found);
    patches_free(&leather);
    free(with_empty);
    free(alone);
    return 0;
}

static Image copy_of(const Image *photo)
{
    size_t count = (size_t)photo->width * (size_t)photo->height;
    return (Image){photo->width, photo->height, memory_copy(photo->pixels, count, 1), NULL};
}

static bool look(const Settings *settings, const Image *photo)
{
    outlines_free(&found);
    return outline_picture(settings, copy_of(photo), &found, &error);
}

/* The rough outline decides these tests, so the limits are half a cell and two cells. */
static void assert_finds(const Settings *settings, const Image *photo, const Patches *truth,
                         size_t obstacles)
{
    assert_succeeds(look(settings, photo), error);
    OutlineErrors errors = outline_errors(&found.table.work, truth);
    assert_int_equal(errors.rings, errors.true_rings);
    require(errors.p95_mm < 0.2 && errors.worst_mm < 0.7, "p95 %.3f, worst %.3f", errors.p95_mm,
            errors.worst_mm);
    assert_int_equal(found.table.obstacles.count, obstacles);
}

static void assert_obstacle_round(const Points *ring, ObstacleKind kind)
{
    for (size_t i = 0; i < found.table.obstacles.count; i++) {
        const Obstacle *obstacle = &found.table.obstacles.items[i];
        if (!ring_contains(&obstacle->ring, ring_centroid(ring)))
            continue;
        assert_int_equal(obstacle->kind, kind);
        assert_true(kind == OBSTACLE_MAGNET ? obstacle->height_mm == table.support_mm
                                            : isinf(obstacle->height_mm));
        assert_true(ring_area(&obstacle->ring) > 0);
        for (size_t k = 0; k < ring->count; k++)
            assert_true(ring_contains(&obstacle->ring, ring->items[k]) &&
                        ring_distance(&obstacle->ring, ring->items[k]) < 2);
        return;
    }
    fail_msg("no obstacle at X%.0f Y%.0f", ring->items[0].x, ring->items[0].y);
}

static void lay_disc(Patches *shapes, double x, double y, double diameter_mm)
{
    lay_patch(shapes, sample_placed(sample_disc(diameter_mm), vec2(x, y), 0));
}

TEST(magnets_and_litter_are_obstacles_and_dust_fibres_and_drops_are_not)
{
    Points magnets = {0};
    ARRAY_PUSH(&magnets, vec2(98, 68));
    ARRAY_PUSH(&magnets, vec2(40, 45)); /* under the leather */
    Patches litter = {0}, drops = {0}, fibres = {0};
    lay_disc(&litter, 75, 65, 4);
    lay_disc(&litter, 85, 55, 2.6);
    lay_patch(&litter, sample_placed(sample_rectangle(25, 1, 0), vec2(88, 42), 20));
    lay_disc(&litter, 70, 30, 1.1);
    for (int i = 0; i < 8; i++)
        lay_disc(&drops, 68 + 4.7 * i, 8 + 7 * (i % 2), 0.7 + 0.4 * i);
    lay_patch(&fibres, sample_placed(sample_rectangle(20, 0.15, 0), vec2(88, 27), 30));
    Image photo = sim_scene_photo(&table, &(SimScene){.leather = &leather,
                                                      .magnets = &magnets,
                                                      .litter = &litter,
                                                      .litter_height_mm = 2,
                                                      .stains = &drops,
                                                      .stain_transmission = 0.1,
                                                      .fibres = &fibres});
    Points magnet = sample_placed(sample_disc(table.magnet_diameter_mm), magnets.items[0], 0);
    for (int i = 0; i < 2; i++) {
        assert_finds(i ? alone : with_empty, &photo, &leather, 4);
        assert_obstacle_round(&magnet, OBSTACLE_MAGNET);
        for (size_t k = 0; k < 3; k++)
            assert_obstacle_round(&litter.items[k].outer, OBSTACLE_LITTER);
        assert_true(found.report.specks >= 6);
    }
    image_free(&photo);
    ARRAY_FREE(&magnet);
    ARRAY_FREE(&magnets);
    patches_free(&litter);
    patches_free(&drops);
    patches_free(&fibres);
}

TEST(litter_that_the_room_lights_is_no_drop)
{
    Patches bright = {0};
    lay_disc(&bright, 80, 30, 5);
    SimCanvas canvas = sim_scene_canvas(&table, &(SimScene){.leather = &leather});
    sim_canvas_paint(&canvas, &table.camera.model, &bright,
                     (Slab){.thickness_mm = 2, .glow = 0.12});
    Image photo = sim_canvas_develop(&canvas, &table.camera);
    assert_finds(with_empty, &photo, &leather, 1);
    image_free(&photo);
    sim_canvas_free(&canvas);
    patches_free(&bright);
}

TEST(a_magnet_that_shows_under_an_edge_is_refused_at_its_place)
{
    /* Towards the lens, away from it, far out, and in a hole. */
    const Vec2 places[] = {{20.8, 0}, {-21.1, 4}, {3, 23}, {-6.5, -7}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        Vec2 centre = vec2_add(vec2(35, 40), vec2_rotate(places[i], 8 * M_PI / 180));
        Image photo = sim_scene_photo(
            &table, &(SimScene){.leather = &leather, .magnets = &(Points){&centre, 1, 1}});
        require(!look(with_empty, &photo), "magnet %zu passed", i);
        assert_contains(error.cause, "a magnet shows");
        assert_true(vec2_distance(vec2(error.x_mm, error.y_mm), centre) < 2);
        image_free(&photo);
    }
}

/* Takes over the tab's ring. */
static Patches with_tab(Patches piece, Points tab, double fillet_mm)
{
    Patches joined = {0}, grown = {0}, rounded = {0};
    lay_patch(&piece, tab);
    assert_true(region_repair(&piece, &joined, NULL) &&
                region_offset(&joined, fillet_mm, 0.002, &grown, NULL) &&
                region_offset(&grown, -fillet_mm, 0.002, &rounded, NULL));
    patches_free(&piece);
    patches_free(&joined);
    patches_free(&grown);
    return rounded;
}

static Patches plain_piece(void)
{
    Patches piece = {0};
    lay_patch(&piece, sample_placed(sample_rectangle(70, 30, 5), vec2(50, 25), 0));
    return piece;
}

static bool shows_magnet(Patches piece)
{
    TableView view = table_view(with_empty, &table.camera.model, vec2(110, 80));
    Vec2 centre;
    bool shows = magnet_find_showing(&view, &piece, &centre);
    patches_free(&piece);
    return shows;
}

static Points disc_at(double x, double y, double diameter_mm)
{
    return sample_placed(sample_disc(diameter_mm), vec2(x, y), 0);
}

TEST(round_tabs_corners_and_scallops_are_not_magnets)
{
    for (int i = 0; i < 9; i++)
        require(shows_magnet(with_tab(plain_piece(), disc_at(50, 35.4 + i, 10), 0.01)), "%d", i);
    assert_true(shows_magnet(with_tab(plain_piece(), disc_at(81, 36, 10), 0.01)));
    assert_false(shows_magnet(plain_piece()));
    assert_false(shows_magnet(with_tab(plain_piece(), disc_at(50, 40, 10), 3)));
    assert_false(shows_magnet(with_tab(plain_piece(), disc_at(50, 40, 8), 0.01)));
    assert_false(shows_magnet(with_tab(plain_piece(), disc_at(50, 39, 13), 0.01)));
    assert_false(shows_magnet(with_tab(
        plain_piece(), sample_placed(sample_rectangle(10, 20, 4.99), vec2(50, 38), 0), 0.01)));
    Patches scalloped = plain_piece();
    for (int i = 0; i < 5; i++)
        scalloped = with_tab(scalloped, disc_at(32 + 9 * i, 39, 10), 0.01);
    assert_false(shows_magnet(scalloped));
    for (unsigned seed = 0; seed < 300; seed++) {
        Patches tag = {0};
        lay_patch(&tag, sample_placed(sample_free_form(12 + seed % 40, 12 + seed % 23, seed),
                                      vec2(50, 40), 0));
        require(!shows_magnet(tag), "seed %u", seed);
    }
}

/* A lamp is out of focus, and so fades over `soft_px`. */
static Image photo_with_lamp(const SimTable *station, float light, double soft_px)
{
    SimCanvas canvas = sim_scene_canvas(station, &(SimScene){.leather = &leather});
    Vec2 middle = pixel_from_table(&station->camera.model, vec2(42, 46), station->support_mm);
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++)
            canvas.light[y * canvas.width + x] +=
                light * (float)clamp((70 - vec2_distance(vec2(x, y), middle)) / soft_px, 0, 1);
    Image photo = sim_canvas_develop(&canvas, &station->camera);
    sim_canvas_free(&canvas);
    return photo;
}

static void assert_reflection(const Settings *settings, const Image *photo)
{
    assert_finds(settings, photo, &leather, 0);
    size_t reflections = 0;
    for (size_t i = 0; i < found.table.doubts.count; i++) {
        Doubt doubt = found.table.doubts.items[i];
        reflections += doubt.kind == DOUBT_REFLECTION && vec2_distance(doubt.at, vec2(42, 46)) < 1;
    }
    assert_int_equal(reflections, 1);
}

TEST(a_reflection_is_no_hole)
{
    Image sharp = photo_with_lamp(&table, 0.65F, 1);
    assert_reflection(with_empty, &sharp);
    assert_reflection(alone, &sharp);
    SimTable bare = table;
    bare.mesh_pitch_mm = 0;
    Image soft = photo_with_lamp(&bare, 0.65F, 16);
    assert_reflection(alone, &soft);
    bare.camera.exposure *= 0.6;
    Image glaring = photo_with_lamp(&bare, 1.5F, 1);
    assert_reflection(alone, &glaring);
    image_free(&sharp);
    image_free(&soft);
    image_free(&glaring);
}

TEST(a_reflection_across_an_edge_is_refused_at_its_place)
{
    Patches lamp = {0};
    lay_disc(&lamp, 57, 43, 12);
    Image photo = sim_scene_photo(&table, &(SimScene){.leather = &leather, .reflections = &lamp});
    for (int i = 0; i < 2; i++) {
        assert_false(look(i ? alone : with_empty, &photo));
        assert_contains(error.cause, "a reflection hides");
        assert_true(vec2_distance(vec2(error.x_mm, error.y_mm), vec2(57, 43)) < 7);
    }
    image_free(&photo);
    patches_free(&lamp);
}

TEST(stains_flicker_and_room_light_leave_the_outline_where_it_is)
{
    Patches stains = {0};
    lay_patch(&stains, sample_placed(sample_free_form(26, 20, 1), vec2(62, 35), 0));
    lay_patch(&stains, sample_placed(sample_free_form(20, 16, 2), vec2(90, 60), 0));
    lay_disc(&stains, 24, 28, 12);
    lay_disc(&stains, 24, 54, 4);
    SimScene scenes[] = {{.leather = &leather, .stains = &stains, .stain_transmission = 0.45},
                         {.leather = &leather,
                          .stains = &stains,
                          .stain_transmission = 0.6,
                          .flicker = 0.12,
                          .room_light = 0.08}};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        Image photo = sim_scene_photo(&table, &scenes[i]);
        assert_finds(with_empty, &photo, &leather, 0);
        assert_finds(alone, &photo, &leather, 0);
        image_free(&photo);
    }
    patches_free(&stains);
}

TEST(leather_as_pale_as_a_stain_is_still_leather)
{
    SimTable pale = table;
    pale.transmission = 0.45;
    Image photo = sim_scene_photo(&pale, &(SimScene){.leather = &leather});
    for (int i = 0; i < 2; i++) {
        assert_succeeds(look(i ? alone : with_empty, &photo), error);
        assert_near(patch_area(found.table.work.items) / patch_area(leather.items), 1, 0.01);
    }
    image_free(&photo);
}

TEST(a_clamp_on_the_empty_table_is_an_obstacle)
{
    Patches clamps = {0};
    lay_patch(&clamps, box_ring(95, 30, 125, 42));
    lay_patch(&clamps, box_ring(75, 55, 90, 65));
    SimScene scene = {.litter = &clamps, .litter_height_mm = 1};
    Settings *settings = memory_copy(with_empty, 1, sizeof *settings);
    Bytes empty = outline_jpeg(sim_scene_photo(&table, &scene));
    string_copy(settings->camera.empty_table, SETTING_PATH_SIZE,
                scratch_write("clamps.jpg", empty.data, empty.size));
    scene.leather = &leather;
    Image photo = sim_scene_photo(&table, &scene);
    assert_finds(settings, &photo, &leather, 2);
    assert_obstacle_round(&clamps.items[1].outer, OBSTACLE_LITTER);
    image_free(&photo);
    text_free(&empty);
    patches_free(&clamps);
    free(settings);
}

/* A small, coarse picture of a bare panel, at 0.5 mm a pixel. One corner fades to a fifth. */
static Image coarse_photo(const Patches *shapes, const Patches *shiny)
{
    CameraModel model = camera_model_from_scale(240, 200, 0.5);
    SimCanvas canvas = sim_canvas_create(&model, 0.7);
    sim_canvas_paint(&canvas, &model, shapes, (Slab){.glow = 0.01});
    sim_canvas_paint(&canvas, &model, shiny, (Slab){.glow = 0.42});
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++)
            canvas.light[y * canvas.width + x] *= (float)clamp(0.2 + hypot(x, y) / 90, 0, 1);
    SimCamera camera = sim_camera(model);
    camera.blur_px = 0.6;
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}

static void use_plain_scale(Settings *settings)
{
    settings_defaults(settings);
    settings->camera.mm_per_pixel = 0.5;
}

TEST(without_netting_a_thin_ring_is_kept_and_a_shiny_band_parts_nothing)
{
    static Settings settings;
    use_plain_scale(&settings);
    Patches shapes = {0}, shiny = {0};
    lay_disc(&shapes, 50, 40, 24);
    punch_last(&shapes, disc_at(50, 40, 22.2));
    lay_patch(&shapes, box_ring(80, 10, 100, 80));
    lay_patch(&shiny, box_ring(80, 14, 100, 16));
    Random random = {3};
    for (int i = 0; i < 900; i++) { /* dust, which is no netting */
        Vec2 at = {random_between(&random, 2, 76), random_between(&random, 2, 98)};
        if (fabs(vec2_distance(at, vec2(50, 40)) - 11.5) > 2.5)
            lay_disc(&shapes, at.x, at.y, 0.5);
    }
    Image photo = coarse_photo(&shapes, &shiny);
    assert_succeeds(look(&settings, &photo), error);
    assert_int_equal(found.table.work.count, 2);
    assert_true(patch_contains(&found.table.work.items[0], vec2(90, 15)));
    assert_int_equal(found.table.work.items[1].holes.count, 1);
    image_free(&photo);
    patches_free(&shapes);
    patches_free(&shiny);
}

TEST(a_dim_corner_is_no_patch_but_a_patch_in_it_is_refused)
{
    static Settings settings;
    use_plain_scale(&settings);
    Patches none = {0}, shapes = {0};
    Image empty = coarse_photo(&none, &none);
    lay_patch(&shapes, box_ring(60, 20, 90, 50));
    Image clear = coarse_photo(&shapes, &none);
    lay_patch(&shapes, box_ring(-5, 80, 12, 90));
    Image over = coarse_photo(&shapes, &none);
    Bytes file = outline_jpeg(copy_of(&empty));
    for (int i = 0; i < 2; i++) {
        assert_false(look(&settings, &empty));
        assert_contains(error.cause, "the table is empty");
        assert_succeeds(look(&settings, &clear), error);
        assert_int_equal(found.table.work.count, 1);
        assert_int_equal(found.table.obstacles.count, 0);
        assert_false(look(&settings, &over));
        assert_contains(error.cause, "crosses the table's edge");
        string_copy(settings.camera.empty_table, SETTING_PATH_SIZE,
                    scratch_write("dim.jpg", file.data, file.size));
    }
    text_free(&file);
    image_free(&empty);
    image_free(&clear);
    image_free(&over);
    patches_free(&shapes);
}

TEST(a_bright_strip_beside_a_diffuser_does_not_darken_the_table)
{
    static Settings settings;
    use_plain_scale(&settings);
    Patches none = {0}, shapes = {0};
    lay_patch(&shapes, box_ring(60, 20, 90, 50));
    Image photo = coarse_photo(&shapes, &none);
    for (int y = 0; y < photo.height; y++)
        for (int x = 0; x < photo.width; x++)
            image_row(&photo, y)[x] =
                x >= 234 && y > 120 ? 255 : (uint8_t)(image_row(&photo, y)[x] * 3 / 4);
    assert_finds(&settings, &photo, &shapes, 0);
    image_free(&photo);
    patches_free(&shapes);
}

TEST(an_edge_behind_a_stout_wire_is_listed_and_warned_of)
{
    SimTable stout = table;
    stout.mesh_pitch_mm = 3;
    stout.mesh_wire_mm = 0.45;
    stout.mesh_wander_mm = 0;
    Patches strap = {0};
    lay_patch(&strap, sample_placed(sample_rectangle(95, 25, 3), vec2(55, 40.5), -0.2));
    outlines_free(&found);
    assert_succeeds(outline_scene(&stout, &strap, &(Conditions){0}, &found, &error), error);
    assert_true(found.table.doubts.count > 0);
    assert_contains(found.report.warning, "Wires hide");
    patches_free(&strap);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(magnets_and_litter_are_obstacles_and_dust_fibres_and_drops_are_not),
        cmocka_unit_test(litter_that_the_room_lights_is_no_drop),
        cmocka_unit_test(a_magnet_that_shows_under_an_edge_is_refused_at_its_place),
        cmocka_unit_test(round_tabs_corners_and_scallops_are_not_magnets),
        cmocka_unit_test(a_reflection_is_no_hole),
        cmocka_unit_test(a_bright_strip_beside_a_diffuser_does_not_darken_the_table),
        cmocka_unit_test(a_reflection_across_an_edge_is_refused_at_its_place),
        cmocka_unit_test(stains_flicker_and_room_light_leave_the_outline_where_it_is),
        cmocka_unit_test(leather_as_pale_as_a_stain_is_still_leather),
        cmocka_unit_test(a_clamp_on_the_empty_table_is_an_obstacle),
        cmocka_unit_test(without_netting_a_thin_ring_is_kept_and_a_shiny_band_parts_nothing),
        cmocka_unit_test(a_dim_corner_is_no_patch_but_a_patch_in_it_is_refused),
        cmocka_unit_test(
            an_edge_behind_a_stout_wire_is_listed_and_warned_of), /* replaces the empty photo */
    };
    return cmocka_run_group_tests(tests, set_up_station, tear_down_station);
}
