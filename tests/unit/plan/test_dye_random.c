/* Awkward leather under all sorts of settings: what must hold for any program, for any resumption
 * of it, and for the way back to the tank from any point of it. PANTO_ROUNDS sets how many tables.
 */
#include "support/unit.h"

#include "plan/route/tank_route.h"
#include "plan/tool_use.h"
#include "plan/verify.h"
#include "support/dye_cases.h"

static Settings settings;

static int rounds(void)
{
    double count = 8;
    if (getenv("PANTO_ROUNDS"))
        assert_true(string_to_number(getenv("PANTO_ROUNDS"), &count));
    return (int)count;
}

static double offset_mm(void)
{
    return settings.dye.tip_diameter_mm / 2 + settings.dye.gap_mm;
}

static Patches random_table(Random *random, bool some_bare)
{
    settings_defaults(&settings);
    if (random_below(random, 3)) {
        settings.dye.tip_diameter_mm = random_between(random, 0.5, 8);
        settings.dye.gap_mm = random_below(random, 4) ? random_between(random, 0, 0.6) : 0;
        settings.dye.lead_mm = random_between(random, 0.1, 4);
        settings.dye.overlap_mm = random_below(random, 4) ? random_between(random, 0, 6) : 0;
        settings.dye.tolerance_mm = random_between(random, 0.002, 0.05);
        settings.dye.second_seam_s = random_between(random, 0, 1);
    }
    /* The tip keeps a little further from a neighbour that is to stay bare. */
    double more_mm = some_bare ? 0.03 + 2 * settings.dye.tolerance_mm : 0.01;
    return awkward_leather(random, 2 * offset_mm() + more_mm);
}

static Toolpath planned(const DyeRequest *request, int seed)
{
    Toolpath path = {0};
    DyeReport report = {0};
    Error error;
    bool done = dye_plan(request, &path, &report, &error) &&
                verify_toolpath(&path, &settings, &error) &&
                dye_verify_plan(request, &path, &report, NAN, &error);
    require(done, "table %d: %s", seed, error.cause);
    dye_report_free(&report);
    return path;
}

/* Wherever the tip has a quarter of a millimetre to spare, there is room for its leads too. */
static void expect_covered(const Polylines *inked, const Patches *leather, int seed)
{
    double ideal_mm, missed_mm = dye_missed_mm(inked, leather, offset_mm() + 0.25, 0.4, &ideal_mm);
    require(missed_mm < 1, "table %d: %g of %g mm missed", seed, missed_mm, ideal_mm);
}

TEST(every_program_keeps_its_gap_and_covers_the_edges)
{
    for (int seed = 0; seed < rounds(); seed++) {
        Patches leather = random_table(&(Random){seed}, false);
        Toolpath path =
            planned(&(DyeRequest){.settings = &settings, .table = &(Table){.work = leather}}, seed);
        DyeJudgement judgement = dye_judge(&path, &leather);
        double lost_mm = offset_mm() - judgement.closest_mm;
        require(lost_mm < 1.5 * settings.dye.tolerance_mm + 0.01, "table %d: %g mm too close", seed,
                lost_mm);
        expect_covered(&judgement.inked, &leather, seed);
        polylines_free(&judgement.inked);
        toolpath_free(&path);
        patches_free(&leather);
    }
}

TEST(a_job_interrupted_twice_misses_nothing_and_repeats_little)
{
    for (int seed = 0; seed < rounds(); seed++) {
        Random random = {seed + 10000};
        Patches leather = random_table(&random, false);
        Polylines done = {0};
        DyeRequest request = {
            .settings = &settings, .table = &(Table){.work = leather}, .done = &done};
        double whole_mm = 0, missed_mm = 0, ideal_mm, laid_mm = 0;
        for (int run = 0; run < 3; run++) {
            Toolpath path = planned(&request, seed);
            if (run == 0) {
                whole_mm = toolpath_length_mm(&path, true);
                omission_add_done(&path, path.steps.count, 0, &done);
                missed_mm = dye_missed_mm(&done, &leather, offset_mm(), 0.35, &ideal_mm);
                polylines_free(&done);
            }
            double share = run < 2 ? random_between(&random, 0, 0.9) : 1;
            omission_add_done(&path, (size_t)(share * (double)path.steps.count), share, &done);
            toolpath_free(&path);
        }
        double more_mm = dye_missed_mm(&done, &leather, offset_mm(), 0.35, &ideal_mm) - missed_mm;
        require(more_mm < 1.5, "table %d: %g mm lost in resuming", seed, more_mm);
        for (size_t i = 0; i < done.count; i++)
            laid_mm += points_length(&done.items[i]);
        double seam_mm = 2 * settings.dye.overlap_mm + 4 * settings.dye.lead_mm + 4;
        require(laid_mm < 1.03 * whole_mm + 6 * seam_mm, "table %d: %g mm laid for %g", seed,
                laid_mm, whole_mm);
        polylines_free(&done);
        patches_free(&leather);
    }
}

