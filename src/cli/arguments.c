#include "cli/arguments.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const char *const see_help = "See \"panto --help\", or \"panto COMMAND --help\".";

typedef struct {
    char **next, **end;
} Cursor;

static bool names_option(const char *word, const char *name)
{
    size_t length = strlen(name);
    return !strncmp(word, name, length) && (!word[length] || word[length] == '=');
}

static int option_index(const Command *command, const char *word)
{
    for (int i = 0; command && i < MOST_COMMAND_OPTIONS && command->options[i].name; i++)
        if (names_option(word, command->options[i].name))
            return i;
    return -1;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1];
}

static bool is_settings_file_option(const char *word)
{
    return names_option(word, "-c") || names_option(word, "--config");
}

static bool is_output_option(const char *word)
{
    return names_option(word, "-o") || names_option(word, "--output");
}

static bool value_follows(const char *word)
{
    bool takes_value =
        is_settings_file_option(word) || is_output_option(word) || names_option(word, "--set");
    for (const Command *const *command = commands; *command && !takes_value; command++) {
        int index = option_index(*command, word);
        takes_value = index >= 0 && (*command)->options[index].value;
    }
    return takes_value && !strchr(word, '=');
}

/* The first word that is neither an option nor an option's value. */
static char **find_command_word(Cursor cursor)
{
    for (; cursor.next < cursor.end; cursor.next++) {
        if (!is_option(*cursor.next))
            return cursor.next;
        cursor.next += cursor.next + 1 < cursor.end && value_follows(*cursor.next);
    }
    return NULL;
}

static bool take_value(const char *word, Cursor *cursor, const char **value, Error *error)
{
    const char *equals = strchr(word, '=');
    if (*value)
        return FAIL_USAGE(error, "Give it once.", "%.40s is given twice", word);
    if (!equals && cursor->next == cursor->end)
        return FAIL_USAGE(error, see_help, "%s needs a value", word);
    *value = equals ? equals + 1 : *cursor->next++;
    return true;
}

static bool take_option(const char *word, Cursor *cursor, Invocation *call, Error *error)
{
    const char *value = NULL;
    int index = option_index(call->command, word);
    if (is_settings_file_option(word) || names_option(word, "--set")) {
        if (!take_value(word, cursor, &value, error))
            return false;
        if (is_settings_file_option(word))
            ARRAY_PUSH(&call->layers.files, value);
        else
            ARRAY_PUSH(&call->layers.assignments, value);
        return true;
    }
    if (is_output_option(word) && call->command && call->command->formats)
        return take_value(word, cursor, &call->output, error);
    if (index < 0)
        return FAIL_USAGE(error, see_help, "unknown option %.60s", word);
    if (call->command->options[index].value)
        return take_value(word, cursor, &call->option_values[index], error);
    call->option_values[index] = "";
    return !strchr(word, '=') || FAIL_USAGE(error, see_help, "%.60s takes no value", word);
}

static bool check_format(Invocation *call, Error *error)
{
    const char *extension = path_extension(call->output);
    char padded[80], sought[16], remedy[160];
    bool fits = string_copy(call->format, sizeof call->format, extension);
    for (char *letter = call->format; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    snprintf(padded, sizeof padded, " %s ", call->command->formats);
    snprintf(sought, sizeof sought, " %s ", call->format);
    snprintf(remedy, sizeof remedy, "End its name in one of: %s.", call->command->formats);
    return (fits && !strchr(extension, ' ') && strstr(padded, sought)) ||
           FAIL_USAGE(error, remedy, "%s cannot write %s", call->command->name, call->output);
}

static bool output_is_an_input(const Invocation *call)
{
    bool same = false;
    for (size_t i = 0; i < call->words.count; i++)
        same |= file_same(call->output, call->words.items[i]);
    return same;
}

static bool check_call(Invocation *call, Error *error)
{
    const Command *command = call->command;
    if (!command)
        return FAIL_USAGE(error, see_help, "no command was given");
    char usage[200];
    snprintf(usage, sizeof usage, "Usage: panto %s %s", command->name,
             command->arguments ? command->arguments : "");
    if ((int)call->words.count < command->least_words)
        return FAIL_USAGE(error, usage, "%s needs more arguments", command->name);
    if ((int)call->words.count > command->most_words)
        return FAIL_USAGE(error, usage, "%s has no use for \"%s\"", command->name,
                          call->words.items[command->most_words]);
    if (!command->formats || (command->output_optional && !call->output))
        return true;
    if (!call->output)
        return FAIL_USAGE(error, usage, "%s needs -o FILE", command->name);
    if (output_is_an_input(call))
        return FAIL_USAGE(error, "Give -o another name.", "%s would overwrite its own input",
                          call->output);
    return check_format(call, error);
}

bool arguments_parse(int count, char **words, Invocation *call, Asked *asked, Error *error)
{
    Cursor cursor = {words + 1, words + count};
    char **command_word = find_command_word(cursor);
    call->command = command_find(command_word ? *command_word : "screen");
    *asked = ASKED_TO_RUN;
    if (command_word && !call->command)
        return FAIL_USAGE(error, see_help, "unknown command \"%.60s\"", *command_word);
    for (bool options_ended = false; cursor.next < cursor.end;) {
        char **word = cursor.next++;
        if (word == command_word)
            continue;
        if (options_ended || !is_option(*word)) {
            ARRAY_PUSH(&call->words, *word);
        } else if (!strcmp(*word, "--")) {
            options_ended = true;
        } else if (!strcmp(*word, "--help") || !strcmp(*word, "-h")) {
            call->command = command_word ? call->command : NULL;
            *asked = ASKED_FOR_HELP;
            return true;
        } else if (!strcmp(*word, "--version")) {
            *asked = ASKED_FOR_VERSION;
            return true;
        } else if (!take_option(*word, &cursor, call, error)) {
            return false;
        }
    }
    return check_call(call, error);
}

void arguments_free(Invocation *call)
{
    settings_layers_free(&call->layers);
    ARRAY_FREE(&call->words);
}

static void print_option(const char *name, const char *value, const char *help)
{
    char both[80];
    snprintf(both, sizeof both, "%s %s", name, value ? value : "");
    printf("  %-24s %s\n", both, help);
}

void arguments_print_help(const Command *command)
{
    if (command) {
        printf("Usage: panto %s %s\n\n%s\n", command->name,
               command->arguments ? command->arguments : "", command->summary);
        if (command->details)
            printf("\n%s", command->details);
    } else {
        puts("Usage: panto [-c FILE]... [--set SECTION.KEY=VALUE]... [COMMAND]\n\n"
             "Photographs leather on a lit table and dyes its edges.\n"
             "With no command, opens the screen.\n\nCommands:");
        for (const Command *const *each = commands; *each; each++)
            printf("  %-10s %s\n", (*each)->name, (*each)->summary);
    }
    puts("\nOptions:");
    if (command && command->formats)
        printf("  %-24s The file to write, ending in: %s\n", "-o FILE", command->formats);
    for (int i = 0; command && i < MOST_COMMAND_OPTIONS && command->options[i].name; i++)
        print_option(command->options[i].name, command->options[i].value, command->options[i].help);
    print_option("-c", "FILE", "Read these settings instead of the usual files");
    print_option("--set", "SECTION.KEY=VALUE", "Override one setting");
    print_option("--help", NULL, "Show this; after a command, show that command's");
    print_option("--version", NULL, "Show the version");
}
