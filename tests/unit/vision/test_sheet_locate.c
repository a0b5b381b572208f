/* Finding a known sheet again, and telling whether a partly cut one has stayed. */
#include "base/random.h"
#include "geometry/region.h"
#include "job/outline_stage.h"
#include "sim/samples.h"
#include "sim/sheet_sample.h"
#include "support/outline_truth.h"
#include "support/unit.h"
#include "vision/locate/sheet_locate.h"
#include "vision/locate/sheet_stayed.h"

enum { FILMS = 3 };

static const Vec2 CENTRE = {200, 150};

static Patches sheet_of(Points ring)
{
    Patches sheet = {0};
    ARRAY_PUSH(&sheet, (Patch){.outer = sample_placed(ring, CENTRE, 0)});
    return sheet;
}

/* About 200 mm across, and wavy. */
static Patches hide(unsigned seed)
{
    Random random = {seed};
    Points ring = {0};
    double phases[5];
    for (size_t i = 0; i < COUNT_OF(phases); i++)
        phases[i] = random_between(&random, 0, 2 * M_PI);
    for (int i = 0; i < 360; i++) {
        double radius_mm = 100, angle_rad = i * M_PI / 180;
        for (size_t wave = 0; wave < COUNT_OF(phases); wave++)
            radius_mm += 6 * sin((double)(wave + 2) * angle_rad + phases[wave]);
        ARRAY_PUSH(&ring, vec2_scale(vec2_heading(angle_rad), radius_mm));
    }
    return sheet_of(ring);
}

static SheetPose pose_about_centre(double turn_deg, Vec2 shift_mm)
{
    double turn_rad = turn_deg * M_PI / 180;
    return (SheetPose){turn_rad,
                       vec2_sub(vec2_add(CENTRE, shift_mm), vec2_rotate(CENTRE, turn_rad))};
}

static Patches photographed(const Patches *sheet, SheetPose pose)
{
    Random random = {7};
    Patches seen = patches_copy(sheet);
    sheet_pose_patches(pose, &seen);
    Points *ring = &seen.items[0].outer;
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = vec2_add(ring->items[i], vec2(random_between(&random, -0.03, 0.03),
                                                       random_between(&random, -0.03, 0.03)));
    return seen;
}

static void take_out(Patches *sheet, Points ring)
{
    Patches gone = {0}, left = {0};
    ARRAY_PUSH(&gone, (Patch){.outer = ring});
    assert_true(region_combine(sheet, REGION_DIFFERENCE, &gone, &left, NULL));
    patches_free(&gone);
    patches_free(sheet);
    *sheet = left;
}

static Points disc_at(double diameter_mm, double x_mm, double y_mm)
{
    return sample_placed(sample_disc(diameter_mm), vec2(x_mm, y_mm), 0);
}

TEST(a_hide_is_found_at_any_angle_with_a_piece_cut_off_and_no_other_hide_is)
{
    Random random = {1};
    for (unsigned seed = 1; seed <= 8; seed++) {
        Patches known = hide(seed), cut = patches_copy(&known), other = hide(seed + 100);
        take_out(&cut, disc_at(90, 100, 150));
        take_out(&cut, disc_at(40, 200, 150));
        SheetPose pose = {0}, truth = pose_about_centre(random_between(&random, -180, 180),
                                                        vec2(random_between(&random, -90, 90), 25));
        Patches seen = photographed(&cut, truth);
        assert_int_equal(sheet_locate(&known, &seen, 0.6, &pose), SHEET_LOCATED);
        for (size_t i = 0; i < known.items[0].outer.count; i += 30) {
            Vec2 point = known.items[0].outer.items[i];
            assert_near(
                vec2_distance(sheet_pose_point(pose, point), sheet_pose_point(truth, point)), 0,
                0.2);
        }
        assert_int_equal(sheet_locate(&known, &other, 0.6, &pose), SHEET_ABSENT);
        patches_free(&known);
        patches_free(&cut);
        patches_free(&other);
        patches_free(&seen);
    }
}

static SheetPresence locate_turned(const Patches *known, double turn_deg, double *found_deg)
{
    SheetPose pose = {0};
    Patches seen = photographed(known, pose_about_centre(turn_deg, vec2(30, -20)));
    SheetPresence presence = sheet_locate(known, &seen, 0.6, &pose);
    *found_deg = remainder(pose.turn_rad * 180 / M_PI, 360);
    patches_free(&seen);
    return presence;
}

TEST(a_sheet_that_looks_the_same_when_turned_must_lie_as_it_did)
{
    Patches sheet = sheet_of(sample_rectangle(200, 120, 0));
    double found_deg = 0;
    assert_int_equal(locate_turned(&sheet, -8, &found_deg), SHEET_LOCATED);
    assert_near(found_deg, -8, 0.1);
    assert_int_equal(locate_turned(&sheet, 80, &found_deg), SHEET_AMBIGUOUS);
    /* A small notch shows that it does not lie as it did, but is too little to go by. */
    take_out(&sheet, disc_at(20, 140, 90));
    assert_int_equal(locate_turned(&sheet, 175, &found_deg), SHEET_AMBIGUOUS);
    patches_free(&sheet);
}

static Polylines lines_of(Points ring)
{
    Polylines lines = {0};
    ARRAY_PUSH(&ring, ring.items[0]);
    ARRAY_PUSH(&lines, ring);
    return lines;
}

