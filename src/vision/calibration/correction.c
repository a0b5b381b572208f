/* Reads, checks and stores [correction]. */
#include "vision/calibration/correction.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/random.h"

enum { CHECKSUM_SIZE = 17 };
/* No measured sheet gives a stretch or a bow of this share of half the table. Below it, the map
 * can always be inverted. */
static const double MOST_ERROR_SHARE = 0.05;
/* The frame only turns and moves, and undoes up to 2% along each axis from jogged corners. */
static const double MOST_AREA_CHANGE = 0.05;
static const char MEASURE_AGAIN[] =
    "Ink and measure a new sheet of marks, in the Calibration view or with 'panto marks'.";

/* Rounded to a float, so that the last digits of a stored number do not matter. */
static uint64_t add_numbers(uint64_t sum, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float rounded = isnan(numbers[i]) ? INFINITY : (float)numbers[i] + 0.0F;
        uint32_t bits;
        memcpy(&bits, &rounded, sizeof bits);
        sum = random_bits(&(Random){sum ^ bits});
    }
    return sum;
}

/* Of all that decides where a pixel lies. This is part of the stored format. */
static void calibration_checksum(const Settings *settings, char text[CHECKSUM_SIZE])
{
    const __typeof__(settings->calibration) *stored = &settings->calibration;
    const double lens[] = {stored->width_px,
                           stored->height_px,
                           stored->fx,
                           stored->fy,
                           stored->cx,
                           stored->cy,
                           stored->k1,
                           stored->k2,
                           stored->p1,
                           stored->p2,
                           stored->version >= 2 ? stored->k3 : 0,
                           stored->plane_z_mm,
                           isnan(stored->lens_position_mm[0]) ? settings->camera.height_mm : 0};
    uint64_t sum = add_numbers(0, lens, COUNT_OF(lens));
    sum = add_numbers(sum, stored->homography, COUNT_OF(stored->homography));
    sum = add_numbers(sum, stored->lens_position_mm, COUNT_OF(stored->lens_position_mm));
    for (int i = 0; i < settings->reference_count; i++) {
        sum = add_numbers(sum, settings->reference[i].pixel, 2);
        sum = add_numbers(sum, settings->reference[i].position_mm, 2);
    }
    snprintf(text, CHECKSUM_SIZE, "%016" PRIx64, sum);
}

bool correction_is_given(const Settings *settings)
{
    const __typeof__(settings->correction) *stored = &settings->correction;
    return stored->calibration[0] || !isnan(stored->frame[0]) || !isnan(stored->x_error_mm[0]) ||
           !isnan(stored->y_error_mm[0]);
}

static bool is_plausible(const Correction *correction)
{
    const MachineMap *map = &correction->machine;
    double most_mm = MOST_ERROR_SHARE * fmax(map->span_mm.x, map->span_mm.y) / 2;
    for (int i = 0; i < MAP_TERMS; i++)
        if (vec2_length(map->error_mm[i]) > most_mm)
            return false;
    const double(*frame)[3] = correction->table_from_calibration.at;
    return fabs(frame[0][0] * frame[1][1] - frame[0][1] * frame[1][0] - 1) <= MOST_AREA_CHANGE;
}

bool correction_load(const Settings *settings, Correction *correction, Error *error)
{
    *correction = (Correction){.table_from_calibration = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    if (!correction_is_given(settings))
        return true;
    const __typeof__(settings->correction) *stored = &settings->correction;
    if (!stored->calibration[0] || isnan(stored->frame[0] + stored->span_mm[0] +
                                         stored->x_error_mm[0] + stored->y_error_mm[0]))
        return FAIL_USAGE(error, MEASURE_AGAIN,
                          "[correction] needs calibration, frame, span_mm, x_error_mm and "
                          "y_error_mm");
    char checksum[CHECKSUM_SIZE];
    calibration_checksum(settings, checksum);
    /* A job that needs no camera, such as a relief, may come without any calibration. */
    bool uses_camera = settings->calibration.width_px > 0 || settings->reference_count > 0 ||
                       !isnan(settings->camera.mm_per_pixel);
    if (uses_camera && strcmp(checksum, stored->calibration) != 0)
        return FAIL_USAGE(error, MEASURE_AGAIN,
                          "the correction was measured with another calibration of the camera");
    Correction read = *correction;
    read.given = true;
    for (int i = 0; i < (int)COUNT_OF(stored->frame); i++)
        read.table_from_calibration.at[i / 3][i % 3] = stored->frame[i];
    read.machine.span_mm = vec2(stored->span_mm[0], stored->span_mm[1]);
    for (int i = 0; i < MAP_TERMS; i++)
        read.machine.error_mm[i] = vec2(stored->x_error_mm[i], stored->y_error_mm[i]);
    if (!is_plausible(&read))
        return FAIL_USAGE(error, MEASURE_AGAIN,
                          "[correction] holds larger errors than a machine can have");
    *correction = read;
    return true;
}

MachineMap correction_map(const Settings *settings)
{
    Correction correction;
    correction_load(settings, &correction, NULL);
    return correction.machine;
}

void correction_store(Settings *settings, const Correction *correction)
{
    __typeof__(settings->correction) *stored = &settings->correction;
    const MachineMap *map = &correction->machine;
    *stored = (__typeof__(*stored)){.version = 1, .span_mm = {map->span_mm.x, map->span_mm.y}};
    clock_format(stored->date, clock_calendar_s());
    calibration_checksum(settings, stored->calibration);
    for (int i = 0; i < (int)COUNT_OF(stored->frame); i++)
        stored->frame[i] = correction->table_from_calibration.at[i / 3][i % 3];
    for (int i = 0; i < MAP_TERMS; i++) {
        stored->x_error_mm[i] = map->error_mm[i].x;
        stored->y_error_mm[i] = map->error_mm[i].y;
    }
}

void correction_clear(Settings *settings)
{
    Settings *defaults = NEW(Settings, 1);
    settings_defaults(defaults);
    settings->correction = defaults->correction;
    free(defaults);
}

uint64_t correction_checksum(const Correction *correction)
{
    if (!correction->given)
        return 0;
    uint64_t sum = add_numbers(0, correction->table_from_calibration.at[0], 3);
    sum = add_numbers(sum, correction->table_from_calibration.at[1], 3);
    for (int i = 0; i < MAP_TERMS; i++) {
        Vec2 term = correction->machine.error_mm[i];
        sum = add_numbers(sum, (double[]){term.x, term.y}, 2);
    }
    return sum;
}
