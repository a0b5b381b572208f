#include "cli/command.h"

static bool run(const Invocation *call, Error *error)
{
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL};
    return cli_run_request(call, job_kind_find("trace"), request, error);
}

const Command trace_command = {
    .name = "trace",
    .arguments = "PHOTO -o FILE",
    .summary = "Copy a drawing with a pen, an engraver, a laser or a glue nozzle",
    .details = "The plane comes from a calibration, four [reference.NAME] points or\n"
               "camera.mm_per_pixel. PHOTO may also be a DXF or SVG drawing. Lines are traced\n"
               "along their middles and filled areas round their edges; trace.hatch_mm covers\n"
               "them too. trace.tool chooses the tool. A .png also shows the travel, and in red\n"
               "the ink that is not traced.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "nc rml svg dxf png",
    .options = {{"--dry-run", NULL, "Follow the strokes with the tool lifted and off"}},
    .run = run,
};
