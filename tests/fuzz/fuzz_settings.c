/* Any bytes as a settings file. What is accepted must survive being written out and edited. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "settings/edit.h"
#include "settings/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Settings defaults, settings, again;
    if (!defaults.camera.source[0])
        settings_defaults(&defaults);
    settings = again = defaults;
    Text ini = {0}, written = {0}, rewritten = {0};
    text_add_bytes(&ini, data, size);
    if (text_decode(&ini, NULL) && settings_read_text(&settings, ini.data, "", "/", &(Error){0})) {
        settings_write(&settings, NULL, "machine", &written);
        if (!settings_edit_text(&ini, "dye.gap_mm", "0.125", NULL) ||
            !settings_read_text(&again, ini.data, "", "/", NULL) || again.dye.gap_mm != 0.125 ||
            !settings_read_text(&again, written.data, "", "/", NULL))
            abort();
        settings_write(&again, NULL, "machine", &rewritten);
        if (strcmp(written.data, rewritten.data) != 0)
            abort();
    }
    text_free(&ini);
    text_free(&written);
    text_free(&rewritten);
    return 0;
}
