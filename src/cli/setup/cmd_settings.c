#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "settings/reference.h"

static bool run(const Invocation *call, Error *error)
{
    (void)error;
    static Settings defaults;
    Text ini = {0}, printable = {0};
    settings_defaults(&defaults);
    if (cli_option(call, "--reference"))
        settings_reference(&ini);
    else
        settings_write(call->settings, cli_option(call, "--all") ? NULL : &defaults, NULL, &ini);
    for (char *rest = ini.data; rest && *rest;) {
        text_add_printable(&printable, strsep(&rest, "\n"));
        text_add_char(&printable, '\n');
    }
    fputs(text_string(&printable), stdout);
    text_free(&ini);
    text_free(&printable);
    return true;
}

const Command settings_command = {
    .name = "settings",
    .arguments = "[--all | --reference]",
    .summary = "Print the settings in use that differ from the defaults",
    .options = {{"--all", NULL, "Print the others too"},
                {"--reference", NULL, "Print a settings file that explains every key"}},
    .run = run,
};
