/* Settings written out as INI text. */
#include <string.h>

#include "settings/ini.h"
#include "settings/schema.h"

static void write_member(const Settings *settings, const Settings *base,
                         const SettingSection *section, int member, Text *ini)
{
    Text header = {0}, value = {0}, base_value = {0};
    text_printf(&header, "%s%s%s", section->name, section->most ? "." : "",
                setting_member_name(settings, section, member));
    int base_member = base ? setting_member_find(base, header.data) : -1;
    bool opened = false;
    for (const SettingKey *key = setting_keys; key < setting_keys + setting_key_count; key++) {
        if (strcmp(key->section, section->name) != 0)
            continue;
        text_clear(&value);
        text_clear(&base_value);
        setting_format(key, (const char *)settings + setting_offset(key, member), &value);
        if (base_member >= 0) {
            setting_format(key, (const char *)base + setting_offset(key, base_member), &base_value);
            if (!strcmp(text_string(&value), text_string(&base_value)))
                continue;
        }
        if (!opened)
            text_printf(ini, "%s[%s]\n", ini->size ? "\n" : "", header.data);
        opened = true;
        text_printf(ini, "%s =%s", key->key, value.size ? " " : "");
        ini_add_value(ini, text_string(&value));
        text_add_char(ini, '\n');
    }
    text_free(&header);
    text_free(&value);
    text_free(&base_value);
}

void settings_write(const Settings *settings, const Settings *base, const char *only_section,
                    Text *ini)
{
    text_reserve(ini, 0);
    for (size_t i = 0; i < setting_section_count; i++) {
        const SettingSection *section = &setting_sections[i];
        if (only_section && strcmp(only_section, section->name) != 0)
            continue;
        for (int member = 0; member < setting_member_count(settings, section); member++)
            write_member(settings, base, section, member, ini);
    }
}
