/* The spica command: parses the command line, runs one command, and turns its status into a message
 * and an exit status. */
#include "base/status.h"
#include "cli/cap.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/report.h"
#include "cli/support/signals.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static int exit_status(spica_status status)
{
    switch (status) {
    case SPICA_ERROR_ARGUMENT:
    case SPICA_ERROR_INPUT:
    case SPICA_ERROR_PATTERN:
        return EXIT_INPUT;
    case SPICA_ERROR_MEMORY:
    case SPICA_ERROR_RESOURCE:
        return EXIT_RESOURCES;
    default:
        return status < 0 ? EXIT_NUMERICAL : EXIT_DONE;
    }
}

/* Called by the watcher thread of progress.h when the solver does not stop for Ctrl-C. */
static void report_interrupt(const void *context)
{
    const struct arguments *arguments = context;
    if (cluster_rank(arguments->cluster) == 0)
        report_failure(arguments, SPICA_ERROR_CANCELLED);
    fflush(stdout);
}

static spica_status run(const struct arguments *arguments)
{
    static spica_status (*const runner[COMMANDS])(const struct arguments *) = {
        [SOLVE] = run_solve,         [ANALYSE] = run_analyse,   [GENERATE] = run_generate,
        [CALIBRATE] = run_calibrate, [SELFTEST] = run_selftest, [INFO] = run_info,
    };
    if (arguments->help)
        print_help(arguments->command);
    else if (arguments->version)
        printf("spica %s\n", spica_version());
    else
        return runner[arguments->command](arguments);
    return SPICA_OK;
}

/* Starts MPI, silences all ranks but rank 0, and gives them one status from the parsing. */
static spica_status join(struct arguments *arguments, spica_status parsed)
{
    TRY(join_ranks(&arguments->cluster));
    if (cluster_rank(arguments->cluster) > 0)
        keep_quiet();
    return cluster_finish(arguments->cluster, parsed);
}

int main(int argc, char **argv)
{
    handle_signals();
    struct arguments arguments;
    spica_status status = parse_arguments(argc, argv, &arguments);
    spare_address_space(arguments.options);
    if (arguments.mpi && !arguments.help && !arguments.version)
        status = join(&arguments, status);
    if (status >= 0 && arguments.options)
        start_watcher(report_interrupt, &arguments);
    if (status >= 0)
        status = run(&arguments);
    print_solver_warning();
    if (status < 0 && cluster_rank(arguments.cluster) == 0)
        report_failure(&arguments, status);
    spica_options_free(arguments.options);

    int code = exit_status(status);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status >= 0) {
        fprintf(stderr, "spica: cannot write standard output: %s\n", strerror(errno));
        code = EXIT_RESOURCES;
    }
    if (cancel_requested())
        die_of_interrupt();
    if (arguments.cluster)
        leave_ranks();
    return code;
}
