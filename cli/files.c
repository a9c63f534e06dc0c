/* Checks the files that the command line names, so that a mistake shows before the work is done. */
#include "cli/files.h"

#include "base/status.h"
#include "lib/io/output.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Whether `output` is the same regular file as `input`, which may be null, or "-" for standard
 * input. */
static bool would_overwrite(const char *input, const char *output)
{
    struct stat one, other;
    if (!input || (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &one) : stat(input, &one)) != 0)
        return false;
    return S_ISREG(one.st_mode) && stat(output, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

static spica_status check_output(const struct arguments *arguments, const char *flag,
                                 const char *path)
{
    if (!path)
        return SPICA_OK;
    if (arguments->json && is_standard_output(path))
        return FAIL(SPICA_ERROR_ARGUMENT, "--json and %s cannot both use standard output", flag);
    if (would_overwrite(arguments->operand[0], path) || would_overwrite(arguments->rhs, path))
        return FAIL(SPICA_ERROR_ARGUMENT, "%s would overwrite the input file %s", flag, path);
    return output_check(path);
}

enum { OUTPUTS = 4 };

/* Every flag that names an output file, with its path, or null if it was not given. */
struct outputs {
    const char *flag[OUTPUTS], *path[OUTPUTS];
};

static struct outputs outputs_of(const struct arguments *arguments)
{
    return (struct outputs){
        {"-o", "--null-space", "--svg", "--trace"},
        {arguments->output, arguments->null_space, arguments->svg, arguments->trace}};
}

spica_status check_files(const struct arguments *arguments)
{
    const char *rhs = arguments->rhs;
    if (rhs && strcmp(rhs, "-") == 0 && strcmp(arguments->operand[0], "-") == 0)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "the matrix and the right-hand side cannot both come from standard input");
    const struct outputs all = outputs_of(arguments);
    for (int p = 0; p < OUTPUTS; p++)
        for (int q = p + 1; all.path[p] && q < OUTPUTS; q++)
            if (all.path[q] && is_same_output(all.path[p], all.path[q]))
                return FAIL(SPICA_ERROR_ARGUMENT, "%s and %s cannot both write %s", all.flag[p],
                            all.flag[q], all.path[q]);
    for (int p = 0; p < OUTPUTS; p++)
        TRY(check_output(arguments, all.flag[p], all.path[p]));
    return SPICA_OK;
}

FILE *report_stream(const struct arguments *arguments)
{
    const struct outputs all = outputs_of(arguments);
    for (int p = 0; p < OUTPUTS; p++)
        if (all.path[p] && is_standard_output(all.path[p]))
            return stderr;
    return stdout;
}
