/*
 * Usage: describe-commands man|bash|zsh TEMPLATE
 * Run by the build. Prints the template with @COMMANDS@ filled in from the commands themselves.
 */
#include <stdio.h>

#include "cli/commands.h"

typedef enum {
    WORDS_NONE,
    WORDS_FILES,
    WORDS_FOLDERS,
    WORDS_LOCATIONS,
    WORDS_CHOICES
} Words;

static GString *text;
static guint described_count;

static gboolean has_more(const GOptionEntry *option)
{
    return option != NULL && option->long_name != NULL;
}

/* What a placeholder such as DIR or a|b|c stands for. */
static Words words_for(const char *placeholder)
{
    if (g_regex_match_simple("^[a-z][a-z0-9|-]*$", placeholder, 0, 0))
        return WORDS_CHOICES;
    if (g_regex_match_simple("PATH|FILE|TRACE|PROGRAM", placeholder, 0, 0))
        return WORDS_FILES;
    if (g_regex_match_simple("DIR|SOURCE", placeholder, 0, 0))
        return WORDS_FOLDERS;
    return strstr(placeholder, "LOCATION") != NULL ? WORDS_LOCATIONS : WORDS_NONE;
}

static char *choices_of(const char *placeholder)
{
    return g_strdelimit(g_strdup(placeholder), "|", ' ');
}

/* The placeholders in a synopsis that come before its options. */
static GStrv list_operands(const Command *command)
{
    g_autoptr(GStrvBuilder) operands = g_strv_builder_new();
    g_auto(GStrv) words = g_strsplit(command->synopsis != NULL ? command->synopsis : "", " ", -1);
    for (char **word = words; *word != NULL; word++) {
        g_strstrip(g_strdelimit(*word, "[]", ' '));
        if (**word != '-')
            g_strv_builder_add(operands, *word);
        else if (word[1] != NULL && word[1][0] != '[')
            word++;
    }
    return g_strv_builder_end(operands);
}

static void append_roff(const char *plain)
{
    if (*plain == '.' || *plain == '\'')
        g_string_append(text, "\\&");
    for (; *plain != '\0'; plain = g_utf8_next_char(plain)) {
        gunichar letter = g_utf8_get_char(plain);
        if (letter == '-' || letter == '\\')
            g_string_append(text, letter == '-' ? "\\-" : "\\e");
        else if (letter == '\'' || letter == '~')
            g_string_append(text, letter == '~' ? "\\(ti" : "\\(aq");
        else if (letter > 0x7f)
            g_string_append_printf(text, "\\[u%04X]", letter);
        else
            g_string_append_c(text, (char)letter);
    }
}

/* A line of roff markup, and of plain text that ends in NULL. */
static void append_line(const char *markup, ...)
{
    g_string_append(text, markup);
    va_list pieces;
    va_start(pieces, markup);
    for (const char *piece = NULL; (piece = va_arg(pieces, const char *)) != NULL;)
        append_roff(piece);
    va_end(pieces);
    g_string_append_c(text, '\n');
}

static void describe_for_man(const Command *command, const GOptionEntry *options)
{
    append_line(".SS ", command->name, command->synopsis != NULL ? " " : "", command->synopsis,
                NULL);
    append_line("", command->summary, ".", NULL);
    for (const GOptionEntry *option = options; has_more(option); option++) {
        g_string_append(text, ".TP\n");
        if (option->short_name != 0)
            g_string_append_printf(text, "\\fB\\-%c\\fR, ", option->short_name);
        g_string_append(text, "\\fB\\-\\-");
        append_roff(option->long_name);
        append_line("\\fR", option->arg_description != NULL ? " " : "", option->arg_description,
                    NULL);
        append_line("", option->description, ".", NULL);
    }
    g_auto(GStrv) examples = g_strsplit(command->example, "\n", -1);
    for (char **example = examples; *example != NULL; example++) {
        if (**example != '\0')
            append_line(".IP\n$ ", "hoarder ", command->name, " ", *example, NULL);
    }
    described_count++;
}

static char *bash_words(const char *placeholder)
{
    static const char *const names[] = {"@none", "@files", "@folders", "@locations"};
    Words words = words_for(placeholder);
    return words == WORDS_CHOICES ? choices_of(placeholder) : g_strdup(names[words]);
}

