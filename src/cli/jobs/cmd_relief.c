/* panto relief: pictures or a model become a milling program, or their heights a file. */
#include <string.h>

#include "cli/command.h"
#include "job/relief/relief_job.h"
#include "vision/lamps/lamps.h"

static void free_text(void *text)
{
    text_free(text);
    free(text);
}

static bool plan_lamps(const JobRequest *request, JobPlan *plan, Error *error)
{
    plan->detail = NEW(Text, 1);
    plan->free_detail = free_text;
    return relief_measure_lamps(request, plan->detail, &plan->summary, error);
}

static bool write_lamps(const JobRequest *request, const JobPlan *plan, const char *format,
                        Bytes *file, Error *error)
{
    (void)request, (void)format, (void)error;
    text_printf(file, "[relief]\nlight = %s\n", text_string(plan->detail));
    return true;
}

static bool run(const Invocation *call, Error *error)
{
    bool ball = cli_option(call, "--ball") != NULL;
    if (ball != !strcmp(call->format, "ini"))
        return FAIL_USAGE(error,
                          "To measure the lamps: panto relief --ball PICTURE... -o lamps.ini",
                          "--ball and an .ini file go together");
    JobKind kind = relief_job;
    if (ball)
        kind = (JobKind){.plan = plan_lamps, .write = write_lamps};
    else if (strcmp(call->format, "nc") != 0 && strcmp(call->format, "rml") != 0)
        kind = (JobKind){.plan = relief_plan_heights, .write = relief_job.write};
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL};
    return cli_run_request(call, &kind, request, error);
}

const Command relief_command = {
    .name = "relief",
    .arguments = "PICTURE... -o FILE",
    .summary = "Carve a relief from photos, a height map or an STL model",
    .details = "Give one picture of a matte object on a black or a white ground, or one picture\n"
               "for each lamp in relief.light (3 to 12), or an STL model. Give its size with\n"
               "--set relief.width_mm=100, and scale its heights with --set relief.depth_mm=5.\n"
               ".nc and .rml are milling programs, with Z0 on the block's top; .stl is a closed\n"
               "solid; .png (16-bit) and .csv (mm) hold the height of each pixel.\n",
    .least_words = 1,
    .most_words = MOST_LAMPS,
    .formats = "nc rml stl png csv ini",
    .options = {{"--dry-run", NULL, "Follow the path at the safe height, with the spindle off"},
                {"--ball", NULL,
                 "The pictures show a matte ball: write the lamps to an .ini file"}},
    .run = run,
};
