#include "support/pattern/cut_order.h"

#include "support/scratch.h"

CutOrder cut;

static void add_svg(Text *svg, const char *path_data, const char *grain_data)
{
    text_printf(svg,
                "<svg width='500mm' height='500mm' viewBox='0 -500 500 500'>"
                "<g transform='scale(1 -1)' stroke='red' fill='none'><path d='%s'/>",
                path_data);
    if (grain_data)
        text_printf(svg, "<path id='grain' d='%s'/>", grain_data);
    text_add(svg, "</g></svg>");
}

void cut_drawing(const char *name, const char *path_data, const char *grain_data)
{
    Text svg = {0};
    add_svg(&svg, path_data, grain_data);
    scratch_write_text(name, svg.data);
    text_free(&svg);
}

void cut_begin(const char *sheet_path_data, const char *ini)
{
    settings_defaults(&cut.settings);
    cut_set("cut.steps=2x1");
    cut_set("machine.x_min_mm=0");
    cut.settings.machine.home_x_mm = cut.settings.machine.home_y_mm = 0;
    cut_set("machine.y_min_mm=0");
    cut_set("machine.x_max_mm=400");
    cut_set("machine.y_max_mm=300");
    assert_succeeds(
        settings_read_file(&cut.settings, scratch_write_text("cut.ini", ini), &cut.error),
        cut.error);
    text_clear(&cut.sheet);
    add_svg(&cut.sheet, sheet_path_data, NULL);
    cut.request = (JobRequest){.settings = &cut.settings, .photo = &cut.sheet, .name = "hide 7"};
}

void cut_set(const char *assignment)
{
    assert_succeeds(settings_assign(&cut.settings, assignment, &cut.error), cut.error);
}

bool cut_plans(void)
{
    job_plan_free(&cut.plan);
    return job_plan(job_kind_find("cut"), &cut.request, &cut.plan, &cut.error);
}

size_t cut_count(const char *name)
{
    for (size_t k = 0; k < cut_layout()->kinds.count; k++)
        if (!strcmp(cut_layout()->kinds.items[k].name, name))
            return drawn_layout_count(cut_layout(), k);
    fail_msg("there is no kind named %s", name);
    return 0;
}