static void describe_for_bash(const Command *command, const GOptionEntry *options)
{
    g_string_append_printf(text, "    commands+=(%s)\n    if [[ $command == %s ]]; then\n",
                           command->name, command->name);
    g_string_append(text, "        operands=(");
    g_auto(GStrv) operands = list_operands(command);
    for (char **operand = operands; *operand != NULL; operand++) {
        g_autofree char *words = bash_words(*operand);
        g_string_append_printf(text, "%s'%s'", operand == operands ? "" : " ", words);
    }
    g_string_append_printf(text, ") repeats=%d\n", command->most_operands == ANY_NUMBER);
    for (const GOptionEntry *option = options; has_more(option); option++) {
        g_string_append_printf(text, "        options+=(--%s)\n", option->long_name);
        if (option->arg_description == NULL)
            continue;
        g_autofree char *words = bash_words(option->arg_description);
        g_string_append_printf(text, "        values[--%s]='%s'\n", option->long_name, words);
        if (option->short_name != 0)
            g_string_append_printf(text, "        values[-%c]='%s'\n", option->short_name, words);
    }
    g_string_append(text, "    fi\n");
    described_count++;
}

static char *zsh_action(const char *placeholder)
{
    static const char *const actions[] = {" ", "_files", "_files -/", "_hoarder_locations"};
    Words words = words_for(placeholder);
    g_autofree char *choices = choices_of(placeholder);
    return words == WORDS_CHOICES ? g_strdup_printf(":value:(%s)", choices)
                                  : g_strdup_printf(":value:%s", actions[words]);
}

static void append_zsh_word(const char *start, const char *prose, const char *end)
{
    g_autoptr(GString) word = g_string_new(start);
    for (; *prose != '\0'; prose++)
        g_string_append_printf(word, "%s%c", strchr("[]:\\", *prose) != NULL ? "\\" : "", *prose);
    g_string_append(word, end);
    g_autofree char *quoted = g_shell_quote(word->str);
    g_string_append_printf(text, " %s", quoted);
}

static void describe_for_zsh(const Command *command, const GOptionEntry *options)
{
    g_autofree char *label = g_strconcat(command->name, ":", NULL);
    g_string_append(text, "    subcommands+=(");
    append_zsh_word(label, command->summary, "");
    g_string_append_printf(text, " )\n    [[ $command == %s ]] && specs=(", command->name);
    for (const GOptionEntry *option = options; has_more(option); option++) {
        gboolean has_value = option->arg_description != NULL;
        g_autofree char *start = g_strconcat("--", option->long_name, has_value ? "=[" : "[", NULL);
        g_autofree char *action = has_value ? zsh_action(option->arg_description) : NULL;
        g_autofree char *end = g_strconcat("]", action, NULL);
        append_zsh_word(start, option->description, end);
    }
    g_auto(GStrv) operands = list_operands(command);
    for (char **operand = operands; *operand != NULL; operand++) {
        g_autofree char *action = zsh_action(*operand);
        gboolean repeats = operand[1] == NULL && command->most_operands == ANY_NUMBER;
        append_zsh_word(repeats ? "*" : "", "", action);
    }
    g_string_append(text, " )\n");
    described_count++;
}

int main(int argc, char **argv)
{
    g_autofree char *template = NULL;
    if (argc != 3 || !g_file_get_contents(argv[2], &template, NULL, NULL)) {
        g_printerr("Usage: describe-commands man|bash|zsh TEMPLATE\n");
        return 2;
    }
    text = g_string_new(NULL);
    for (guint i = 0; commands[i] != NULL; i++) {
        Invocation invocation = {.command = commands[i]};
        invocation.on_options = g_str_equal(argv[1], "man")    ? describe_for_man
                                : g_str_equal(argv[1], "bash") ? describe_for_bash
                                                               : describe_for_zsh;
        commands[i]->run(&invocation, NULL);
        if (described_count != i + 1) {
            g_printerr("“%s” must call invocation_parse first.\n", commands[i]->name);
            return 1;
        }
    }
    g_autoptr(GString) result = g_string_new(template);
    g_string_replace(result, "@COMMANDS@\n", text->str, 1);
    return fputs(result->str, stdout) < 0;
}
