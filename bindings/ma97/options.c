/* Translates MA97's control and the environment variable SPICA_OPTIONS into Spica's options. */
#include "options.h"

#include <stdlib.h>
#include <string.h>

/* The defaults under Ipopt. The check of solutions is off, since Ipopt refines them itself. */
static const char *const DEFAULTS[][2] = {
    {"reproducible", "ordered"},
    {"kind", "indefinite"},
    {"check", "off"},
};

/* Ipopt's default for ma97_small. Values up to this leave Spica's own zero tolerance in force. They
 * are far below rounding errors, so they would hide redundant constraints, and Ipopt would get an
 * inertia that depends on noise. */
static const double USUAL_SMALL = 1e-20;

static const char *ordering_for(int ordering)
{
    char built[SPICA_TEXT_SIZE] = "";
    switch (ordering) {
    case MA97_ORDER_AMD:
        return "amd";
    case MA97_ORDER_METIS:
        spica_system_statistic_text("orderings", built, sizeof built);
        return strstr(built, "metis") ? "metis" : "scotch";
    case MA97_ORDER_MATCHED_AMD:
    case MA97_ORDER_MATCHED_METIS:
        return "matching";
    default:
        return "auto";
    }
}

/* Sets options from text of the form "name=value name=value", which it splits in place. */
static bool set_from_words(spica_options *options, char *text, const struct ma97_control *control)
{
    static const char SPACE[] = " \t\n";
    char *rest = NULL;
    for (char *name = strtok_r(text, SPACE, &rest); name; name = strtok_r(NULL, SPACE, &rest)) {
        char *value = strchr(name, '=');
        if (!value)
            return REFUSE(control, "SPICA_OPTIONS: \"%s\" is not of the form name=value", name);
        *value++ = '\0';
        if (strcmp(name, "threshold") == 0)
            return REFUSE(control,
                          "SPICA_OPTIONS: Ipopt sets the threshold; use its option ma97_u");
        if (spica_options_set(options, name, value) < 0)
            return REFUSE(control, "SPICA_OPTIONS: %s", spica_message());
    }
    return true;
}

static bool set_from_environment(spica_options *options, const struct ma97_control *control)
{
    const char *given = getenv("SPICA_OPTIONS");
    if (!given)
        return true;
    char *text = strdup(given);
    const bool ok =
        text ? set_from_words(options, text, control) : REFUSE(control, "out of memory");
    free(text);
    return ok;
}

bool options_fill(spica_options *options, const struct ma97_control *control)
{
    for (size_t k = 0; k < sizeof DEFAULTS / sizeof *DEFAULTS; k++)
        if (!succeeded(control, spica_options_set(options, DEFAULTS[k][0], DEFAULTS[k][1])))
            return false;
    return succeeded(control,
                     spica_options_set(options, "ordering", ordering_for(control->ordering))) &&
           (control->small <= USUAL_SMALL ||
            succeeded(control,
                      spica_options_set_number(options, "zero_tolerance", control->small))) &&
           set_from_environment(options, control);
}

bool options_update(spica_factor *factor, const spica_options *options,
                    const struct ma97_control *control)
{
    char text[SPICA_TEXT_SIZE];
    const char *scaling = text;
    if (control->scaling == MA97_SCALE_MC64 || control->scaling == MA97_SCALE_FROM_ORDER)
        scaling = "matching";
    else if (control->scaling > 0)
        scaling = "equilibrate";
    return succeeded(control, spica_options_get(options, "scaling", text, sizeof text)) &&
           succeeded(control, spica_factor_set_option(factor, "scaling", scaling)) &&
           succeeded(control, spica_factor_set_number(factor, "threshold", control->u));
}
