/* Prints the commands (for panto.1) or the settings (for panto.ini.5) as roff, from the same tables
 * that the program uses. */
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "settings/schema.h"

static void print_roff(const char *before, const char *words, const char *after)
{
    fputs(before, stdout);
    for (const char *letter = words ? words : ""; *letter; letter++) {
        bool starts_line = letter == words || letter[-1] == '\n';
        if (*letter == '-')
            fputs("\\-", stdout);
        else if (*letter == '\\')
            fputs("\\e", stdout);
        else
            printf("%s%c", starts_line && strchr(".'", *letter) ? "\\&" : "", *letter);
    }
    fputs(after, stdout);
}

static void print_command(const Command *command)
{
    print_roff(".TP\n\\fB", command->name, "\\fR");
    print_roff(" ", command->arguments, "\n");
    print_roff("", command->summary, ".\n");
    print_roff("", command->details, "");
    if (command->formats)
        print_roff("FILE ends in one of: ", command->formats, ".\n");
    for (int i = 0; i < MOST_COMMAND_OPTIONS && command->options[i].name; i++) {
        print_roff(".RS\n.TP\n\\fB", command->options[i].name, "\\fR");
        print_roff(" ", command->options[i].value, "\n");
        print_roff("", command->options[i].help, ".\n.RE\n");
    }
}

static void print_section(const SettingSection *section)
{
    print_roff(".SS [", section->name, section->most ? ".NAME]\n" : "]\n");
    print_roff("", section->help, ".\n");
    for (const SettingKey *key = setting_keys; key < setting_keys + setting_key_count; key++) {
        if (strcmp(key->section, section->name) != 0)
            continue;
        Text takes = {0};
        setting_describe(key, &takes);
        print_roff(".TP\n\\fB", key->key, "\\fR =");
        print_roff(" ", key->fallback, "\n");
        print_roff("", key->help, ".\n");
        print_roff("Takes ", takes.data, ".\n");
        text_free(&takes);
    }
}

int main(int count, char **words)
{
    if (count == 2 && !strcmp(words[1], "panto.1"))
        for (const Command *const *command = commands; *command; command++)
            print_command(*command);
    else
        for (size_t i = 0; i < setting_section_count; i++)
            print_section(&setting_sections[i]);
    return fflush(stdout) != 0;
}
