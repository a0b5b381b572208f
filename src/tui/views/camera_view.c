/* The Camera panel. A fault and its remedy come first, since the rest may not fit. */
#include "base/clock.h"
#include "tui/screen.h"
#include "tui/words.h"

#include <string.h>

static void draw_if_known(Rect *area, const char *label, const char *text)
{
    if (text[0])
        draw_property(area, label, STYLE_PLAIN, "%s", text);
}

static void draw_calibration(const CameraView *camera, Rect *area)
{
    const char *label = "Calibr.";
    Words age = words_age(clock_calendar_s() - (double)camera->calibrated_at);
    if (!camera->calibrated)
        draw_property(area, label, STYLE_FAULT, "never: press 6");
    else if (camera->calibration_rms_px > 0 && camera->calibrated_at > 0)
        draw_property(area, label, STYLE_PLAIN, "%s, %.2f px", age.text,
                      camera->calibration_rms_px);
    else if (camera->calibration_rms_px > 0)
        draw_property(area, label, STYLE_PLAIN, "error %.2f px", camera->calibration_rms_px);
    else
        draw_property(area, label, STYLE_PLAIN, "%s",
                      strcmp(camera->source, "simulator") == 0 ? "exact (simulated)"
                                                               : "given in the settings");
}

static void draw_last_photo(const CameraView *camera, Rect *area)
{
    const double day_s = 86400;
    double age_s = clock_calendar_s() - (double)camera->last_photo_at;
    if (camera->last_photo_at <= 0)
        draw_property(area, "Photo", STYLE_PLAIN, "none yet");
    else
        draw_property(area, "Photo", STYLE_PLAIN, "%s, %s",
                      words_time(camera->last_photo_at, age_s < day_s ? "%H:%M:%S" : "%d %b").text,
                      words_age(age_s).text);
    if (camera->blur_mm > 0)
        draw_property(area, "Sharpness", STYLE_PLAIN, "%.2f mm edge blur", camera->blur_mm);
}

static void draw(Screen *screen, Rect area)
{
    const CameraView *camera = &screen_snapshot(screen)->camera;
    Rect line = rect_take_top(&area, 1);
    draw_span(&line, camera->connected ? STYLE_GOOD : STYLE_FAULT, "%s",
              camera->connected ? "Connected " : "Not connected ");
    draw_span(&line, STYLE_PLAIN, "%s", camera->model);
    draw_paragraph(&area, STYLE_FAULT, "%s", words_fault(&camera->fault).text);
    draw_last_photo(camera, &area);
    draw_calibration(camera, &area);
    draw_if_known(&area, "Battery", camera->battery);
    draw_if_known(&area, "Exposure", camera->exposure);
    draw_if_known(&area, "Focus", camera->focus);
    draw_if_known(&area, "Source", camera->source);
}

const View camera_view = {
    .title = "Camera", .about = "The camera, its last photo and its calibration", .draw = draw};
