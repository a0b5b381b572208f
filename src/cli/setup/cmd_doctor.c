#include <stdio.h>

#include "cli/command.h"
#include "station/bundle.h"

static bool give_verdict(const Diagnosis *diagnosis, Error *error)
{
    int faults = 0;
    for (size_t i = 0; i < diagnosis->findings.count; i++)
        faults += diagnosis->findings.items[i].fault.blame != BLAME_NONE;
    if (diagnosis->findings.items[0].fault.blame)
        return FAIL_USAGE(error, "Correct them, and run \"panto doctor\" again.",
                          "the settings are at fault, so nothing else was checked");
    return !faults || FAIL(error, "Follow the remedy under each, and run \"panto doctor\" again.",
                           "%d %s found", faults, faults == 1 ? "fault was" : "faults were");
}

static bool run(const Invocation *call, Error *error)
{
    Diagnosis *diagnosis = NEW(Diagnosis, 1);
    Text report = {0};
    const char *bundle = cli_option(call, "--bundle");
    diagnose(&call->layers, diagnosis);
    diagnosis_report(diagnosis, &report);
    fputs(text_string(&report), stdout);
    bool ok = !bundle || bundle_write(diagnosis, bundle, error);
    if (ok && bundle)
        puts("The bundle is written. It holds photos of your work.");
    ok = ok && give_verdict(diagnosis, error);
    text_free(&report);
    ARRAY_FREE(&diagnosis->findings);
    free(diagnosis);
    return ok;
}

const Command doctor_command = {
    .name = "doctor",
    .arguments = "[--bundle FILE.tar.gz]",
    .summary = "Check the settings, disk, port, camera and calibration",
    .details = "It moves nothing. With no station running, it takes one test photo.\n",
    .options = {{"--bundle", "FILE.tar.gz", "Also gather the log and the latest run for support"}},
    .loads_own_settings = true,
    .run = run,
};
