#include "vision/outline/photo_checks.h"

#include <stdio.h>

/* A photo is never sharper than its pixels allow, and a profile holds no more than the second. */
#define ALWAYS_SHARP_PX 2.0
#define NEVER_SHARP_PX 8.0
/* Wires that lie further apart in the two photos leave lines when one is divided by the other. */
#define ALIGNED_PX 0.4
/* Of white: the sensor is full. */
#define CLIPPED_SHARE 0.995

bool photo_check_light(const TableView *view, OutlineReport *report, Error *error)
{
    double least = view->settings->outline.min_light_percent / 100;
    report->brightness = table_brightness(&view->photo);
    if (report->brightness < least)
        return FAIL(error, "Switch the table's light on, uncap the lens, or expose for longer.",
                    "the photo is too dark: the table shows %.1f%% of white, and needs %g%%",
                    100 * report->brightness, 100 * least);
    if (table_has_empty(view) && table_brightness(&view->empty) < least)
        return FAIL(error, "Photograph the empty table again with its light on.",
                    "the empty table's photo is too dark: %s", view->settings->camera.empty_table);
    if (report->brightness > CLIPPED_SHARE)
        snprintf(report->warning, sizeof report->warning,
                 "The table is overexposed, which makes leather measure small: shorten the "
                 "exposure until it is light grey.");
    return true;
}

bool photo_check_blur(const TableView *view, Blur blur, OutlineReport *report, Error *error)
{
    double limit_px = clamp(view->settings->outline.max_blur_mm / view->mm_per_px, ALWAYS_SHARP_PX,
                            NEVER_SHARP_PX);
    report->blur_px = blur.worst_px;
    report->blur_mm = blur.worst_px * view->mm_per_px;
    return blur.worst_px <= limit_px ||
           FAIL(error,
                "Keep the camera still. If the lens is out of focus, focus it by hand on the "
                "leather and calibrate again.",
                "the photo is blurred: its edges spread by %.2f mm, and the limit is %.2f mm",
                report->blur_mm, limit_px * view->mm_per_px);
}

bool photo_check_shake(const TableView *view, const Shake *shake, OutlineReport *report,
                       Error *error)
{
    report->compared = shake->verdict != SHAKE_UNKNOWN;
    report->shake_mm = shake->camera_mm;
    if (shake->refocused && !report->warning[0])
        snprintf(
            report->warning, sizeof report->warning,
            "The netting is softer or sharper than on the empty table, which costs "
            "accuracy: check the focus and the aperture, and photograph the empty table again.");
    if (shake->verdict == SHAKE_BUMP)
        return FAIL(error, "Fasten the camera, calibrate, and photograph the empty table again.",
                    "the camera has moved: the table lies %.2f mm from where the empty table's "
                    "photo shows it, and the limit is %g mm",
                    shake->camera_mm, view->settings->outline.max_shake_mm);
    if (shake->verdict == SHAKE_UNLIKE)
        return FAIL(
            error,
            "Check the focus. If the camera was touched, calibrate. Then photograph the empty "
            "table again.",
            "the camera or the netting has moved: the table no longer looks like the empty "
            "table's photo");
    return true;
}

bool photos_are_aligned(const Shake *shake)
{
    return shake->verdict <= SHAKE_SLIGHT && shake->netting_px < ALIGNED_PX;
}
