/* Prints the library's options and statistics. The arguments are pairs of an option and a value,
 * and it prints those that the library accepts. */
#include <spica/spica.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    static const char *const scopes[] = {"system", "analysis", "factor", "solve"};
    const spica_description *about;
    for (int i = 0; (about = spica_describe_option(i)); i++)
        printf("option %s %s\n", about->name, about->scope < 4 ? scopes[about->scope] : "other");
    for (int i = 0; (about = spica_describe_statistic(i)); i++)
        printf("statistic %s %s %s\n", about->name,
               about->scope < 4 ? scopes[about->scope] : "other", about->values);

    spica_options *options;
    if (spica_options_create(&options) != SPICA_OK)
        return 1;
    for (int i = 1; i + 1 < argc; i += 2)
        if (spica_options_set(options, argv[i], argv[i + 1]) == SPICA_OK)
            printf("value %s %s\n", argv[i], argv[i + 1]);
    spica_options_free(options);
    return 0;
}
