/* Parses the command line: a command, then its operands, flags and solver options in any order. In
 * the names of options, hyphens and underscores are interchangeable. */
#include "cli/arguments.h"

#include "base/numbers.h"
#include "base/spelling.h"
#include "base/status.h"
#include "lib/api/options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct command_description commands[COMMANDS] = {
    [SOLVE] = {"solve", "MATRIX [--rhs FILE] [-o FILE] [--json] [--OPTION VALUE ...]",
               "Solve A x = b and report on it.", 1},
    [ANALYSE] = {"analyse", "MATRIX [--svg FILE] [--json] [--OPTION VALUE ...]",
                 "Order A and predict the work and memory of its factorization.", 1},
    [GENERATE] = {"generate", "KIND SIZE -o FILE", "Write a model problem.", 2},
    [CALIBRATE] = {"calibrate", "[--json] [--OPTION VALUE ...]",
                   "Time each type of task on this machine, and store the models.", 0},
    [SELFTEST] = {"selftest", "[--json] [--OPTION VALUE ...]",
                  "Check each device and type of task against the CPU, and time them.", 0},
    [INFO] = {"info", "[--json]", "Show what this build and this machine offer.", 0},
};

const struct flag_description flags[FLAGS] = {
    [RHS] = {"rhs",
             "FILE",
             {[SOLVE] = true},
             "right-hand sides, in a matrix's format or as a table of numbers; without it, b is A "
             "times a vector of ones"},
    [OUTPUT] = {"output",
                "FILE",
                {[SOLVE] = true, [GENERATE] = true},
                "write the result as Matrix Market: gzipped if the name ends in .gz, and to "
                "standard output if it is -"},
    [NULL_SPACE] = {"null-space",
                    "FILE",
                    {[SOLVE] = true},
                    "write an orthonormal basis of the null space in the same way, even if the "
                    "system has no solution"},
    [TRIANGLE] = {"triangle",
                  "auto|lower|upper|either",
                  {[SOLVE] = true, [ANALYSE] = true},
                  "use only that triangle of the file, or let each entry of either stand for its "
                  "mirror image too; auto follows the file's header (default: auto)"},
    [REPEAT] = {"repeat",
                "N",
                {[SOLVE] = true},
                "factor and solve N times on one analysis, and report the least times"},
    [JSON] =
        {"json",
         NULL,
         {[SOLVE] = true, [ANALYSE] = true, [CALIBRATE] = true, [SELFTEST] = true, [INFO] = true},
         "print every statistic as one JSON object"},
    [DIGEST] = {"digest", NULL, {[SOLVE] = true}, "also report a hash of the bits of the factors"},
    [TRACE] = {"trace",
               "FILE",
               {[SOLVE] = true},
               "write the timeline of the last factorization, for Perfetto"},
    [MPI] = {"mpi",
             NULL,
             {[SOLVE] = true},
             "spread the factor over the ranks that mpirun has started; rank 0 reads, prints and "
             "writes"},
    [RANKS] = {"ranks",
               "N",
               {[ANALYSE] = true},
               "predict the balance and the traffic of Cholesky on N ranks"},
    [SVG] = {"svg",
             "FILE",
             {[ANALYSE] = true},
             "draw the patterns of A and L, and the assembly tree with its pruning line"},
};

enum { MOST_RANKS = 1 << 16 };

#define COMMAND_NAMES "solve, analyse, generate, calibrate, selftest or info"
#define USAGE_ERROR(...) FAIL(SPICA_ERROR_ARGUMENT, __VA_ARGS__)

spica_status parse_count(const char *what, const char *text, int64_t *count)
{
    char *end;
    errno = 0;
    *count = strtoll(text, &end, 10);
    if (*end || *count < 1)
        return USAGE_ERROR("%s must be a whole number from 1 up, not \"%.80s\"", what, text);
    return errno ? USAGE_ERROR("%s %.80s is too large", what, text) : SPICA_OK;
}

