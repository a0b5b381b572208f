/* A command of the program. A file cli/cmd_NAME.c that defines `const Command NAME_command` is
 * found by the build, and main() parses, checks and documents its arguments from that. The command
 * named "screen" also runs when none is given. */
#pragma once

#include "job/job.h"
#include "settings/layers.h"

enum { MOST_COMMAND_OPTIONS = 8 };

typedef struct {
    const char *name;  /* "--table" */
    const char *value; /* "PHOTO", or null for an option that takes none */
    const char *help;
} Option;

typedef struct Command Command;

typedef struct {
    const Command *command;
    Settings *settings; /* all layers, checked */
    SettingsLayers layers;
    ARRAY(const char *) words; /* the arguments that are not options */
    const char *output;        /* -o, present whenever the command has `formats` */
    char format[8];            /* its extension in lower case, one of `formats` */
    const char *option_values[MOST_COMMAND_OPTIONS];
} Invocation;

struct Command {
    const char *name;
    const char *arguments; /* for the usage line: "PHOTO -o FILE" */
    const char *summary;   /* one line */
    const char *details;   /* more lines for --help, each ending in LF; or null */
    int least_words, most_words;
    const char *formats;  /* extensions that -o takes, "json svg dxf"; null when there is no -o */
    bool output_optional; /* without -o, Invocation.output is null */
    Option options[MOST_COMMAND_OPTIONS];
    bool
        loads_own_settings; /* main() then gives it the defaults, and no fault in a file stops it */
    /* main() prints a failure, and exits with its blame. */
    bool (*run)(const Invocation *call, Error *error);
};

/* Ends in a null. */
extern const Command *const commands[];

const Command *command_find(const char *name);
/* The value of one of the command's options: null when absent, "" when it takes none. */
const char *cli_option(const Invocation *call, const char *name);
/* Writes the -o file. */
bool cli_write_output(const Invocation *call, const Bytes *file, Error *error);
/* Plans the pictures in `words`, writes the -o file and prints the summary. The command fills the
 * request's extra fields, such as dry_run. For a kind with write_rest(), an option --rest names a
 * second file. */
bool cli_run_request(const Invocation *call, const JobKind *kind, JobRequest request, Error *error);
/* "panto: warning: ..." on standard error, made printable. */
void cli_warn(const char *format, ...) PRINTF_LIKE(1);
