#include "cli/command.h"

static bool run(const Invocation *call, Error *error)
{
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL};
    return cli_run_request(call, job_kind_find("cut"), request, error);
}

const Command cut_command = {
    .name = "cut",
    .arguments = "PHOTO -o FILE",
    .summary = "Nest the most parts on a sheet, and cut them with a laser",
    .details = "Each [part.NAME] section of the settings is a circle, a square or a rectangle.\n"
               "The .nc program runs half a kerf outside the parts; the other formats hold the\n"
               "finished parts.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "nc json svg dxf png",
    .options = {{"--dry-run", NULL, "Follow the cuts with the beam off"}},
    .run = run,
};
