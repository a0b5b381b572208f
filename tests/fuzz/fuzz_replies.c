/* Any bytes as a controller's replies. The first byte picks what the host is doing; each line that
 * follows is heard a moment after the last. Whatever is said, the host must never start anything.
 */
#include <stdint.h>
#include <string.h>

#include "device/controller/controller.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    Link link;
    const char *unread;
    size_t unread_size;
    bool may_move;
    double now_s;
} Script;

static bool open_script(Link *link, Error *error)
{
    (void)link;
    (void)error;
    return true;
}

static void do_nothing(Link *link)
{
    (void)link;
}

static long read_script(Link *link, void *bytes, size_t capacity)
{
    Script *script = (Script *)link;
    size_t count = script->unread_size < capacity ? script->unread_size : capacity;
    memcpy(bytes, script->unread, count);
    script->unread += count;
    script->unread_size -= count;
    return (long)count;
}

static long watch_writes(Link *link, const void *bytes, size_t count)
{
    bool moves = memchr(bytes, 'X', count) || memchr(bytes, 'H', count);
    if (memchr(bytes, '~', count) || (moves && !((Script *)link)->may_move))
        abort();
    return (long)count;
}

static void hear(Controller *controller, Script *script, const char *text, size_t size)
{
    ControllerStatus status;
    script->unread = text;
    script->unread_size = size;
    controller_step(controller, script->now_s += 0.13);
    controller_status(controller, &status);
    script->may_move &= status.state == CONTROLLER_RUNNING || status.state == CONTROLLER_JOGGING ||
                        status.state == CONTROLLER_HOMING;
}

static void connect(Controller *controller, Script *script)
{
    static const char idle[] = "<Idle|MPos:0,0,9>\n";
    static const char *const replies[] = {"",     "Grbl 1.1h\n", "Grbl 1.1h\n", "ok\n",
                                          "ok\n", "ok\n",        "ok\n",        idle,
                                          idle,   idle,          idle,          idle};
    ControllerStatus status;
    for (size_t i = 0; i < sizeof replies / sizeof replies[0]; i++)
        hear(controller, script, replies[i], strlen(replies[i]));
    controller_status(controller, &status);
    if (status.state != CONTROLLER_IDLE)
        abort();
}

static void begin(Controller *controller, Script *script, int activity)
{
    static const char job[] = "M3S9\nM8\nG1X9F600\nG2X9Y0I2\nM0\nM9\nG4P1\nM2\n";
    if (activity > 0)
        connect(controller, script);
    script->may_move = activity >= 2 && activity <= 4;
    if (activity == 2 || activity == 3)
        controller_run(controller, job, strlen(job), PROGRAM_FOR_ANY_TOOL, NULL);
    if (activity == 3)
        controller_hold(controller);
    if (activity == 4)
        controller_jog_step(controller, AXIS_X, 1, 10, NULL);
    if (activity == 5)
        controller_console(controller, "$$", NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const LinkOperations operations = {.open = open_script,
                                              .close = do_nothing,
                                              .read = read_script,
                                              .write = watch_writes,
                                              .destroy = do_nothing};
    static Settings settings;
    if (!settings.machine.baud)
        settings_defaults(&settings);
    if (size == 0)
        return 0;
    Script script = {.link = {&operations}};
    Controller *controller = controller_create_on(&settings, &script.link);
    begin(controller, &script, data[0] % 6);
    for (size_t at = 1, length; at < size; at += length) {
        const uint8_t *end = memchr(data + at, '\n', size - at);
        length = end ? (size_t)(end - data) + 1 - at : size - at;
        hear(controller, &script, (const char *)data + at, length);
    }
    controller_destroy(controller);
    return 0;
}
