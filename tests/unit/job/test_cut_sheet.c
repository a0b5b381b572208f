/* A cutting job's sheet: drawn, marked, cut again by an earlier layout, and saved as a rest. */
#include "geometry/region.h"
#include "job/cut/cut_sheet.h"
#include "sim/samples.h"
#include "support/pattern/cut_order.h"

#define SHEET "M10 10H210V110H10Z"
#define DRAWN "[part.ell]\ndrawing = ell.svg\ncount = 5\n"
#define SIMPLE                                                                                     \
    "[part.tab]\nshape = rectangle\nlength_mm = 30\nwidth_mm = 20\ncount = 4\npriority = 2\n"      \
    "[part.disc]\ndiameter_mm = 25\ncount = 4\n"

static const CutDetail *detail(void)
{
    return cut.plan.detail;
}

static int draw_part(void **state)
{
    (void)state;
    cut_drawing("ell.svg", "M0 0H40V10H10V25H0Z M3 3H7V7H3Z", NULL);
    return 0;
}

static void use_sheet(const char *file)
{
    text_clear(&cut.sheet);
    text_add(&cut.sheet, file);
}

TEST(closed_lines_and_scars_are_defects_even_at_the_edge)
{
    cut_begin(SHEET "M10 20H50V100H10Z M100 50H110V60H100Z", DRAWN);
    assert_planned();
    assert_summary("Sheet: 16700 mm2 usable");
    assert_null(strstr(cut.plan.summary.data, "the same scars"));
    SheetNotes notes = {.grain_rad = NAN};
    for (int i = 0; i < 2; i++)
        ARRAY_PUSH(&notes.scars, (Patch){.outer = sample_placed(sample_rectangle(60, 200, 0),
                                                                vec2(30 + 30 * i, 60), 0)});
    cut.request.notes = &notes;
    assert_planned();
    assert_summary("Sheet: 11900 mm2 usable");
    assert_summary("It repeats only with the same scars");
    assert_near(patches_area(&cut.plan.table.work), 16700, 1e-6);
    for (size_t i = 0; i < cut.plan.path.steps.count; i++)
        assert_true(!cut.plan.path.steps.items[i].working ||
                    cut.plan.path.steps.items[i].to.x > 90);
    patches_free(&notes.scars);
}

TEST(a_sheet_in_doubt_is_refused)
{
    cut_begin("M0 0H300V200H0Z M20 20H280L200 180H40Z", DRAWN);
    assert_cut_refused(BLAME_INPUT, "may be a frame round the sheet");
    cut_begin(SHEET "M100 10V110", DRAWN);
    assert_cut_refused(BLAME_INPUT, "may be several sheets");
    use_sheet("<svg stroke='red'><path d='M0 0H200V200H0Z M300 0H500V200H300Z'/>"
              "<path id='grain' d='M50 50H150 M350 50L450 60'/></svg>");
    assert_cut_refused(BLAME_INPUT, "grain in different directions");
}

TEST(only_what_the_head_reaches_gets_parts)
{
    for (int simple = 0; simple < 2; simple++) {
        cut_begin("M-50 10H150V110H-50Z", simple ? SIMPLE : DRAWN);
        cut_set("cut.margin_mm=0");
        assert_planned();
        assert_summary("Warning: 5000 mm2 of the sheet lies beyond");
    }
    cut_begin("M500 10H600V110H500Z", DRAWN);
    assert_cut_refused(BLAME_INPUT, "from X500 Y10 to X600 Y110, outside");
}

TEST(an_ordinary_svg_page_lies_on_the_table_as_it_looks)
{
    cut_begin(SHEET, DRAWN);
    use_sheet("\xEF\xBB\xBF\n<svg width='300mm' height='200mm' viewBox='0 0 300 200'>"
              "<path d='M20 30H220L20 150Z'/></svg>");
    assert_planned();
    assert_summary("lower left corner");
    assert_summary("has not seen where it lies");
    assert_true(patch_contains(&cut.plan.table.work.items[0], vec2(210, 169)));
    assert_near(patches_bounds(&cut.plan.table.work).min.y, 50, 1e-6);
    cut_set("machine.y_min_mm=-300");
    cut_set("machine.y_max_mm=0");
    assert_planned();
    assert_near(patches_bounds(&cut.plan.table.work).min.y, -150, 1e-6);
}

static SearchAnswer never_called(void *context, const LayoutSoFar *layout)
{
    (void)context;
    fail_msg("a search has placed %zu parts", layout->part_count);
    return SEARCH_ABANDON;
}

