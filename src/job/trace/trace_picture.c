/* Reads a drawing from its picture, and says what the strokes leave out. */
#include <string.h>

#include "base/vectorised.h"
#include "format/picture/exif.h"
#include "format/picture/picture.h"
#include "job/flat_photo_stage.h"
#include "job/trace/tracing.h"
#include "plan/trace/hatch.h"
#include "vision/calibration/calibration.h"
#include "vision/ink/even_drawing.h"

/* Less ink than this share, in small pieces, is dust and ragged edges. It is counted
 * and shown, but it is no cause for a warning. */
static const double WARNING_SHARE = 0.02;

/* JPEG's luma, in 256ths. */
VECTORISED static void turn_blue_grey(uint8_t *restrict blue, const uint8_t *red,
                                      const uint8_t *green, size_t count)
{
    for (size_t i = 0; i < count; i++)
        blue[i] = (uint8_t)((uint16_t)(77 * red[i] + 150 * green[i] + 29 * blue[i] + 128) / 256);
}

/* The colours stay empty where they would not be used, so that their memory serves again. */
static bool decode(const JobRequest *request, Image *grey, Image *colours, Error *error)
{
    if (!isnan(request->settings->trace.least_contrast) || picture_is_grey(request->photo))
        return picture_decode(request->photo, grey, error);
    if (!picture_decode_colour(request->photo, colours, error))
        return false;
    size_t count = (size_t)colours->width * (size_t)colours->height;
    bool coloured = has_coloured_marks(colours);
    if (coloured && !image_create_unfilled(grey, colours->width, colours->height, error))
        return false;
    if (coloured) {
        memcpy(grey->pixels, colours[PICTURE_BLUE].pixels, count);
    } else {
        *grey = colours[PICTURE_BLUE];
        colours[PICTURE_BLUE] = (Image){0};
        free(grey->deep);
        grey->deep = NULL;
    }
    turn_blue_grey(grey->pixels, colours[PICTURE_RED].pixels, colours[PICTURE_GREEN].pixels, count);
    for (int c = 0; !coloured && c < PICTURE_COLOURS; c++)
        image_free(&colours[c]);
    return true;
}

/* A calibration is in the sensor's pixels, so only a picture at a plain scale may be turned. */
static bool heed_exif(const JobRequest *request, Image *grey, Image *colours, Text *notes,
                      Error *error)
{
    ExifOrientation orientation = exif_orientation(request->photo);
    if (orientation == EXIF_UPRIGHT || calibration_source(request->settings) != CALIBRATION_SCALE)
        return true;
    if (!request->settings->trace.turn_upright) {
        text_add(notes, "Warning: the picture's EXIF tag says to turn or mirror it, but it is "
                        "traced as stored. To follow the tag, set trace.turn_upright to yes.\n");
        return true;
    }
    bool turned = exif_turn_upright(grey, orientation, error);
    for (int c = 0; turned && c < PICTURE_COLOURS && colours[c].pixels; c++)
        turned = exif_turn_upright(&colours[c], orientation, error);
    return turned;
}

static bool check_not_white(const Image *grey, Error *error)
{
    size_t count = (size_t)grey->width * (size_t)grey->height;
    return grey->pixels[0] != 255 || memcmp(grey->pixels, grey->pixels + 1, count - 1) != 0 ||
           FAIL(error,
                "A transparent background counts as white. If the drawing is white too, save it "
                "on a black background, or draw it in black.",
                "the picture is white all over, so no drawing was found");
}

static void add_notes(const PenDrawing *drawing, Text *notes)
{
    if (drawing->both_inks)
        text_add(notes, "Ink: both dark and light. To trace only one kind, set trace.ink.\n");
    else if (drawing->light_ink)
        text_add(notes, "Ink: light on a dark background\n");
    text_printf(notes, "Ink not traced: %.1f%%\n", 100 * drawing->untraced_share);
    if (drawing->specks)
        text_printf(notes, "Specks left out: %zu\n", drawing->specks);
    if (drawing->untraced_share >= WARNING_SHARE || drawing->misses_a_mark)
        text_printf(notes,
                    "Warning: %.1f%% of the ink is not traced. The preview, or a .png of the "
                    "plan, shows where.\n",
                    100 * drawing->untraced_share);
    if (drawing->leaves_other_ink)
        text_printf(notes,
                    "Warning: the picture also has %s ink, which is not traced. To trace both "
                    "kinds, set trace.ink to auto.\n",
                    drawing->light_ink ? "dark" : "light");
    if (drawing->has_weak_marks)
        text_add(notes, "Warning: some marks on filled areas are too weak, and are not traced. The "
                        "preview shows where.\n");
    if (drawing->has_grain)
        text_add(notes, "Warning: some ink is grainy, like crayon, and is traced as if it were "
                        "solid. The preview shows the gaps that are left out. To trace round "
                        "them too, set trace.mode to outline.\n");
    if (drawing->pale_share >= WARNING_SHARE)
        text_printf(notes,
                    "Warning: pale marks, such as ruled lines, are not traced. They are %.0f%% of "
                    "all marks. To trace them too, set trace.least_contrast to %g.\n",
                    100 * drawing->pale_share, FAINTEST_CONTRAST);
    else if (drawing->pale_share > 0)
        text_printf(notes, "Pale marks left out: %.1f%%\n", 100 * drawing->pale_share);
    if (drawing->has_dark_areas)
        text_printf(notes,
                    "Warning: a %s area is taken for background, and is not traced. If it is "
                    "ink, leave a margin round it, or raise trace.widest_shape_mm.\n",
                    drawing->light_ink ? "light" : "dark");
}

bool tracing_from_picture(const JobRequest *request, JobPlan *plan, Tracing *tracing, Error *error)
{
    const Settings *settings = request->settings;
    PenDrawing *drawing = &tracing->drawing;
    FlatPhoto view = {0};
    Image colours[PICTURE_COLOURS] = {0};
    progress_report(request->progress, "reading the photo", 0);
    bool found = decode(request, &view.photo, colours, error);
    if (!found)
        error_prefix(error, "%s", request->name ? request->name : "the photo");
    found = found && heed_exif(request, &view.photo, colours, &tracing->notes, error) &&
            flat_photo_place(request, settings->trace.height_mm, &view, plan, error) &&
            check_not_white(&view.photo, error);
    progress_report(request->progress, "finding lines", 0.2);
    found = found &&
            pen_drawing_find(&view, colours->pixels ? colours : NULL, settings, drawing, error) &&
            (settings->trace.hatch_mm == 0 ||
             hatch_fills(&drawing->fills, settings->trace.hatch_mm, &drawing->strokes, error));
    if (found) {
        tracing->tolerance_mm = pen_drawing_tolerance_mm(&view, settings);
        add_notes(drawing, &tracing->notes);
    }
    plan->skipped = drawing->left_out;
    drawing->left_out = (Polylines){0};
    image_free(&view.photo);
    for (int c = 0; c < PICTURE_COLOURS; c++)
        image_free(&colours[c]);
    return found;
}