static spica_status parse_triangle(const char *text, enum triangle *triangle)
{
    static const char *const names[] = {
        [TRIANGLE_AUTO] = "auto",
        [TRIANGLE_LOWER] = "lower",
        [TRIANGLE_UPPER] = "upper",
        [TRIANGLE_EITHER] = "either",
    };
    for (int t = 0; t < COUNT_OF(names); t++) {
        if (strcmp(text, names[t]) == 0) {
            *triangle = (enum triangle)t;
            return SPICA_OK;
        }
    }
    return USAGE_ERROR("--triangle must be %s, not \"%.80s\"", flags[TRIANGLE].value, text);
}

/* Stores the value of a flag that takes one. */
static spica_status set_flag(enum flag flag, const char *value, struct arguments *arguments)
{
    switch (flag) {
    case RHS:
        arguments->rhs = value;
        return SPICA_OK;
    case OUTPUT:
        arguments->output = value;
        return SPICA_OK;
    case NULL_SPACE:
        arguments->null_space = value;
        return SPICA_OK;
    case TRACE:
        arguments->trace = value;
        return SPICA_OK;
    case SVG:
        arguments->svg = value;
        return SPICA_OK;
    case TRIANGLE:
        return parse_triangle(value, &arguments->triangle);
    case RANKS:
        TRY(parse_count("--ranks", value, &arguments->ranks));
        return arguments->ranks > MOST_RANKS ? USAGE_ERROR("--ranks is at most %d", MOST_RANKS)
                                             : SPICA_OK;
    default:
        return parse_count("--repeat", value, &arguments->repeat);
    }
}

/* Whether `name`, which has underscores for hyphens, is the flag's. */
static bool names_flag(const char *name, enum flag flag)
{
    const char *own = flags[flag].name;
    for (; *own && *name == (*own == '-' ? '_' : *own); own++)
        name++;
    return !*own && !*name;
}

/* Returns FLAGS if no flag has that name. */
static enum flag find_flag(const char *name)
{
    enum flag flag = 0;
    while (flag < FLAGS && !names_flag(name, flag))
        flag++;
    return flag;
}

static bool is_solver_option(const char *name)
{
    for (int o = 0; spica_describe_option(o); o++)
        if (strcmp(name, spica_describe_option(o)->name) == 0)
            return true;
    return false;
}

/* Writes to `name` the name in "--name", "--name=value" or "-o", with underscores for hyphens; for
 * any other word it is empty. Returns the value after the equals sign, or null. */