TEST(an_earlier_layout_gives_the_same_program_with_no_search)
{
    const JobKind *kind = job_kind_find("cut");
    for (int simple = 0; simple < 2; simple++) {
        cut_begin(SHEET, simple ? SIMPLE : DRAWN);
        assert_planned();
        Text layout = {0}, program = {0}, again = {0};
        Table table = table_copy(&cut.plan.table);
        text_add(&layout, cut.plan.layout.data);
        assert_true(job_write(kind, &cut.request, &cut.plan, "nc", &program, NULL));
        SearchWatch watch = {never_called, NULL};
        cut.request = (JobRequest){&cut.settings, .name = cut.request.name, .table = &table,
                                   .watch = &watch, .layout = &layout};
        assert_planned();
        assert_true(job_write(kind, &cut.request, &cut.plan, "nc", &again, NULL));
        assert_string_equal(again.data, program.data);
        cut_set("cut.margin_mm=9");
        assert_cut_refused(BLAME_INPUT, "the earlier layout does not suit");
        cut_set("cut.margin_mm=1");
        cut_set("cut.kerf_mm=0.1");
        assert_cut_refused(BLAME_INPUT, "have changed");
        cut_set("cut.kerf_mm=0.15");
        cut_set(simple ? "part.disc.diameter_mm=24" : "part.ell.pairs=yes");
        assert_cut_refused(BLAME_INPUT, "have changed");
        cut_set(simple ? "part.disc.diameter_mm=25" : "part.ell.pairs=no");
        strstr(layout.data, "\n[")[2] = '7';
        assert_cut_refused(BLAME_INPUT, "damaged");
        *strchr(layout.data, '1') = '2';
        assert_cut_refused(BLAME_INPUT, "newer");
        table_free(&table);
        text_free(&layout);
        text_free(&program);
        text_free(&again);
    }
}

typedef struct {
    SearchAnswer answer;
    Patches parts;
} Watcher;

static SearchAnswer answer_at_once(void *context, const LayoutSoFar *layout)
{
    Watcher *watcher = context;
    assert_true(layout->improved && layout->part_count == 5 && layout->length_mm > 10);
    layout->add_parts(layout, &watcher->parts);
    return watcher->answer;
}

TEST(a_watcher_takes_the_layout_that_it_sees_or_ends_the_job)
{
    Watcher watcher = {.answer = SEARCH_ACCEPT};
    SearchWatch watch = {answer_at_once, &watcher};
    cut_begin(SHEET, DRAWN);
    cut_set("cut.steps=1000000x1");
    cut.request.watch = &watch;
    assert_planned();
    assert_int_equal(watcher.parts.count, 5);
    Patch last = drawn_layout_patch(cut_layout(), 4);
    assert_memory_equal(last.outer.items, watcher.parts.items[4].outer.items, sizeof(Vec2));
    watcher.answer = SEARCH_ABANDON;
    assert_cut_refused(BLAME_INPUT, "stopped");
    patch_free(&last);
    patches_free(&watcher.parts);
}

TEST(the_rest_reads_back_with_its_grain_and_clear_of_every_cut)
{
    for (int simple = 0; simple < 2; simple++) {
        cut_begin(SHEET "M180 50H190V60H180Z", simple ? SIMPLE : DRAWN);
        SheetNotes notes = {.grain_rad = 2};
        ARRAY_PUSH(&notes.scars, (Patch){.outer = sample_placed(sample_disc(8), vec2(160, 90), 0)});
        cut.request.notes = &notes;
        assert_planned();
        Bytes rest = {0};
        assert_succeeds(cut_write_rest(&cut.request, &cut.plan, &rest, &cut.error), cut.error);
        JobPlan read = {0};
        JobRequest later = {.settings = &cut.settings, .photo = &rest, .name = "rest"};
        assert_succeeds(job_kind_find("cut")->find_sheet(&later, &read, &cut.error), cut.error);
        assert_near(read.grain_rad, 2, 1e-5);
        assert_in_range(patches_area(&read.table.work), 11000, 18000);
        Region *sound = region_new(&detail()->sound, NULL),
               *left = region_new(&read.table.work, NULL);
        for (size_t i = 0; i < read.table.work.count; i++)
            assert_true(region_covers(sound, &read.table.work.items[i]));
        Patch spot = {.outer = sample_rectangle(0.15, 0.15, 0)};
        for (size_t i = 0; i < cut.plan.path.steps.count; i++) {
            const Step *step = &cut.plan.path.steps.items[i];
            Patch burnt = {.outer = sample_placed(points_copy(&spot.outer), vec3_xy(step->to), 0)};
            assert_true(step->edge == 0 || region_distance(left, &burnt) > 0);
            patch_free(&burnt);
        }
        region_free(sound);
        region_free(left);
        patch_free(&spot);
        patches_free(&notes.scars);
        job_plan_free(&read);
        text_free(&rest);
    }
    cut_begin("M10 10H40V40H10Z", "[part.a]\nshape = square\nside_mm = 26\n");
    assert_planned();
    assert_false(cut_write_rest(&cut.request, &cut.plan, &(Bytes){0}, &cut.error));
    assert_contains(cut.error.cause, "no piece");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closed_lines_and_scars_are_defects_even_at_the_edge),
        cmocka_unit_test(a_sheet_in_doubt_is_refused),
        cmocka_unit_test(only_what_the_head_reaches_gets_parts),
        cmocka_unit_test(an_ordinary_svg_page_lies_on_the_table_as_it_looks),
        cmocka_unit_test(an_earlier_layout_gives_the_same_program_with_no_search),
        cmocka_unit_test(a_watcher_takes_the_layout_that_it_sees_or_ends_the_job),
        cmocka_unit_test(the_rest_reads_back_with_its_grain_and_clear_of_every_cut),
    };
    return cmocka_run_group_tests(tests, draw_part, NULL);
}
