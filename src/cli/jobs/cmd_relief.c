/* panto relief: one picture becomes a milling program, or its heights a file. */
#include <string.h>

#include "cli/command.h"
#include "job/relief/relief_job.h"

static bool run(const Invocation *call, Error *error)
{
    JobKind kind = relief_job;
    if (strcmp(call->format, "nc") != 0 && strcmp(call->format, "rml") != 0)
        kind = (JobKind){.plan = relief_plan_heights, .write = relief_job.write};
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL};
    return cli_run_request(call, &kind, request, error);
}

const Command relief_command = {
    .name = "relief",
    .arguments = "PICTURE -o FILE",
    .summary = "Carve a relief from one shaded picture, or from a height map",
    .details = "The picture shows a matte object on a black or a white ground. Give its size with\n"
               "--set relief.width_mm=100, and scale its heights with --set relief.depth_mm=5.\n"
               ".nc and .rml are milling programs, with Z0 on the block's top; .stl is a closed\n"
               "solid; .png (16-bit) and .csv (mm) hold the height of each pixel.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "nc rml stl png csv",
    .options = {{"--dry-run", NULL, "Follow the path at the safe height, with the spindle off"}},
    .run = run,
};
