/* The command calibrate: times each type of task, and reports the cost models that were stored. */
#include "lib/calibrate/calibrate.h"

#include "base/status.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/support/signals.h"
#include "lib/api/options.h"

#include <inttypes.h>
#include <stdio.h>

static void print_model(const struct stored_model *model)
{
    printf("%-7s %s%s\n", processor_kind_name(model->processor.kind), model->processor.name,
           model->exact ? ", exact kernels" : "");
    printf("        %d task types fitted to %" PRId64 " tasks, typically within %.0f%%\n",
           model->types, model->samples, 100 * model->error);
    printf("        %s\n", model->path);
}

static void json_model(const struct stored_model *model)
{
    json_next_object("kind", processor_kind_name(model->processor.kind));
    json_text("processor", model->processor.name);
    json_text("kernels", model->exact ? "exact" : "fastest");
    json_text("path", model->path);
    json_integer("task_types", model->types);
    json_integer("tasks", (double)model->samples);
    json_real("error", model->error);
}

static void report_models(const struct stored_models *stored, bool json)
{
    if (json) {
        json_begin("ok");
        json_begin_array("models");
    }
    for (int m = 0; m < stored->count; m++)
        (json ? json_model : print_model)(&stored->model[m]);
    if (json) {
        json_end_array();
        json_end();
    }
}

spica_status run_calibrate(const struct arguments *arguments)
{
    struct stored_models stored;
    TRY(spica_options_set_progress(arguments->options, show_progress, NULL));
    allow_cancelling(true);
    begin_call();
    const spica_status status = end_call(calibrate(&arguments->options->settings, &stored), NULL);
    if (status >= 0)
        report_models(&stored, arguments->json);
    stored_models_free(&stored);
    return status;
}
