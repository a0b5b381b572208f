#include "support/pattern/laid_out.h"

#include "plan/cut/drawn_path.h"
#include "plan/verify.h"
#include "sim/samples.h"
#include "support/pattern/drawn.h"

LaidOut laid;

void laid_begin(double kerf_mm, double margin_mm)
{
    drawn_layout_free(&laid.layout);
    patches_free(&laid.sheet);
    settings_defaults(&laid.settings);
    laid.settings.cut.kerf_mm = kerf_mm;
    laid.settings.cut.margin_mm = margin_mm;
    laid.settings.machine.x_min_mm = laid.settings.machine.y_min_mm = 0;
    laid.settings.machine.home_x_mm = laid.settings.machine.home_y_mm = 0;
    laid.settings.machine.x_max_mm = laid.settings.machine.y_max_mm = 400;
    ARRAY_PUSH(&laid.sheet,
               (Patch){.outer = sample_placed(sample_rectangle(300, 200, 0), vec2(150, 100), 0)});
}

int laid_kind(Patch shape)
{
    DrawnKind kind = {"part", {.patch = shape}, .wanted = SIZE_MAX};
    DrawnBundle bundle = {.nest = {.most = SIZE_MAX, .priority = 1}};
    patch_orient(&kind.shape.patch);
    ARRAY_PUSH(&kind.shape.turns, (TurnRange){0, 2 * M_PI});
    ARRAY_PUSH(&bundle.nest.shapes, (int)laid.layout.kinds.count);
    ARRAY_PUSH(&laid.layout.kinds, kind);
    ARRAY_PUSH(&laid.layout.bundles, bundle);
    return (int)laid.layout.kinds.count - 1;
}

int laid_kind_from(const char *path_data)
{
    assert_parts(drawn_svg("<path transform='scale(1 -1)' stroke='red' d='%s'/>", path_data), 1);
    return laid_kind(patch_copy(drawn_shape(0)));
}

void laid_place(int kind, double x_mm, double y_mm, double turn_deg)
{
    ARRAY_PUSH(&laid.layout.nested.places,
               (NestPlace){kind, kind, turn_deg * M_PI / 180, {x_mm, y_mm}});
}

bool laid_verifies(void)
{
    return drawn_verify_layout(&laid.layout, &laid.sheet, &laid.settings, &laid.error);
}

void laid_cut(void)
{
    toolpath_free(&laid.path);
    ARRAY_FREE(&laid.narrow);
    assert_succeeds(laid_verifies() &&
                        drawn_path(&laid.layout, &laid.sheet, &laid.settings, &laid.path,
                                   &laid.narrow, &laid.error) &&
                        verify_toolpath(&laid.path, &laid.settings, &laid.error) &&
                        drawn_verify_path(&laid.path, &laid.layout, &laid.settings, &laid.error),
                    laid.error);
}
