/* Any bytes as an arm's log. What is accepted must read back the same once written, and give unit
 * normals or a refusal. */
#include <stdint.h>
#include <string.h>

#include "base/file.h"
#include "job/shoe/digitize.h"
#include "sim/shoe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const ArmLog *log)
{
    Text written = {0};
    ArmLog again = {0};
    arm_log_write(log, &written);
    if (!arm_log_parse(written.data, 24, &again, NULL) || again.count != log->count)
        abort();
    for (size_t i = 0; i < log->count; i++)
        if (again.items[i].line != log->items[i].line ||
            memcmp(&again.items[i].shown, &log->items[i].shown, sizeof(ArmCounts)) != 0)
            abort();
    ARRAY_FREE(&again);
    text_free(&written);
}

static void check_points(const SurfacePoints *points)
{
    for (size_t i = 0; i < points->count; i++)
        if (!isfinite(vec3_length(points->items[i].at)) ||
            !(fabs(vec3_length(points->items[i].normal) - 1) < 1e-6))
            abort();
}

static void check_solution(const Settings *settings, const ArmLog *log)
{
    Digitized result;
    Bytes file = {0};
    if (digitize_solve(settings, log, &result, &(Error){0})) {
        check_points(&result.points);
        if (log->count < 12 && digitize_add_path(settings, &result, &(Error){0}))
            check_points(&result.path);
        if (result.points.count != log->count || !digitize_write(&result, "dxf", &file, NULL))
            abort();
    }
    text_free(&file);
    digitized_free(&result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Settings settings;
    if (!settings.joint_count) {
        settings_defaults(&settings);
        settings_read_text(&settings, sim_arm_settings, "", NULL, NULL);
        settings.digitize.tool_offset_mm = 3;
    }
    Text text = {0};
    ArmLog log = {0};
    text_add_bytes(&text, data, size);
    if (text_decode(&text, NULL) && arm_log_parse(text_string(&text), 24, &log, &(Error){0})) {
        check_round_trip(&log);
        check_solution(&settings, &log);
    }
    ARRAY_FREE(&log);
    text_free(&text);
    return 0;
}