static const char *split_option(const char *word, char *name, size_t size)
{
    const char *equals = strchr(word, '=');
    if (strncmp(word, "--", 2) != 0) {
        snprintf(name, size, "%s", strcmp(word, "-o") == 0 ? flags[OUTPUT].name : "");
        return NULL;
    }
    snprintf(name, size, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    for (char *hyphen = name; (hyphen = strchr(hyphen, '-'));)
        *hyphen = '_';
    return equals ? equals + 1 : NULL;
}

/* Fails for an unknown option, and suggests the nearest name. A word with one hyphen has an empty
 * `name`, but may be a mistyped long option, so the word itself is compared. */
static spica_status refuse_option(const char *word, const char *name,
                                  const struct arguments *arguments)
{
    const char *command = commands[arguments->command].name;
    struct spelling spelling = {.typed = *name ? name : word + 1};
    for (enum flag flag = 0; flag < FLAGS; flag++)
        if (flags[flag].applies[arguments->command])
            spelling_consider(&spelling, flags[flag].name);
    for (int o = 0; arguments->options && spica_describe_option(o); o++)
        spelling_consider(&spelling, spica_describe_option(o)->name);
    if (!spelling.nearest)
        return USAGE_ERROR("%s has no option %.80s; see spica %s --help", command, word, command);
    char nearest[SPICA_TEXT_SIZE];
    snprintf(nearest, sizeof nearest, "%s", spelling.nearest);
    for (char *underscore = nearest; (underscore = strchr(underscore, '_'));)
        *underscore = '-';
    return USAGE_ERROR("%s has no option %.80s; did you mean --%.80s? See spica %s --help", command,
                       word, nearest, command);
}

static bool is_switch(const char *word)
{
    return word && (strcmp(word, "on") == 0 || strcmp(word, "off") == 0);
}

/* Parses the option at **next, and the word after it if that is its value, and advances *next past
 * them. --profile without a value means on. parse_arguments() has already noted --json and
 * --mpi. */
static spica_status parse_option(char ***next, struct arguments *arguments)
{
    const char *word = *(*next)++;
    char name[SPICA_TEXT_SIZE];
    const char *value = split_option(word, name, sizeof name);
    const enum flag flag = find_flag(name);
    if (flag < FLAGS ? !flags[flag].applies[arguments->command]
                     : !arguments->options || !is_solver_option(name))
        return refuse_option(word, name, arguments);
    if (flag < FLAGS && !flags[flag].value) {
        arguments->digest |= flag == DIGEST;
        return value ? USAGE_ERROR("--%s takes no value", name) : SPICA_OK;
    }
    if (!value && strcmp(name, "profile") == 0 && !is_switch(**next))
        value = "on";
    if (!value && **next && strncmp(**next, "--", 2) != 0)
        value = *(*next)++;
    if (!value || !*value)
        return USAGE_ERROR("%s needs a value", word);
    if (strcmp(name, "profile") == 0)
        arguments->profile = strcmp(value, "on") == 0;
    return flag < FLAGS ? set_flag(flag, value, arguments)
                        : spica_options_set(arguments->options, name, value);
}

/* A lone "-" and a negative number are operands. */
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && (word[1] < '0' || word[1] > '9');
}

static spica_status parse_words(char **next, struct arguments *arguments)
{
    const struct command_description *command = &commands[arguments->command];
    int operands = 0;
    for (bool options_ended = false; *next;) {
        if (!options_ended && strcmp(*next, "--") == 0) {
            options_ended = true;
            next++;
        } else if (!options_ended && is_option(*next)) {
            TRY(parse_option(&next, arguments));
        } else if (operands < command->operands) {
            arguments->operand[operands++] = *next++;
        } else {
            return USAGE_ERROR("unexpected \"%.500s\"; usage: spica %s %s", *next, command->name,
                               command->usage);
        }
    }
    if (operands < command->operands || (arguments->command == GENERATE && !arguments->output))
        return USAGE_ERROR("usage: spica %s %s", command->name, command->usage);
    return SPICA_OK;
}

static enum command find_command(const char *name)
{
    for (enum command command = SOLVE; name && command < COMMANDS; command++)
        if (strcmp(name, commands[command].name) == 0)
            return command;
    return name && strcmp(name, "analyze") == 0 ? ANALYSE : NO_COMMAND;
}

/* Whether `option` is among the words before any "--". */
static bool mentions(char **words, const char *option)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, option) == 0)
            return true;
    return false;
}

spica_status parse_arguments(int argc, char **argv, struct arguments *arguments)
{
    char **words = argv + (argc > 0);
    const bool help_command = *words && strcmp(*words, "help") == 0;
    *arguments = (struct arguments){
        .command = find_command(words[help_command]),
        .repeat = 1,
        .json = mentions(words, "--json"),
        .mpi = mentions(words, "--mpi"),
        .help = help_command || mentions(words, "--help") || mentions(words, "-h"),
        .version = mentions(words, "--version"),
    };
    if (arguments->help || arguments->version)
        return SPICA_OK;
    if (!*words)
        return USAGE_ERROR("give a command: " COMMAND_NAMES "; see spica --help");
    if (arguments->command == NO_COMMAND)
        return USAGE_ERROR("\"%.500s\" is not " COMMAND_NAMES "; see spica --help", *words);
    if (arguments->command != GENERATE && arguments->command != INFO)
        TRY(spica_options_create(&arguments->options));
    if (arguments->command == SELFTEST)
        arguments->options->settings.opencl = COUNT_AUTO; /* it takes every device by default */
    return parse_words(words + 1, arguments);
}
