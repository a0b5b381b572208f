#include "settings/reference.h"

#include <string.h>

#include "settings/ini.h"
#include "settings/schema.h"

enum { COMMENT_WIDTH = 78 };

static void add_comment(Text *ini, const char *words)
{
    while (*words) {
        size_t length = strlen(words);
        if (length > COMMENT_WIDTH) {
            const char *space = memrchr(words, ' ', COMMENT_WIDTH + 1);
            length = space ? (size_t)(space - words) : length;
        }
        text_printf(ini, "# %.*s\n", (int)length, words);
        words += length + (words[length] == ' ');
    }
}

static void add_key(Text *ini, const SettingKey *key)
{
    Text comment = {0};
    text_printf(&comment, "%s.", key->help);
    if (key->type != SETTING_STRING && key->type != SETTING_PATH) {
        text_add(&comment, " Takes ");
        setting_describe(key, &comment);
        text_add(&comment, ".");
    }
    text_add_char(ini, '\n');
    add_comment(ini, comment.data);
    text_printf(ini, ";%s =%s", key->key, *key->fallback ? " " : "");
    ini_add_value(ini, key->fallback);
    text_add_char(ini, '\n');
    text_free(&comment);
}

void settings_reference(Text *ini)
{
    add_comment(ini, "Every setting of panto, with its default. To change one, remove the ; before "
                     "it. A relative path starts from this file's folder. See panto.ini(5).");
    for (size_t i = 0; i < setting_section_count; i++) {
        const SettingSection *section = &setting_sections[i];
        text_printf(ini, section->most ? "\n\n;[%s.NAME]\n" : "\n\n[%s]\n", section->name);
        add_comment(ini, section->help);
        if (section->most)
            text_printf(ini, "# Up to %d such sections, each with its own NAME\n", section->most);
        for (size_t k = 0; k < setting_key_count; k++)
            if (!strcmp(setting_keys[k].section, section->name))
                add_key(ini, &setting_keys[k]);
    }
}