/* A disc on the left has been cut, and one on the right has not. Frees `now`. */
static SheetVerdict verdict_on(const Patches *before, Patches now)
{
    Polylines cut = lines_of(disc_at(40, 160, 150)), to_cut = lines_of(disc_at(40, 240, 150));
    SheetEvidence evidence = {&(Table){.work = *before}, &(Table){.work = now}, &cut, &to_cut, 0.1};
    Vec2 place;
    SheetVerdict verdict = sheet_stayed(&evidence, &place);
    polylines_free(&cut);
    polylines_free(&to_cut);
    patches_free(&now);
    return verdict;
}

static Patches without(const Patches *sheet, Points ring)
{
    Patches now = photographed(sheet, (SheetPose){0});
    take_out(&now, ring);
    return now;
}

TEST(a_sheet_stays_whatever_is_taken_from_where_the_cutting_is_over)
{
    for (unsigned seed = 1; seed <= 5; seed++) {
        Patches sheet = hide(seed);
        assert_int_equal(verdict_on(&sheet, photographed(&sheet, (SheetPose){0})), SHEET_STAYED);
        assert_int_equal(verdict_on(&sheet, without(&sheet, disc_at(40.2, 160, 150))),
                         SHEET_STAYED);
        assert_int_equal(verdict_on(&sheet, without(&sheet, disc_at(130, 110, 150))), SHEET_STAYED);
        assert_int_equal(verdict_on(&sheet, without(&sheet, disc_at(10, 260, 150))), SHEET_LACKING);
        /* A flap that is folded over, beside what is still to be cut. */
        assert_int_equal(verdict_on(&sheet, without(&sheet, disc_at(70, 305, 150))), SHEET_MOVED);
        patches_free(&sheet);
    }
}

TEST(any_slide_or_turn_beyond_the_tolerance_is_seen)
{
    Random random = {3};
    for (unsigned trial = 0; trial < 30; trial++) {
        Patches sheet = trial % 3 ? hide(trial) : sheet_of(sample_rectangle(200, 120, 0));
        double by_mm = 0.15 * pow(1.2, trial);
        Vec2 slide = vec2_scale(vec2_heading(random_below(&random, 8) * M_PI / 4), by_mm);
        SheetPose pose = trial % 2 ? pose_about_centre(by_mm / 100 * 180 / M_PI, vec2(0, 0))
                                   : pose_about_centre(0, slide);
        require(verdict_on(&sheet, photographed(&sheet, pose)) == SHEET_MOVED, "trial %u", trial);
        patches_free(&sheet);
    }
}

TEST(a_round_sheet_never_shows_that_it_has_not_turned)
{
    Patches sheet = sheet_of(sample_disc(200));
    assert_int_equal(verdict_on(&sheet, photographed(&sheet, (SheetPose){0})), SHEET_UNPINNED);
    patches_free(&sheet);
}

static Table table_in_photo(const SampleSheet *sheet, uint64_t seed)
{
    static Settings settings;
    Error error;
    Outlines found;
    settings_defaults(&settings);
    settings.camera.mm_per_pixel = 0.25;
    CameraModel model = camera_model_from_scale(900, 800, settings.camera.mm_per_pixel);
    Bytes photo = outline_jpeg(sample_sheet_photo(sheet, &model, seed));
    assert_succeeds(sheet_stage(&settings, &photo, NULL, &found, &error), error);
    Table table = table_copy(&found.table);
    outlines_free(&found);
    text_free(&photo);
    return table;
}

/* Each photo has other wrinkles and other noise. */
TEST(a_creased_film_stays_in_its_photos_while_discs_fall_out_of_it)
{
    for (uint64_t seed = 1; seed <= FILMS; seed++) {
        SampleSheet sheet = sample_torn_sheet(vec2(112, 100), 1, seed);
        Table before = table_in_photo(&sheet, seed);
        Region *usable = region_new(&before.work, NULL);
        Polylines cut = {0}, to_cut = {0};
        for (int i = 0; i < 100; i++) {
            int column = i / 10;
            Patch disc = {.outer = disc_at(20, 20 + 20.2 * column, 10 + 20.2 * (i % 10))};
            if (!region_covers(usable, &disc)) {
                patch_free(&disc);
                continue;
            }
            if (column < 5)
                take_out(&sheet.film, points_copy(&disc.outer));
            ARRAY_PUSH(column < 5 ? &cut : &to_cut, disc.outer);
        }
        Table now = table_in_photo(&sheet, seed + 50);
        Vec2 place;
        assert_true(cut.count > 3 && to_cut.count > 3);
        SheetVerdict verdict =
            sheet_stayed(&(SheetEvidence){&before, &now, &cut, &to_cut, 0.1}, &place);
        require(verdict == SHEET_STAYED, "seed %d: %d at %g %g", (int)seed, verdict, place.x,
                place.y);
        region_free(usable);
        polylines_free(&cut);
        polylines_free(&to_cut);
        table_free(&before);
        table_free(&now);
        sample_sheet_free(&sheet);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hide_is_found_at_any_angle_with_a_piece_cut_off_and_no_other_hide_is),
        cmocka_unit_test(a_sheet_that_looks_the_same_when_turned_must_lie_as_it_did),
        cmocka_unit_test(a_sheet_stays_whatever_is_taken_from_where_the_cutting_is_over),
        cmocka_unit_test(any_slide_or_turn_beyond_the_tolerance_is_seen),
        cmocka_unit_test(a_creased_film_stays_in_its_photos_while_discs_fall_out_of_it),
        cmocka_unit_test(a_round_sheet_never_shows_that_it_has_not_turned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
