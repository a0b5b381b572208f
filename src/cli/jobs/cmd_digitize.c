/* panto digitize: an arm's log becomes points with normals, or a buffing path. */
#include <stdio.h>

#include "cli/command.h"
#include "job/shoe/digitize.h"

static bool run(const Invocation *call, Error *error)
{
    const Settings *settings = call->settings;
    ArmLog log = {0};
    Digitized result = {0};
    Bytes file = {0};
    bool ok = arm_log_read(call->words.items[0], settings->digitize.counter_bits, &log, error) &&
              digitize_solve(settings, &log, &result, error) &&
              (!cli_option(call, "--path") || digitize_add_path(settings, &result, error)) &&
              digitize_write(&result, call->format, &file, error) &&
              cli_write_output(call, &file, error);
    if (ok)
        fputs(text_string(&result.summary), stdout);
    if (ok && result.stray_row)
        cli_warn("the line turns back at row %d. If that point is a stray, delete it: it bends the "
                 "normals beside it.",
                 result.stray_row);
    text_free(&file);
    digitized_free(&result);
    ARRAY_FREE(&log);
    return ok;
}

const Command digitize_command = {
    .name = "digitize",
    .arguments = "LOG -o FILE",
    .summary = "Turn a measuring arm's log of a shoe into points with outward normals",
    .details =
        "LOG is CSV with the header line,j1,j2,j3,j4,j5,table: lower or upper, then encoder\n"
        "counts. The settings describe the arm in [joint.1] to [joint.5] and [turntable].\n"
        ".csv has x,y,z,nx,ny,nz for each row; .dxf has the points, lines and normals.\n"
        "To take points live, open the screen and press 7.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "csv dxf",
    .options = {{"--path", NULL, "Write the evenly spaced buffing path (a .dxf has it as well)"}},
    .run = run,
};
