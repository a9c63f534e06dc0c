/* Prints --help from the tables of commands, flags, solver options and model problems. */
#include "cli/help.h"

#include "lib/io/generate.h"

#include <stdio.h>
#include <string.h>

/* In characters. */
enum { WIDTH = 80, INDENT = 6 };

/* Prints `text` wrapped into indented lines. `column` is the length of the current line so far, and
 * the new length is returned. */
static int print_words(int column, const char *text)
{
    while (*(text += strspn(text, " "))) {
        const int length = (int)strcspn(text, " ");
        if (column > 0 && column + 1 + length >= WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column == 0 ? INDENT : 1, "", length, text);
        text += length;
    }
    return column;
}

static void print_option(const char *dashes, const char *name, const char *values, const char *help,
                         const char *initial)
{
    int column = printf("  %s", dashes);
    for (; *name; name++, column++)
        putchar(*name == '_' ? '-' : *name);
    print_words(column, values ? values : "");
    putchar('\n');
    column = print_words(0, help);
    if (initial) {
        char sentence[SPICA_TEXT_SIZE];
        snprintf(sentence, sizeof sentence, "(default: %s)", initial);
        print_words(column, sentence);
    }
    putchar('\n');
}

/* Prints the options that the phases up to `last` read. */
static void print_solver_options(spica_scope last)
{
    puts("\nSolver options, as --OPTION VALUE or --OPTION=VALUE:");
    const struct spica_description *option;
    for (int o = 0; (option = spica_describe_option(o)); o++)
        if (option->scope <= last)
            print_option("--", option->name, option->values, option->help, option->initial);
}

static void print_models(void)
{
    puts("\nSIZE is the side of the grid, or the order of trefethen. KIND is one of:");
    for (int m = 0; describe_model(m); m++)
        printf("  %-10s %s\n", describe_model(m)->kind, describe_model(m)->help);
}

static void print_overview(void)
{
    puts("Spica solves large sparse real symmetric systems of equations.\n");
    for (enum command c = SOLVE; c < COMMANDS; c++)
        printf("  spica %s %s\n%*s%s\n", commands[c].name, commands[c].usage, INDENT, "",
               commands[c].help);
    puts("  spica COMMAND --help\n"
         "  spica --version\n\n"
         "For example:\n"
         "  spica generate lap3d 40 -o cube.mtx\n"
         "  spica solve cube.mtx -o x.mtx\n\n"
         "Exit status: 0 done; 1 numerical failure; 2 bad input or usage; 3 out of\n"
         "resources.");
}

void print_help(enum command command)
{
    if (command == NO_COMMAND) {
        print_overview();
        return;
    }
    printf("Usage: spica %s %s\n\n%s\n", commands[command].name, commands[command].usage,
           commands[command].help);
    const bool reads_matrix = command == SOLVE || command == ANALYSE;
    if (reads_matrix)
        puts("\nMATRIX is a Matrix Market or Rutherford-Boeing file, gzipped or not, or - for\n"
             "standard input.");
    if (command == GENERATE)
        print_models();
    if (command == CALIBRATE)
        puts("\nIt takes up to a minute, and wants an otherwise idle machine. Of the options of\n"
             "spica solve, --workers, --kernels, --cuda and --opencl say what is measured, and\n"
             "--tile limits the size of the problems.");
    if (command == SELFTEST)
        puts("\nIt solves small problems on the CPU's workers and on every CUDA and OpenCL\n"
             "device, and prints a report to attach to a bug. Of the options of spica solve,\n"
             "--cuda and --opencl say how many devices to test, --tile sets the size of the\n"
             "problems (default: 256), and --workers, --scheduler and --device-memory apply.\n\n"
             "Exit status: 0 all agree, even if there is no device; 1 a result is wrong;\n"
             "2 bad usage; 3 a device is missing or cannot be used.");
    puts("\nOptions:");
    for (enum flag f = 0; f < FLAGS; f++)
        if (flags[f].applies[command])
            print_option(f == OUTPUT ? "-o, --" : "--", flags[f].name, flags[f].value,
                         flags[f].help, NULL);
    if (command == SOLVE)
        print_option("--", "profile", NULL,
                     "also report where the time went, after factoring on one thread to compare",
                     NULL);
    if (reads_matrix)
        print_solver_options(command == SOLVE ? SPICA_SCOPE_SOLVE : SPICA_SCOPE_ANALYSIS);
    if (command == ANALYSE)
        puts("\nThe other solver options of spica solve are accepted too. Some, such as --kind\n"
             "and --workers, change the analysis.");
}
