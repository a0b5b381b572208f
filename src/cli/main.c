/* Reads the command line and the settings, runs one command, and reports its failure. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/version.h"
#include "cli/arguments.h"
#include "device/camera/camera.h"

static bool run(Invocation *call, Error *error)
{
    static Settings settings;
    call->settings = &settings;
    settings_defaults(&settings);
    return (call->command->loads_own_settings ||
            settings_apply_layers(&settings, &call->layers, error)) &&
           call->command->run(call, error);
}

static int report(const Error *error)
{
    fprintf(stderr, "panto: %s.\n%s%s", error->cause, error->remedy, *error->remedy ? "\n" : "");
    return error->blame ? (int)error->blame : BLAME_INPUT;
}

int main(int count, char **words)
{
    Invocation call = {0};
    Asked asked = ASKED_TO_RUN;
    Error error = {0};
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error that can be reported */
    bool ok = arguments_parse(count, words, &call, &asked, &error);
    if (ok && asked == ASKED_FOR_HELP)
        arguments_print_help(call.command);
    else if (ok && asked == ASKED_FOR_VERSION)
        puts("panto " PANTO_VERSION);
    else if (ok)
        ok = run(&call, &error);
    arguments_free(&call);
    if (fflush(stdout) && ok)
        ok = FAIL(&error, "Check where the output is sent.", "cannot write to standard output");
    int status = ok ? 0 : report(&error);
    if (camera_any_abandoned())
        _exit(status); /* the controller is closed by now, so no exit handler is needed */
    return status;
}