static Omission random_omission(Random *random, const Patches *leather)
{
    const Patch *patch = &leather->items[random_below(random, (int)leather->count)];
    const Points *ring = patch_ring(patch, random_below(random, (int)patch->holes.count + 1));
    return (Omission){(OmissionKind)random_below(random, 3),
                      ring->items[random_below(random, (int)ring->count)],
                      ring->items[random_below(random, (int)ring->count)]};
}

TEST(no_ink_comes_to_an_edge_that_is_left_out)
{
    for (int seed = 0; seed < rounds(); seed++) {
        Random random = {seed + 20000};
        Patches leather = random_table(&random, true);
        Omissions omissions = {0};
        for (size_t i = 1; i < leather.count && i < 5; i++)
            ARRAY_PUSH(&omissions, random_omission(&random, &leather));
        Polylines bare = {0};
        assert_true(omission_lines(&leather, &omissions, &bare, NULL));
        Toolpath path = planned(
            &(DyeRequest){&settings, &(Table){.work = leather}, &omissions, NULL, false}, seed);
        DyeJudgement judgement = dye_judge(&path, &leather);
        assert_true(judgement.closest_mm > offset_mm() - 0.1);
        for (size_t i = 0; i < bare.count; i++)
            for (size_t k = 0; k < bare.items[i].count; k += 1 + bare.items[i].count / 30)
                require(lines_distance(&judgement.inked, bare.items[i].items[k]) >
                            offset_mm() + 0.02,
                        "table %d: a bare edge is dyed", seed);
        polylines_free(&judgement.inked);
        polylines_free(&bare);
        ARRAY_FREE(&omissions);
        toolpath_free(&path);
        patches_free(&leather);
    }
}

static bool is_in_the_open(const Patches *leather, Vec2 point)
{
    for (size_t i = 0; i < leather->count; i++)
        if (ring_contains(&leather->items[i].outer, point) ||
            ring_distance(&leather->items[i].outer, point) < offset_mm())
            return false;
    return true;
}

TEST(the_tip_gets_home_from_anywhere)
{
    for (int seed = 0; seed < rounds(); seed++) {
        Random random = {seed + 30000};
        Patches leather = random_table(&random, false);
        for (int i = 0; i < 12; i++) {
            Vec2 from =
                i % 2 ? vec2(random_between(&random, 60, 250), random_between(&random, 60, 220))
                      : random_omission(&random, &leather).at;
            Toolpath path = {0};
            Error error;
            bool found = tank_route(&(Table){.work = leather}, from, &settings, &path, &error);
            require(found, "table %d from %g %g: %s", seed, from.x, from.y, error.cause);
            assert_near(toolpath_end(&path).x, settings.machine.home_x_mm, 1e-9);
            assert_near(toolpath_end(&path).y, settings.machine.home_y_mm, 1e-9);
            DyeJudgement judgement = dye_judge(&path, &leather);
            assert_int_equal(judgement.openings, 0);
            require(judgement.closest_mm == INFINITY, "table %d: it moves lowered", seed);
            if (is_in_the_open(&leather, from))
                require(judgement.over_leather_mm == 0, "table %d from %g %g: %g mm over leather",
                        seed, from.x, from.y, judgement.over_leather_mm);
            toolpath_free(&path);
        }
        patches_free(&leather);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_program_keeps_its_gap_and_covers_the_edges),
        cmocka_unit_test(a_job_interrupted_twice_misses_nothing_and_repeats_little),
        cmocka_unit_test(no_ink_comes_to_an_edge_that_is_left_out),
        cmocka_unit_test(the_tip_gets_home_from_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
