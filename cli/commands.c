/* The commands analyse, generate and info, and the steps that analyse shares with solve. */
#include "cli/commands.h"

#include "base/status.h"
#include "cli/files.h"
#include "cli/picture/picture.h"
#include "cli/progress.h"
#include "cli/report.h"
#include "cli/support/signals.h"
#include "lib/api/phases.h"
#include "lib/io/generate.h"
#include "lib/io/write.h"

#include <string.h>

spica_status load_matrix(const struct arguments *arguments, struct sparse *a, int *first_index)
{
    const struct read_options options = {arguments->triangle, print_warning, first_index};
    return read_matrix(arguments->operand[0], &options, a);
}

spica_status analyse_matrix(const struct arguments *arguments, struct cluster *cluster,
                            const struct sparse *a, spica_analysis **analysis)
{
    const spica_matrix view = sparse_view(a);
    TRY(spica_options_set_progress(arguments->options, show_progress, NULL));
    allow_cancelling(true);
    begin_call();
    return end_call(
        analyse_on(cluster, cluster_rank(cluster) > 0 ? NULL : &view, arguments->options, analysis),
        NULL);
}

static spica_status draw_analysis(const struct arguments *arguments, const struct sparse *a,
                                  const spica_analysis *analysis)
{
    const char *input = arguments->operand[0], *slash = strrchr(input, '/');
    const char *name = strcmp(input, "-") == 0 ? "standard input" : slash ? slash + 1 : input;
    TRY(end_cancelling());
    return save_picture(arguments->svg, name, a, analysis);
}

spica_status run_analyse(const struct arguments *arguments)
{
    struct sparse a;
    spica_analysis *analysis = NULL;
    struct cluster imagined =
        imagined_cluster((int)arguments->ranks); /* for --ranks; needs no MPI */
    struct cluster_forecast forecast;
    TRY(check_files(arguments));
    TRY(load_matrix(arguments, &a, NULL));
    spica_status status =
        analyse_matrix(arguments, arguments->ranks ? &imagined : NULL, &a, &analysis);
    if (status >= 0 && arguments->ranks)
        status = forecast_cluster(analysis, &forecast);
    if (status >= 0 && arguments->svg)
        status = draw_analysis(arguments, &a, analysis);
    if (status >= 0)
        report_analysis(arguments, analysis, arguments->ranks ? &forecast : NULL);
    spica_analysis_free(analysis);
    sparse_free(&a);
    return status;
}

spica_status run_generate(const struct arguments *arguments)
{
    int64_t size;
    struct sparse a;
    TRY(parse_count("the size", arguments->operand[1], &size));
    TRY(output_check(arguments->output));
    TRY(generate(arguments->operand[0], size, &a));
    const spica_status status = write_matrix(guarded_output(), arguments->output, &a);
    sparse_free(&a);
    return status;
}

spica_status run_info(const struct arguments *arguments)
{
    report_system(arguments);
    return SPICA_OK;
}
