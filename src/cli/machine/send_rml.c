#include "cli/machine/send_rml.h"

#include <stdio.h>
#include <unistd.h>

#include "base/limits.h"
#include "device/plotter.h"
#include "device/serial.h"
#include "format/rml_read.h"
#include "plan/verify.h"

static volatile sig_atomic_t stop_asked;

static void ask_to_stop(int signal_number)
{
    (void)signal_number;
    stop_asked = 1;
}

static void show_progress(void *context, const char *stage, double share_done)
{
    int *shown = context;
    int percent = (int)(100 * share_done);
    if (percent != *shown && isatty(STDERR_FILENO))
        fprintf(stderr, "\r%s %3d%%", stage, percent);
    *shown = percent;
}

static bool stream(const Settings *settings, const RmlProgram *program, Error *error)
{
    const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaction(signals[i], &(struct sigaction){.sa_handler = ask_to_stop}, NULL);
    int shown = -1;
    Progress progress = {show_progress, &shown};
    PlotterOptions options = {NULL, settings->rml.stall_s, &progress, &stop_asked};
    Link *link = serial_link_create(
        &(SerialOptions){settings->rml.port, "rml.port", settings->rml.baud, SERIAL_FLOW_RTS_CTS});
    bool sent = link_open(link, error) && plotter_send(link, &program->commands, &options, error);
    if (shown >= 0 && isatty(STDERR_FILENO))
        fputc('\n', stderr);
    link_destroy(link);
    if (sent)
        printf("Sent %zu moves. The machine reports nothing, and may still be working.\n",
               program->path.steps.count);
    return sent;
}

bool send_rml(const Invocation *call, Error *error)
{
    const char *path = call->words.items[0];
    Text text = {0};
    RmlProgram program = {0};
    bool ok = file_read_text(path, LIMIT_TEXT_BYTES, &text, error);
    if (ok && !(rml_read(text_string(&text), call->settings->rml.unit_mm, &program, error) &&
                verify_limits(&program.path, call->settings, error))) {
        error_prefix(error, "%s", path);
        ok = false;
    }
    if (ok && cli_option(call, "--check"))
        puts("The file passes every check.");
    else if (ok)
        ok = stream(call->settings, &program, error);
    rml_program_free(&program);
    text_free(&text);
    return ok;
}
