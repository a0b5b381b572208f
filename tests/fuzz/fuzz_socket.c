/* Any line on the control socket, in either direction. What is accepted must be in bounds, and must
 * be accepted again after being written. */
#include <stdlib.h>
#include <string.h>

#include "station/protocol/message.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void insist(bool condition)
{
    if (!condition)
        abort();
}

static void try_command(const char *line, size_t size)
{
    StationCommand command, again;
    if (!message_read_command(line, size, &command))
        return;
    insist(command.kind < COMMAND_KINDS && memchr(command.text, 0, sizeof command.text) &&
           memchr(command.name, 0, sizeof command.name) && !strchr(command.recipe, '\x1b'));
    Text written = {0};
    message_write_command(&written, &command);
    insist(strchr(written.data, '\n') == written.data + written.size - 1);
    /* Ten digits can round the very largest number up and out of range. */
    if (!strstr(written.data, "e308"))
        insist(message_read_command(written.data, written.size - 1, &again) &&
               again.kind == command.kind && again.id == command.id &&
               strcmp(again.text, command.text) == 0);
    text_free(&written);
}

/* Touches all that a screen would, for the sanitizer to check. */
static void walk(const Scene *scene)
{
    volatile float sum = 0;
    for (size_t i = 0; i < scene->line_count; i++)
        for (size_t j = 0; j < scene->lines[i].count; j++)
            sum += scene->points[scene->lines[i].first + j].z;
    if (scene->picture_width > 0 && scene->picture_height > 0)
        sum +=
            (float)scene->picture[(size_t)scene->picture_width * (size_t)scene->picture_height - 1];
    (void)sum;
}

static void try_update(const char *line, size_t size)
{
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    int64_t answered = 0;
    insist(snapshot);
    /* Twice, since the second replaces the lists of the first. */
    for (int pass = 0; pass < 2 && message_read_update(line, size, snapshot, &answered); pass++) {
        Text written = {0};
        walk(&snapshot->scene);
        for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
            if (snapshot->revision[part])
                message_write_part(&written, snapshot, part);
        text_free(&written);
    }
    snapshot_free(snapshot);
    free(snapshot);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Hello hello;
    if (message_read_hello((const char *)data, size, &hello))
        insist(hello.role < CLIENT_ROLES && !strchr(hello.place, '\x1b'));
    try_command((const char *)data, size);
    try_update((const char *)data, size);
    return 0;
}
