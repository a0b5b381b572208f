#include "cli/command.h"

#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/malloc_tuning.h"

#define ENTRY(name) extern const Command name##_command;
#include "commands.def"
#undef ENTRY

#define ENTRY(name) &name##_command,
const Command *const commands[] = {
#include "commands.def" /* NOLINT(readability-duplicate-include) */
    NULL};

const Command *command_find(const char *name)
{
    for (const Command *const *command = commands; *command; command++)
        if (!strcmp((*command)->name, name))
            return *command;
    return NULL;
}

const char *cli_option(const Invocation *call, const char *name)
{
    for (int i = 0; i < MOST_COMMAND_OPTIONS && call->command->options[i].name; i++)
        if (!strcmp(call->command->options[i].name, name))
            return call->option_values[i];
    return NULL;
}

bool cli_write_output(const Invocation *call, const Bytes *file, Error *error)
{
    return file_write(call->output, file->data, file->size, error);
}

/* Both files are made before either is written. */
static bool write_outputs(const Invocation *call, const JobKind *kind, const JobRequest *request,
                          const JobPlan *plan, Error *error)
{
    const char *rest_path = kind->write_rest ? cli_option(call, "--rest") : NULL;
    Bytes file = {0}, rest = {0};
    bool ok = job_write(kind, request, plan, call->format, &file, error) &&
              (!rest_path || kind->write_rest(request, plan, &rest, error)) &&
              cli_write_output(call, &file, error) &&
              (!rest_path || file_write(rest_path, rest.data, rest.size, error));
    text_free(&file);
    text_free(&rest);
    return ok;
}

bool cli_run_request(const Invocation *call, const JobKind *kind, JobRequest request, Error *error)
{
    size_t count = call->words.count;
    Bytes *photos = NEW(Bytes, count);
    JobPlan plan = {0};
    malloc_tune_for_one_job();
    request.settings = call->settings;
    request.photo = photos;
    request.more_photos = photos + 1;
    request.more_photo_count = count - 1;
    request.name = path_name(call->words.items[0]);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = file_read(call->words.items[i], LIMIT_PICTURE_BYTES, &photos[i], error);
    ok = ok && job_plan(kind, &request, &plan, error) &&
         write_outputs(call, kind, &request, &plan, error);
    if (ok)
        fputs(text_string(&plan.summary), stdout);
    job_plan_free(&plan);
    for (size_t i = 0; i < count; i++)
        text_free(&photos[i]);
    free(photos);
    return ok;
}

void cli_warn(const char *format, ...)
{
    Text raw = {0}, printable = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&raw, format, arguments);
    va_end(arguments);
    text_add_printable(&printable, raw.data);
    fprintf(stderr, "panto: warning: %s\n", printable.data);
    text_free(&raw);
    text_free(&printable);
}
