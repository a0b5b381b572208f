/* A survey in words. */
#include "vision/marks/survey.h"

/* Half of it moves the tip off its line: a tenth of the usual gap. */
static const double HARMFUL_BACKLASH_MM = 0.04;
static const double NOTABLE_UNEVEN_MM = 0.01; /* a fifth of what the check allows */

/* Keeps a figure that rounds to nothing from showing as -0.00. */
static double shown(double value)
{
    return round(value * 1000) / 1000 + 0.0;
}

static void describe_camera(const Survey *survey, Text *text)
{
    const Matrix3 *frame = &survey->correction.table_from_calibration;
    Matrix3 back;
    matrix3_invert(frame, &back);
    Vec2 origin = matrix3_map(&back, machine_map_reach(&survey->correction.machine, vec2(0, 0)));
    text_printf(text, "Origin      X%.3f Y%.3f of the calibration, turned %.3f deg\n",
                shown(origin.x), shown(origin.y),
                shown(atan2(back.at[1][0], back.at[0][0]) * 180 / M_PI));
}

static void describe_backlash(Vec2 backlash_mm, Text *text)
{
    if (backlash_mm.x == 0 && backlash_mm.y == 0)
        text_add(text, "Backlash    none shows\n");
    else
        text_printf(text, "Backlash    X %.3f mm, Y %.3f mm, not corrected%s\n", backlash_mm.x,
                    backlash_mm.y,
                    fmax(backlash_mm.x, backlash_mm.y) > HARMFUL_BACKLASH_MM
                        ? ". Tighten the belts or nuts."
                        : "");
}

void survey_describe(const Survey *survey, const Settings *settings, Text *text)
{
    MachineErrors errors = machine_errors(&survey->correction.machine);
    text_printf(text,
                "Marks       %zu of %zu used, %g mm above the table; they scatter by %.3f mm\n",
                survey->used, survey->inked, settings->marks.height_mm, survey->scatter_mm);
    describe_camera(survey, text);
    text_printf(text, "Scale       X %+.3f%%, Y %+.3f%%\n", shown(100 * errors.stretch.x),
                shown(100 * errors.stretch.y));
    text_printf(text, "Skew        %+.3f deg off square\n", shown(errors.skew_deg));
    text_printf(text, "Bow         %.3f mm\n", errors.bow_mm);
    if (survey->uneven_mm >= NOTABLE_UNEVEN_MM)
        text_printf(
            text,
            "Waves       %.3f mm, not corrected. Check the rails, and that the sheet is flat.\n",
            survey->uneven_mm);
    describe_backlash(survey->backlash_mm, text);
    text_printf(text, "Certainty   %.3f mm\n", survey->doubt_mm);
    if (survey->judged)
        text_printf(text, "Whole chain the tip lands up to %.3f mm off, at X%.0f Y%.0f\n",
                    survey->miss_mm, survey->miss_at.x, survey->miss_at.y);
}
